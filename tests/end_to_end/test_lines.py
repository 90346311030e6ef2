"""Transmission lines against conformal maps and one-dimensional solutions."""

import math

import numpy as np
import pytest
from guides import C0, ETA0, MU0, gamma, solve, write_case
from scipy.special import ellipk

DEPTH = 200e-9
FILM = {
    "model": "two-fluid",
    "penetration_depth": "200 nm",
    "normal_conductivity": "1e6 S/m",
    "critical_temperature": "90 K",
}


def map_ratio(modulus):
    return ellipk(1 - modulus**2) / ellipk(modulus**2)


def stripline(kind="stripline", **dimensions):
    return write_case(
        line={"type": kind, "strip_width": "1 mm", "ground_spacing": "2 mm", "substrate": "vacuum"}
        | dimensions
    )


def plates(thickness, treatment, frequencies="1 GHz"):
    """Two films 1 µm apart, between magnetic walls, so that nothing varies along x."""
    top = 1e-6 + 2 * thickness

    def film(low, high):
        y = [f"{low!r} m", f"{high!r} m"]
        return {"material": "film", "x": [0, "10 um"], "y": y, "treatment": treatment}

    return write_case(
        temperature="9 K",
        guide={"width": "10 um", "height": f"{top!r} m"},
        walls={"all": "pmc"},
        materials={"film": FILM},
        regions=[film(0.0, thickness), film(top - thickness, top)],
        sweep={"frequency": frequencies},
    )


def test_stripline_from_one_megahertz_up():
    exact = ETA0 / 4 * map_ratio(math.tanh(math.pi / 4))
    for row in solve(stripline(), "--freq", "1MHz,1GHz,20GHz"):
        assert row["mode"] == "TEM"
        assert row["effective_permittivity"] == pytest.approx(1, rel=1e-8)
        assert row["z_pv_ohm"] == pytest.approx(exact, rel=min(1e-3, row["impedance_error"]))
        for column in ("z_pi_ohm", "z_vi_ohm"):
            assert row[column] == pytest.approx(row["z_pv_ohm"], rel=1e-6)
        assert row["capacitance_f_per_m"] == pytest.approx(1 / (C0 * exact), rel=1e-3, abs=0)


def test_a_coupled_pair_against_the_conformal_map():
    even, odd = solve(stripline("coupled-stripline", spacing="0.4 mm"), "--freq", "1GHz")
    inner, outer = math.tanh(math.pi / 4), math.tanh(math.pi * 1.4 / 4)
    z_even, z_odd = (ETA0 / 4 * map_ratio(k) for k in (inner * outer, inner / outer))
    assert (even["mode"], odd["mode"]) == ("even", "odd")
    assert even["z_pv_ohm"] == pytest.approx(z_even, rel=1e-3)
    assert odd["z_pi_ohm"] == pytest.approx(z_odd, rel=1e-3)
    assert odd["coupling"] == pytest.approx((z_even - z_odd) / (z_even + z_odd), abs=1e-3)


@pytest.mark.parametrize(
    ("thickness", "treatment"),
    [(20e-9, "automatic"), (300e-9, "automatic"), (3e-6, "resolved"), (5e-6, "automatic")],
)
def test_kinetic_inductance_of_plates(thickness, treatment):
    """Swihart's slow wave: each film adds λ coth(d/λ) to the gap."""
    depth = DEPTH / math.sqrt(1 - 1e-4)
    u = thickness / depth
    inductance = MU0 * (1e-6 + 2 * depth / math.tanh(u)) / 10e-6
    kinetic = MU0 * depth * (1 / math.tanh(u) + u / math.sinh(u) ** 2) / 10e-6
    for row in solve(plates(thickness, treatment, ["1 MHz", "1 GHz"])):
        assert row["inductance_h_per_m"] == pytest.approx(inductance, rel=2e-4)
        assert row["kinetic_inductance_h_per_m"] == pytest.approx(kinetic, rel=2e-3)
        assert row["effective_permittivity"] == pytest.approx(inductance * 10 / MU0, rel=2e-4)
        current = math.sqrt(2 / row["z_pi_ohm"])
        density = current / 10e-6 / (depth * math.tanh(u))
        assert row["peak_current_density_a_per_m2"] == pytest.approx(density, rel=1e-2)


def test_rlgc_gives_back_gamma_from_the_resistive_regime_up():
    case = write_case(
        line={
            "type": "microstrip",
            "strip_width": "20 um",
            "substrate": "ptfe",
            "substrate_thickness": "10 um",
            "conductor": "copper",
            "conductor_thickness": "1 um",
        },
        sweep={"frequency": "1MHz:10GHz:5:log"},
        solver={"tolerance": 1e-2},
    )
    table = solve(case)
    assert table[0]["alpha_np_per_m"] > 0.9 * table[0]["beta_rad_per_m"]
    assert table[0]["resistance_ohm_per_m"] == pytest.approx(1 / (5.8e7 * 20e-12), rel=0.01)
    for row in table:
        omega = 2 * math.pi * row["frequency_hz"]
        series = row["resistance_ohm_per_m"] + 1j * omega * row["inductance_h_per_m"]
        shunt = row["conductance_s_per_m"] + 1j * omega * row["capacitance_f_per_m"]
        assert np.sqrt(series * shunt) == pytest.approx(gamma(row), rel=1e-6)
        assert row["kinetic_inductance_h_per_m"] == 0
        shares = [value for name, value in row.items() if "loss_share" in name]
        assert sum(shares) == pytest.approx(1, rel=1e-12)


def test_the_line_is_found_among_the_modes_of_its_box():
    case = write_case(
        line={
            "type": "backed-coplanar",
            "strip_width": "0.1 mm",
            "gap": "0.05 mm",
            "substrate": "alumina",
            "substrate_thickness": "0.635 mm",
        },
        solver={"tolerance": 1e-2},
    )
    (row,) = solve(case, "--freq", "60GHz")
    assert 40 < row["z_pv_ohm"] < 60
    assert 5 < row["effective_permittivity"] < 6
