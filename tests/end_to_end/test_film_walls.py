"""Walls so thin that the field passes through, against solutions for all the space behind."""

import cmath
import math

import pytest
from guides import (
    C0,
    ETA0,
    MU0,
    WR90,
    assert_honest,
    gamma,
    solve,
    true_errors,
    wavenumber,
    write_case,
)
from helpers import rows
from scipy.integrate import simpson
from scipy.optimize import newton
from scipy.special import hankel2, jv, kv
from test_fields import fields_of
from test_line_errors import box, dielectric, region

THICKNESS = 7e-9
ROUGH = "only roughly modelled"


def film(inductance, **more):
    """Nearly a sheet: its penetration depth is far above its thickness."""
    return {
        "model": "two-fluid",
        "penetration_depth": f"{math.sqrt(inductance * THICKNESS / MU0)!r} m",
        "normal_conductivity": "1e6 S/m",
        "critical_temperature": "10 K",
        "thickness": f"{THICKNESS!r} m",
        **more,
    }


def film_case(frequency, materials, **keys):
    return write_case(
        temperature="3 K", materials=materials, sweep={"frequency": frequency}, **keys
    )


def admittance(inductance, frequency):
    normal = 0.3**4
    return 1e6 * normal * THICKNESS + (1 - normal) / (2j * math.pi * frequency * inductance)


def exact_gamma(mismatch, row):
    """The mismatch takes β − jα."""
    start = -1j * gamma(row)
    return 1j * newton(mismatch, start, x1=start * (1 + 1e-7), tol=1e-13 * abs(start))


def assert_stated(row, exact):
    """The errors hold, and the larger is not far above the truth."""
    assert row["status"] == "ok"
    assert_honest(row, exact)
    assert max(true_errors(row, exact)) > max(row["alpha_error"], row["beta_error"]) / 30
    assert (ROUGH in (row["warning"] or "")) == (row["alpha_error"] > 0.03)


@pytest.mark.parametrize("width", [2, 100])
@pytest.mark.parametrize("behind", [1, 11.45])
def test_plates_whose_field_reaches_beyond_the_solved_space(width, behind):
    inductance, frequency, height, fill = 2e-9, 5e9, 1e-6, 3.9
    materials = {"fill": dielectric(fill), "wafer": dielectric(behind)}
    case = film_case(
        frequency,
        materials | {"film": film(inductance, backing="wafer")},
        guide=box(width, 1) | {"fill": "fill"},
        walls={"all": "film", "left": "pmc", "right": "pmc"},
    )
    (row,) = solve(case, "--tolerance", 1e-5)  # so that the mesh has no part in the errors
    k = wavenumber(frequency)

    def mismatch(beta):
        inside, outside = (cmath.sqrt(beta**2 - eps * k**2) for eps in (fill, behind))
        spaces = fill / inside / cmath.tanh(inside * height / 2) + behind / outside
        return admittance(inductance, frequency) + 1j * k / ETA0 * spaces

    assert_stated(row, exact_gamma(mismatch, row))


@pytest.mark.parametrize("frequency", [1e6, 1e10])
@pytest.mark.parametrize("inductance", [2e-11, 2e-9])
def test_a_coax_whose_shield_is_a_wire_to_the_space_outside(inductance, frequency):
    inner, outer, fill = 0.1e-3, 0.33e-3, 2
    sizes = {"inner_diameter": "0.2 mm", "outer_diameter": "0.66 mm"}
    case = film_case(
        frequency,
        {"fill": dielectric(fill), "film": film(inductance)},
        line={"type": "coax", "dielectric": "fill", "conductor": "pec", **sizes},
        walls={"all": "film"},
    )
    (row,) = solve(case)
    k = wavenumber(frequency)

    def mismatch(beta):
        inside = fill / (outer * math.log(outer / inner) * (beta**2 - fill * k**2))
        q = cmath.sqrt(beta**2 - k**2)
        outside = kv(1, q * outer) / (q * kv(0, q * outer))
        return 1 / (inside + outside) + 1j * k / ETA0 / admittance(inductance, frequency)

    exact = exact_gamma(mismatch, row)
    assert_honest(row, exact)
    assert true_errors(row, exact)[0] > row["alpha_error"] / 30
    if frequency == 1e6:
        (entry,) = rows("matrices", case)
        square = (exact.imag * C0 / (2 * math.pi * frequency)) ** 2
        exact_inductance = square / (C0**2 * entry["capacitance_f_per_m"])
        assert entry["inductance_h_per_m"] == pytest.approx(
            exact_inductance, rel=entry["impedance_error"]
        )


@pytest.mark.parametrize("inductance", [3e-11, 3e-10])
@pytest.mark.parametrize(("fill", "frequency"), [(10, 5e9), (1, 7e9), (1, 12e9)])
def test_a_guide_with_side_walls_of_film(fill, frequency, inductance):
    """The filled guide's wave is bound, and the empty one's leaks."""
    case = film_case(
        frequency,
        {"fill": dielectric(fill), "film": film(inductance)},
        guide={"standard": "WR-90", "fill": "fill"},
        walls={"all": "pec", "left": "film", "right": "film"},
    )
    (row,) = solve(case)
    k = wavenumber(frequency)

    def mismatch(beta):
        inside = cmath.sqrt(fill * k**2 - beta**2)
        outside = cmath.sqrt(beta**2 - k**2) if fill > 1 else 1j * inside
        walls = outside + 1j * k * ETA0 * admittance(inductance, frequency)
        return 1 / cmath.tan(inside * WR90[0] / 2) - inside / walls

    assert_stated(row, exact_gamma(mismatch, row))


def test_a_round_guide_that_leaks_through_its_wall():
    inductance, frequency, radius = 1e-11, 13e9, 0.01
    case = film_case(
        frequency, {"film": film(inductance)}, guide={"radius": "10 mm"}, walls={"all": "film"}
    )
    (row,) = solve(case, "--mode", "TM01")
    k = wavenumber(frequency)

    def mismatch(beta):
        x = cmath.sqrt(k**2 - beta**2) * radius
        of_spaces = 2 * k * radius / (math.pi * ETA0 * x**2 * hankel2(0, x))
        return jv(0, x) + of_spaces / admittance(inductance, frequency)

    assert_stated(row, exact_gamma(mismatch, row))


@pytest.mark.parametrize("inductance", [1e-13, 2e-9])
def test_the_stored_current_of_a_wall_is_that_in_its_film(inductance):
    case = film_case(
        1e9,
        {"film": film(inductance)},
        guide=box(20, 10),
        walls={"all": "pec", "bottom": "film"},
        regions=[region("pec", (8, 12), (1, 1))],
    )
    (mode,) = fields_of(case, "--field-grid", "400x10")
    wall = mode["surfaces"][2]
    loss = simpson(wall["loss_density"], x=wall["x"])
    assert loss == pytest.approx(2 * mode["alpha_np_per_m"], rel=5e-3)
    resistance = (1 / admittance(inductance, 1e9)).real
    assert wall["loss_density"] == pytest.approx(
        resistance * (abs(wall["axial"]) ** 2 + abs(wall["along"]) ** 2) / 2, rel=2e-2
    )
