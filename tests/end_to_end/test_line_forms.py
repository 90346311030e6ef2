"""The short forms of lines, solved and set beside closed forms."""

from pathlib import Path

import numpy as np
import pytest
from helpers import rows
from scipy import constants, special

ETA0 = constants.mu_0 * constants.c


def solve(line, *options):
    Path("line.toml").write_text(f"line = {{{line}}}")
    return rows("sweep", "line.toml", *options)


def elliptic_ratio(modulus):
    """K(k') / K(k)."""
    return special.ellipkm1(modulus**2) / special.ellipk(modulus**2)


def test_coupled_stripline_has_the_impedances_of_its_conformal_map():
    even, odd = solve(
        'type = "coupled-stripline", strip_width = "1 mm", spacing = "0.5 mm", '
        'substrate = "vacuum", ground_spacing = "2 mm"',
        "--freq=100MHz",
    )
    inner, outer = np.tanh(np.pi / 2 * np.array([1.0, 1.5]) / 2.0)
    assert (even["mode"], odd["mode"]) == ("even", "odd")
    assert even["z_pv_ohm"] == pytest.approx(ETA0 / 4 * elliptic_ratio(inner * outer), rel=1e-3)
    assert odd["z_pv_ohm"] == pytest.approx(ETA0 / 4 * elliptic_ratio(inner / outer), rel=1e-3)


def test_the_default_box_leaves_a_coplanar_line_nearly_open():
    (row,) = solve(
        'type = "coplanar", strip_width = "0.1 mm", gap = "0.05 mm", '
        'substrate = "vacuum", substrate_thickness = "0.5 mm"',
        "--freq=100MHz",
    )
    assert row["z_pv_ohm"] == pytest.approx(ETA0 / 4 * elliptic_ratio(0.5), rel=3e-3)


def test_a_single_ridge_is_half_of_a_double_one():
    box = ("--width=20mm", "--freq=10GHz", "--height")
    (single,) = solve('type = "single-ridge", ridge_width = "5 mm", gap = "1.5 mm"', *box, "5mm")
    (double,) = solve('type = "double-ridge", ridge_width = "5 mm", gap = "3 mm"', *box, "10mm")
    assert single["beta_rad_per_m"] == pytest.approx(double["beta_rad_per_m"], rel=2e-4)
    assert 2 * single["z_pv_ohm"] == pytest.approx(double["z_pv_ohm"], rel=2e-3)


def test_a_slab_of_full_width_is_harringtons_half_filled_guide():
    Path("slab.toml").write_text(
        'line = {type = "slab", dielectric = "board", slab_height = "4.5 mm"}\n'
        'materials.board = {model = "dielectric", permittivity = 2.45}'
    )
    (row,) = rows("sweep", "slab.toml", "--width=20mm", "--height=9mm", "--freq=10GHz")
    wavenumber = 2 * np.pi * 10e9 / constants.c
    assert row["beta_rad_per_m"] / wavenumber == pytest.approx(1.00607466939, rel=1e-6)


def test_the_rectangles_of_a_layer_share_one_loss_share():
    """Only the two layers have loss, so their shares make the whole."""
    line = (
        'type = "coplanar", strip_width = "10 um", gap = "6 um", substrate = "vacuum", '
        'substrate_thickness = "20 um", conductor_thickness = "2 um", trench_depth = "3 um", '
        'metal_air = "lossy", metal_air_thickness = "1 um", '
        'substrate_air = "lossy", substrate_air_thickness = "1 um"'
    )
    lossy = 'model = "dielectric", permittivity = 1, loss_tangent = 1e-3'
    Path("line.toml").write_text(f"line = {{{line}}}\nmaterials.lossy = {{{lossy}}}")
    (row,) = rows("sweep", "line.toml", "--freq=1GHz", "--tolerance=3e-2")
    shares = row["loss_share_metal_air"], row["loss_share_substrate_air"]
    assert min(shares) > 0.05
    assert sum(shares) == pytest.approx(1)
