"""Mode matching, against sine series, closed forms, symmetries and tighter tolerances."""

import itertools

import numpy as np
import pytest
from guides import wavenumber, write_case
from helpers import refusal, rows

WIDTH, HEIGHT = 22.86, 10.16  # mm
ETA = 376.730313668
STRIP = {"material": "pec", "x": ["5 mm", "9 mm"], "y": ["4 mm", "5 mm"]}
METAL = {"metal": {"model": "conductor", "conductivity": "5.8e7 S/m"}}


def mm(*values):
    return [f"{value} mm" for value in values]


def guide(width=WIDTH, height=HEIGHT, wall="pec", **keys):
    return {
        "guide": {"width": f"{width} mm", "height": f"{height} mm"},
        "walls": {"all": wall},
        **keys,
    }


def chain(*links, **keys):
    """Each link is a section, a length in mm, and perhaps its offset."""
    sections = []
    for section, *_ in links:
        sections += [] if section in sections else [section]
    return write_case(
        sections={f"s{k}": section for k, section in enumerate(sections)},
        chain=[
            {
                "section": f"s{sections.index(section)}",
                "length": f"{length} mm",
                "offset": mm(*offset or (0, 0)),
            }
            for section, length, *offset in links
        ],
        **keys,
    )


def solved(case, frequency, *options):
    """S11 and S21, and their stated errors."""
    (row,) = rows("circuit", case, "--freq", f"{frequency!r}Hz", *options)
    assert row["status"] == "ok"
    names = "s11", "s21"
    return (
        np.array([complex(row[f"{name}_real"], row[f"{name}_imag"]) for name in names]),
        np.array([row[f"{name}_error"] for name in names]),
    )


def by_sine_series(links, frequency, modes_a_mm=14):
    """S11 and S21 of nested full-height guides, each a width, a length and an offset in mm."""
    k0 = wavenumber(frequency) / 1e3
    cutoffs = [np.arange(1, round(modes_a_mm * width)) * np.pi / width for width, _, _ in links]
    gammas = [np.sqrt(cutoff**2 - k0**2 + 0j) for cutoff in cutoffs]

    def overlaps(section, aperture):
        (wide, _, centre), (narrow, _, offset) = links[section], links[aperture]
        p, q = cutoffs[section][:, None], cutoffs[aperture]
        phase = p * (offset - centre + (wide - narrow) / 2)
        parts = (
            np.cos(phase + k * narrow / 2) * np.sinc(k * narrow / 2 / np.pi) for k in (p - q, p + q)
        )
        return np.sqrt(narrow / wide) * np.subtract(*parts)

    apertures = [
        min(pair, key=lambda k: links[k][0]) for pair in itertools.pairwise(range(len(links)))
    ]
    blocks = [
        [np.zeros((len(cutoffs[a]), len(cutoffs[b])), complex) for b in apertures]
        for a in apertures
    ]
    for k, gamma in enumerate(gammas):
        ends = [j for j in (k - 1, k) if 0 <= j < len(apertures)]
        decay = np.exp(-gamma * links[k][1]) if len(ends) == 2 else 0
        for i, j in itertools.product(ends, ends):
            admittance = gamma * (1 + decay**2 if i == j else -2 * decay) / (1 - decay**2)
            blocks[i][j] += overlaps(k, apertures[i]).T * admittance @ overlaps(k, apertures[j])
    matrix = np.block(blocks)
    ports = np.zeros((2, len(matrix)), complex)
    first, last = (np.sqrt(gammas[k][0]) * overlaps(k, apertures[k])[0] for k in (0, -1))
    ports[0, : len(first)], ports[1, -len(last) :] = first, last
    return 2 * ports @ np.linalg.solve(matrix, ports[0]) - [1, 0]


@pytest.mark.parametrize("seed", range(3))
def test_random_irises_are_within_their_errors_of_sine_series(seed):
    generator = np.random.default_rng(seed)
    links = [(WIDTH, 0, 0)]
    for cavity in (generator.uniform(1, 25), 0):
        window = (generator.uniform(6, 14), generator.uniform(0.3, 5), generator.uniform(-4, 4))
        links += [window, (WIDTH, cavity, 0)]
    frequency = generator.uniform(8e9, 12e9)
    case = chain(*((guide(width), length, offset, 0) for width, length, offset in links))
    s, errors = solved(case, frequency)
    assert np.all(errors < [1e-3, min(1e-3, 1e-2 * abs(s[1]))])
    assert np.all(abs(s - by_sine_series(links, frequency)) < errors + 5e-5 * abs(s))


@pytest.mark.parametrize(
    ("width", "length"), [(14.9896229, 20), (8, 150)], ids=["at cutoff", "a loss of 450 dB"]
)
def test_a_section_that_does_not_propagate(width, length):
    s, errors = solved(chain((guide(), 0), (guide(width), length), (guide(), 0)), 1e10)
    exact = by_sine_series([(WIDTH, 0, 0), (width, length, 0), (WIDTH, 0, 0)], 1e10 + 1)
    assert np.all(abs(s - exact) < errors + 5e-5 * abs(s))
    assert errors[1] < 1e-2 * abs(s[1])


def test_an_iris_of_no_length_is_the_limit_of_a_thin_one():
    sheet, thin = (
        solved(chain((guide(), 0), (guide(11), t), (guide(), 0)), 1e10) for t in (0, 1e-4)
    )
    assert np.all(abs(sheet[0] - thin[0]) < sheet[1] + thin[1] + 1e-4)


def test_the_face_at_a_step_has_the_loss_of_its_wall():
    copper = guide(wall="metal")
    (s11, s21), _ = solved(chain((copper, 0), (copper, 0, 30, 0), materials=METAL), 1e10)
    wall = (1 + 1j) * np.sqrt(wavenumber(1e10) * ETA / 2 / 5.8e7)
    wave = ETA / np.sqrt(1 - (np.pi / WIDTH * 1e3 / wavenumber(1e10)) ** 2)
    assert s21 == 0
    assert 1 + s11 == pytest.approx(2 * wall / (wall + wave), rel=1e-2)


def test_a_step_in_a_coax_reflects_by_its_impedances():
    def coax(inner):
        wire = {"material": "pec", "centre": mm(3.5, 3.5), "radius": f"{inner} mm"}
        return {"guide": {"radius": "3.5 mm"}, "regions": [wire]}

    s, errors = solved(chain((coax(1.52), 0), (coax(0.8), 0)), 1e5)
    one, other = np.log(3.5 / 1.52), np.log(3.5 / 0.8)
    exact = np.array([other - one, 2 * np.sqrt(one * other)]) / (one + other)
    assert np.all(abs(s - exact) < errors + 1e-6)


def test_a_film_that_narrows_adds_squares_of_kinetic_inductance():
    """A step from 2w to w adds 0.125 squares, by conformal mapping (Hall 1968)."""

    def strip(width):
        film = {
            "material": "film",
            "x": mm(0.02 - width / 2, 0.02 + width / 2),
            "y": mm(0.01, 0.01),
        }
        return guide(0.04, 0.02, regions=[film])

    materials = {"film": {"model": "impedance", "resistance": "0 ohm", "inductance": "1 nH"}}
    case = chain((strip(0.008), 0), (strip(0.004), 0), materials=materials)
    (row,) = rows("circuit", case, "--freq", "10GHz", "--tolerance", "3e-4")
    s11, s21, s22 = (complex(row[f"s{k}_real"], row[f"s{k}_imag"]) for k in (11, 21, 22))
    mean_impedance = np.sqrt(row["port1_z0_real_ohm"] * row["port2_z0_real_ohm"])
    in_series = mean_impedance * ((1 + s11) * (1 + s22) - s21**2) / (2 * s21)
    squares = in_series.imag / (2 * np.pi * 1e10 * 1e-9)
    assert squares == pytest.approx((2.5 * np.log(3) + 2 * np.log(3 / 8)) / (2 * np.pi), rel=0.02)


def test_planar_lines_that_choose_their_boxes_line_up():
    def microstrip(width):
        line = {"type": "microstrip", "substrate": "alumina", "substrate_thickness": "0.6 mm"}
        return {"line": line | {"strip_width": f"{width} mm"}}

    case = chain((microstrip(0.6), 0), (microstrip(2), 0))
    s, _ = solved(case, 1e8, "--reference", "50ohm", "--tolerance", "1e-2")
    assert s == pytest.approx([0, 1], abs=3e-3)


def test_a_sheet_that_later_regions_cover_is_the_one_that_sweep_sees():
    sheet = {"material": "pec", "x": mm(1, 6), "y": mm(2, 2)}
    covers = [{"material": "vacuum", "x": mm(3.5, 7), "y": mm(low, 3)} for low in (1, 2)]
    section = guide(7, 4.5, regions=[sheet, *covers])
    (line,) = rows("sweep", write_case(**section), "--freq", "1GHz")
    (row,) = rows("circuit", chain((section, 1)), "--freq", "1GHz", "--tolerance", "1e-2")
    assert row["port1_z0_real_ohm"] == pytest.approx(line["z0_real_ohm"], rel=1e-2)


def test_sections_with_different_voltage_paths_are_not_one():
    path = {"from": mm(7, 0), "to": mm(7, 4)}
    ends = (guide(14, 9, regions=[STRIP], voltage=path | {"lines": n}) for n in (1, 2))
    (row,) = rows(
        "circuit", chain(*((end, 0) for end in ends)), "--freq", "1GHz", "--tolerance", "0.1"
    )
    assert row["port1_z0_real_ohm"] == pytest.approx(2 * row["port2_z0_real_ohm"])


def test_turning_a_chain_leaves_its_s_alone():
    upright, lying = (
        solved(chain((guide(*size), 0), (guide(*size), 0, *offset)), 1e10, "--tolerance", "1e-2")
        for size, offset in (((WIDTH, HEIGHT), (4, 2)), ((HEIGHT, WIDTH), (-2, 4)))
    )
    assert abs(upright[0][0]) > 0.05
    assert np.all(abs(upright[0] - lying[0]) < upright[1] + lying[1])


def test_the_errors_of_a_round_hole_hold_at_a_tighter_tolerance():
    case = chain((guide(), 0), ({"guide": {"radius": "4 mm"}}, 0.5), (guide(), 0))
    loose, tight = (solved(case, 1e10, "--tolerance", tolerance) for tolerance in ("1e-1", "1e-2"))
    assert np.all(abs(loose[0] - tight[0]) < loose[1] + tight[1])
    assert np.linalg.norm(tight[0]) == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        (guide(wall="open", regions=[STRIP]), "open walls"),
        (guide(regions=[STRIP | {"ground": True}]), "bridges"),
    ],
)
def test_a_section_that_cannot_be_joined_is_named(section, cause):
    message = refusal("circuit", chain((guide(), 0), (section, 1)), "--freq", "10GHz")
    assert "sections.s1" in message
    assert cause in message
