"""Every number on a real line is within its stated error, or is empty with a warning."""

import cmath
import math
import sys

import numpy as np
import pytest
from guides import C0, ETA0, MU0, WR90, gamma, hollow_case, solve, write_case
from helpers import ROOT, parse_csv, refusal, run
from scipy.special import ellipk

sys.path.insert(0, str(ROOT / "tests" / "random_lines"))
import cases
import columns

FILMS = sorted((ROOT / "tests" / "reference" / "films").glob("*.toml"))
NIOBIUM = {
    "model": "two-fluid",
    "penetration_depth": "90 nm",
    "normal_conductivity": "2e7 S/m",
    "critical_temperature": "9.2 K",
}


def region(material, x, y, **more):
    return {"material": material, "x": [f"{v} um" for v in x], "y": [f"{v} um" for v in y], **more}


def path(start, end):
    return {"from": [f"{v} um" for v in start], "to": [f"{v} um" for v in end]}


def box(width, height):
    return {"width": f"{width} um", "height": f"{height} um"}


def dielectric(permittivity, **more):
    return {"model": "dielectric", "permittivity": permittivity, **more}


def map_ratio(modulus):
    return ellipk(1 - modulus**2) / ellipk(modulus**2)


@pytest.mark.parametrize("operator", ["automatic", "vector"])
@pytest.mark.parametrize("case", FILMS, ids=lambda case: case.stem)
def test_films_against_an_independent_solver(case, operator):
    (row,) = solve(case, "--operator", operator, "--tolerance", 5e-3)
    assert row["status"] == "ok"
    assert row["peaks"] == "indicative"
    for expected in parse_csv(case.with_suffix(".csv").read_text()):
        assert row[expected["column"]] == pytest.approx(
            expected["value"], abs=expected["tolerance"]
        )


@pytest.mark.parametrize("seed", [2, 4, 7, 10, 12, 13])
def test_identities_of_random_lines(seed, tmp_path):
    case = tmp_path / "line.toml"
    case.write_text(cases.case_text(seed))
    for row in solve(case, "--tolerance", 1e-2):
        identities = list(columns.identities({k: v for k, v in row.items() if v is not None}))
        assert identities
        for name, defect, allowed in identities:
            assert defect <= allowed, name


def test_the_static_and_full_equations_agree_within_their_errors():
    line = ROOT / "inputs" / "microstrip.toml"
    band = ("--freq", "10MHz:3GHz:6:log", "--tolerance", 1e-3, "--sweep", "direct")
    table = solve(line, *band)
    assert table[0]["method"] == "static"
    assert table[-1]["method"] != "static"
    forced = solve(line, *band, "--operator", "static", status=3)
    assert forced[-1]["status"] == "unconverged"
    for full, *others in zip(
        solve(line, *band, "--operator", "vector"), table, forced, strict=True
    ):
        for other in others:
            for column, error in (
                ("beta_rad_per_m", "beta_error"),
                ("z_pi_ohm", "impedance_error"),
            ):
                assert other[column] == pytest.approx(full[column], rel=full[error] + other[error])


def test_a_slow_wave_does_not_leak_from_a_guide_of_thin_film():
    def loss(backing):
        film = NIOBIUM | {"thickness": "20 nm", **backing}
        case = write_case(
            temperature="0.02 K",
            guide={"standard": "WR-90", "fill": "ceramic"},
            walls={"all": "film"},
            materials={"film": film, "ceramic": dielectric(4)},
            sweep={"frequency": "3.5GHz, 8GHz"},
        )
        return [row["alpha_np_per_m"] for row in solve(case)]

    leaky, sealed = loss({}), loss({"backing": "pmc"})
    assert leaky[0] > 1e3 * sealed[0]  # β is under k0 just above cutoff
    assert leaky[1] == pytest.approx(sealed[1], rel=1e-6, abs=0)


@pytest.mark.parametrize("thickness", [0, 0.001, 0.3])
def test_a_film_keeps_its_inductance_a_square_at_any_thickness(thickness):
    case = write_case(
        guide=box(7, 2),
        materials={"film": {"model": "impedance", "resistance": "0 ohm", "inductance": "10 pH"}},
        regions=[region("film", (3, 4), (0.5, 0.5 + thickness))],
        sweep={"frequency": "5 GHz"},
    )
    (row,) = solve(case)
    assert row["kinetic_inductance_h_per_m"] == pytest.approx(10e-12 / 1e-6, rel=1e-3)
    assert row["z_pv_ohm"] == pytest.approx(row["z_pi_ohm"], rel=1e-4)  # along the obvious path


def on_silicon(*strips, **more):
    return write_case(
        guide=box(2000, 2000),
        materials={"wafer": dielectric(11.45)},
        regions=[region("wafer", (0, 2000), (0, 1000)), *strips],
        sweep={"frequency": "100 MHz"},
        **more,
    )


def strip(left, right, **more):
    return region("pec", (1000 + left, 1000 + right), (1000, 1000), **more)


@pytest.mark.parametrize("options", [(), ("--no-symmetry",)])
def test_the_default_mode_is_the_one_that_the_path_drives(options):
    case = on_silicon(strip(-15, -5), strip(5, 15), voltage=path((995, 1000), (1005, 1000)))
    (row,) = solve(case, *options)
    assert row["z_pv_ohm"] == pytest.approx(96.58, rel=1e-3)
    assert row["z_pi_ohm"] == pytest.approx(96.58, rel=1e-3)


def test_several_lines_with_no_path_have_no_impedance():
    done = run("sweep", on_silicon(strip(-15, -5), strip(5, 25)), "--format", "csv")
    (row,) = parse_csv(done.stdout)
    assert (row["z_pv_ohm"], row["z_pi_ohm"], row["inductance_h_per_m"]) == (None, None, None)
    assert "[voltage]" in row["warning"]
    assert done.stderr.count(row["warning"].split(" | ")[0]) == 1


@pytest.mark.parametrize("operator", ["automatic", "vector"])
@pytest.mark.parametrize("ground", [True, False])
def test_coplanar_grounds_that_stop_short_of_the_box(ground, operator):
    grounds = strip(-41, -11, ground=ground), strip(11, 41, ground=ground)
    case = on_silicon(strip(-5, 5), *grounds, voltage=path((1005, 1000), (1011, 1000)))
    modulus = 5 / 11 * math.sqrt((1 - (11 / 41) ** 2) / (1 - (5 / 41) ** 2))
    (row,) = solve(case, "--operator", operator, "--tolerance", 1e-3)
    exact = ETA0 / 4 / math.sqrt(12.45 / 2) * map_ratio(modulus)
    if ground:  # the box then carries a little of the return current
        assert 0.985 * exact < row["z_pv_ohm"] < 0.995 * exact
    else:
        assert row["z_pv_ohm"] == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize(
    ("ends", "words", "has_current"),
    [
        ((1005, 1011), None, True),
        ((1011, 1005), "starts on a conductor with less current", True),
        ((1005, 1010), "does not run from one conductor to another", True),
        ((1006, 1010), "does not run from one conductor to another", False),
    ],
)
def test_a_path_that_is_not_the_lines_own_is_warned_of(ends, words, has_current):
    way = path((ends[0], 1000), (ends[1], 1000))
    (row,) = solve(on_silicon(strip(-5, 5), strip(-41, -11), strip(11, 41), voltage=way))
    assert words in row["warning"] if words else "path" not in (row["warning"] or "")
    assert (row["z_pi_ohm"] is not None) == has_current


@pytest.mark.parametrize("frequency", ["3 GHz", "16 GHz"])
def test_the_errors_cover_the_way_that_a_bridge_takes(frequency):
    grounds = [region("pec", x, (2000, 2000), ground=True) for x in [(1400, 1800), (2200, 2600)]]
    board = region("alumina", (0, 4000), (1500, 2000))
    case = write_case(
        guide=box(4000, 4000),
        regions=[board, region("pec", (1900, 2100), (2000, 2000)), *grounds],
        sweep={"frequency": frequency},
    )
    # Without the mirror plane, the second ground's bridge goes another way.
    (one,), (other,) = (solve(case, "--tolerance", 1e-3, *more) for more in ([], ["--no-symmetry"]))
    for column, error in [("beta_rad_per_m", "beta_error"), ("z_pv_ohm", "impedance_error")]:
        assert one[column] == pytest.approx(other[column], rel=min(one[error], other[error]))
        assert max(one[error], other[error]) < 0.2
    for row in (one, other):
        assert ("way to ground" in (row["warning"] or "")) == (frequency == "16 GHz")


def test_a_ground_that_no_bridge_can_reach_is_refused():
    shield = region("pec", (2, 8), (2, 8)), region("vacuum", (3, 7), (3, 7))
    case = write_case(
        guide=box(10, 10),
        regions=[*shield, region("pec", (4, 6), (4, 6), ground=True)],
        sweep={"frequency": "1 GHz"},
    )
    assert "enclosed" in refusal("sweep", case)


def test_a_resistive_line_has_a_complex_impedance():
    case = ROOT / "tests" / "reference" / "films" / "resistive_line.toml"
    (row,) = solve(case)
    omega = 2 * math.pi * row["frequency_hz"]
    exact = cmath.sqrt(12195.12 / (omega * 1.106015e-10 * (1j + 1e-4)))
    assert complex(row["z0_real_ohm"], row["z0_imag_ohm"]) == pytest.approx(exact, rel=1e-3)
    written = run("sweep", case, "--length", "1mm", "--format", "touchstone", "-o", "line.s2p")
    assert written.stderr.count("'cryoguide matrices' writes the line between 50 Ω ports") == 1
    real, imaginary = map(float, written.stdout.splitlines()[-1].split()[3:5])
    assert complex(real, imaginary) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("operator", ["automatic", "vector"])
def test_lines_of_one_velocity_get_an_orthogonal_repeatable_basis(operator):
    capacitance = np.array([[34.50081, -5.489673], [-5.489673, 52.35213]]) * 1e-12

    def impedances(voltage, *options):
        case = write_case(
            guide=box(6000, 1000),
            regions=[region("pec", x, (500, 500)) for x in ((2000, 2500), (2750, 3750))],
            sweep={"frequency": "1 GHz", "modes": 2},
            voltage=voltage,
        )
        table = solve(case, "--operator", operator, *options)
        assert "next to no voltage" in table[1]["warning"]
        return [row["z_pv_ohm"] for row in table]

    # The path drives the first mode alone, with the other strip floating.
    floating = np.linalg.inv(capacitance)[0, 0] / C0
    for options in ((), ("--no-symmetry", "--tolerance", 1e-3)):
        first, second = impedances(path((2250, 500), (2250, 0)), *options)
        assert first == pytest.approx(floating, rel=2e-3)
        assert second is None


@pytest.mark.parametrize("permittivity", [1.00001, 2])
def test_lines_of_nearly_one_velocity_say_that_they_are_combined(permittivity):
    lines = [region("pec", x, (500, 500)) for x in ((2000, 2500), (2750, 3750))]
    case = write_case(
        guide=box(6000, 1000),
        materials={"board": dielectric(permittivity)},
        regions=[region("board", (0, 2600), (0, 500)), *lines],
        sweep={"frequency": "100 MHz", "modes": 2},
        voltage=path((2250, 500), (2250, 0)),
    )
    warned = ["one velocity" in (row["warning"] or "") for row in solve(case)]
    assert warned == [permittivity < 2] * 2


@pytest.mark.parametrize("operator", ["helmholtz", "vector"])
def test_a_pair_splits_alike_however_small_the_walls_impedance(operator):
    def losses(resistance):
        case = hollow_case(WR90, [resistance * (1 + 1j)] * 4, [20e9], ["TE11", "TM11"])
        return [row["alpha_np_per_m"] / resistance for row in solve(case, "--operator", operator)]

    usual = losses(1e-4)
    for resistance in (1e-7, 1e-9, 1e-12):
        assert losses(resistance) == pytest.approx(usual, rel=2e-6)


def planar(kind, frequency, materials, **dimensions):
    return write_case(
        line={"type": kind, "substrate": "board", **dimensions},
        materials=materials,
        sweep={"frequency": frequency},
    )


def test_a_backed_line_with_distant_grounds_is_a_microstrip():
    sizes = {"strip_width": "10 mil", "gap": "12 in", "substrate_thickness": "6 mil"}
    (row,) = solve(planar("backed-coplanar", "1 GHz", {"board": dielectric(3.97)}, **sizes))
    assert row["z_pi_ohm"] == pytest.approx(56.6, rel=3e-3)


def test_a_line_on_a_permittivity_of_1100():
    sizes = {"strip_width": "10 um", "gap": "6 um", "substrate_thickness": "500 um"}
    (row,) = solve(planar("coplanar", "5 GHz", {"board": dielectric(1100)}, **sizes))
    assert row["effective_permittivity"] == pytest.approx(550.5, rel=5e-3)
    assert row["z_pv_ohm"] == pytest.approx(
        ETA0 / 4 / math.sqrt(550.5) * map_ratio(5 / 11), rel=5e-3
    )


def test_a_resistive_coplanar_line_at_one_megahertz():
    sizes = {"strip_width": "10 um", "gap": "6 um", "substrate_thickness": "500 um"}
    film = {"conductor": "copper", "conductor_thickness": "100 nm"}
    (row,) = solve(planar("coplanar", "1 MHz", {"board": dielectric(11.45)}, **sizes, **film))
    square = 1 / (5.8e7 * 100e-9)
    assert square / 10e-6 < row["resistance_ohm_per_m"] < 1.05 * square / 10e-6
    assert row["status"] == "ok"


def test_a_run_that_cannot_converge_says_why_it_stopped():
    done = run(
        "sweep", "--guide", "WR-90", "--freq", "10GHz", "--order", 2, "--wall", "copper", status=3
    )
    assert "budget of 200000 unknowns" in done.stderr


@pytest.mark.parametrize(
    ("treatment", "thickness"), [("surface", 4), ("surface", 30), ("sheet", 2)]
)
def test_the_error_of_a_surface_impedance_at_edges_is_stated(treatment, thickness):
    def loss(how):
        sizes = {"strip_width": "100 um", "substrate_thickness": "100 um"}
        metal = {"conductor": "copper", "conductor_thickness": f"{thickness} um", "treatment": how}
        case = planar("microstrip", "10 GHz", {"board": dielectric(3)}, **sizes, **metal)
        (row,) = solve(case, "--tolerance", 3e-3)
        return row["alpha_np_per_m"], row["alpha_error"]

    (modelled, stated), (resolved, _) = loss(treatment), loss("resolved")
    assert stated / 8 < abs(resolved / modelled - 1) < stated


def test_a_sheet_with_next_to_no_loss_has_a_small_loss_error():
    sizes = {"strip_width": "2 um", "gap": "2 um", "substrate_thickness": "500 um"}
    film = {"base": "titanium-nitride", "thickness": "10 nm"}
    materials = {"board": dielectric(11.45, loss_tangent=1e-6), "film": film}

    def solved(**drawn):
        case = planar("coplanar", "5 GHz", materials, conductor="film", **sizes, **drawn)
        return solve(case, "--temperature", "20mK")[0]

    sheet, resolved = solved(conductor_thickness=0), solved()
    assert sheet["loss_error"] < 0.02
    assert sheet[columns.KINETIC] == pytest.approx(
        resolved[columns.KINETIC], rel=sheet["loss_error"] + resolved["loss_error"]
    )


def copper_strip(thickness, treatment, **copper):
    materials = {
        "board": dielectric(4.4),
        "foil": {"model": "conductor", "conductivity": 5.8e7, **copper},
    }
    metal = {"conductor": "foil", "conductor_thickness": thickness, "treatment": treatment}
    return planar(
        "stripline", "1 GHz", materials, strip_width="300 um", ground_spacing="400 um", **metal
    )


@pytest.mark.parametrize(
    ("command", "loss", "error"),
    [
        ("sweep", "alpha_np_per_m", "alpha_error"),
        ("matrices", "resistance_ohm_per_m", "loss_error"),
    ],
)
@pytest.mark.parametrize(
    ("thickness", "treatment"), [("35 um", "resolved"), ("10 um", "automatic")]
)
def test_roughness_that_is_left_out_is_in_the_error(command, loss, error, thickness, treatment):
    def solved(**copper):
        case = copper_strip(thickness, treatment, **copper)
        done = run(command, case, "--tolerance", 1e-2, "--format", "csv")
        return parse_csv(done.stdout)[0], done.stderr

    (smooth, silence), (rough, said) = solved(), solved(roughness="2 um")
    assert "roughness" not in silence
    assert said.count("the roughness of 'foil' is left out") == 1
    skin_depth = 1 / math.sqrt(math.pi * 1e9 * MU0 * 5.8e7)
    groiss = 1 + math.exp(-((skin_depth / 4e-6) ** 1.6))
    missing = groiss * smooth[loss] / rough[loss] - 1
    assert missing < rough[error] < 2 * missing


@pytest.mark.parametrize("command", ["sweep", "matrices"])
def test_only_smooth_metal_is_advised_to_be_resolved(command):
    for copper in ({}, {"roughness": "2 um"}):
        said = run(command, copper_strip("35 um", "surface", **copper), "--tolerance", 1e-2).stderr
        assert "modelled by its surface impedance" in said
        assert ("resolved" in said) == (not copper)


def test_a_dielectric_conducts():
    case = write_case(
        guide=box(10, 1) | {"fill": "doped"},
        walls={"left": "pmc", "right": "pmc"},
        materials={"doped": dielectric(11.7, conductivity="0.1 S/m")},
        sweep={"frequency": "1MHz, 1GHz"},
    )
    for row in solve(case):
        omega = 2 * math.pi * row["frequency_hz"]
        exact = cmath.sqrt(1j * omega * MU0 * (0.1 + 1j * omega * 11.7 / (ETA0 * C0)))
        assert gamma(row) == pytest.approx(exact, rel=1e-7)
        assert row["conductance_s_per_m"] == pytest.approx(1.0, rel=1e-5)


@pytest.mark.parametrize(("seed", "options"), [(203, ()), (203, ("--tolerance", 5e-5)), (215, ())])
def test_errors_that_cancel_between_two_meshes_are_still_stated(seed, options, tmp_path):
    case = tmp_path / "line.toml"
    case.write_text(cases.case_text(seed))
    kinetic = {203: 4.8279e-11, 215: 2.5904e-9}[seed]  # H/m, by tests/random_lines
    (row,) = solve(case, "--mode", "TEM1" if seed == 215 else "TEM", *options)
    size = max(kinetic, 1e-3 * row["inductance_h_per_m"])
    assert row[columns.KINETIC] == pytest.approx(kinetic, abs=row["loss_error"] * size)


def test_the_error_in_a_superconductors_skin_is_stated(tmp_path):
    case = tmp_path / "line.toml"
    case.write_text(cases.case_text(166))
    (row,) = solve(case, "--mode", "TEM2")
    exact = 1.01375e-8  # Np/m, by tests/random_lines
    assert row["alpha_np_per_m"] == pytest.approx(exact, rel=row["alpha_error"] + 3e-5)


@pytest.mark.parametrize(
    ("seed", "impedances"),  # by tests/random_lines
    [(297, {"TEM2": 1886.837, "TEM3": 5459.52}), (330, {"TEM1": 341.095, "TEM2": 105.508})],
)
def test_lines_of_close_velocities_have_their_mixing_in_their_errors(seed, impedances, tmp_path):
    case = tmp_path / "line.toml"
    case.write_text(cases.case_text(seed))
    found = {row["mode"]: row for row in solve(case)}
    for name, impedance in impedances.items():
        assert found[name]["z_pi_ohm"] == pytest.approx(
            impedance, rel=found[name]["impedance_error"]
        )


def test_static_lines_have_their_mixing_by_dispersion_in_their_errors(tmp_path):
    case = tmp_path / "line.toml"
    case.write_text(cases.case_text(205))
    (row,) = solve(case, "--mode", "TEM2", "--operator", "static", "--tolerance", 5e-5)
    exact = 2.26552e-4  # H/m, by tests/random_lines
    assert row[columns.KINETIC] == pytest.approx(exact, rel=row["loss_error"])


def test_a_weak_current_leaves_a_static_line_converged(tmp_path):
    case = tmp_path / "line.toml"
    case.write_text(cases.case_text(582))
    (row,) = solve(case, "--mode", "TEM2")
    assert (row["status"], row["method"]) == ("ok", "static")


def test_a_thick_and_narrow_strip_of_impedance_is_still_a_film(tmp_path):
    case = tmp_path / "line.toml"
    case.write_text(cases.case_text(162))
    (row,) = solve(case, "--mode", "TEM1")
    assert row["beta_rad_per_m"] == pytest.approx(0.110797, rel=2e-4)  # by tests/random_lines


def test_a_corner_too_singular_to_resolve_is_not_ok(tmp_path):
    case = tmp_path / "line.toml"
    case.write_text(cases.case_text(72))
    done = run("sweep", case, "--mode", "TEM1", "--tolerance", 1e-3, "--format", "csv", status=3)
    assert parse_csv(done.stdout)[0]["status"] == "unconverged"
    assert "too singular" in done.stderr


def test_the_error_of_such_a_corner_counts_all_the_layers_that_are_left_out():
    """The smallest block is a share of the box, so a wider box leaves out more."""

    def solved(width):
        span = width / 2 - 150, width / 2 + 150
        case = write_case(
            guide=box(width, 1000),
            materials={"ceramic": dielectric(1100), "oxide": dielectric(5.72)},
            regions=[
                region("ceramic", (0, width), (0, 300)),
                region("oxide", span, (299.99, 300)),
                region("pec", span, (300, 300.5)),
            ],
        )
        return solve(case, "--freq", "1kHz", "--tolerance", 1e-3, status=3)[0]

    narrow, wide = solved(8e3), solved(8e6)
    difference = abs(wide["wave_impedance_ohm"] / narrow["wave_impedance_ohm"] - 1)
    assert 0.2 < difference / (wide["impedance_error"] - narrow["impedance_error"]) < 1


def test_a_line_that_is_nearly_all_resistance_keeps_its_inductance():
    wire = (ROOT / "inputs" / "kinetic_wire.toml", "--temperature", "12K", "--freq", "1MHz")
    (static,) = parse_csv(run("matrices", *wire, "--format", "csv").stdout)
    for operator in ("automatic", "vector"):
        (row,) = solve(*wire, "--operator", operator)
        assert row[columns.L] == pytest.approx(static[columns.L], rel=2e-3)


def test_modes_that_mix_on_the_way_do_not_share_one_cutoff():
    line = {"type": "coplanar", "strip_width": "10 um", "gap": "6 um", "ground_width": "100 um"}
    line |= {"substrate": "silicon-cryo", "substrate_thickness": "500 um", "conductor": "pec"}
    case = write_case(line=line, sweep={"frequency": "5 GHz"})
    done = run("modes", case, "--modes", 7, "--tolerance", 1e-2, "--format", "csv")
    rows = parse_csv(done.stdout)
    cutoffs = sorted(row["cutoff_frequency_hz"] for row in rows if not row["warning"])
    assert len(cutoffs) >= 4
    assert min(np.diff(cutoffs)) > 1e8


def test_a_coarse_mesh_traps_no_false_modes_in_a_substrate():
    case = ROOT / "tests" / "benchmarks" / "cases" / "microstrip.toml"
    found = solve(case, "--freq", "20GHz", "--modes", 4, "--tolerance", 1e-2)
    assert [row["status"] for row in found] == ["ok"] * 4
