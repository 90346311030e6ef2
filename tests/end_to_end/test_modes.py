"""No mode is missed, doubled, invented or renamed."""

import itertools
import math
import random

import numpy as np
import pytest
from guides import (
    C0,
    ETA0,
    WR90,
    cutoff,
    gamma,
    hollow_case,
    random_hollow,
    solve,
    wavenumber,
    write_case,
)
from helpers import ROOT, refusal, rows

COPPER = 0.03 + 0.03j


def by_mode(table, column):
    names = dict.fromkeys(row["mode"] for row in table)
    return {name: np.array([row[column] for row in table if row["mode"] == name]) for name in names}


@pytest.mark.parametrize("operator", ["helmholtz", "vector"])
@pytest.mark.parametrize("size", [WR90, (0.02, 0.01), (0.02, 0.02)])
def test_the_first_thirty_modes_of_an_ideal_guide(size, operator):
    indices = list(itertools.product(range(12), repeat=2))[1:]
    cutoffs = {f"TE{m}{n}": cutoff(size, m, n) for m, n in indices}
    cutoffs |= {f"TM{m}{n}": cutoff(size, m, n) for m, n in indices if m and n}
    table = solve(hollow_case(size, ["pec"] * 4, [25e9], 30), "--operator", operator)
    assert len({row["mode"] for row in table}) == 30
    for row, expected in zip(table, sorted(cutoffs.values()), strict=False):
        assert cutoffs[row["mode"]] == pytest.approx(expected, rel=1e-12)
        assert row["cutoff_frequency_hz"] == pytest.approx(expected, rel=1e-8)
        assert row["status"] == ("ok" if expected < 25e9 else "evanescent")


@pytest.mark.parametrize("operator", ["helmholtz", "vector"])
@pytest.mark.parametrize(("name", "m", "n"), [("TE10", 1, 0), ("TE11", 1, 1), ("TM11", 1, 1)])
def test_exactly_at_cutoff(name, m, n, operator):
    frequency = cutoff(WR90, m, n)
    (row,) = solve(hollow_case(WR90, ["pec"] * 4, [frequency], [name]), "--operator", operator)
    assert abs(gamma(row)) < 2e-6 * wavenumber(frequency)


@pytest.mark.parametrize("seed", range(4))
def test_mirroring_and_turning_change_nothing_and_no_mode_gains(seed):
    size, (left, right, bottom, top), frequency = random_hollow(random.Random(100 + seed))
    tables = [
        solve(hollow_case(shape, walls, [frequency], 3))
        for shape, walls in (
            (size, [left, right, bottom, top]),
            (size, [right, left, top, bottom]),
            (size[::-1], [bottom, top, left, right]),
        )
    ]
    for first, *others in zip(*tables, strict=True):
        assert first["alpha_np_per_m"] > 0
        for other in others:
            assert other["alpha_np_per_m"] == pytest.approx(first["alpha_np_per_m"], rel=2e-6)
            assert abs(gamma(other) / gamma(first) - 1) < 2e-8


def test_a_split_pair_keeps_its_names_where_its_fields_trade_places():
    """Near 25 GHz the two hybrids are half TE11 and half TM11. Their losses never cross."""
    case = hollow_case(WR90, [COPPER] * 4, np.linspace(17e9, 60e9, 60), ["TE11", "TM11"])
    loss = by_mode(solve(case), "alpha_np_per_m")
    assert np.all(loss["TE11"] > 1.05 * loss["TM11"])
    alone = by_mode(solve(case, "--mode", "TM11", "--shard", "3/4"), "alpha_np_per_m")["TM11"]
    assert all(np.isclose(loss["TM11"], value, rtol=1e-6, atol=0).any() for value in alone)


def test_names_survive_a_crossing():
    beta = by_mode(solve(ROOT / "tests/reference/loaded/crossing_modes.toml"), "beta_rad_per_m")
    assert list(beta["TE10"] > beta["TE01"]) == [True, True, False, False]


def test_names_keep_to_their_curves_through_an_avoided_crossing():
    """The chip couples the two modes that would cross near 13 GHz, so they trade fields there."""
    case = write_case(
        guide={"width": "20 mm", "height": "10 mm", "fill": "crystal"},
        materials={
            "crystal": {"model": "dielectric", "permittivity": [2, 1, 1]},
            "chip": {"model": "dielectric", "permittivity": 4},
        },
        regions=[{"material": "chip", "x": ["2 mm", "8 mm"], "y": ["1 mm", "4 mm"]}],
        sweep={"frequency": "10GHz:15GHz:3", "modes": 2},
    )
    beta = by_mode(solve(case, "--tolerance", 1e-2), "beta_rad_per_m")
    assert list(beta["TE10"] > beta["TE01"]) == [True] * 3


def test_symmetry_changes_no_result():
    case = hollow_case(WR90, [COPPER] * 4, [21e9], 8)
    for halved, whole in zip(solve(case), solve(case, "--no-symmetry"), strict=True):
        assert halved["mode"] == whole["mode"]
        assert halved["alpha_np_per_m"] == pytest.approx(whole["alpha_np_per_m"], rel=1e-6)
        assert whole["unknowns"] > 2 * halved["unknowns"]


def test_parallel_plates_have_a_tem_mode():
    (row,) = solve(hollow_case(WR90, ["pmc", "pmc", COPPER, COPPER], [1e9]))
    assert row["mode"] == "TEM"
    assert row["alpha_np_per_m"] == pytest.approx(COPPER.real / ETA0 / WR90[1], rel=1e-3)
    assert row["z_pv_ohm"] == pytest.approx(ETA0 * WR90[1] / WR90[0], rel=1e-3)


def test_a_true_mode_passes_through_the_false_roots():
    """Inductive walls take kc² of this oversized guide's first mode through zero."""
    table = solve(hollow_case(WR90, [0.01 + 3j] * 4, np.linspace(100e9, 900e9, 9), ["TE10"]))
    excess = [row["beta_rad_per_m"] ** 2 - wavenumber(row["frequency_hz"]) ** 2 for row in table]
    assert excess[0] < 0 < excess[-1]
    assert np.all(np.diff(excess) > 0)


def test_a_high_mode_by_name():
    (row,) = solve(hollow_case(WR90, ["pec"] * 4, [100e9], ["TE(12,1)"]))
    assert row["cutoff_frequency_hz"] == pytest.approx(cutoff(WR90, 12, 1), rel=1e-8)


def test_the_search_finds_both_members_of_exact_pairs():
    """A region of vacuum forces the general search on a guide whose modes are known."""
    case = write_case(
        guide={"width": "20 mm", "height": "20 mm"},
        regions=[{"material": "vacuum", "x": [0, "7 mm"], "y": [0, "20 mm"]}],
        sweep={"frequency": "20 GHz", "modes": 10},
    )
    table = rows("modes", case, "--no-symmetry")
    assert {row["mode"] for row in table} == {
        *("TE10", "TE01", "TE11", "TM11", "TE20", "TE02", "TE21", "TE12", "TM21", "TM12")
    }
    for row in table:
        m, n = map(int, row["mode"][2:])
        assert row["cutoff_frequency_hz"] == pytest.approx(C0 / 0.04 * math.hypot(m, n), rel=1e-7)


@pytest.mark.parametrize("name", ["TM10", "TE00", "TEM", "even"])
def test_a_mode_that_cannot_exist_is_refused(name):
    assert name in refusal("sweep", "--guide", "WR-90", "--mode", name)


def test_two_names_for_one_mode_are_refused():
    assert "one mode" in refusal("sweep", "--guide", "WR-90", "--mode", "TE10,M1")
