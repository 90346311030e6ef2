"""Fields in the cross-section."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from .labels import readable_unit
from .maps import Canvas, crest, interpolate, magnitude, sample
from .request import Request
from .result import Array, Fields
from .section import TRUE_SHAPES, frame, mark_next_window, outline_regions, panel_shape
from .style import PAGE_WIDTH, new_figure
from .thin_layers import layer_window, thin_layers
from .windows import choose_windows

ROUND_OFF = 1e-8  # of the strongest component: a weaker one must not be drawn as a pattern


def draw_fields(fields: Fields, title: str, request: Request) -> Figure:
    """E and H side by side; or in two rows, with closer views to the right."""
    geometry = fields.geometry
    windows = choose_windows(geometry, request, last=layer_window(geometry, thin_layers(geometry)))
    rows, columns = (1, 2) if len(windows) == 1 else (2, len(windows))
    panel_height = (PAGE_WIDTH / columns - 0.6) * max(map(panel_shape, windows))
    is_narrow = rows == 1 and 2.5 < windows[0].height / windows[0].width <= TRUE_SHAPES[1]
    width = 0.65 * PAGE_WIDTH if is_narrow else PAGE_WIDTH
    figure = new_figure(title, 0.25 + rows * (panel_height + 1.05), width)
    for symbol, panels in zip("EH", figure.subplots(rows, columns).reshape(2, -1)):
        for n, (axes, window) in enumerate(zip(panels, windows)):
            canvas = Canvas(axes, window, frame(axes, window))
            vectors = sample(fields, fields.vectors[symbol], window)
            strength = magnitude(vectors)
            logarithmic = canvas.colour(strength, symbol, request.scale, above=True)
            outline_regions(axes, geometry, window, canvas.unit)
            transverse = (vectors[:2] * crest(fields, symbol)).real
            canvas.arrows(transverse, strength.max(), logarithmic, across=20 if columns < 3 else 14)
            mark_next_window(axes, windows[n + 1 :], canvas.unit)
    return figure


def draw_components(fields: Fields, title: str, request: Request) -> Figure:
    """The amplitude of each component on its own scale, which shows up the weak ones."""
    window = choose_windows(fields.geometry, request, most=2)[-1]
    figure = new_figure(title, 0.25 + 2 * (1.9 * panel_shape(window) + 1.05))
    for symbol, panels in zip("EH", figure.subplots(2, 3)):
        amplitudes = abs(sample(fields, fields.vectors[symbol], window))
        for axis, axes, amplitude in zip("xyz", panels, amplitudes):
            canvas = Canvas(axes, window, frame(axes, window))
            floor = ROUND_OFF * amplitudes.max()
            canvas.colour(amplitude, symbol + axis, request.scale, above=True, floor=floor)
            outline_regions(axes, fields.geometry, window, canvas.unit)
    return figure


def draw_tilt(fields: Fields, title: str, request: Request) -> Figure:
    """How far a wall's impedance turns E from the vertical, along lines across the guide."""
    figure = new_figure(title, 3.0)
    transverse = (fields.vectors["E"][:2] * crest(fields, "E")).real
    floor = 0.02 * magnitude(transverse).max()
    box = fields.geometry.box
    unit = readable_unit("m", box.size)
    along_y, along_x = figure.subplots(1, 2)
    for share in (0.6, 0.75, 0.9):
        x, y = np.array([share * box.width]), np.array([share * box.height])
        column = interpolate(transverse, fields.x, x)[:, :, 0]
        row = interpolate(transverse, fields.y, y, axis=-2)[:, 0]
        along_y.plot(fields.y / unit.size, tilt_degrees(column, floor), label=f"x = {share} a")
        along_x.plot(fields.x / unit.size, tilt_degrees(row, floor), label=f"y = {share} b")
    for axes, name in ((along_y, "y"), (along_x, "x")):
        axes.set(xlabel=unit.label(name), ylabel="Tilt of E (degrees)")
        axes.grid(True)
        axes.legend()
    return figure


def tilt_degrees(transverse: Array, floor: float) -> Array:
    """Positive where the field line leans toward +x as it rises; NaN where E is under `floor`."""
    across, up = transverse
    angle = np.degrees(np.arctan2(across * np.where(up < 0, -1, 1), abs(up)))
    return np.where(magnitude(transverse) > floor, angle, np.nan)
