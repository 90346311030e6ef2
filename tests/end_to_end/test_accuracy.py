"""Reference values, orders of convergence, and whether the error estimates can be trusted."""

import math
import random

import pytest
from guides import (
    WR90,
    assert_honest,
    cutoff,
    gamma,
    hollow_case,
    random_hollow,
    side_wall_gamma,
    solve,
    te10_loss,
    true_errors,
    wavenumber,
)
from helpers import ROOT, parse_csv

REFERENCE = ROOT / "tests" / "reference"
HOLLOW = sorted((REFERENCE / "hollow").glob("*.toml"))
LOADED = sorted((REFERENCE / "loaded").glob("*.toml"))
FILM = 0.02 + 0.3j


def check_reference(case, *options):
    def order(row):
        return round(row["frequency_hz"]), (gamma(row) ** 2).real

    found = sorted(solve(case, *options), key=order)
    expected = sorted(parse_csv(case.with_suffix(".csv").read_text()), key=order)
    for row, wanted in zip(found, expected, strict=True):
        alpha, beta = true_errors(row, gamma(wanted))
        assert alpha <= wanted["alpha_rtol"]
        assert beta <= wanted["beta_rtol"]
        # The reference values are themselves known to a fifth of their tolerances.
        assert alpha <= row["alpha_error"] + wanted["alpha_rtol"] / 5
        assert beta <= row["beta_error"] + wanted["beta_rtol"] / 5
        if wanted["z_pv_ohm"]:
            assert row["z_pv_ohm"] == pytest.approx(wanted["z_pv_ohm"], rel=wanted["z_rtol"])


@pytest.mark.parametrize("case", HOLLOW + LOADED, ids=lambda case: case.stem)
def test_reference_values(case):
    check_reference(case)


@pytest.mark.parametrize(
    "case", [case for case in HOLLOW if "meissner" not in case.stem], ids=lambda case: case.stem
)
def test_the_vector_operator_agrees_on_hollow_guides(case):
    check_reference(case, "--operator", "vector")


@pytest.mark.parametrize("operator", ["helmholtz", "vector"])
@pytest.mark.parametrize("order", [2, 4, 8])
def test_order_of_convergence(operator, order):
    case = hollow_case(WR90, [FILM, FILM, "pec", "pec"], [25e9], ["TE30"])
    exact = side_wall_gamma(WR90[0], FILM, 25e9, m=3)
    errors = []
    for grid in ("40x8", "80x16"):
        (row,) = solve(case, "--operator", operator, "--order", order, "--grid", grid)
        assert_honest(row, exact)
        errors.append(gamma(row) - exact)
    coarse, fine = errors
    assert math.log2(abs(coarse / fine)) == pytest.approx(order, abs=0.15)
    if operator == "helmholtz":  # the vector operator's error in α changes sign near these grids
        assert math.log2(coarse.real / fine.real) == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize("wall", [1e-8 + 3e-3j, 1e-9 + 0j, FILM, 2 + 2j])
def test_default_accuracy_against_an_exact_root(wall):
    frequencies = [3e9, 6.5e9, 6.6e9, 8e9, 12e9, 40e9]
    for row in solve(hollow_case(WR90, [wall, wall, "pec", "pec"], frequencies)):
        exact = side_wall_gamma(WR90[0], wall, row["frequency_hz"])
        alpha, beta = true_errors(row, exact)
        large, small = (beta, alpha) if row["status"] == "ok" else (alpha, beta)
        assert large < 1e-8
        assert small < 1e-6
        assert_honest(row, exact, known_to=1e-13)


@pytest.mark.parametrize("seed", range(4))
def test_estimates_hold_against_a_much_finer_solve(seed):
    size, walls, frequency = random_hollow(random.Random(seed))
    case = hollow_case(size, walls, [frequency], 4)
    finer = solve(case, "--tolerance", "1e-10", status=None)
    for row, best in zip(solve(case), finer, strict=True):
        assert row["mode"] == best["mode"]
        assert_honest(row, gamma(best), known_to=max(best["alpha_error"], best["beta_error"]))


@pytest.mark.parametrize("tolerance", [1e-2, 1e-3, 1e-4, 1e-5])
def test_estimates_hold_at_a_reentrant_corner(tolerance):
    """Dauge's eigenvalues of the L-shape with 10 mm sides: two of Maxwell's, one of Dirichlet's."""
    rows = solve(REFERENCE / "loaded" / "l_shape.toml", "--tolerance", tolerance)
    for row, eigenvalue in zip(rows, (1.47562182408, 3.53403136678, 9.63972384402), strict=True):
        exact = 1j * math.sqrt(wavenumber(16e9) ** 2 - eigenvalue / 0.01**2)
        assert true_errors(row, exact)[1] < tolerance
        assert_honest(row, exact, known_to=1e-11)


def test_the_perturbation_formula_is_the_limit_of_small_impedance():
    generator = random.Random(7)
    for _ in range(3):
        size, _, _ = random_hollow(generator)
        frequency = cutoff(size, 1, 0) * generator.uniform(1.2, 1.9)
        departures = []
        for resistance in (1e-1, 1e-3, 1e-5):
            (row,) = solve(hollow_case(size, [resistance * (1 + 1j)] * 4, [frequency], ["TE10"]))
            departures.append(
                abs(row["alpha_np_per_m"] / te10_loss(size, resistance, frequency) - 1)
            )
        assert departures[0] > 30 * departures[1] > 900 * departures[2]
        assert departures[2] < 1e-6


def test_a_missed_tolerance_is_marked_and_sets_the_exit_status():
    case = hollow_case(WR90, [FILM] * 4, [10e9])
    (row,) = solve(case, "--order", 2, "--grid", "8x4", "--tolerance", 1e-6, status=3)
    assert row["status"] == "unconverged"
    assert row["beta_error"] > 1e-3


def test_an_order_alone_is_refined_to_the_tolerance():
    case = hollow_case(WR90, [FILM, FILM, "pec", "pec"], [10e9])
    (row,) = solve(case, "--order", 2, "--tolerance", 1e-3)
    errors = true_errors(row, side_wall_gamma(WR90[0], FILM, 10e9))
    assert 1e-6 < max(errors) < 1e-3


def test_refinement_goes_where_the_error_is():
    """This takes about 3,800 unknowns, and 6,700 if every block is taken to err alike."""
    (row,) = solve(ROOT / "inputs" / "microstrip.toml")
    assert row["unknowns"] < 5000
