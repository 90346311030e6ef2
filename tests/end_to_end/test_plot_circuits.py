"""Figures of a result of `circuit`."""

import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, refusal, run

sys.path.insert(0, str(ROOT / "apps"))
from cryoguide_plot import figures  # noqa: E402
from cryoguide_plot.request import InputError, Request  # noqa: E402
from cryoguide_plot.result import Result  # noqa: E402
from cryoguide_plot.style import COLOURS  # noqa: E402

TANK = """
circuit.ports = ["a", "a"]
sweep.frequency = "4GHz:6GHz:9"
network = [
  { type = "capacitor", from = "a", to = "b", capacitance = "2 fF", name = "coupler" },
  { type = "capacitor", from = "b", to = "ground", capacitance = "1 pF" },
  { type = "inductor", from = "b", to = "ground", inductance = "1 nH" },
  { type = "resistor", from = "b", to = "ground", resistance = "1e7 ohm" },
]
"""


@pytest.fixture(scope="module")
def tank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tank")
    (folder / "tank.toml").write_text(TANK)
    varied = ["--vary", "coupler.capacitance=1fF,2fF,4fF"]
    run("circuit", folder / "tank.toml", *varied, "-o", folder / "tank.h5")
    return Result(folder / "tank.h5")


def panels(result, **options):
    return figures.draw(result, Request(result.path, Path(), "png", **options)).axes


def test_a_narrow_resonance_gets_a_close_view(tank):
    whole, close = panels(tank, parameter=2e-15)
    assert [text.get_text() for text in whole.get_legend().get_texts()] == ["S11", "S21"]
    chosen = tank.columns["parameter"] == 2e-15
    np.testing.assert_array_equal(whole.lines[1].get_ydata(), tank.columns["s21_db"][chosen])
    assert close.get_xlabel().endswith("GHz (kHz)")


def test_a_shifted_measured_resonance_gets_its_own_close_view(tank):
    chosen = tank.columns["parameter"] == 2e-15
    table = np.c_[1.003 * tank.columns["frequency_hz"], tank.columns["s21_db"]][chosen]
    np.savetxt("off.csv", table, delimiter=",", header="frequency_hz,s21_db", comments="")
    *_, shifted = panels(tank, parameter=2e-15, measured=Path("off.csv"))
    assert shifted.get_title() == "Measured, +0.3% away"
    assert shifted.get_ylim()[0] < table[:, 1].min()
    with pytest.warns(UserWarning, match="lacks what this figure shows"):
        assert len(panels(tank, figure="phase", parameter=2e-15, measured=Path("off.csv"))) == 2


def test_a_smith_chart_shows_the_chosen_entry(tank):
    (chart,) = panels(tank, figure="smith", entries="S21", parameter=2e-15)
    s21 = (tank.columns["s21_real"] + 1j * tank.columns["s21_imag"])[
        tank.columns["parameter"] == 2e-15
    ]
    assert any(np.array_equal(line.get_xydata() @ [1, 1j], s21) for line in chart.lines)
    with pytest.raises(InputError, match="no 's31'"):
        panels(tank, entries="s31")


def test_resonances_are_drawn_against_what_is_varied(tank):
    frequency, loaded, _ = panels(tank, figure="resonances")
    np.testing.assert_allclose(frequency.lines[0].get_xdata(), [1, 2, 4])
    assert (np.diff(loaded.lines[0].get_ydata()) < 0).all()


def test_a_measurement_is_laid_over_at_the_reference_of_the_result(tank):
    case = tank.path.with_suffix(".toml")
    run("circuit", case, "--reference", "75ohm", "-o", "bench $1.s2p", "--quiet")
    # In place of the plotting program, this keeps what it would be given.
    keeper = Path("python")
    keeper.write_text(
        '#!/bin/sh\nfor w; do case $w in --measured=*) cp "${w#*=}" kept.csv;;\n'
        '--output=*) echo > "${w#*=}";; esac; done\n'
    )
    keeper.chmod(0o755)
    words = ["plot", tank.path, "--measured", "bench $1.s2p", "-o", "both.png"]
    run(*words, env={"CRYOGUIDE_PYTHON": str(keeper.resolve())})
    options = {"measured": Path("kept.csv"), "measured_name": "bench $1.s2p", "entries": "s21"}
    whole, _ = panels(tank, parameter=2e-15, **options)
    solved, measured = (dict(line.get_xydata()) for line in whole.lines)
    assert [measured[f] for f in (4, 5, 6)] == pytest.approx(
        [solved[f] for f in (4, 5, 6)], rel=1e-5
    )
    assert whole.get_legend().get_texts()[-1].get_text() == r"bench \$1.s2p"
    Path("bench.csv").write_text("Frequency (GHz);S21 (dB)\n5,5;-0,25\n4,5;-0,5\n")
    words[3] = "bench.csv"
    run(*words, "--force", env={"CRYOGUIDE_PYTHON": str(keeper.resolve())})
    whole, _ = panels(tank, parameter=2e-15, **options)
    assert whole.lines[1].get_xydata().tolist() == [[4.5, -0.5], [5.5, -0.25]]
    assert "none.s2p" in refusal("plot", tank.path, "--measured", "none.s2p", "-o", "none.png")


@pytest.mark.parametrize("name", ["phase", "smith"])
def test_s12_does_not_hide_s21(tank, name):
    lines = panels(tank, figure=name, entries="s21,s12", parameter=2e-15)[0].lines
    under, over = (line for line in lines if line.get_color() in COLOURS)
    assert under.get_linewidth() > 2 * over.get_linewidth()
