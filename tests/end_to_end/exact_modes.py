"""Exact roots of round guides, layered fibres and layered slabs."""

import numpy as np
from guides import ETA0, wavenumber
from scipy.optimize import brentq, newton
from scipy.special import iv, ivp, jn_zeros, jnp_zeros, jv, jvp, kv, kvp, yv, yvp


def circular_gamma(radius, impedance, frequency, name):
    """Of TEmn or TMmn within a wall of this surface impedance."""
    m, n = int(name[2]), int(name[3])
    z, k = impedance / ETA0, wavenumber(frequency) * radius

    def mismatch(x):
        of_ez = x * jv(m, x) - 1j * z * k * jvp(m, x)
        of_hz = z * x * jv(m, x) - 1j * k * jvp(m, x)
        coupling = z * (k * k - x * x) * (m * jv(m, x) / x) ** 2
        return of_ez * of_hz + coupling if m else {"TE": of_hz, "TM": of_ez}[name[:2]]

    start = (jnp_zeros if name[:2] == "TE" else jn_zeros)(m, n)[-1]
    x = newton(mismatch, complex(start), x1=start + 1e-7 * (1 + 1j), tol=1e-14, maxiter=200)
    return complex(np.sqrt(x * x - k * k)) / radius


def roots_between(function, low, high):
    """From the highest down."""
    points = np.linspace(high, low, 2001)[1:-1]
    signs = np.sign([function(point) for point in points])
    found = np.flatnonzero(signs[1:] != signs[:-1])
    return [brentq(function, points[k], points[k + 1], xtol=1e-15) for k in found]


def _tangential_fields(m, index, permittivity, r, regular):
    """Ez, Hz, Eφ and Hφ at k0 times the radius, for a wave in Ez and for one in Hz."""
    square = permittivity - index**2
    kinds = [(yv, yvp), (jv, jvp)] if square > 0 else [(kv, kvp), (iv, ivp)]
    value, slope = (function(m, abs(square) ** 0.5 * r) for function in kinds[regular])
    around, out = index * m * value / (r * square), slope * abs(square) ** 0.5 / square
    return np.array([[value, 0], [0, value], [around, out], [permittivity * out, around]])


def fibre_indices(wavelength, layers, outside, m):
    """Of the guided modes with m periods round the axis. A layer is a radius and an index."""
    radii = [2 * np.pi * radius / wavelength for radius, _ in layers]
    indices = [index for _, index in layers]

    def mismatch(index):
        fields = _tangential_fields(m, index, indices[0] ** 2, radii[0], True)
        for inner, outer, own in zip(radii, radii[1:], indices[1:], strict=False):
            start, end = (
                np.hstack([_tangential_fields(m, index, own**2, r, kind) for kind in (True, False)])
                for r in (inner, outer)
            )
            fields = end @ np.linalg.solve(start, fields)
        beyond = _tangential_fields(m, index, outside**2, radii[-1], False)
        return np.linalg.det(np.hstack([fields, beyond]))

    return roots_between(mismatch, outside, max(indices))


def _across(layers, wavelength, index, slope):
    """E and its slope by k0 y beyond the layers, from 1 and this slope before them."""
    field = np.array([1, slope], complex)
    for thickness, own in layers:
        rate = np.sqrt(complex(own**2 - index**2))
        phase = 2 * np.pi * rate * thickness / wavelength
        cosine, sine = np.cos(phase), np.sin(phase)
        field = np.array([[cosine, sine / rate], [-rate * sine, cosine]]) @ field
    return field


def slab_indices(wavelength, layers, outside):
    """Of the guided TE modes, by the transfer matrix. A layer is a thickness and an index."""

    def mismatch(index):
        decay = np.sqrt(index**2 - outside**2)
        field = _across(layers, wavelength, index, decay)
        return (field[1] + decay * field[0]).real

    return roots_between(mismatch, outside, max(index for _, index in layers))


def leaky_slab_index(wavelength, layers, substrate, start):
    """Of the TE mode near `start` that decays into vacuum and leaks through the last layer."""

    def mismatch(index):
        field = _across(layers, wavelength, index, np.sqrt(index**2 - 1))
        return field[1] + 1j * np.sqrt(substrate**2 - index**2) * field[0]

    return newton(mismatch, complex(start), x1=start - 1e-6j, tol=1e-15)
