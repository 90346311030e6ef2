"""Writes hollow-modes.csv: γ of the first modes of a perfect WR-90 guide, in closed form."""

import cmath
import itertools
import math
from pathlib import Path

WIDTH, HEIGHT = 22.86e-3, 10.16e-3  # m
WAVENUMBER = 2 * math.pi * 10e9 / 299792458.0  # rad/m
MODES = 500


def squared_cutoffs():
    """kc² of every TE and TM mode that could be among the first."""
    for m, n in itertools.product(range(MODES), repeat=2):
        count = (m > 0) + (n > 0)  # TE alone where an index is 0
        yield from [math.pi**2 * ((m / WIDTH) ** 2 + (n / HEIGHT) ** 2)] * count


if __name__ == "__main__":
    gammas = [cmath.sqrt(square - WAVENUMBER**2) for square in sorted(squared_cutoffs())[:MODES]]
    rows = "".join(f"{gamma.real:.12g},{gamma.imag:.12g}\n" for gamma in gammas)
    path = Path(__file__).with_name("hollow-modes.csv")
    path.write_text("alpha_np_per_m,beta_rad_per_m\n" + rows, encoding="utf-8")
