"""The adaptive sweep gives what a full solve at every point gives."""

import random
import re
from collections import Counter

import numpy as np
import pytest
from guides import assert_honest, cutoff, gamma, hollow_case, random_hollow, solve, write_case
from helpers import ROOT, parse_csv, run

HOW_SOLVED = ("_error", "residual", "singular_gap", "method", "unknowns")
IN_FULL = {"nep", "eps", "continued"}
PEAKS = ("peak_", "max_power")


def assert_sweeps_agree(case, *options, ranks=1):
    adaptive = solve(case, *options, ranks=ranks)
    direct = solve(case, *options, "--sweep", "direct")
    for quick, full in zip(adaptive, direct, strict=True):
        assert (quick["mode"], quick["status"]) == (full["mode"], full["status"])
        assert full["singular_gap"] > 1e3
        for value, error in (("alpha_np_per_m", "alpha_error"), ("beta_rad_per_m", "beta_error")):
            allowed = quick[error] + full[error]
            assert quick[value] == pytest.approx(full[value], rel=allowed, abs=0), (value, quick)
        if full["z_pv_ohm"]:
            allowed = quick["impedance_error"] + full["impedance_error"] + 1e-9
            assert quick["z_pv_ohm"] == pytest.approx(full["z_pv_ohm"], rel=allowed, abs=1e-9)
    assert {row["method"] for row in direct} <= IN_FULL
    assert sum(row["method"] not in IN_FULL for row in adaptive) > len(adaptive) / 3


@pytest.mark.parametrize("seed", range(4))
def test_random_hollow_guides_through_cutoff(seed):
    size, walls, _ = random_hollow(random.Random(200 + seed))
    frequencies = np.linspace(0.5, 3, 21) * cutoff(size, 1, 0)
    operator = "vector" if seed % 3 == 0 else "automatic"
    assert_sweeps_agree(hollow_case(size, walls, frequencies, 3), "--operator", operator)


@pytest.mark.parametrize("operator", ["helmholtz", "vector"])
def test_through_the_critical_temperature_and_the_gap(operator):
    case = write_case(
        temperature="2K:11K:7",
        guide={"standard": "WR-1.5"},
        walls={"all": "niobium"},
        sweep={"frequency": "500GHz:900GHz:9"},
    )
    assert_sweeps_agree(case, "--operator", operator, ranks=2)


@pytest.mark.parametrize("seed", range(2))
def test_random_loaded_guides(seed):
    generator = random.Random(300 + seed)
    edge = generator.uniform(3, 12)
    top = 10 if seed else generator.uniform(3, 7)
    slab = {"model": "dielectric", "permittivity": generator.uniform(2, 10), "loss_tangent": 1e-4}
    case = write_case(
        guide={"width": "20 mm", "height": "10 mm"},
        walls={"all": "copper"},
        materials={"slab": slab},
        regions=[
            {"material": "slab", "x": [f"{edge} mm", f"{edge + 4} mm"], "y": [0, f"{top} mm"]}
        ],
        sweep={"frequency": "3GHz:14GHz:17", "modes": 2},
        solver={"tolerance": 1e-5 if seed else 1e-2},
    )
    assert_sweeps_agree(case)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-6])
def test_estimates_cover_the_reduced_model_at_a_loose_tolerance(tolerance):
    case = write_case(temperature="77 K", guide={"standard": "WR-90"}, walls={"all": "ybco"})
    band = ("--freq", "7GHz:20GHz:41")
    accurate = solve(case, *band, "--sweep", "direct", "--tolerance", 1e-9)
    for row, best in zip(solve(case, *band, "--tolerance", tolerance), accurate, strict=True):
        assert_honest(row, gamma(best), known_to=1e-9)


@pytest.mark.parametrize(
    ("case", "options", "allowed"),
    [
        ("wr90_ybco", ("--freq", "6GHz:17GHz:111", "--modes", 3), 1e-6),
        ("wr90_ybco", ("--freq", "10GHz", "--temperature", "40K:95K:111"), 1e-6),
        ("slab", ("--freq", "8GHz:12GHz:41", "--tolerance", 1e-5), 1e-5),
        ("stripline", ("--freq", "1GHz:10GHz:19", "--tolerance", 3e-2), 1e-3),
    ],
)
def test_interpolated_columns_are_those_of_the_fields(case, options, allowed):
    path = ROOT / "inputs" / f"{case}.toml"
    direct = solve(path, *options, "--sweep", "direct")
    adaptive = solve(path, *options)
    assert sum(row["method"] == "interpolated" for row in adaptive) > len(adaptive) / 4
    for quick, full in zip(adaptive, direct, strict=True):
        for column in (name for name in full if not name.endswith(HOW_SOLVED)):
            share = max(allowed, 1e-4) if column.startswith(PEAKS) else allowed
            floor = 1e-3 * allowed if "share" in column or column.startswith("resistance") else 0
            expected = pytest.approx(full[column], rel=share, abs=floor)
            assert quick[column] == expected, (column, full["frequency_hz"], full["mode"])


def logged_sweep(*arguments):
    """The rows, and how often PETSc's log says that each solver ran."""
    done = run("sweep", *arguments, "--format", "csv", "--", "-log_view")
    solves = re.findall(r"^(\w+)Solve +(\d+)", done.stderr, re.MULTILINE)
    return parse_csv(done.stdout), Counter({name: int(count) for name, count in solves})


@pytest.mark.parametrize("case", ["wr90_ybco", "finline", "stripline"])
def test_the_nonlinear_eigensolver_finds_every_root_on_request(case):
    path = ROOT / "inputs" / f"{case}.toml"
    options = ("--freq", "27GHz:29GHz:3", "--tolerance", 1e-2)
    table, solves = logged_sweep(path, *options, "--eigensolver", "nep")
    assert min(solves["NEP"], solves["SVD"]) >= len(table) == 3
    for row in table:
        assert row["method"] == "nep"
        assert row["singular_gap"] > 1e4


def test_the_first_root_of_each_mode_is_from_the_nonlinear_eigensolver():
    """Three of the modes stand alone, and TE11 and TM11 are a close pair."""
    path = ROOT / "inputs" / "wr90_ybco.toml"
    table, solves = logged_sweep(path, "--freq", "17GHz:20GHz:9", "--modes", 5)
    assert min(solves["NEP"], solves["SVD"]) >= 5
    assert [row["method"] for row in table[:5]] == ["nep"] * 5
    assert all(row["singular_gap"] > 1e3 for row in table[:5])
    assert "nep" not in {row["method"] for row in table[5:]}


@pytest.mark.parametrize(
    "options",
    [
        "-nep_max_it 1",
        "-nep_type narnoldi",
        "-nep_type nleigs",
        "-nep_type nonsense",
        "-nep_tol 0.5",
        "-svd_max_it 1 -svd_type cross",
        "-svd_type nonsense",
        "-eps_max_it 1 -eps_type lapack",
        "-eps_type lobpcg",
        "-ksp_type gmres -pc_type none -ksp_max_it 2",
        "-pc_type ilu",
        "-pc_factor_mat_solver_type nonsense",
    ],
)
def test_any_petsc_option_gives_the_result_or_names_itself(options):
    sweep = ("sweep", "--guide", "WR-90", "--wall", "copper", "--freq", "18GHz", "--format", "csv")
    done = run(*sweep, "--mode", "TE10,TE11", "--", *options.split(), status=None)
    if done.returncode != 0:
        assert options.split()[0] in done.stderr
        assert done.stderr.count("cryoguide: error:") <= 1
        return
    usual = parse_csv(run(*sweep, "--mode", "TE10,TE11").stdout)
    for row, expected in zip(parse_csv(done.stdout), usual, strict=True):
        assert gamma(row) == pytest.approx(gamma(expected), rel=1e-8)


def test_petsc_options_choose_the_factorization():
    case = write_case(guide={"standard": "WR-90"}, walls={"all": "copper"})
    sweep = ("sweep", case, "--freq", "8GHz:12GHz:5", "--format", "csv")
    chosen = run(*sweep, "--", "-pc_type", "lu", "-log_view")
    assert "MatLUFactorNum" in chosen.stderr
    for row, usual in zip(parse_csv(chosen.stdout), parse_csv(run(*sweep).stdout), strict=True):
        assert gamma(row) == pytest.approx(gamma(usual), rel=1e-12)


def test_a_peak_that_moves_near_the_end_of_the_band_is_not_smoothed():
    case = write_case(
        temperature="8.5 K",
        guide={"width": "5.5728 mm", "height": "1.9828 mm"},
        walls={"all": "niobium"},
        sweep={"frequency": "24.208GHz:38.7328GHz:101"},
    )
    column = "peak_magnetic_field_a_per_m"
    direct = [row[column] for row in solve(case, "--sweep", "direct")]
    assert [row[column] for row in solve(case)] == pytest.approx(direct, rel=1e-5)
