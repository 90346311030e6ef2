"""Snapshots along the guide: the real part of the fields times exp(−γz)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from .boundaries import regions_at
from .labels import quantity
from .maps import PIXELS, Canvas, cell_centres, crest, interpolate, magnitude
from .request import InputError, Request
from .result import Array, Fields, Geometry, Window
from .section import draw_boundary, frame, mark_next_window, panel_shape
from .style import PAGE_WIDTH, new_figure
from .windows import LEAST_STRIP, central_span, requested_window

HELD_FIELD = 0.8  # of the integral of |E|² across a cut; the rest may trail far from a line


def draw_top(fields: Fields, title: str, request: Request) -> Figure:
    return _draw_cut(fields, title, request, across=0)


def draw_side(fields: Fields, title: str, request: Request) -> Figure:
    return _draw_cut(fields, title, request, across=1)


def draw_wall_currents(fields: Fields, title: str, request: Request) -> Figure:
    """The walls unfolded anticlockwise: from the origin, or a round one from its right."""
    corners, current = unfolded_wall_current(fields)
    window = Window(0, corners[-1], 0, shown_length(fields))
    figure = new_figure(title, 1.1 + 5.4 * min(panel_shape(window), 0.9))
    axes = figure.subplots()
    canvas = Canvas(axes, window, frame(axes, window, ("Round the walls", "z")))
    vectors = snapshot(fields, current, window.y1).transpose(0, 2, 1)
    strength = magnitude(vectors)
    canvas.arrows(vectors, strength.max(), canvas.colour(strength, "K", request.scale), across=36)
    if fields.geometry.radius is not None:
        marks = np.linspace(0, corners[-1], 5) / canvas.unit.size
        axes.secondary_xaxis("top").set_xticks(marks, ["right", "top", "left", "bottom", "right"])
        return figure
    marks = corners / canvas.unit.size
    for corner in marks[1:-1]:
        axes.axvline(corner, color="w", linewidth=0.8)
    names = axes.secondary_xaxis("top")
    names.set_xticks((marks[1:] + marks[:-1]) / 2, ["bottom", "right", "top", "left"])
    names.tick_params(length=0)
    return figure


def unfolded_wall_current(fields: Fields) -> tuple[Array, Array]:
    """The distances of the corners, and the current round and along the guide at each pixel."""
    if (radius := fields.geometry.radius) is not None:
        # Conductors that touch the wall part it into several runs.
        runs = [surface for surface in fields.surfaces if surface.name == fields.walls[0].name]
        current = np.zeros((2, PIXELS), complex)
        angles = cell_centres(0, 2 * np.pi)
        for run in runs:
            along = np.unwrap(np.arctan2(run.y - radius, run.x - radius))
            wanted = along[0] + (angles - along[0]) % (2 * np.pi)
            values = interpolate(
                np.array([run.along, run.axial]), np.maximum.accumulate(along), wanted
            )
            current += values * (wanted <= along[-1])
        return np.array([0, 2 * np.pi * radius]), current
    box = fields.geometry.box
    corners = np.cumsum([0, box.width, box.height, box.width, box.height])
    distance = cell_centres(0, corners[-1])
    current = np.zeros((2, len(distance)), complex)
    left, right, bottom, top = fields.walls
    for n, (wall, sense) in enumerate(((bottom, 1), (right, 1), (top, -1), (left, -1))):
        on_wall = (corners[n] <= distance) & (distance < corners[n + 1])
        position = sense * (distance[on_wall] - corners[n if sense > 0 else n + 1])
        if len(wall.x) > 1:
            values = np.array([sense * wall.along, wall.axial])
            current[:, on_wall] = interpolate(values, wall.position, position)
    return corners, current


def shown_length(fields: Fields) -> float:
    """One guide wavelength, or three decay lengths if shorter; at cutoff, twice the box."""
    rate = max(abs(fields.gamma.imag) / (2 * np.pi), abs(fields.gamma.real) / 3)
    size = fields.geometry.box.size
    return 1 / rate if rate * size > 1e-9 else 2 * size


def snapshot(fields: Fields, line: Array, length: float) -> Array:
    """Extends phasors on a line by a last axis, z, at the moment when E crests at z = 0.

    Below cutoff H is zero just then, so the moment is an eighth of a period later.
    """
    delay = np.exp(0.25j * np.pi) if abs(fields.gamma.real) > abs(fields.gamma.imag) else 1
    wave = crest(fields, "E") * delay * np.exp(-fields.gamma * cell_centres(0, length))
    return np.asarray((line[..., np.newaxis] * wave).real)


def _draw_cut(fields: Fields, title: str, request: Request, across: int) -> Figure:
    """E and H in the plane of z and the axis `across`: 0 for x, 1 for y."""
    points, fixed_points = (fields.x, fields.y) if across == 0 else (fields.y, fields.x)
    # Of shape (3, fixed, across).
    vectors = {s: fields.vectors[s].swapaxes(1, 1 + across) for s in "EH"}
    mean_square = np.average(magnitude(vectors["E"]) ** 2, axis=1, weights=np.gradient(points))
    at = _cut_position(np.sqrt(mean_square), fixed_points, request)
    lines = {s: interpolate(vectors[s], fixed_points, np.array([at]), axis=1)[:, 0] for s in "EH"}
    asked = requested_window(fields.geometry, request)
    part = asked or fields.geometry.box
    limits = (part.x0, part.x1) if across == 0 else (part.y0, part.y1)
    windows = [Window(0, shown_length(fields), *limits)]
    if asked is None:
        windows += _closer_view(windows[0], points, magnitude(lines["E"]))
    title += f"; {'yx'[across]} = {quantity(at, 'm')}"
    shape = max(map(panel_shape, windows))
    side_by_side = shape > 0.6
    if len(windows) > 1:
        figure = new_figure(title, 2.4 + 0.8 * PAGE_WIDTH * shape)
        panels = figure.subplots(2, 2)
    elif side_by_side:
        figure = new_figure(title, 1.6 + 2.9 * shape)
        panels = figure.subplots(1, 2, squeeze=False).T
    else:
        figure = new_figure(title, 1.4 + 8.0 * shape, width=5.5)
        panels = figure.subplots(2, 1, squeeze=False)
    above = side_by_side or len(windows) > 1
    for symbol, row in zip("EH", panels):
        for n, (axes, window) in enumerate(zip(row, windows)):
            canvas = Canvas(axes, window, frame(axes, window, "z" + "xy"[across]))
            line = interpolate(lines[symbol], points, cell_centres(window.y0, window.y1))
            plane = snapshot(fields, line, window.x1)
            strength = magnitude(plane)
            logarithmic = canvas.colour(strength, symbol, request.scale, above)
            canvas.arrows(plane[[2, across]], strength.max(), logarithmic, across=22)
            if abs(plane[1 - across]).max() > 0.5 * strength.max():
                _mark_normal(canvas, plane[1 - across] * (1 if across == 0 else -1))
            _mark_boundaries(canvas, fields.geometry, at, across)
            mark_next_window(axes, windows[n + 1 :], canvas.unit)
    return figure


def _closer_view(whole: Window, points: Array, strength: Array) -> list[Window]:
    """On the band that holds E, with as much again on each side, if it is too thin to see."""
    start, stop = central_span(points, strength**2, HELD_FIELD)
    band = stop - start
    if not 0 < band < LEAST_STRIP * whole.height:
        return []
    return [replace(whole, y0=max(start - band, whole.y0), y1=min(stop + band, whole.y1))]


def _mark_boundaries(canvas: Canvas, geometry: Geometry, at: float, across: int) -> None:
    """Where the cut passes from one material to another."""
    w = canvas.window
    places = cell_centres(w.y0, w.y1)
    x, y = (places, np.array(at)) if across == 0 else (np.array(at), places)
    crossed = [geometry.regions[n] if n >= 0 else None for n in regions_at(geometry, x, y)]
    for n, pair in enumerate(zip(crossed, crossed[1:])):
        if len({region and region.material for region in pair}) > 1:
            line = np.array([w.x0, w.x1]) + 1j * places[n : n + 2].mean()
            conducts = any(region.conducts for region in pair if region)
            draw_boundary(canvas.axes, line, conducts, canvas.unit)


def _mark_normal(canvas: Canvas, toward_viewer: Array) -> None:
    """Contours of the component through the plane: solid toward the viewer, dashed away."""
    w, size = canvas.window, canvas.unit.size
    z, across = cell_centres(w.x0, w.x1) / size, cell_centres(w.y0, w.y1) / size
    levels = abs(toward_viewer).max() * np.array([-0.75, -0.5, -0.25, 0.25, 0.5, 0.75])
    levels = levels[(levels > toward_viewer.min()) & (levels < toward_viewer.max())]
    canvas.axes.contour(z, across, toward_viewer, levels, colors="0.6", linewidths=0.7)


def _cut_position(strength: Array, points: Array, request: Request) -> float:
    """The user's; else the middle, unless the rms of E on a cut is much greater elsewhere."""
    if request.at is not None:
        if not points[0] <= request.at <= points[-1] * (1 + 1e-9):
            raise InputError(f"--at: the cut must lie between 0 and {quantity(points[-1], 'm')}")
        return request.at
    middle = float(points[0] + points[-1]) / 2
    if np.interp(middle, points, strength) > 0.5 * strength.max():
        return middle
    return float(points[strength.argmax()])
