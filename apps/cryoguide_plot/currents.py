"""Current in conductors and on their surfaces."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .labels import readable_unit
from .maps import Canvas, magnitude, sample
from .request import InputError, Request
from .result import Array, Fields, Surface, Window
from .section import frame, length_ticks, outline_regions, panel_shape
from .style import new_figure
from .surface_curves import plot_on_surfaces
from .windows import conductor_window, requested_window


def draw_current_density(fields: Fields, title: str, request: Request) -> Figure:
    """Inside a resolved conductor; with none, the current on the surfaces."""
    if "J" not in fields.vectors:
        return _draw_surface_current(fields, title, request)
    window = requested_window(fields.geometry, request) or _busiest_conductor(fields)
    figure = new_figure(title, 3.2 + 4.2 * min(panel_shape(window), 0.6), width=5.5)
    section, profile = figure.subplots(2)
    canvas = Canvas(section, window, frame(section, window))
    strength = magnitude(sample(fields, fields.vectors["J"], window))
    canvas.colour(strength, "J", request.scale or "linear")
    outline_regions(section, fields.geometry, window, canvas.unit)

    # From the stored points, which crowd toward edges as pixels do not.
    density = magnitude(fields.vectors["J"])
    if window.is_wide:
        peaks = density[(window.y0 <= fields.y) & (fields.y <= window.y1)].max(axis=0, initial=0)
    else:
        peaks = density[:, (window.x0 <= fields.x) & (fields.x <= window.x1)].max(axis=1, initial=0)
    name = f"Greatest |J| at each {'x' if window.is_wide else 'y'}"
    draw_profile(profile, canvas, fields, peaks, name, "A/m²", request.scale)
    return figure


def draw_profile(
    axes: Axes,
    section: Canvas,
    fields: Fields,
    values: Array,
    name: str,
    si_unit: str,
    scale: str | None,
) -> None:
    """Along the longer side of the section's window, from values at all stored x or y."""
    w = section.window
    axis, points, start, stop = (
        ("x", fields.x, w.x0, w.x1) if w.is_wide else ("y", fields.y, w.y0, w.y1)
    )
    shown = (start <= points) & (points <= stop)
    points, values = points[shown], values[shown]
    unit = readable_unit(si_unit, values.max(initial=0))
    axes.plot(points / section.unit.size, np.where(values > 0, values, np.nan) / unit.size)
    axes.set(
        xlabel=section.unit.label(axis),
        ylabel=unit.label(name),
        xlim=(start / section.unit.size, stop / section.unit.size),
        yscale=scale or "linear",
    )
    top = values.max(initial=0) / unit.size or 1.0  # an even profile needs room above
    if scale == "log":
        axes.set_ylim(min(axes.get_ylim()[0], top / 10), 2 * top)
    else:
        axes.set_ylim(0, 1.15 * top)
    axes.xaxis.set_major_locator(length_ticks())
    axes.grid(True)


def _draw_surface_current(fields: Fields, title: str, request: Request) -> Figure:
    if not any(_current(surface).any() for surface in fields.surfaces):
        raise InputError("no current flows on any wall or surface of this result")
    figure = new_figure(title, 3.0)
    place = figure.add_gridspec()[0]
    plot_on_surfaces(place, fields, request, "Surface current |K|", "A/m", _current)
    return figure


def _current(surface: Surface) -> Array:
    return magnitude(np.array([surface.along, surface.axial]))


def _busiest_conductor(fields: Fields) -> Window:
    """A close view of the conductor where the current density peaks."""
    strength = magnitude(fields.vectors["J"])
    j, i = np.unravel_index(strength.argmax(), strength.shape)
    x, y = float(fields.x[i]), float(fields.y[j])
    solids = [
        region.bounds
        for region in fields.geometry.regions
        if region.conducts and min(region.bounds.width, region.bounds.height) > 0
    ]
    nearest = min(
        solids,
        key=lambda b: max(b.x0 - x, x - b.x1, b.y0 - y, y - b.y1, 0),
        default=fields.geometry.box,
    )
    return conductor_window(nearest, fields.geometry.box)
