"""Open walls, optical guides, and the choice of modes by their index."""

import math

import pytest
from exact_modes import fibre_indices, slab_indices
from guides import ETA0, solve, wavenumber, write_case
from helpers import ROOT, refusal, rows, run
from test_line_errors import box, dielectric, map_ratio, path, region
from test_shapes import assert_same_gamma, disc

INPUTS = ROOT / "inputs"
OPEN = {"all": "open"}


def assert_indices(table, exact):
    assert len(table) == len(exact)
    for row, index in zip(table, exact, strict=True):
        beta = index * wavenumber(row["frequency_hz"])
        assert row["beta_rad_per_m"] == pytest.approx(beta, rel=row["beta_error"])
        assert (row["status"], row["alpha_np_per_m"]) == ("ok", 0)


def test_a_fibre_has_its_exact_modes_and_none_of_the_absorber():
    of_order = [fibre_indices(1, [(2, 1.47)], 1.45, m) for m in range(3)]
    exact = sorted([*of_order[0], *2 * of_order[1], *2 * of_order[2]], reverse=True)
    assert_indices(solve(INPUTS / "fibre.toml"), exact)
    assert "found 6 of the 7" in refusal("sweep", INPUTS / "fibre.toml", "--modes", 7)


def test_a_double_clad_fibre():
    exact = [fibre_indices(w, [(3, 1.46), (4.5, 1.44)], 1.45, 1)[0] for w in (1.3, 1.55)]
    assert_indices(solve(INPUTS / "fibre_double_clad.toml"), exact)


def test_a_wavelength_and_an_index_are_columns():
    table = solve(INPUTS / "fibre_double_clad.toml", "--tolerance", 1e-2)
    assert [row["wavelength_m"] for row in table] == pytest.approx([1.3e-6, 1.55e-6])
    for row in table:
        assert list(row)[-2:] == ["effective_index", "wavelength_m"]
        index = row["beta_rad_per_m"] / wavenumber(row["frequency_hz"])
        assert row["effective_index"] == pytest.approx(index, rel=1e-12)


def test_the_supermodes_of_a_coupler():
    exact = slab_indices(1.3, [(2.36, 1.9389), (5, 1.934), (0.886, 1.945)], 1.934)
    assert_indices(solve(INPUTS / "coupler.toml"), exact)


def test_a_plasmon_on_a_negative_permittivity():
    case = write_case(
        guide=box(0.2, 2),
        walls={"left": "pmc", "right": "pmc", "bottom": "open", "top": "open"},
        materials={"metal": dielectric(-18, loss_tangent=0.03)},
        regions=[region("metal", (0, 0.2), (0, 0.5))],
        sweep={"wavelength": "633 nm", "near_index": 1.03},
    )
    (row,) = solve(case)
    metal = -18 - 0.54j
    exact = 1j * (metal / (1 + metal)) ** 0.5 * 2 * math.pi / 633e-9
    assert row["beta_rad_per_m"] == pytest.approx(exact.imag, rel=row["beta_error"])
    assert row["alpha_np_per_m"] == pytest.approx(exact.real, rel=row["alpha_error"])


def test_a_rib_in_a_large_box_is_found_at_once():
    def rib(width, height, walls):
        middle, level = width / 2, height / 2
        return write_case(
            guide=box(width, height),
            walls=walls,
            materials={"base": dielectric(3.40**2), "core": dielectric(3.44**2)},
            regions=[
                region("base", (0, width), (0, level)),
                region("core", (0, width), (level, level + 0.5)),
                region("core", (middle - 1.5, middle + 1.5), (level + 0.5, level + 1)),
            ],
            sweep={"wavelength": "1.15 um", "near_index": 3.415},
        )

    (closed,), (opened,) = (solve(rib(*case)) for case in ((60, 40, {"all": "pec"}), (8, 6, OPEN)))
    assert_same_gamma(closed, opened)
    assert 3.41**2 < closed["effective_permittivity"] < 3.415**2
    assert closed["unknowns"] < 30_000
    assert closed["z_pi_ohm"] is None  # its walls carry no current


def test_radiation_is_part_of_the_balance_and_does_not_depend_on_the_box():
    def line(size):
        middle = size / 2
        spans = [(0, middle - 22), (middle - 10, middle + 10), (middle + 22, size)]
        metal = [region("pec", x, (middle, middle)) for x in spans]
        case = write_case(
            guide=box(size, size),
            walls=OPEN,
            materials={"crystal": dielectric(11.45, loss_tangent=0.01)},
            regions=[region("crystal", (0, size), (0, middle)), *metal],
            sweep={"frequency": "300 GHz"},
        )
        return solve(case)[0]

    small, large = line(60), line(200)
    for row in (small, large):
        parts = [row[f"alpha_{kind}_np_per_m"] for kind in ("radiation", "dielectric", "wall")]
        assert sum(parts) == pytest.approx(row["alpha_np_per_m"])
        assert min(parts[:2]) > 0.2 * sum(parts)
    for column, error in (("alpha", "alpha_error"), ("alpha_radiation", "loss_error")):
        allowed = small[error] + large[error]
        assert small[f"{column}_np_per_m"] == pytest.approx(
            large[f"{column}_np_per_m"], rel=allowed
        )


def test_an_open_static_line_needs_no_large_box():
    strips = [region("pec", x, (5, 5)) for x in ((1, 11), (21, 31))]
    keys = {"walls": OPEN, "sweep": {"frequency": "100 MHz"}}
    (row,) = solve(
        write_case(guide=box(32, 10), regions=strips, voltage=path((11, 5), (21, 5)), **keys)
    )
    assert row["method"] == "static"
    assert row["z_pv_ohm"] == pytest.approx(ETA0 / map_ratio(1 / 3), rel=row["impedance_error"])

    wires = [disc("pec", x + 1j, 0.5) for x in (1, 3)]
    (entry,) = rows("matrices", write_case(guide=box(4000, 2000), regions=wires, **keys))
    exact = ETA0 / math.pi * math.acosh(2)
    assert entry["z0_real_ohm"] == pytest.approx(exact, rel=entry["impedance_error"])


def test_near_index_picks_among_the_modes_of_a_closed_guide():
    guide = ("--guide", "WR-90", "--wavelength", "10mm")
    table = rows("sweep", *guide, "--modes", 12)
    index = table[7]["effective_permittivity"] ** 0.5
    (row,) = rows("sweep", *guide, "--near-index", index + 1e-4)
    assert row["beta_rad_per_m"] == pytest.approx(table[7]["beta_rad_per_m"], rel=1e-8)
    assert row["frequency_hz"] == pytest.approx(29.9792458e9)


def line_case(form, **keys):
    line = {"type": form, "strip_width": "10 um", "substrate": "silicon-cryo", **keys}
    return write_case(
        temperature="20 mK",
        line={**line, "substrate_thickness": "0.5 mm"},
        sweep={"frequency": "5 GHz"},
    )


def test_a_conductor_cannot_default_to_an_open_wall():
    said = refusal("sweep", line_case("microstrip"), "--wall", "open")
    assert "defaults to the material of the bottom wall" in said
    assert "[walls]: left, right, top" in said
    said = refusal("sweep", line_case("coplanar", gap="6 um"), "--wall", "open")
    assert 'conductor = "pec"' in said


def test_a_lone_line_shares_its_velocity_with_no_other_mode():
    case = line_case("coplanar", gap="6 um", conductor="TiN", conductor_thickness="30 nm")
    (row,) = solve(case, "--wall", "open", "--freq", "1GHz", "--operator", "vector")
    (static,) = solve(case, "--wall", "open", "--freq", "1GHz", "--operator", "static")
    assert row["warning"] is None
    assert row["z_pv_ohm"] == pytest.approx(static["z_pv_ohm"], rel=1e-3)


@pytest.mark.parametrize(
    ("words", "method"),
    [
        (["sweep"], "static equations (vector operator where dispersion matters),"),
        (["sweep", "--operator", "vector"], "vector operator,"),
        (["sweep", "--operator", "static"], "static equations,"),
        (["matrices"], "static equations,"),
    ],
)
def test_a_dry_run_names_the_equations_of_a_line(words, method):
    plan = run(*words, line_case("microstrip"), "--dry-run").stdout
    assert f"# Method:   {method}" in plan


def test_a_small_box_is_labelled_in_millimetres():
    size = ["--width", "4um", "--height", "2um", "--wall", "pec", "--freq", "50THz"]
    assert rows("sweep", *size)[0]["guide"] == "0.004x0.002mm"
    size = ["--radius", "4um", "--wall", "pec", "--freq", "50THz"]
    assert rows("sweep", *size)[0]["guide"] == "radius 0.004mm"


def test_strips_that_barely_radiate_state_their_round_off():
    """A small line radiates as the cube of the frequency."""

    def solved(frequency):
        strips = [region("pec", x, (1000, 1000)) for x in ((987.5, 997.5), (1002.5, 1012.5))]
        case = write_case(
            guide=box(2000, 2000),
            walls=OPEN,
            materials={"wafer": dielectric(11.45)},
            regions=[region("wafer", (0, 2000), (0, 1000)), *strips],
        )
        return solve(case, "--freq", frequency)[0]

    strong = solved("4GHz")
    for gigahertz, within in [(1, 0.01), (0.2, 1)]:
        row = solved(f"{gigahertz}GHz")
        assert row["status"] == "ok"
        assert row["alpha_error"] < within
        assert row["alpha_np_per_m"] == pytest.approx(
            strong["alpha_np_per_m"] * (gigahertz / 4) ** 3,
            rel=row["alpha_error"] + strong["alpha_error"],
        )
