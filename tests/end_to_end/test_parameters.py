"""Two varied parameters, and targets that are solved for."""

import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import ROOT, refusal, rows, run
from results import assert_same_rows, stored_rows
from scipy import constants, optimize, special

sys.path.insert(0, str(ROOT / "apps"))
from cryoguide_plot import figures  # noqa: E402
from cryoguide_plot.request import Request  # noqa: E402
from cryoguide_plot.result import Result  # noqa: E402

GUIDE = ["--width=20mm", "--height=8mm", "--wall=copper"]
PAIRS = [*GUIDE, "--freq=10GHz,11GHz", "--vary=width=20mm:24mm:3", "--vary=conductivity=1e7,4e7"]
IDEAL = ["--width=20mm", "--height=8mm", "--wall=pec"]
WIDTH_FOR_BETA = ["--target=beta=150rad/m", "--solve-for=width"]


def curves(path, **options):
    result = Result(Path(path))
    return figures.draw(result, Request(result.path, Path(), "png", **options)).axes[0]


def width_with(beta, frequency):
    return np.pi / np.sqrt((2 * np.pi * frequency / constants.c) ** 2 - beta**2)


def test_all_pairs_are_solved_stored_chosen_and_drawn():
    whole = rows("sweep", *PAIRS)
    assert [(row["parameter"], row["parameter2"]) for row in whole[::2]] == [
        (width, conductivity) for width in (0.02, 0.022, 0.024) for conductivity in (1e7, 4e7)
    ]
    assert whole[0]["parameter2_name"] == "copper.conductivity"
    assert whole[0]["alpha_np_per_m"] == pytest.approx(2 * whole[2]["alpha_np_per_m"], rel=1e-3)

    for shard in (0, 1):
        run("sweep", *PAIRS, f"--shard={shard}/2", "-o", f"{shard}.h5")
    run("merge", "0.h5", "1.h5", "-o", "all.h5")
    assert_same_rows(stored_rows("all.h5"), whole)
    assert "already complete" in run("sweep", *PAIRS, "-o", "all.h5", "--resume").stderr
    chosen = ("export", "all.h5", "--parameter=22mm")
    assert_same_rows(rows(*chosen, "--parameter2=40MS/m"), whole[6:8])
    touchstone = ("--format=touchstone", "--length=1m")
    assert "--parameter2" in refusal(*chosen, *touchstone)
    assert "conductivity 40 MS/m" in run(*chosen, "--parameter2=4e7", *touchstone).stdout

    axes = curves("all.h5", figure="attenuation", frequency=10e9)
    assert axes.get_xlabel() == "width (mm)"
    assert [len(line.get_xdata()) for line in axes.lines] == [3, 3]
    axes = curves("all.h5", figure="attenuation", against="copper.conductivity", parameter=0.022)
    assert "width = 22 mm" in axes.figure.texts[0].get_text()
    assert axes.lines[0].get_ydata()[1] == pytest.approx(whole[6]["attenuation_db_per_m"])


def test_a_table_compares_walls_at_each_pair():
    varied = ("--vary=height=5mm,8mm", "--vary=copper.conductivity=1e7,1e8")
    found = rows("table", "--guide=WR-90", "--wall=copper,gold", "--points=1", *varied)
    assert [row["lower_loss_wall"] for row in found] == ["gold", "copper"] * 4


@pytest.mark.parametrize("solve_for", ["width", "width=15.2mm:40mm"])
def test_each_point_gets_its_own_root(solve_for):
    found = rows(
        "sweep", *IDEAL, "--freq=10GHz:12GHz:3", "--vary=height=5mm,6mm",
        "--target=beta=150rad/m", f"--solve-for={solve_for}",
    )  # fmt: skip
    assert len(found) == 6
    for row in found:
        exact = width_with(150, row["frequency_hz"])
        assert row["solved_name"] == "width"
        assert abs(row["solved_value"] / exact - 1) <= row["solved_error"] < 1e-7
        assert row["cutoff_frequency_hz"] == pytest.approx(constants.c / (2 * exact))
        assert row["solves"] <= 8


def test_shards_and_ranks_store_the_solved_sections():
    sweep = ("sweep", *IDEAL, "--freq=10GHz:12GHz:5", *WIDTH_FOR_BETA, "--fields=all")
    for shard, ranks in ((0, 2), (1, 1)):
        run(*sweep, "--field-grid=4x2", f"--shard={shard}/2", "-o", f"{shard}.h5", ranks=ranks)
    assert " width " in run("merge", "0.h5", "1.h5", "-o", "all.h5").stdout
    widths = width_with(150, np.linspace(10e9, 12e9, 5))
    with h5py.File("all.h5") as file:
        np.testing.assert_allclose(file["results/solved_value"], widths, rtol=1e-7)
        for row, width in enumerate(widths):
            fields = file[f"fields/{row}"]
            assert fields["x"][-1] == pytest.approx(width)
            assert file[f"geometry/{fields.attrs['geometry']}"].attrs["width"] == fields["x"][-1]
    np.testing.assert_allclose(curves("all.h5").lines[0].get_ydata(), 1e3 * widths, rtol=1e-7)
    assert "their own width" in refusal("export", "all.h5", "--format=touchstone", "--length=1m")


def test_the_width_of_a_50_ohm_stripline_is_that_of_its_conformal_map():
    def impedance(width):
        square = np.tanh(np.pi * width / 4e-3) ** 2
        return constants.mu_0 * constants.c / 4 * special.ellipkm1(square) / special.ellipk(square)

    Path("line.toml").write_text(
        'line = {type = "stripline", strip_width = "1 mm", substrate = "vacuum", '
        'ground_spacing = "2 mm"}\n'
        '[sweep]\nfrequency = "0.1GHz, 0.2GHz"\ntarget = "z_pv = 50 ohm"\nsolve_for = "strip_width"'
    )
    first, second = rows("sweep", "line.toml")
    exact = optimize.brentq(lambda width: impedance(width) - 50, 1e-3, 5e-3)
    assert abs(first["solved_value"] / exact - 1) <= first["solved_error"] < 5e-3
    assert first["z_pv_ohm"] == pytest.approx(50, rel=first["impedance_error"])
    assert first["solves"] <= 6
    assert second["solves"] == 1


def test_a_point_with_no_root_is_empty_and_says_why():
    done = run("sweep", *IDEAL, "--freq=7GHz,10GHz", *WIDTH_FOR_BETA, "-o", "out.h5", status=3)
    missed, met = stored_rows("out.h5")
    assert "not met at 7 GHz: beta_rad_per_m does not reach 150 rad/m" in done.stderr
    assert missed["solved_remark"] in done.stderr
    assert (missed["status"], missed["mode"]) == ("unconverged", "TE10")
    assert missed["solved_value"] is missed["beta_rad_per_m"] is None
    assert met["solved_value"] == pytest.approx(width_with(150, 10e9))


def test_an_unconverged_solve_ends_the_search():
    coarse = ("--order=2", "--grid=4x2", "--tolerance=1e-6")
    (row,) = rows("sweep", *IDEAL, "--freq=10GHz", *WIDTH_FOR_BETA, *coarse, status=3)
    assert row["solved_remark"] == "the solve at width = 20 mm missed its tolerance"
    assert row["solved_value"] is None


def test_what_needs_one_section_refuses_a_target():
    assert "takes no target" in refusal("table", "--guide=WR-90", "--wall=gold", *WIDTH_FOR_BETA)
    touchstone = ("--length=1m", "-o", "out.s2p")
    assert "one cross-section" in refusal("sweep", "--guide=WR-90", *WIDTH_FOR_BETA, *touchstone)
