"""Words and numbers as they appear in a figure."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass

PREFIXES = dict(zip(range(-15, 13, 3), ("f", "p", "n", "µ", "m", "", "k", "M", "G", "T")))
PREFIXED_UNITS = (
    "Hz",
    "m",
    "W",
    "s",
    "s/m",
    "V/m",
    "A/m",
    "H",
    "F",
    "H/m",
    "F/m",
    "W/m²",
    "W/m³",
    "A/m²",
)


@dataclass(frozen=True)
class Unit:
    symbol: str
    size: float  # in SI units

    def label(self, name: str) -> str:
        return f"{name} ({self.symbol})" if self.symbol else name


def readable_unit(si_unit: str, magnitude: float) -> Unit:
    """The unit in which `magnitude` lies between 1 and 1000, if engineers give it a prefix."""
    symbol = "" if si_unit == "1" else si_unit.replace("ohm", "Ω").replace("^2", "²")
    if symbol not in PREFIXED_UNITS or not 0 < magnitude < math.inf:
        return Unit(literal(symbol), 1.0)
    exponent = 3 * math.floor(math.log10(magnitude) / 3 + 1e-9)
    exponent = min(max(exponent, min(PREFIXES)), max(PREFIXES))
    return Unit(PREFIXES[exponent] + symbol, 10.0**exponent)


def quantity(value: float, si_unit: str, digits: int = 5) -> str:
    unit = readable_unit(si_unit, abs(value))
    return f"{value / unit.size:.{digits}g} {unit.symbol}".strip()


def literal(text: str) -> str:
    """The user's text in a form that matplotlib draws as it stands."""
    text = "".join(each if each.isprintable() else " " for each in text).replace("$", r"\$")
    # A legend drops labels that start with an underscore.
    return "\N{ZERO WIDTH SPACE}" + text if text.startswith("_") else text


def warn(message: str) -> None:
    warnings.warn(message, stacklevel=2)
