"""Each kind of stated error, in a case where it is the only large one."""

import math

import numpy as np
import pytest
from exact_modes import leaky_slab_index
from guides import ETA0, gamma, hollow_case, solve, wavenumber, write_case
from helpers import ROOT, rows
from test_line_errors import box, columns, dielectric, region
from test_matrices import strips
from test_shapes import disc, round_case

INPUTS = ROOT / "inputs"
WR90 = 22.86e-3, 10.16e-3
IDEAL_WR90 = "sweep", "--guide", "WR-90", "--wall", "pec"
METAL = {"metal": {"model": "conductor", "conductivity": "5.8e7 S/m"}}
ERRORS = "alpha_error", "beta_error", "impedance_error", "loss_error", "energy_share_error"


@pytest.mark.parametrize(("order", "grid"), [(2, "20x10"), (4, "12x4")])
def test_the_errors_of_a_coarse_grid_are_the_true_ones(order, grid):
    case = write_case(
        guide=box(20000, 10000),
        walls={"all": "copper"},
        materials={"slab": dielectric(6, loss_tangent=1e-4)},
        regions=[region("slab", (3000, 8000), (0, 10000), name="slab")],
        sweep={"frequency": "9 GHz"},
    )
    (row,), (best,) = solve(case, "--order", order, "--grid", grid), solve(case, "--grid", "60x24")
    used = columns.used_errors(row, best)
    assert 0.1 < used.pop("peak_error") <= 1
    assert used == pytest.approx(dict.fromkeys(ERRORS, 1), abs=0.02)


def test_a_grids_error_includes_that_of_the_solution_that_judges_it():
    shape = ROOT / "tests" / "reference" / "loaded" / "l_shape.toml"
    (row,) = solve(shape, "--modes", 1, "--order", 2, "--grid", "16x16")
    exact = math.sqrt(wavenumber(16e9) ** 2 - 1.47562182408 / 0.01**2)  # Dauge's eigenvalue
    assert row["beta_rad_per_m"] == pytest.approx(exact, rel=row["beta_error"])


@pytest.mark.parametrize(
    ("case", "band", "tolerance"),
    [
        ("wr90_ybco", ("--freq", "6GHz:17GHz:56", "--modes", 3), 1e-2),
        ("wr90_ybco", ("--freq", "7GHz:20GHz:41"), 1e-4),
        ("slab", ("--freq", "8GHz:12GHz:41"), 1e-4),
    ],
)
def test_the_errors_of_every_column_cover_the_adaptive_sweep(case, band, tolerance):
    path = INPUTS / f"{case}.toml"
    adaptive = solve(path, *band, "--tolerance", tolerance)
    direct = solve(path, *band, "--tolerance", tolerance, "--sweep", "direct")
    assert {"reduced", "interpolated"} <= {row["method"] for row in adaptive}
    for quick, full in zip(adaptive, direct, strict=True):
        assert max(columns.used_errors(quick, full).values()) <= 1, quick


@pytest.mark.parametrize("command", ["sweep", "matrices"])
def test_the_error_of_a_surface_impedance_on_a_thin_wire_is_stated(command):
    def solved(how):
        case = round_case([disc("metal", 1 + 1j, 0.03, treatment=how)], "100 MHz", materials=METAL)
        return rows(command, case, "--tolerance", 1e-3)[0]

    modelled, resolved = solved("surface"), solved("resolved")
    assert 0.5 < columns.used_errors(modelled, resolved)["loss_error"] <= 1
    # The wire's own inductance is this share of the line's, and is uncertain by depth over radius.
    inner = modelled[columns.R] / (2e8 * math.pi * modelled[columns.L])
    curvature = 1 / math.sqrt(2e8 * math.pi * 4e-7 * math.pi * 5.8e7) / 30e-6
    assert modelled["impedance_error"] == pytest.approx(inner * curvature, rel=0.3)


def test_the_error_of_a_surface_impedance_on_a_wall_near_a_strip_is_stated():
    def solved(level, *plate, **keys):
        strip = region("pec", (95, 105), (level + 5, level + 5))
        keys |= {"materials": METAL, "sweep": {"frequency": "1 GHz"}}
        return solve(write_case(guide=box(200, level + 50), regions=[*plate, strip], **keys))[0]

    modelled = solved(0, walls={"bottom": "metal"})
    resolved = solved(20, region("metal", (0, 200), (0, 20), treatment="resolved"))
    del resolved["wave_impedance_ohm"]  # its mean of H takes in the plate
    used = columns.used_errors(modelled, resolved)
    assert used["alpha_error"] > 0.2
    assert max(used[error] for error in ERRORS[:3]) <= 1


@pytest.mark.parametrize(("asked", "near"), [(2.5, 1.864), (1.2, 1.428)])
def test_a_leaky_slab_has_its_exact_mode_and_none_of_the_absorber(asked, near):
    case = write_case(
        guide=box(0.2, 3),
        walls={"left": "pec", "right": "pec", "bottom": "open", "top": "open"},
        materials={"core": dielectric(4), "base": dielectric(9)},
        regions=[region("base", (0, 0.2), (0, 0.5)), region("core", (0, 0.2), (1, 1.5))],
        sweep={"wavelength": "1 um", "near_index": asked},
    )
    (row,) = solve(case)
    exact = 2e6j * math.pi * leaky_slab_index(1, [(0.5, 2), (0.5, 1)], 3, near)
    assert row["alpha_np_per_m"] == pytest.approx(exact.real, rel=row["alpha_error"])
    assert row["beta_rad_per_m"] == pytest.approx(exact.imag, rel=row["beta_error"])


@pytest.mark.parametrize(
    ("case", "option", "reason"),
    [
        ("wr90_ybco", "--tolerance=1e-14", "round-off is larger than the tolerance"),
        ("microstrip", "--operator=static", "too large for the static equations"),
    ],
)
def test_an_unconverged_row_says_why(case, option, reason):
    (row,) = solve(INPUTS / f"{case}.toml", "--freq", "10GHz", option, status=3)
    assert row["status"] == "unconverged"
    assert reason in row["warning"]


def test_refinement_stops_at_its_budget():
    case = strips(*((5 + 13 * k, 12 + 13 * k) for k in range(7)))
    entry = rows("matrices", case, "--tolerance", 1e-9, status=3)[0]
    assert entry["status"] == "unconverged"
    assert "budget of 150000 unknowns" in entry["warning"]
    assert entry["unknowns"] <= 150_000


def ideal_wave_impedance(name, row):
    ratio = wavenumber(row["frequency_hz"]) / row["beta_rad_per_m"]
    return ETA0 * (ratio if name.startswith("TE") else 1 / ratio)


@pytest.mark.parametrize("method", ["adaptive", "direct"])
@pytest.mark.parametrize(
    ("name", "band"), [("TE11", "16.9523GHz:46.8207GHz"), ("TM21", "21GHz:57GHz")]
)
def test_modes_of_one_cutoff_stay_unmixed_between_ideal_walls(name, band, method):
    found = rows(*IDEAL_WR90, "--mode", name, "--freq", f"{band}:40", "--sweep", method)
    assert len(found) == 40
    for row in found:
        exact = ideal_wave_impedance(name, row)
        assert row["wave_impedance_ohm"] == pytest.approx(exact, rel=row["impedance_error"])


def test_the_higher_of_two_nearly_equal_peaks_is_found():
    """Near √2 times the cutoff, Hx on the broad wall is about as strong as Hz."""
    width, height = WR90
    for row in rows(
        *IDEAL_WR90, "--mode", "TE20", "--freq", "18GHz:19.2GHz:13", "--sweep", "direct"
    ):
        impedance = ideal_wave_impedance("TE20", row)
        of_hx = math.sqrt(4 / (impedance * width * height))
        exact = of_hx * max(1, 2 * math.pi / width / row["beta_rad_per_m"])
        assert row["peak_error"] < 1e-4
        assert row["peak_magnetic_field_a_per_m"] == pytest.approx(exact, rel=row["peak_error"])


def test_a_current_that_changes_sign_along_a_wall_is_within_its_error():
    width, height = WR90
    middle = f"{width / 2!r} m"
    case = write_case(
        guide={"standard": "WR-90"},
        walls={"all": "pec"},
        voltage={"from": [middle, "0 m"], "to": [middle, f"{height!r} m"]},
    )
    (row,) = solve(case, "--mode", "TE30", "--freq", "25GHz", "--tolerance", 1e-11)
    exact = math.pi**2 * height / (8 * width) * ideal_wave_impedance("TE30", row)
    assert row["z_pi_ohm"] == pytest.approx(exact, rel=min(row["impedance_error"], 1e-7))


def test_a_current_whose_phase_differs_from_wall_to_wall_converges():
    walls = [0.04 + 5j, 0.04 + 5j, 0.04 + 5j, 0.1 + 0.1j]
    case = hollow_case((22.86e-3, 11.43e-3), walls, [14.354e9], modes=["TE01"])
    (row,), (best,) = solve(case), solve(case, "--tolerance", 1e-9)
    assert row["z_pi_ohm"] == pytest.approx(best["z_pi_ohm"], rel=row["impedance_error"])


def test_evanescent_modes_that_cross_with_one_field_keep_their_curves():
    """Over a layer, an LSE and an LSM mode become one where α is π over the width."""
    case = write_case(
        guide=box(22860, 10150),
        materials={"layer": dielectric(6.6752)},
        regions=[region("layer", (0, 22860), (0, 3668))],
    )
    found = solve(case, "--freq", "8.289GHz:11.667GHz:17", "--modes", 5)
    for name in ("TM11", "M5"):
        squares = [(gamma(row) ** 2).real for row in found if row["mode"] == name]
        steps = np.diff(squares)
        assert len(steps) == 16
        assert np.abs(steps[1:] / steps[:-1] - 1).max() < 0.1


def test_the_corners_error_is_stated_where_the_waves_error_hides_it():
    film, copper = 0.0263 + 0.2951j, 0.01884 + 0.01884j
    case = hollow_case((22.86e-3, 22.4002e-3), [copper, film, film, film], [5.213e9], modes=5)
    for row, best in zip(solve(case), solve(case, "--tolerance", 1e-9), strict=True):
        assert max(columns.used_errors(row, best).values()) <= 1, row


def test_reactive_walls_are_in_the_error_of_a_guides_current():
    case = hollow_case((22.86e-3, 16.0506e-3), [7.39e-4 + 5.963j] * 4, [25.652e9])
    (row,), (best,) = solve(case, "--tolerance", 1e-5), solve(case, "--tolerance", 1e-9)
    assert row["z_pi_ohm"] == pytest.approx(best["z_pi_ohm"], rel=row["impedance_error"])


def test_a_square_guides_mixed_modes_have_one_name_at_any_tolerance():
    case = hollow_case((22.86e-3, 22.86e-3), ["copper"] * 4, [14e9], modes=["TE20", "TE02"])
    first, *others = (solve(case, "--tolerance", 10.0**-digits) for digits in (3, 8, 9, 10))
    losses = [row["alpha_np_per_m"] for row in first]
    assert losses[0] != pytest.approx(losses[1], rel=3e-6)
    for table in others:
        assert [row["alpha_np_per_m"] for row in table] == pytest.approx(losses, rel=1e-6)


@pytest.mark.parametrize("options", [("--modes", 5), ("--modes", 6, "--operator", "vector")])
def test_both_modes_of_a_square_guides_double_root_are_found_at_every_point(options):
    case = hollow_case((22.86e-3, 22.86e-3), ["pec"] * 4, [1e10])
    found = solve(case, "--freq", "11.4GHz:15.39GHz:41", *options)
    assert {row["status"] for row in found} == {"ok", "evanescent"}


def test_hybrid_modes_keep_their_names_beside_the_frequency_where_they_are_one():
    case = hollow_case((22.86e-3, 15.888e-3), ["copper", "pec", "pec", "pec"], [1e10])
    found = solve(case, "--freq", "7.11GHz:8.75GHz:12", "--mode", "TE11,TM11")
    steps = np.diff([row["beta_rad_per_m"] for row in found if row["mode"] == "TE11"])
    assert np.abs(steps[1:] / steps[:-1] - 1).max() < 0.2


def test_the_loss_of_a_mode_that_barely_reaches_the_walls_converges():
    rod = {"material": "rod", "centre": ["11.84 mm", "12.83 mm"], "radius": "5.79 mm"}
    case = write_case(
        guide=box(22860, 22860),
        walls={"all": "copper"},
        materials={"rod": dielectric(9.95)},
        regions=[rod],
    )
    found = solve(case, "--freq", "16GHz", "--modes", 3)
    assert [row["status"] for row in found] == ["ok"] * 3
    assert found[0]["alpha_np_per_m"] < 1e-9 * found[0]["beta_rad_per_m"]
