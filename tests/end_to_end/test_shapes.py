"""Round guides, discs, polygons, and the round and sloped line forms."""

import cmath
import math
import random

import h5py
import numpy as np
import pytest
from exact_modes import circular_gamma
from guides import C0, ETA0, MU0, assert_honest, gamma, impedance, solve, write_case
from helpers import ROOT, parse_csv, refusal, rows, run
from scipy.special import ive
from test_line_errors import box, dielectric, region

REFERENCES = sorted((ROOT / "tests" / "reference" / "shapes").glob("*.toml"))


def point(at):
    return [f"{at.real!r} mm", f"{at.imag!r} mm"]


def disc(material, centre, radius, **more):
    return {"material": material, "centre": point(centre), "radius": f"{radius!r} mm", **more}


def polygon(material, vertices, **more):
    return {"material": material, "polygon": [point(complex(v)) for v in vertices], **more}


def round_case(regions, frequency="1 GHz", **keys):
    return write_case(
        guide={"radius": "1 mm"}, regions=regions, sweep={"frequency": frequency}, **keys
    )


@pytest.mark.parametrize("case", REFERENCES, ids=lambda case: case.stem)
def test_against_independent_values(case):
    values = parse_csv(case.with_suffix(".csv").read_text())
    tables = {command: rows(command, case) for command in {each["command"] for each in values}}
    for expected in values:
        table = tables[expected["command"]]
        wanted = dict(part.split("=") for part in (expected["row"] or "").split(";") if part)
        found = next(row for row in table if wanted.items() <= row.items())
        assert found["status"] == "ok"
        assert found[expected["column"]] == pytest.approx(
            expected["value"], abs=expected["tolerance"]
        )


@pytest.mark.parametrize("wall", [0.05 + 0.05j, 2e-5 + 0.03j])
@pytest.mark.parametrize("options", [(), ("--no-symmetry",), ("--operator", "vector")])
def test_circular_modes_are_the_exact_roots(wall, options):
    names = ["TE11", "TM01", "TE21", "TE01", "TM11"]
    case = write_case(
        guide={"radius": "10 mm"},
        walls={"all": "film"},
        materials={"film": impedance(wall)},
        sweep={"frequency": "25 GHz", "modes": names},
    )
    table = solve(case, *options)
    assert [row["mode"] for row in table] == names
    for row in table:
        exact = circular_gamma(0.01, wall, 25e9, row["mode"])
        assert gamma(row).real == pytest.approx(exact.real, rel=1e-6)
        assert_honest(row, exact, known_to=1e-8)  # the round-off of the Bessel functions


def test_modes_lists_both_polarizations():
    table = rows("modes", "--radius", "10mm", "--freq", "20GHz", "--modes", 8)
    assert [(row["mode"], row["polarization"]) for row in table] == [
        *[("TE11", 1), ("TE11", 2), ("TM01", None), ("TE21", 1), ("TE21", 2)],
        *[("TE01", None), ("TM11", 1), ("TM11", 2)],
    ]
    assert table[2]["cutoff_frequency_hz"] == pytest.approx(2.404825557695773 * C0 / 0.02 / math.pi)


def test_the_power_limit_of_te11_is_that_of_its_central_field():
    (row,) = rows("sweep", "--radius", "10mm", "--freq", "12GHz", "--fill", "air")
    x, slowness = 1.841183781340659, row["effective_permittivity"] ** 0.5
    power = math.pi * (3e6 * 0.01 * 0.5818652242815963 / x) ** 2 * (x * x - 1) * slowness / ETA0
    assert row["max_power_w"] == pytest.approx(power, rel=row["peak_error"])
    assert row["peak_error"] < 1e-3


@pytest.mark.parametrize("offset", [0.0, 0.5, 0.697])
def test_a_coax_has_its_exact_impedance_down_to_a_narrow_gap(offset):
    line = {"type": "coax", "inner_diameter": "0.6 mm", "outer_diameter": "2 mm"}
    line |= {"dielectric": "vacuum", "offset": f"{offset} mm"}
    (row,) = solve(write_case(line=line, sweep={"frequency": "1 GHz"}))
    exact = ETA0 / (2 * math.pi) * math.acosh((1 + 0.09 - offset**2) / 0.6)
    assert row["z_pv_ohm"] == pytest.approx(exact, rel=row["impedance_error"])
    assert row["impedance_error"] < 1e-4


def test_the_loss_in_a_resolved_skin_is_within_its_error_at_every_frequency():
    """The mesh's error swings in sign with the frequency, so two meshes often agree by chance."""
    case = round_case(
        [disc("metal", 1 + 1j, 0.3, treatment="resolved")],
        materials={"metal": {"model": "conductor", "conductivity": "5.8e7 S/m"}},
    )
    for frequency in np.geomspace(1e8, 3e9, 9):
        (row,) = solve(case, "--freq", f"{frequency}Hz")
        omega, zeta = 2 * math.pi * frequency, cmath.sqrt(2j * math.pi * frequency * MU0 * 5.8e7)
        own = zeta / 5.8e7 * ive(0, zeta * 3e-4) / ive(1, zeta * 3e-4) / (2 * math.pi * 3e-4)
        outer = 1j * omega * MU0 * math.log(1 / 0.3) / (2 * math.pi)
        exact = 1j * omega / C0 * cmath.sqrt(1 + own / outer)
        assert row["alpha_np_per_m"] == pytest.approx(exact.real, rel=row["alpha_error"])


def overlapping(**how):
    """Two discs that are one conductor, crossed by the side of a dielectric."""
    wires = [disc("copper", 4 + 4j, 0.8, **how), disc("copper", 5 + 4j, 0.6, **how)]
    return write_case(
        guide={"width": "10 mm", "height": "8 mm"},
        walls={"all": "copper"},
        regions=[polygon("alumina", [4, 9 + 2j, 6 + 6j]), *wires],
        sweep={"frequency": "1 GHz"},
    )


def test_stored_currents_on_curves_and_walls_add_up_to_the_loss():
    (row,) = rows("fields", overlapping(), "--tolerance", 1e-2, "-o", "f.h5")
    loss = 0
    with h5py.File("f.h5") as result:
        for surface in result["fields/0/surfaces"].values():
            density = surface["loss_density"][()]
            steps = np.hypot(np.diff(surface["x"]), np.diff(surface["y"]))
            loss += steps @ (density[1:] + density[:-1]) / 2
            assert abs(surface["along"][()]).max() < 0.1 * row["peak_magnetic_field_a_per_m"]
    assert loss == pytest.approx(2 * row["alpha_wall_np_per_m"], rel=2e-3)


def test_a_dielectric_or_a_hollow_corner_is_no_edge_for_a_surface_impedance():
    (modelled,) = solve(overlapping(), "--tolerance", 1e-3)
    (resolved,) = solve(overlapping(treatment="resolved"), "--tolerance", 3e-3)
    assert modelled["alpha_error"] < 5e-3
    assert_same_gamma(modelled, resolved)


@pytest.mark.parametrize(
    "vertices",
    [[-1, -0.1j, 1, 0.1j], [cmath.rect(1, k * math.pi / 3) for k in range(6)]],
    ids=["acute", "obtuse"],
)
def test_the_error_of_a_surface_impedance_follows_the_angle_of_an_edge(vertices):
    def solved(how):
        bar = polygon("copper", [1 + 1j + at / 2 for at in vertices], treatment=how)
        return solve(round_case([bar], "400 MHz"), "--tolerance", 1e-2)[0]

    modelled, resolved = solved("surface"), solved("resolved")
    error = abs(resolved["alpha_np_per_m"] / modelled["alpha_np_per_m"] - 1)
    assert modelled["alpha_error"] / 5 < error < modelled["alpha_error"]


@pytest.mark.parametrize(
    "shape",
    [disc("pec", 1.697 + 1j, 0.3), polygon("pec", [0.6 + 0.9j, 1.6 + 1j, 0.6 + 1.1j])],
    ids=["gap", "acute"],
)
def test_each_further_digit_costs_few_unknowns(shape):
    case = round_case([shape])
    loose, tight, exact = (solve(case, "--tolerance", t)[0] for t in (1e-3, 1e-5, 1e-6))
    for row in (loose, tight):
        assert row["z_pi_ohm"] == pytest.approx(exact["z_pi_ohm"], rel=row["impedance_error"])
    assert tight["unknowns"] < 6 * loose["unknowns"]


def test_a_rectangle_drawn_as_a_polygon_is_that_rectangle():
    corners = [0.5 + 0.4j, 1.2 + 0.4j, 1.2 + 0.7j, 0.5 + 0.7j]
    keys = {"guide": box(2000, 1000), "walls": {"all": "copper"}, "sweep": {"frequency": "90 GHz"}}
    (plain,) = solve(write_case(regions=[region("quartz", (500, 1200), (400, 700))], **keys))
    (drawn,) = solve(write_case(regions=[polygon("quartz", corners[::-1])], **keys))
    assert_same_gamma(plain, drawn)


def assert_same_gamma(one, other):
    for column, error in (("alpha_np_per_m", "alpha_error"), ("beta_rad_per_m", "beta_error")):
        assert one[column] == pytest.approx(other[column], rel=one[error] + other[error])


def random_shapes(seed, move):
    """Up to three discs and polygons, which may overlap, within a circle of radius 1."""
    generator, shapes = random.Random(seed), []
    for _ in range(generator.randint(1, 3)):
        material = generator.choice(["quartz", "alumina", "pec", "copper"])
        centre = cmath.rect(generator.uniform(0, 0.5), generator.uniform(0, 2 * math.pi))
        radius, count = generator.uniform(0.05, 0.45), generator.choice([0, 0, 3, 4, 5])
        angles = [2 * math.pi * (k + generator.uniform(0, 0.45)) / count for k in range(count)]
        star = [centre + cmath.rect(radius * generator.uniform(0.4, 1), a) for a in angles]
        placed = [1 + 1j + move(at) for at in star or [centre]]
        shapes.append(polygon(material, placed) if star else disc(material, placed[0], radius))
    return shapes


@pytest.mark.parametrize("seed", range(4))
def test_turning_or_mirroring_a_section_leaves_gamma_alone(seed):
    moves = (lambda z: z, lambda z: z.conjugate() * cmath.rect(1, 0.7 + seed))
    first, moved = (
        solve(round_case(random_shapes(seed, move), "100 GHz"), "--tolerance", 3e-3, "--mode", "M1")
        for move in moves
    )
    assert first[0]["status"] == moved[0]["status"] == "ok"
    assert_same_gamma(first[0], moved[0])
    # Both have the same error of the surface impedance, which can be most of `alpha_error`.
    assert first[0]["alpha_np_per_m"] == pytest.approx(moved[0]["alpha_np_per_m"], rel=2 * 3e-3)


def test_a_shared_solve_of_shapes_is_the_lone_one():
    case = round_case(random_shapes(1, lambda z: z), "100 GHz")
    (alone,) = solve(case, "--tolerance", 1e-2)
    (shared,) = solve(case, "--tolerance", 1e-2, "--ranks-per-solve", 2, ranks=2)
    assert_same_gamma(alone, shared)


def etched(**keys):
    line = {"type": "coplanar", "strip_width": "10 um", "gap": "6 um", "substrate": "crystal"}
    line |= {"substrate_thickness": "0.2 mm", "conductor_thickness": "1 um", **keys}
    materials = {"crystal": dielectric(10), "oxide": dielectric(4, loss_tangent=1e-3)}
    return write_case(line=line, materials=materials, sweep={"frequency": "1 GHz"})


def test_a_rounded_edge_has_a_real_peak_field():
    (ideal,) = solve(etched(sidewall_angle=60))
    assert (ideal["peaks"], ideal["peak_error"]) == ("indicative", None)
    loose, tight = (solve(etched(edge_radius="0.2 um"), "--tolerance", t)[0] for t in (1e-3, 1e-5))
    assert loose["peaks"] == "resolved"
    assert loose["peak_error"] < 0.05
    for column in ("peak_electric_field_v_per_m", "peak_magnetic_field_a_per_m", "max_power_w"):
        assert loose[column] == pytest.approx(tight[column], rel=loose["peak_error"])


def test_an_interface_layer_follows_the_slope():
    layer = {"metal_air": "oxide", "metal_air_thickness": "5 nm"}
    upright, nearly = (solve(etched(sidewall_angle=a, **layer))[0] for a in (90, 89.99))
    for column in ("participation_metal_air", "z_pv_ohm"):
        assert nearly[column] == pytest.approx(upright[column], rel=5e-3)
    run("fields", etched(sidewall_angle=45, **layer), "--tolerance", 0.1, "-o", "f.h5")
    with h5py.File("f.h5") as result:
        geometry = result["geometry/0"]
        widths = dict(zip(geometry["region_name"].asstr(), geometry["region_bounds"], strict=True))
        coats = geometry["region_bounds"][()][geometry["region_name"].asstr()[()] == "metal_air"]
    overhang = np.abs(coats[:, 0] - widths["strip"][0]).min()
    assert overhang == pytest.approx(5e-9 * math.sqrt(2), rel=1e-6, abs=0)


BAD_SHAPES = {
    "crosses or touches itself": polygon("pec", [0.5 + 0.5j, 1.5 + 1.5j, 1.5 + 0.5j, 0.5 + 1.5j]),
    "outside the round wall": disc("pec", 1.6 + 1.6j, 0.3),
    "outside the box": polygon("pec", [1 + 1j, 2.5 + 1j, 1 + 1.5j]),
    "three different vertices": polygon("pec", [1 + 1j, 1.5 + 1j, 1 + 1j]),
    "sliver": polygon("pec", [0.5 + 1j, 1.5 + 1j, 1.5 + (1 + 1e-10) * 1j]),
    "limit of 500": polygon("pec", [1 + 1j + cmath.rect(0.5, k / 100) for k in range(600)]),
    "one shape": disc("pec", 1 + 1j, 0.3, x=["0 mm", "1 mm"]),
}


@pytest.mark.parametrize("cause", BAD_SHAPES)
def test_a_bad_shape_is_refused_by_name(cause):
    message = refusal("sweep", round_case([BAD_SHAPES[cause] | {"name": "culprit"}]))
    assert cause in message
    assert "culprit" in message


@pytest.mark.parametrize(
    "others", [[], [disc("vacuum", 1 + 4j, 0.2)]], ids=["rectangles", "shapes"]
)
def test_a_sheet_stays_hidden_where_further_regions_cover_what_hides_it(others):
    def impedance_of(end, *covers):
        sheet = region("pec", (1000, end), (2000, 2000))
        case = write_case(guide=box(7000, 4500), regions=[sheet, *covers, *others])
        (row,) = solve(case, "--freq", "1GHz", "--tolerance", 1e-3)
        return row["z_pi_ohm"]

    covers = [region("vacuum", (3500, 7000), y) for y in [(1000, 3000), (1000, 2000), (2000, 3000)]]
    assert impedance_of(6000, *covers) == pytest.approx(impedance_of(3500), rel=1e-2)
