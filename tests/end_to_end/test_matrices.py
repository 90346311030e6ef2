"""The matrices of a line, and the files that are made from them."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from guides import C0, solve, write_case
from helpers import ROOT, parse_csv, refusal, rows, run
from scipy.linalg import expm, sqrtm
from test_line_errors import NIOBIUM, box, dielectric, path, region

REFERENCES = sorted((ROOT / "tests" / "reference" / "matrices").glob("*.toml"))
STRIPS = ROOT / "tests" / "reference" / "matrices" / "three_copper_strips.toml"
QUICK = ("--tolerance", 3e-2)
R, G = "resistance_ohm_per_m", "conductance_s_per_m"
L, C, KINETIC = "inductance_h_per_m", "capacitance_f_per_m", "kinetic_inductance_h_per_m"
NEAR, FAR = "near_end_crosstalk", "far_end_crosstalk_s_per_m"


def matrix(table, column):
    size = round(len(table) ** 0.5)
    return np.array([row[column] for row in table], float).reshape(size, size)


def immittances(table):
    j_omega = 2j * np.pi * table[0]["frequency_hz"]
    return (matrix(table, a) + j_omega * matrix(table, b) for a, b in ((R, L), (G, C)))


def assert_within_errors(table, other):
    for column in (R, G, KINETIC, L, C, "z0_real_ohm"):
        error = "loss_error" if column in (R, G, KINETIC) else "impedance_error"
        ours, theirs = matrix(table, column), matrix(other, column)
        diagonal = np.maximum(
            np.diag(theirs), 1e-3 * np.diag(matrix(other, L)) * (column == KINETIC)
        )
        scale = np.maximum(abs(theirs), 0.1 * np.sqrt(np.outer(diagonal, diagonal)))
        assert np.all(abs(ours - theirs) <= (table[0][error] + other[0][error]) * scale), column


def exact_scattering(table, length):
    """From the exponential of the telegrapher's equations."""
    series, shunt = immittances(table)
    zero, unit = 0 * series, np.eye(len(series))
    chain = expm(-length * np.block([[zero, series / 50], [shunt * 50, zero]]))
    forward, backward = np.vstack([unit, unit]), np.vstack([unit, -unit])
    leaving = np.hstack([chain @ backward, -forward])
    return np.linalg.solve(leaving, np.hstack([-chain @ forward, backward]))


def strips(*spans, material="pec", **keys):
    regions = [region(material, x, (10, 10), name=f"s{k}") for k, x in enumerate(spans)]
    keys = {"guide": box(100, 20), "walls": {"all": "pec"}, "sweep": {"frequency": "1 GHz"}} | keys
    return write_case(regions=regions + keys.pop("more", []), **keys)


@pytest.mark.parametrize("case", REFERENCES, ids=lambda case: case.stem)
def test_against_an_independent_solver(case):
    table = {f"row={row['row']};column={row['column']}": row for row in rows("matrices", case)}
    for expected in parse_csv(case.with_suffix(".csv").read_text()):
        found = table[expected["row"]][expected["column"]]
        assert found == pytest.approx(expected["value"], abs=expected["tolerance"]), expected


@pytest.mark.parametrize("tolerance", [1e-1, 3e-2, 1e-2])
def test_stated_errors_hold_on_coarse_meshes(tolerance):
    bus = ROOT / "tests" / "reference" / "matrices" / "niobium_bus.toml"
    assert_within_errors(rows("matrices", bus, "--tolerance", tolerance), rows("matrices", bus))


def test_derived_columns_follow_from_the_constants():
    table = rows("matrices", STRIPS, *QUICK)
    series, shunt = immittances(table)
    gammas = 1j * sqrtm(-series @ shunt).astype(complex)
    impedance = matrix(table, "z0_real_ohm") + 1j * matrix(table, "z0_imag_ohm")
    assert impedance == pytest.approx(np.linalg.solve(gammas, series), rel=1e-9)
    betas = sorted(np.linalg.eigvals(gammas).imag, reverse=True)
    assert np.diag(matrix(table, "beta_rad_per_m")) == pytest.approx(betas, rel=1e-9)


def test_a_pair_in_one_dielectric_has_no_far_end_crosstalk():
    table = rows("matrices", strips((40, 48), (52, 60)))
    own, mutual = matrix(table, "z0_real_ohm")[0]
    even, odd = np.sqrt([own + mutual, own - mutual])
    assert table[1][NEAR] == pytest.approx((even - odd) / (even + odd), rel=1e-6)
    assert table[1][FAR] == 0
    assert table[0]["phase_velocity_m_per_s"] == pytest.approx(C0)


FOUR = ((30, 40), (42, 47), (49, 64), (66, 70))
MUTUAL = ~np.eye(4, dtype=bool)
BOARD = {"more": [region("alumina", (0, 100), (0, 10))]}


def test_four_strips_in_one_dielectric_have_none_either():
    assert not matrix(rows("matrices", strips(*FOUR), *QUICK), FAR)[MUTUAL].any()


def test_crosstalk_is_what_the_telegraphers_equations_give():
    table = rows("matrices", strips(*FOUR, **BOARD, guide=box(100, 40)), *QUICK)
    impedance = matrix(table, "z0_real_ohm")
    ports = np.sqrt(np.diag(impedance) / np.diag(np.linalg.inv(impedance)))
    to_waves = np.sqrt(ports / ports[:, None])
    # A source behind each port's resistance sends half its voltage, and the line takes a share.
    near = 2 * impedance @ np.linalg.inv(impedance + np.diag(ports)) * to_waves
    assert matrix(table, NEAR)[MUTUAL] == pytest.approx(near[MUTUAL], rel=1e-6)
    series, shunt = immittances(table)
    zero, length = 0 * series, 1e-7
    chain = expm(-length * np.block([[zero, series], [shunt, zero]]))
    arrived = (chain[:4, :4] + chain[:4, 4:] @ np.linalg.inv(impedance)) * to_waves
    far = (arrived + arrived.T).imag / 2 / (2e9 * np.pi * length)
    assert matrix(table, FAR)[MUTUAL] == pytest.approx(far[MUTUAL], rel=1e-4, abs=0)


def test_a_weak_pair_has_the_textbook_crosstalk():
    table = rows("matrices", strips((20, 30), (55, 59), **BOARD, guide=box(100, 40)), *QUICK)
    ((l1, l12), (_, l2)), ((c1, c12), (_, c2)) = matrix(table, L), matrix(table, C)
    inductive, capacitive = l12 / np.sqrt(l1 * l2), -c12 / np.sqrt(c1 * c2)
    far = (l1 * l2 * c1 * c2) ** 0.25 * (capacitive - inductive) / 2
    assert table[1][NEAR] == pytest.approx((capacitive + inductive) / 4, rel=1e-3)
    assert table[1][FAR] == pytest.approx(far, rel=1e-3, abs=0)


def test_the_surface_of_a_normal_metal_has_no_kinetic_inductance():
    case = strips((40, 60), walls={"all": "copper"}, sweep={"frequency": "100 GHz"})
    assert rows("matrices", case, *QUICK)[0][KINETIC] == 0


@pytest.mark.parametrize("thickness", [0, 0.2])
def test_one_line_is_that_of_a_sweep(thickness):
    case = write_case(
        temperature="4 K",
        guide=box(40, 20),
        walls={"all": "pec", "bottom": "film"},
        materials={
            "film": NIOBIUM,
            "sheet": {"model": "impedance", "resistance": "1 mohm", "inductance": "1 pH"},
            "oxide": dielectric(4, loss_tangent=1e-3),
        },
        regions=[
            region("oxide", (0, 40), (0, 2)),
            region("film" if thickness else "sheet", (18, 22), (2, 2 + thickness)),
        ],
        voltage=path((20, 2), (20, 0)),
        sweep={"frequency": "5 GHz"},
    )
    (entry,), (mode,) = rows("matrices", case), solve(case)
    for column in (R, G, L, C, KINETIC, "z0_real_ohm", "beta_rad_per_m"):
        error = "loss_error" if column in (R, G, KINETIC) else "impedance_error"
        allowed = entry[error] + mode[error]
        assert entry[column] == pytest.approx(mode[column], rel=allowed, abs=0), column


def test_a_solve_shared_by_two_ranks():
    shared = rows("matrices", STRIPS, "--tolerance", 0.3, "--ranks-per-solve", 2, ranks=2)
    alone = rows("matrices", STRIPS, "--tolerance", 0.3)
    for column in (R, L, G, C):
        assert matrix(shared, column) == pytest.approx(matrix(alone, column), rel=1e-7, abs=0)


def test_thirty_two_lines():
    case = strips(*((2.5 + 3 * k, 4.5 + 3 * k) for k in range(32)))
    table = rows("matrices", case, *QUICK)
    assert matrix(table, L) @ matrix(table, C) * C0**2 == pytest.approx(np.eye(32), abs=1e-8)
    assert matrix(table, C)[0, 0] == pytest.approx(matrix(table, C)[31, 31], rel=3e-2, abs=0)


def test_what_counts_as_ground():
    more = [
        region("pec", (0, 10), (10, 10), name="on_wall"),
        region("pec", (70, 75), (10, 10), name="tied", ground=True),
        region("pec", (47, 48), (10, 12), name="touching"),
    ]
    table = rows("matrices", strips((52, 60), (40, 48), more=more), *QUICK)
    assert [row["column"] for row in table[:2]] == ["s0", "s1"]
    assert len(table) == 4


def test_plates_that_do_not_touch_are_both_ground():
    walls = {"all": "pec", "left": "pmc", "right": "pmc"}
    (between,) = rows("matrices", strips((45, 55), walls=walls))
    (boxed,) = rows("matrices", strips((45, 55)))
    assert between[L] == pytest.approx(boxed[L], rel=2e-3)
    assert between[C] == pytest.approx(boxed[C], rel=2e-3, abs=0)


def test_a_large_section_says_so():
    line = ROOT / "inputs" / "coupled_microstrip.toml"
    table = rows("matrices", line, "--freq", "3GHz")
    assert [row["row"] for row in table[::2]] == ["left_strip", "right_strip"]
    assert "dispersion" in table[0]["warning"]
    for entry, mode in zip(table[::3], solve(line, "--freq", "3GHz", "--mode", "even,odd")):
        beta = pytest.approx(mode["beta_rad_per_m"], rel=entry["impedance_error"])
        assert entry["beta_rad_per_m"] == beta
    spice = ("--length", "1mm", "--format", "spice")
    done = run("matrices", line, "--freq", "60GHz", *QUICK, *spice, status=3)
    assert "too large" in done.stderr
    assert "UNCONVERGED" in done.stdout


def test_text_is_laid_out_as_matrices():
    lines = [line.split() for line in run("matrices", STRIPS).stdout.splitlines()]
    first = lines.index(["L", "(nH/m)", "a", "b", "c"])
    assert [float(value) for value in lines[first + 3][1:]] == pytest.approx(
        [93.6, 326.8, 90], 1e-3
    )


def test_touchstone_is_read_back():
    skrf = pytest.importorskip("skrf")
    band = ("--freq", "1GHz,100MHz", *QUICK)
    table = rows("matrices", STRIPS, *band, "--length", "0.3m", "-o", "line.s6p")
    network = skrf.Network("line.s6p")
    assert list(network.f) == [1e8, 1e9]
    assert network.port_names[1::3] == ["b_near", "b_far"]
    assert network.s[0] == pytest.approx(exact_scattering(table[9:], 0.3), abs=1e-9)
    assert network.s[1] == pytest.approx(exact_scattering(table[:9], 0.3), abs=1e-9)


@pytest.mark.skipif(not shutil.which("ngspice"), reason="needs ngspice")
def test_the_subcircuit_runs_in_ngspice():
    table = rows("matrices", STRIPS, *QUICK, "--length", "0.3m", "-o", "line.cir")
    loads = "".join(f"R{k} p{k} 0 50\n" for k in range(2, 7))
    Path("bench.cir").write_text(
        "Port 1 is driven\n.include line.cir\nV1 in 0 DC 0 AC 2\nR1 in p1 50\n"
        f"{loads}X1 p1 p2 p3 p4 p5 p6 0 line\n.control\nac lin 1 100MEG 100MEG\n"
        "wrdata ports.txt v(p1) v(p2) v(p3) v(p4) v(p5) v(p6)\nquit\n.endc\n.end\n"
    )
    subprocess.run(["ngspice", "-b", "bench.cir"], capture_output=True, check=True, timeout=60)
    _, real, imaginary = np.loadtxt("ports.txt").reshape(6, 3).T
    leaving = real + 1j * imaginary - np.eye(6)[0]
    assert leaving == pytest.approx(exact_scattering(table, 0.3)[:, 0], abs=2e-3)


def test_shards_merge_and_export():
    sweep = ("matrices", STRIPS, "--freq", "10MHz:100MHz:3", *QUICK)
    for shard in (0, 1):
        run(*sweep, "--shard", f"{shard}/2", "-o", f"part{shard}.h5", ranks=2)
    run("merge", "part0.h5", "part1.h5", "-o", "all.h5")
    stored, whole = rows("export", "all.h5"), rows(*sweep)
    assert [row["frequency_hz"] for row in stored] == [row["frequency_hz"] for row in whole]
    assert_within_errors(stored[18:], whole[18:])
    assert "C (pF/m)" in run("export", "all.h5").stdout
    spice = ("export", "all.h5", "--format", "spice", "--length", "1mm")
    assert "3 points" in refusal(*spice)
    assert ".subckt line" in run(*spice, "--freq", "100MHz").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("matrices", "--guide", "WR-90", "--wall", "pec"), "not ground"),
        (("matrices", STRIPS, "--length", "1m", "-o", "x.s2p"), ".s6p"),
        (("matrices", STRIPS, "-o", "x.cir"), "--length"),
        (("matrices", STRIPS, "--length", "1000m", "--format", "spice", *QUICK), "elements"),
        (("matrices", STRIPS, "--vary", "a.right=450um,480um"), "a.right = 480 µm they are a, c"),
        (("sweep", STRIPS, "--length", "1m", "-o", "x.cir"), "cryoguide matrices"),
        (("sweep", STRIPS, "--length", "1m", "-o", "x.s4p"), ".s2p"),
    ],
)
def test_refusals(arguments, words):
    assert words in refusal(*arguments)


def test_a_sweep_over_a_dimension_is_interpolated_within_its_errors():
    sweep = ("matrices", STRIPS, "--vary", "a.right=420um:475um:31", "--tolerance", 1e-2)
    quick, direct = rows(*sweep), rows(*sweep, "--sweep", "direct")
    assert sum(row["method"] == "interpolated" for row in quick) > len(quick) / 2
    assert {row["method"] for row in direct} == {"static"}
    for first in range(0, len(quick), 9):
        assert quick[first]["impedance_error"] <= 1e-2
        assert_within_errors(quick[first : first + 9], direct[first : first + 9])
