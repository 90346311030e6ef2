"""Superconductors given by their inductance or resistance a square."""

from pathlib import Path

import numpy as np
import pytest
from helpers import parse_csv, refusal, rows, run
from scipy import constants

MODELS = {
    "two-fluid": "",
    "two-fluid-fixed-depth": "",
    "vendik": "exponent = 2; residual = 0",
    "mattis-bardeen": "",
}
FILM = "thickness = '10 nm'; critical_temperature = '10 K'"
INDUCTANCE = "sheet_inductance = '80 pH/sq'"
RESISTANCE = "sheet_resistance = '500 ohm/sq'"
BCS_GAP = np.pi * np.exp(-np.euler_gamma) * constants.k * 10
SPACING = 1e-6


def write_film(*keys, before=""):
    table = "\n".join(keys).replace("; ", "\n")
    Path("film.toml").write_text(f"{before}\n[materials.film]\n{table}\n")


def of_model(model):
    return f"model = '{model}'; {FILM}; {MODELS[model]}"


def film_at(temperature):
    return rows("material", "film", "film.toml", "--temperature", temperature, "--freq", "1MHz")[0]


def close_to(value, rel=1e-6):
    return pytest.approx(value, rel=rel, abs=0)


def plates(drawn):
    """A strip over ground between magnetic walls, so that its current is even across its width."""
    return f"""
        temperature = "10 mK"
        guide = {{width = "4 um", height = "2 um"}}
        walls = {{all = "pmc", bottom = "pec"}}
        regions = [{{material = "film", x = [0, "4 um"], y = [{SPACING}, {SPACING + drawn}]}}]
        sweep.frequency = "5 GHz"
    """


def inductance_of_plates(row):
    """n^2 = 1 + L / (mu0 h) for plates a height h apart in vacuum."""
    index = row["beta_rad_per_m"] * constants.c / (2 * np.pi * row["frequency_hz"])
    return (index**2 - 1) * constants.mu_0 * SPACING


@pytest.mark.parametrize("model", MODELS)
def test_a_film_has_the_inductance_and_resistance_that_were_given(model):
    write_film(of_model(model), INDUCTANCE, RESISTANCE)
    cold = film_at("1mK")
    assert cold["sheet_inductance_h"] == close_to(80e-12)
    assert constants.mu_0 * cold["penetration_depth_m"] ** 2 / 10e-9 == close_to(80e-12)
    assert film_at("11K")["sheet_resistance_ohm"] == close_to(500)


@pytest.mark.parametrize("resistance", ["", "sheet_resistance = '300 ohm'"])
@pytest.mark.parametrize("model", MODELS)
def test_the_inductance_holds_at_its_own_temperature(model, resistance):
    write_film(of_model(model), INDUCTANCE, resistance, "inductance_temperature = '7 K'")
    assert film_at("7K")["sheet_inductance_h"] == close_to(80e-12, rel=1e-5)


@pytest.mark.parametrize("model", ["two-fluid", "two-fluid-fixed-depth", "mattis-bardeen"])
def test_either_value_gives_the_other_by_bcs_theory(model):
    time = constants.hbar / (np.pi * BCS_GAP)
    write_film(of_model(model), RESISTANCE)
    assert film_at("1mK")["sheet_inductance_h"] == close_to(500 * time)
    write_film(of_model(model), INDUCTANCE)
    assert film_at("11K")["sheet_resistance_ohm"] == close_to(80e-12 / time)


def test_a_stated_gap_enters_the_inductance():
    write_film(of_model("mattis-bardeen"), RESISTANCE, "gap = '2 meV'")
    expected = constants.hbar * 500 / (np.pi * 2e-3 * constants.e)
    assert film_at("1mK")["sheet_inductance_h"] == close_to(expected)


@pytest.mark.parametrize("base", ["ybco", "niobium", "nbn"])
def test_sheet_values_replace_those_of_a_base(base):
    write_film(f"base = '{base}'; thickness = '10 nm'", INDUCTANCE)
    assert film_at("1mK")["sheet_inductance_h"] == close_to(80e-12)
    write_film(f"base = '{base}'; thickness = '10 nm'", INDUCTANCE, RESISTANCE)
    assert film_at("1mK")["sheet_inductance_h"] == close_to(80e-12)
    assert film_at("100K")["sheet_resistance_ohm"] == close_to(500)


@pytest.mark.parametrize("drawn", [0, 10e-9])
@pytest.mark.parametrize("model", ["two-fluid", "mattis-bardeen"])
def test_a_strip_slows_the_wave_by_its_inductance(model, drawn):
    write_film(of_model(model), INDUCTANCE, before=plates(drawn))
    (row,) = rows("sweep", "film.toml")
    assert inductance_of_plates(row) == close_to(80e-12, rel=2e-4)  # mu0 d / 3 is 5e-5 of it


@pytest.mark.parametrize(
    ("keys", "varied", "picohenries"),
    [
        (f"{of_model('two-fluid')}; {INDUCTANCE}", "sheet_inductance=20pH,200pH", [20, 200]),
        (f"{of_model('two-fluid')}; {INDUCTANCE}", "thickness=5nm,20nm", [80, 80]),
        (f"{of_model('mattis-bardeen')}; {RESISTANCE}", "sheet_inductance=20pH,200pH", [20, 200]),
        ("base = 'ybco'; thickness = '10 nm'", "sheet_inductance=20pH,200pH", [20, 200]),
        (
            f"base = 'nbn'; {FILM}",
            "sheet_resistance=200ohm,1kohm",
            [1e12 * constants.hbar * ohms / (np.pi * BCS_GAP) for ohms in (200, 1000)],
        ),
    ],
)
def test_sheet_values_can_be_varied(keys, varied, picohenries):
    write_film(keys, before=plates(0))
    found = [
        1e12 * inductance_of_plates(row) for row in rows("sweep", "film.toml", "--vary", varied)
    ]
    assert found == close_to(picohenries, rel=3e-4)


def test_a_dry_run_prints_a_case_with_the_same_film():
    write_film("base = 'niobium'; thickness = '10 nm'", INDUCTANCE, RESISTANCE, before=plates(0))
    given = film_at("4K")
    printed = run("sweep", "film.toml", "--dry-run").stdout
    assert 'sheet_inductance = "80 pH"' in printed
    Path("film.toml").write_text(printed)
    assert film_at("4K") == given


@pytest.mark.parametrize(("drawn", "count"), [(0, 0), (10e-9, 0), (14e-9, 1)])
def test_a_film_drawn_at_another_thickness_warns(drawn, count):
    write_film(of_model("two-fluid"), INDUCTANCE, before=plates(drawn))
    assert run("sweep", "film.toml", "--dry-run").stderr.count("not drawn at") == count


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (f"base = 'nbn'; {INDUCTANCE}", "give the film's thickness"),
        (f"base = 'nbn'; {RESISTANCE}", "give the film's thickness"),
        (f"base = 'ybco'; {FILM}; {INDUCTANCE}; penetration_depth = '1 um'", "either penetration_"),
        (f"base = 'nbn'; {FILM}; {RESISTANCE}; normal_conductivity = '1 MS/m'", "either normal_"),
        (f"base = 'nbn'; {FILM}; {INDUCTANCE}; {RESISTANCE}; gap = '2 meV'", "only two of"),
        (f"base = 'nbn'; {FILM}; {RESISTANCE}; sheet_inductance = '80 nH'", "far from the 68.9 pH"),
        (f"base = 'nbn'; {FILM}; inductance_temperature = '4 K'", "none is given"),
        (f"base = 'nbn'; {FILM}; {INDUCTANCE}; inductance_temperature = '10 K'", "must be below"),
        ("base = 'ybco'; thickness = '1 mm'; sheet_inductance = '1 uH'", "are the units right"),
        (f"base = 'nbn'; {FILM}; sheet_inductance = 80", "did you mean 80 pH"),
        (f"model = 'two-fluid'; thickness = '10 nm'; {INDUCTANCE}", "'critical_temperature' is"),
        (of_model("two-fluid"), "'penetration_depth' is missing"),
        (
            f"{of_model('two-fluid')}; penetration_depth = '1 um'",
            "'normal_conductivity' is missing",
        ),
        (of_model("mattis-bardeen"), "'normal_conductivity' is missing"),
    ],
)
def test_conflicting_or_missing_keys_are_refused(keys, words):
    write_film(keys)
    error = refusal("material", "film", "film.toml", "--temperature", "1K")
    assert words in error
    assert "film.toml:" in error
    assert "materials.film" in error


@pytest.mark.parametrize("drawn", [14e-9, 100e-9])
def test_a_film_drawn_thicker_keeps_its_penetration_depth(drawn):
    write_film(of_model("two-fluid"), INDUCTANCE, before=plates(drawn))
    (row,) = rows("sweep", "film.toml")
    depth = np.sqrt(80e-12 * 10e-9 / constants.mu_0)
    assert inductance_of_plates(row) == close_to(
        constants.mu_0 * depth / np.tanh(drawn / depth), rel=2e-4
    )


def test_a_film_on_a_backing_coats_a_thicker_region():
    write_film(of_model("two-fluid"), INDUCTANCE, "backing = 'pmc'", before=plates(100e-9))
    done = run("sweep", "film.toml", "--format", "csv")
    assert inductance_of_plates(parse_csv(done.stdout)[0]) == close_to(80e-12, rel=2e-4)
    assert "not drawn at" not in done.stderr
