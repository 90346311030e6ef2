"""A quantity along the walls and the surfaces of conductors."""

from __future__ import annotations

from typing import Callable

import numpy as np
from matplotlib.gridspec import SubplotSpec

from .labels import literal, readable_unit
from .overlaps import reveal_hidden
from .request import Request
from .result import Array, Fields, Surface
from .style import COLOURS
from .windows import requested_window

ALONG = "Distance along the outline"


def plot_on_surfaces(
    place: SubplotSpec,
    fields: Fields,
    request: Request,
    name: str,
    si_unit: str,
    value: Callable[[Surface], Array],
) -> None:
    """Horizontal surfaces against x, beside vertical ones against y, and others by distance."""
    surfaces = [surface for surface in fields.surfaces if value(surface).any()]
    peak = max(value(surface).max() for surface in surfaces)
    has_peaks = peak > 30 * max(value(wall).max(initial=0) for wall in fields.walls)
    unit = readable_unit(si_unit, peak)
    window = requested_window(fields.geometry, request) or fields.geometry.box
    length = readable_unit("m", window.size)
    limits = {"x": (window.x0, window.x1), "y": (window.y0, window.y1)}
    kinds = [("x" if each.horizontal else "y") if each.straight else ALONG for each in surfaces]
    shown = [kind for kind in (*limits, ALONG) if kind in kinds]
    row = place.subgridspec(1, len(shown)).subplots(sharey=True, squeeze=False)[0]
    panels = dict(zip(shown, row))
    names = list(dict.fromkeys(surface.name for surface in surfaces))
    longest = max((s.distance[-1] for s, kind in zip(surfaces, kinds) if kind == ALONG), default=0)
    units = {"x": length, "y": length, ALONG: readable_unit("m", longest)}
    limits[ALONG] = (0, longest)
    lines = {}
    for surface, kind in zip(surfaces, kinds):
        n = names.index(surface.name)
        (lines[surface.name],) = panels[kind].plot(
            (surface.distance if kind == ALONG else surface.position) / units[kind].size,
            value(surface) / unit.size,
            color=COLOURS[n % len(COLOURS)],
            linestyle="--" if n >= len(COLOURS) else "-",
            label=literal(surface.name),
        )
    for kind, axes in panels.items():
        axes.set(xlabel=units[kind].label(kind), xlim=np.array(limits[kind]) / units[kind].size)
        axes.grid(True)
    first = panels[shown[0]]
    first.set_ylabel(unit.label(name))
    if (request.scale or ("log" if has_peaks else "linear")) == "log":
        typical = max(np.median(value(surface)) for surface in surfaces) or peak
        first.set(yscale="log", ylim=np.array([1e-4 * typical, 2 * peak]) / unit.size)
    else:
        first.set_ylim(0, 1.05 * peak / unit.size)
    panels[shown[-1]].legend(handles=lines.values(), loc="upper left", bbox_to_anchor=(1, 1))
    for axes in panels.values():
        reveal_hidden(axes, list(axes.lines))
