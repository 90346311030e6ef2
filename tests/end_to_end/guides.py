"""Cases written from plain values, and the closed forms that results are compared with."""

import json
import math
from pathlib import Path

import numpy as np
from helpers import rows

C0 = 299792458.0
MU0 = 1.25663706212e-6
ETA0 = MU0 * C0
WR90 = (22.86e-3, 10.16e-3)


def toml_value(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{k} = {toml_value(v)}" for k, v in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value)


def write_case(**keys):
    path = Path("case.toml")
    path.write_text("".join(f"{key} = {toml_value(value)}\n" for key, value in keys.items()))
    return path


def impedance(value):
    return {
        "model": "impedance",
        "resistance": f"{value.real!r} ohm",
        "reactance": f"{value.imag!r} ohm",
    }


def hollow_case(size, walls, frequencies, modes=1, **keys):
    """Walls are left, right, bottom and top: each a name, or an impedance in ohms."""
    values = list(dict.fromkeys(wall for wall in walls if not isinstance(wall, str)))
    names = [wall if isinstance(wall, str) else f"z{values.index(wall)}" for wall in walls]
    return write_case(
        guide={"width": f"{size[0]!r} m", "height": f"{size[1]!r} m"},
        walls=dict(zip(("left", "right", "bottom", "top"), names, strict=True)),
        materials={f"z{k}": impedance(complex(value)) for k, value in enumerate(values)},
        sweep={"frequency": [f"{float(f)!r} Hz" for f in frequencies], "modes": modes},
        **keys,
    )


def solve(case, *options, **settings):
    return rows("sweep", case, *options, **settings)


def gamma(row):
    return complex(row["alpha_np_per_m"], row["beta_rad_per_m"])


def wavenumber(frequency):
    return 2 * math.pi * frequency / C0


def cutoff(size, m, n):
    return C0 / 2 * math.hypot(m / size[0], n / size[1])


def side_wall_gamma(width, wall, frequency, m=1):
    """TEm0 between impedance side walls, with pec above and below: an exact root."""
    k = wavenumber(frequency)
    depth = wall / ETA0 / (1j * k)
    kx = 0
    for _ in range(60):
        kx = (m * math.pi - 2 * np.arctan(kx * depth)) / width
    return complex(np.sqrt(kx * kx - k * k))


def te10_loss(size, resistance, frequency):
    """The textbook first-order attenuation."""
    ratio = (cutoff(size, 1, 0) / frequency) ** 2
    return (
        resistance / (ETA0 * size[1] * math.sqrt(1 - ratio)) * (1 + 2 * size[1] / size[0] * ratio)
    )


def true_errors(row, exact):
    """Relative errors of α and β."""
    found = gamma(row)
    return [
        abs(a / b - 1) if b else abs(a)
        for a, b in ((found.real, exact.real), (found.imag, exact.imag))
    ]


def assert_honest(row, exact, known_to=1e-15):
    """The true errors of α and β are within the stated ones."""
    found, miss = gamma(row), gamma(row) - exact
    assert abs(miss.real) <= (row["alpha_error"] + known_to) * abs(found.real), (miss, row)
    assert abs(miss.imag) <= (row["beta_error"] + known_to) * abs(found.imag), (miss, row)


def random_hollow(generator):
    """A size, four walls and a frequency at which up to a few modes propagate."""
    width = 10 ** generator.uniform(-3, -1)
    size = (width, width * generator.uniform(0.2, 1.0))
    walls = [
        complex(10 ** generator.uniform(-7, -0.5), 10 ** generator.uniform(-3, -0.3))
        for _ in range(4)
    ]
    if generator.random() < 0.3:
        walls[generator.randrange(4)] = generator.choice(["pec", "pmc"])
    return size, walls, cutoff(size, 1, 0) * generator.uniform(0.6, 3.0)
