"""Stored fields against Maxwell's equations, and the columns derived from them."""

import itertools
import math

import h5py
import numpy as np
import pytest
from guides import (
    C0,
    ETA0,
    MU0,
    WR90,
    cutoff,
    gamma,
    hollow_case,
    solve,
    te10_loss,
    wavenumber,
    write_case,
)
from helpers import rows, run
from scipy.integrate import simpson
from test_lines import plates

WALLS = [0.02 + 0.3j, 0.1 + 0.1j, 0.05 + 0.2j, 0.01 + 0.4j]
OPERATORS = ["helmholtz", "vector"]


def fields_of(case, *options, ranks=1):
    """For each row: its columns, its arrays, and its surfaces."""
    run("fields", case, *options, "-o", "fields.h5", "--force", ranks=ranks)
    modes = rows("export", "fields.h5")
    with h5py.File("fields.h5") as file:
        for k, mode in enumerate(modes):
            group = file[f"fields/{k}"]
            mode |= {
                name: item[()] for name, item in group.items() if isinstance(item, h5py.Dataset)
            }
            surfaces = (group[f"surfaces/{n}"] for n in range(len(group["surfaces"])))
            mode["surfaces"] = [{name: item[()] for name, item in one.items()} for one in surfaces]
    return modes


def area_integral(mode, values):
    return simpson(simpson(values, x=mode["x"]), x=mode["y"])


def derivative(values, positions, axis):
    """Fourth order, and valid from the third point inward."""

    def span(k):
        return np.roll(values, -k, axis) - np.roll(values, k, axis)

    return (8 * span(1) - span(2)) / (12 * (positions[1] - positions[0]))


def curl(mode, letter):
    x, y, z = (mode[letter + axis] for axis in "xyz")
    return np.array(
        [
            derivative(z, mode["y"], 0) + gamma(mode) * y,
            -gamma(mode) * x - derivative(z, mode["x"], 1),
            derivative(y, mode["x"], 1) - derivative(x, mode["y"], 0),
        ]
    )[:, 2:-2, 2:-2]


@pytest.mark.parametrize("operator", OPERATORS)
def test_copper_wr90_at_one_watt(operator):
    case = write_case(guide={"standard": "WR-90"}, walls={"all": "copper"})
    (mode,) = fields_of(case, "--freq", "10GHz", "--operator", operator)
    assert mode["Ey"].real.max() == pytest.approx(2931, rel=3e-4)
    assert abs(mode["Hx"]).max() == pytest.approx(5.875, rel=2e-4)
    assert mode["z_pv_ohm"] == pytest.approx(443.5, rel=1e-4)
    assert mode["z_pi_ohm"] == pytest.approx(443.5 * math.pi**2 / 16, rel=3e-4)
    assert mode["peak_electric_field_v_per_m"] == pytest.approx(2931, rel=3e-4)
    assert mode["max_power_w"] == pytest.approx((3e6 / 2931) ** 2, rel=6e-4)
    assert mode["power_limit"] == "breakdown"
    index = math.sqrt(1 - (cutoff(WR90, 1, 0) / 10e9) ** 2)
    q = wavenumber(10e9) / (2 * te10_loss(WR90, math.sqrt(math.pi * 10e9 * MU0 / 5.8e7), 10e9))
    textbook = {
        "guide_wavelength_m": C0 / 10e9 / index,
        "phase_velocity_m_per_s": C0 / index,
        "wave_impedance_ohm": ETA0 / index,
        "q_beta": q * index,
        "q_group": q / index,
    }
    assert {name: mode[name] for name in textbook} == pytest.approx(textbook, rel=5e-4)


@pytest.mark.parametrize("operator", OPERATORS)
@pytest.mark.parametrize("walls", [WALLS, [WALLS[0]] * 4], ids=["unequal", "equal"])
def test_fields_obey_maxwell_and_the_walls(operator, walls):
    modes = fields_of(hollow_case(WR90, walls, [18e9], 6), "--operator", operator)
    k = wavenumber(18e9)
    for mode in modes:
        e, h = (np.array([mode[letter + axis] for axis in "xyz"]) for letter in "EH")
        scale = k * abs(e).max()
        assert abs(curl(mode, "E") + 1j * k * ETA0 * h[:, 2:-2, 2:-2]).max() < 2e-3 * scale
        assert abs(ETA0 * curl(mode, "H") - 1j * k * e[:, 2:-2, 2:-2]).max() < 2e-3 * scale

        edges = (np.s_[:, 3:-3, 0], np.s_[:, 3:-3, -1], np.s_[:, 0, 3:-3], np.s_[:, -1, 3:-3])
        normals = ((-1, 0, 0), (1, 0, 0), (0, -1, 0), (0, 1, 0))
        loss = 0
        for wall, edge, normal, stored in zip(walls, edges, normals, mode["surfaces"], strict=True):
            current = np.cross(h[edge].T, normal)
            along = 0 if normal[0] == 0 else 1
            for component, name in ((along, "along"), (2, "axial")):
                allowed = 2e-3 * abs(h).max()
                assert abs(e[edge][component] / wall - current[:, component]).max() < allowed
                assert abs(stored[name][3:-3] - current[:, component]).max() < allowed
            loss += simpson(stored["loss_density"], x=stored["xy"[along]])

        power = area_integral(mode, e[0] * h[1].conj() - e[1] * h[0].conj()) / 2
        if mode["status"] == "ok":
            assert power.real == pytest.approx(1, rel=1e-5)
            assert loss == pytest.approx(2 * mode["alpha_np_per_m"], rel=1e-4)
        else:
            assert abs(power.imag) == pytest.approx(1, rel=1e-5)

    for a, b in itertools.permutations(modes, 2):
        assert abs(area_integral(a, a["Ex"] * b["Hy"] - a["Ey"] * b["Hx"])) < 2e-5


def test_the_current_on_a_perfect_wall_is_that_of_its_magnetic_field():
    (mode,) = fields_of(hollow_case(WR90, ["pec"] * 4, [18e9], ["TE11"]))
    h = np.array([mode[name] for name in ("Hx", "Hy", "Hz")])
    edges = (h[:, :, 0], h[:, :, -1], h[:, 0], h[:, -1])
    normals = ((-1, 0, 0), (1, 0, 0), (0, -1, 0), (0, 1, 0))
    for edge, normal, stored in zip(edges, normals, mode["surfaces"], strict=True):
        current = np.cross(edge.T, normal)
        for component, name in ((abs(normal[0]), "along"), (2, "axial")):
            assert stored[name] == pytest.approx(current[:, component], abs=1e-6 * abs(h).max())


def test_the_current_density_in_a_film_adds_up_to_the_lines_current():
    (mode,) = fields_of(plates(0.5e-6, "resolved"), "--field-grid", "2x80")
    current = simpson(mode["Jz"][:21, 1], x=mode["y"][:21]) * 10e-6
    assert abs(current) == pytest.approx(math.sqrt(2 / mode["z_pi_ohm"]), rel=1e-3)
    assert current == pytest.approx(-mode["Hx"][40, 1] * 10e-6, rel=1e-3)  # Ampère's law
    assert not mode["Jz"][21:60].any()


def test_a_square_guide_has_an_orthogonal_repeatable_pair():
    case = hollow_case((0.02, 0.02), [WALLS[0]] * 4, [10e9], 2)
    together = fields_of(case, "--no-symmetry", "--ranks-per-solve", 2, ranks=2)
    for whole, halved in zip(together, fields_of(case), strict=True):
        assert whole["mode"] == halved["mode"]
        for name in ("Ex", "Ey"):
            assert (
                abs(whole[name] - halved[name]).max() < 1e-4 * halved["peak_electric_field_v_per_m"]
            )


@pytest.mark.parametrize("operator", OPERATORS)
def test_fields_are_finite_at_and_below_cutoff(operator):
    frequencies = [1e9, cutoff(WR90, 1, 0), cutoff(WR90, 1, 1)]
    case = hollow_case(WR90, ["pec"] * 4, frequencies, ["TE10", "TM11"])
    for mode in fields_of(case, "--operator", operator):
        values = np.array([mode[letter + axis] for letter in "EH" for axis in "xyz"])
        assert np.isfinite(values).all()
        assert abs(values).max() > 1


def test_peaks_are_found_between_grid_points():
    case = hollow_case(WR90, WALLS, [30e9], ["TE30", "TE21", "TM21"])
    for mode in fields_of(case, "--field-grid", "600x300"):
        e = np.array([mode[name] for name in ("Ex", "Ey", "Ez")])
        peak = np.sqrt(((abs(e) ** 2).sum(0) + abs((e**2).sum(0))) / 2).max()
        assert mode["peak_electric_field_v_per_m"] == pytest.approx(peak, rel=2e-3)


def test_group_velocity_is_the_slope_of_the_solved_dispersion():
    case = write_case(
        temperature="77 K",
        guide={"standard": "WR-3"},
        walls={"all": "ybco-worst"},
        line={"type": "slab", "dielectric": "quartz", "slab_width": "0.1 mm"},
        sweep={"frequency": ["249.9 GHz", "250 GHz", "250.1 GHz"]},
    )
    below, row, above = solve(case)
    slope = (above["beta_rad_per_m"] - below["beta_rad_per_m"]) / (2 * math.pi * 0.2e9)
    assert row["group_velocity_m_per_s"] == pytest.approx(1 / slope, rel=1e-6)
    assert row["group_velocity_m_per_s"] * row["phase_velocity_m_per_s"] < 0.9 * C0**2
    ratio = row["phase_velocity_m_per_s"] / row["group_velocity_m_per_s"]
    assert row["q_group"] / row["q_beta"] == pytest.approx(ratio, rel=1e-12)


def test_wall_and_dielectric_loss_apart():
    fill = {"model": "dielectric", "permittivity": 2.08, "loss_tangent": 4e-4}
    case = write_case(
        guide={"standard": "WR-90", "fill": "plastic"},
        walls={"left": "copper", "top": "copper"},
        materials={"plastic": fill},
        sweep={"frequency": "8 GHz"},
    )
    (row,) = solve(case)
    in_fill = 2.08 * wavenumber(8e9) ** 2 * 4e-4 / (2 * row["beta_rad_per_m"])
    assert row["alpha_dielectric_np_per_m"] == pytest.approx(in_fill, rel=3e-4)
    shares = [row[f"wall_loss_share_{side}"] for side in ("left", "right", "bottom", "top")]
    assert [share > 0 for share in shares] == [True, False, False, True]
    assert sum(shares) == pytest.approx(1 - in_fill / row["alpha_np_per_m"], rel=2e-3)


def test_the_q_limit_of_a_region_is_that_of_its_participation():
    case = write_case(
        guide={"standard": "WR-90"},
        walls={"all": "copper"},
        materials={"plastic": {"model": "dielectric", "permittivity": 3, "loss_tangent": 4e-4}},
        regions=[{"name": "slab", "material": "plastic", "x": [0, "8 mm"], "y": [0, "10.16 mm"]}],
        sweep={"frequency": "8 GHz"},
    )
    (row,) = solve(case)
    assert row["q_limit_slab"] == pytest.approx(1 / (row["participation_slab"] * 4e-4), rel=1e-3)
    assert row["q_limit_slab"] > 1.2 * row["q_group"]  # which has the walls' loss too


@pytest.mark.parametrize(
    ("limit", "value", "binding"),
    [
        ("critical_current_density", 1e9, "critical_current"),
        ("critical_field", 500, "critical_field"),
    ],
)
def test_the_least_limit_binds(limit, value, binding):
    film = {
        "model": "two-fluid",
        "penetration_depth": "200 nm",
        "normal_conductivity": "1e6 S/m",
        "critical_temperature": "90 K",
        limit: f"{value} A/m" + ("^2" if "density" in limit else ""),
    }
    case = write_case(
        temperature="0.1 K",
        guide={"standard": "WR-90"},
        walls={"all": "film"},
        materials={"film": film},
    )
    (row,) = solve(case, "--freq", "10GHz")
    field = value * 200e-9 if "density" in limit else value
    assert row["power_limit"] == binding
    assert row["max_power_w"] == pytest.approx((field / 5.875) ** 2, rel=1e-3)


def test_meissner_loss_matches_its_closed_form():
    """½Rs∮|H_tan|² over twice the power, for Hz = sin(kx x) sin(ky y) and a small depth."""
    wall = {"model": "meissner", "penetration_depth": "1 nm", "resistance": "0.01 ohm"}
    a, b, k = 2e-3, 1e-3, wavenumber(200e9)
    case = write_case(
        guide={"width": "2 mm", "height": "1 mm"}, walls={"all": "wall"}, materials={"wall": wall}
    )
    (row,) = solve(case, "--freq", "200GHz")
    kx, ky, beta = math.pi / a, math.pi / b, row["beta_rad_per_m"]
    kc2 = kx**2 + ky**2
    on_walls = 1e-18 * sum(
        across**2 * length * (1 + (beta * along / kc2) ** 2)
        for across, along, length in ((kx, ky, b), (ky, kx, a))
    )
    power = k * ETA0 * beta / kc2 * a * b / 8
    assert row["mode"] == "TE11"
    assert row["alpha_np_per_m"] == pytest.approx(
        0.01 * on_walls / 2 / (2 * power), rel=1e-4, abs=0
    )
