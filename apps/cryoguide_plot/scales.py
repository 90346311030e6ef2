"""Whether an axis of values is linear or logarithmic."""

from __future__ import annotations

from typing import Any

import numpy as np

from .labels import Unit
from .request import InputError, Request
from .result import Array
from .rows import Rows

WIDE_RANGE = 20  # greatest over least, beyond which a linear axis hides the small values
NEAR_CUTOFF = 1.05  # f/fc, below which β falls steeply
VANISH_AT_CUTOFF = ("beta_rad_", "group_velocity_", "effective_")
LOGARITHMS = ("dB", "deg")  # the two parts of the logarithm of a complex ratio


def value_scale(rows: Rows, column: str, unit: Unit, request: Request) -> dict[str, Any]:
    """The arguments of `set_yscale`: by default, log for a wide range of one sign."""
    values = rows[column][np.isfinite(rows[column])] / unit.size
    if (request.scale or ("log" if _suits_log(rows, column, values) else "linear")) == "linear":
        return {"value": "linear"}
    if (values > 0).any():
        return {"value": "log"}
    if not values.any():
        raise InputError(f"--scale: {column} has no positive value to draw on a log scale")
    # Logarithmic over all these negative values, which keep their sign.
    return {"value": "symlog", "linthresh": 10 ** np.floor(np.log10(-values[values < 0].max()) - 1)}


def spans(values: Array, ratio: float) -> bool:
    positive = values[np.isfinite(values) & (values > 0)]
    return len(positive) > 0 and bool(positive.max() > ratio * positive.min())


def _suits_log(rows: Rows, column: str, values: Array) -> bool:
    if rows.result.units[column] in LOGARITHMS:
        return False
    if column.startswith(VANISH_AT_CUTOFF) and _reaches_cutoff(rows):
        return False  # a log scale would dwell on the fall to nothing
    return bool((values > 0).all() or (values < 0).all()) and spans(abs(values), WIDE_RANGE)


def _reaches_cutoff(rows: Rows) -> bool:
    is_near = rows["frequency_hz"] < NEAR_CUTOFF * rows["cutoff_frequency_hz"]
    return bool((is_near | (rows["status"] == "evanescent")).any())
