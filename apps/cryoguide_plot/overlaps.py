"""Shows curves that later ones would hide, as those of a symmetric pair do."""

from __future__ import annotations

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .result import Array

TOUCHING = 0.005  # of a panel: about the width of a line
PROBES = 16  # points of a curve that are compared; it is hidden if most of them are
MOST_CURVES = 40  # more are a family whose neighbours are meant to run together
MOST_RIMS = 3  # at full width; more must share that room, as a broader band would blur the value
# In points.
WIDENING = 3.4  # for each curve on top, which leaves a clear rim on both sides
CASING = 0.9  # of white round a curve on top, which may have the colour of the one below


def reveal_hidden(axes: Axes, curves: list[Line2D]) -> None:
    """Widens each under those that cover it. Call it once the scales and limits are set."""
    if len(curves) > MOST_CURVES:
        return
    axes.autoscale_view()
    to_panel = axes.transScale + axes.transLimits
    points = (curve.get_xydata() for curve in curves)
    paths = [to_panel.transform(np.where(np.isinf(xy), np.nan, xy)) @ [1, 1j] for xy in points]
    depths = [0] * len(curves)
    covering = set()
    for n in reversed(range(len(curves))):
        over = [m for m in range(n + 1, len(curves)) if _covers(paths[m], paths[n])]
        depths[n] = max((depths[m] + 1 for m in over), default=0)
        covering.update(over)
    for n, curve in enumerate(curves):
        if depths[n]:
            extra = depths[n] * WIDENING * min(1, MOST_RIMS / max(depths))
            curve.set(lw=curve.get_linewidth() + extra, ms=curve.get_markersize() + extra)
        if n in covering and max(depths) <= MOST_RIMS:  # a casing would fill a narrower rim
            casing = patheffects.withStroke(
                linewidth=curve.get_linewidth() + CASING, foreground="w"
            )
            curve.set_path_effects([casing])


def _covers(upper: Array, lower: Array) -> bool:
    """Both are points x + jy, with the panel as the unit square."""
    seen = lower[np.maximum(abs(lower.real - 0.5), abs(lower.imag - 0.5)) <= 0.5]
    if len(seen) == 0:
        return False
    probes = seen[np.linspace(0, len(seen) - 1, PROBES).round().astype(int), None]
    runs = np.nan_to_num(np.diff(upper, append=upper[-1]))  # a point before a gap has none
    along = ((probes - upper) * runs.conj()).real / np.where(runs == 0, 1, abs(runs) ** 2)
    distances = abs(probes - upper - np.clip(along, 0, 1) * runs)
    return bool((distances < TOUCHING).any(axis=1).mean() > 0.5)
