"""The cross-section's frame and regions, and the figure of its geometry and mesh."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Polygon, Rectangle

from .boundaries import joined_conductors, visible_outlines
from .labels import Unit, literal, quantity, readable_unit
from .line_names import SIDES
from .request import Request
from .result import Array, Geometry, Region, Window
from .style import PAGE_WIDTH, new_figure
from .thin_layers import layer_window, names_seen, thin_layers
from .ticks import SpacedTicks
from .windows import LEAST_VISIBLE, choose_windows, profile_window

DIELECTRIC_COLOURS = ("#bfe3d0", "#c6dcf0", "#f3ecb8", "#e6cfe6", "#dddddd")
CONDUCTOR_COLOURS = ("#d55e00", "#7a4a21", "#e69f00", "#555555")
LAYER_COLOURS = ("#5b2a86", "#00a5e0", "#f5d800", "#006b4f")  # strong, for so little area
# Dotted, so that the gap which it spans does not look like metal.
VOLTAGE_PATH = {"color": "#0040c0", "linestyle": ":", "linewidth": 1, "marker": ".", "ms": 3}
FAR_OFF = 100  # a window this many times its size from the origin takes its unit from its place
WALL_COLOURS = ("#000000", "#cc79a7", "#009e73", "#56b4e9")  # unlike a film that lies on a wall
WALL_WIDTH = 1.6  # points
LEAST_BLOCK = 0.015  # of a view; the outlines of thinner blocks run together and hide the shapes
# Of height to width. A view beyond them has no room for two ticks, so it is stretched, and says so.
TRUE_SHAPES = (1 / 6, 3.0)
# Of a view's width: the room that a conductor's name needs, upright and level.
UPRIGHT_NAME, LEVEL_NAME = 0.06, 0.25


def frame(axes: Axes, window: Window, names: Sequence[str] = "xy") -> Unit:
    """Sets limits, labels and aspect. Returns the unit to draw in."""
    unit = readable_unit("m", max(window.size, window.x1 / FAR_OFF, window.y1 / FAR_OFF))
    axes.set_xlim(window.x0 / unit.size, window.x1 / unit.size)
    axes.set_ylim(window.y0 / unit.size, window.y1 / unit.size)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(length_ticks())
    if not TRUE_SHAPES[0] <= window.height / window.width <= TRUE_SHAPES[1]:
        axes.set_box_aspect(panel_shape(window))
        _label_in_own_unit(axes.xaxis, unit, window.x1, names[0], ", not to scale")
        _label_in_own_unit(axes.yaxis, unit, window.y1, names[1])
    else:
        axes.set(aspect="equal", xlabel=unit.label(names[0]), ylabel=unit.label(names[1]))
    return unit


def length_ticks() -> SpacedTicks:
    return SpacedTicks(ticker.MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))


def _label_in_own_unit(axis: Axis, drawn: Unit, end: float, name: str, remark: str = "") -> None:
    shown = readable_unit("m", min(end, drawn.size))
    axis.set_major_formatter(lambda value, _: f"{value * drawn.size / shown.size:.8g}")
    axis.set_label_text(shown.label(name) + remark)


def panel_shape(window: Window) -> float:
    """Height over width to leave room for."""
    return min(max(window.height / window.width, 0.25), 1.4)


def rectangle(window: Window, unit: Unit, **style: object) -> Rectangle:
    corner = (window.x0 / unit.size, window.y0 / unit.size)
    return Rectangle(corner, window.width / unit.size, window.height / unit.size, **style)


def region_shape(region: Region, unit: Unit, **style: object) -> Patch:
    if region.outline is None:
        return rectangle(region.bounds, unit, **style)
    return Polygon(region.outline / unit.size, **style)


def clip_to_wall(axes: Axes, geometry: Geometry, unit: Unit) -> None:
    """Draws a round wall, and hides the pictures and regions beyond it."""
    if geometry.radius is None:
        return
    radius = geometry.radius / unit.size
    drawn = [*axes.images, *axes.patches, *axes.lines]
    wall = axes.add_patch(Circle((radius, radius), radius, fill=False, ec="k", lw=0.9, zorder=3))
    for artist in drawn:
        artist.set_clip_path(wall)


def outline_regions(axes: Axes, geometry: Geometry, window: Window, unit: Unit) -> None:
    for line, conducts in visible_outlines(geometry, window):
        draw_boundary(axes, line, conducts, unit)
    clip_to_wall(axes, geometry, unit)


def draw_boundary(axes: Axes, line: Array, conducts: bool, unit: Unit) -> None:
    """Conductors in solid lines, dielectrics in dashed ones: white on black, for any colour map."""
    x, y = line.real / unit.size, line.imag / unit.size
    under, over, dashes = (1.3, 0.7, "-") if conducts else (0.7, 0.5, (0, (2.5, 3.5)))
    axes.add_line(Line2D(x, y, color="k", lw=under, zorder=1))
    axes.add_line(Line2D(x, y, color="w", lw=over, ls=dashes, zorder=1))


def mark_next_window(axes: Axes, later: list[Window], unit: Unit) -> None:
    """A red frame, or a ring where the frame would be too small to see."""
    if not later:
        return
    axes.add_patch(rectangle(later[0], unit, fill=False, edgecolor="r", lw=0.7, zorder=5))
    shares = np.array([later[0].width, later[0].height]) / (unit.size * axes.viewLim.size)
    if shares.max() < LEAST_VISIBLE:
        x, y = (each / unit.size for each in later[0].centre)
        axes.plot(x, y, "o", color="r", markerfacecolor="none", ms=7, mew=0.7, zorder=5)


def draw_geometry(geometry: Geometry, line_name: str | None, request: Request) -> Figure:
    layers = thin_layers(geometry)
    edge = layer_window(geometry, layers) or profile_window(geometry)
    windows = choose_windows(geometry, request, last=edge)
    signals = [each for each in joined_conductors(geometry) if not each.is_ground]
    seen = names_seen(layers, windows)
    unseen = [layer for layer in layers if layer.name not in seen]
    box = geometry.box
    size = f"{quantity(box.width, 'm')} × {quantity(box.height, 'm')}"
    if geometry.radius is not None:
        size = f"radius {quantity(geometry.radius, 'm')}"
    title = f"{size}, {_mesh_size(geometry)}"
    if line_name is not None:
        title = f"{line_name}; {title}"
    width = 5.0 if len(windows) == 1 else PAGE_WIDTH
    height = 1.0 + (width / len(windows) - 0.6) * max(map(panel_shape, windows))
    figure = new_figure(title, height, width)
    colours = _material_colours(geometry, layers)
    commonest_first = (material for material, _ in Counter(geometry.walls).most_common())
    wall_colours = dict(zip(commonest_first, WALL_COLOURS))
    for n, axes in enumerate(figure.subplots(1, len(windows), squeeze=False)[0]):
        unit = frame(axes, windows[n])
        _draw_layout(axes, geometry, colours, unit, windows[n], unseen)
        if windows[n] is not edge:  # the mesh is finest there, and would hide the shapes
            _draw_mesh(axes, geometry, unit)
        _colour_walls(axes, geometry, windows[n], wall_colours)
        if len(signals) > 1:
            _name_signals(axes, signals, windows[n], unit)
        mark_next_window(axes, windows[n + 1 :], unit)
    handles = [Patch(color=colour, label=literal(name)) for name, colour in colours.items()]
    handles += [
        Line2D([], [], color=colour, label=_wall_label(geometry, material))
        for material, colour in wall_colours.items()
    ]
    if geometry.voltage is not None:
        handles.append(Line2D([], [], label="voltage path", **VOLTAGE_PATH))
    figure.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), ncol=4)
    return figure


def _name_signals(axes: Axes, signals: list[Region], window: Window, unit: Unit) -> None:
    """Above each one that is in view, if its name would not run into another."""
    places = np.array([complex(each.bounds.centre[0], each.bounds.y1) for each in signals])
    for signal, place in zip(signals, places):
        room = np.sort(abs(places - place))[1] / window.width
        if room < UPRIGHT_NAME:
            continue
        axes.annotate(  # which is not drawn if its point is out of view
            literal(signal.name),
            (place.real / unit.size, place.imag / unit.size),
            xytext=(0, 4),
            textcoords="offset points",
            ha="center",
            va="bottom",
            fontsize=7,
            rotation=0 if room > LEVEL_NAME else 90,
            bbox={"facecolor": "w", "edgecolor": "none", "alpha": 0.85, "pad": 0.8},
            zorder=6,
            in_layout=False,
        )


def _mesh_size(geometry: Geometry) -> str:
    if geometry.curved_blocks is not None:
        return f"{len(geometry.curved_blocks)} blocks"
    if geometry.blocks is None:
        return f"{len(geometry.grid_x)} × {len(geometry.grid_y)} grid lines"
    return "1 block" if len(geometry.blocks) == 1 else f"{len(geometry.blocks)} blocks"


def _material_colours(geometry: Geometry, layers: list[Region]) -> dict[str, str]:
    pale, strong = itertools.cycle(DIELECTRIC_COLOURS), itertools.cycle(LAYER_COLOURS)
    metallic = itertools.cycle(CONDUCTOR_COLOURS)
    thin = {layer.name for layer in layers}
    bulk = {region.material for region in geometry.regions if region.name not in thin}
    conducts = {region.material: region.conducts for region in geometry.regions}
    return {
        material: next(metallic if is_conductor else pale if material in bulk else strong)
        for material, is_conductor in conducts.items()
    }


def _wall_label(geometry: Geometry, material: str) -> str:
    sides = [side for side, each in zip(SIDES, geometry.walls) if each == material]
    return f"{'walls' if len(sides) == len(SIDES) else ', '.join(sides)}: {literal(material)}"


def _colour_walls(axes: Axes, geometry: Geometry, window: Window, colours: dict[str, str]) -> None:
    """The sides of the frame that lie on a wall."""
    if geometry.radius is not None:
        return
    ends = zip(astuple(window), astuple(geometry.box))
    for side, material, (shown, wall) in zip(SIDES, geometry.walls, ends):
        if shown == wall:
            axes.spines[side].set(color=colours[material], linewidth=WALL_WIDTH)
            axes.spines[side].set_position(("outward", WALL_WIDTH / 2))  # to cover no thin layer


def _draw_layout(
    axes: Axes,
    geometry: Geometry,
    colours: dict[str, str],
    unit: Unit,
    window: Window,
    unseen: list[Region],
) -> None:
    for region in geometry.regions:
        colour = colours[region.material]
        axes.add_patch(region_shape(region, unit, color=colour, linewidth=0))
    for region in (*unseen, *(each for each in geometry.regions if each.conducts)):
        if region.bounds.thickness < LEAST_VISIBLE * window.size:
            _draw_as_line(axes, region, colours[region.material], unit, window)
    clip_to_wall(axes, geometry, unit)
    if geometry.voltage is not None:
        path = geometry.voltage / unit.size
        axes.plot(path[0::2], path[1::2], zorder=4, **VOLTAGE_PATH)


def _draw_as_line(axes: Axes, region: Region, colour: str, unit: Unit, window: Window) -> None:
    """Above the mesh, so that a thin region shows at any scale."""
    b = region.bounds
    if not region.conducts or b.size < LEAST_VISIBLE * window.size:
        axes.add_patch(region_shape(region, unit, fill=False, ec=colour, lw=1.3, zorder=3))
        return
    # A bolder line that stops at the film's ends, since an outline would narrow the gaps.
    x, y = b.centre
    ends = np.array([(b.x0, b.x1), (y, y)] if b.is_wide else [(x, x), (b.y0, b.y1)]) / unit.size
    axes.add_line(Line2D(*ends, color=colour, lw=2.6, solid_capstyle="butt", zorder=3))


def _draw_mesh(axes: Axes, geometry: Geometry, unit: Unit) -> None:
    if geometry.curved_blocks is not None:
        corners = geometry.curved_blocks / unit.size
    elif geometry.blocks is not None:
        corners = geometry.blocks[:, [[0, 2], [1, 2], [1, 3], [0, 3]]] / unit.size
    else:
        thin = {"colors": "0.62", "linewidths": 0.25}
        axes.vlines(geometry.grid_x / unit.size, 0, geometry.box.y1 / unit.size, **thin)
        axes.hlines(geometry.grid_y / unit.size, 0, geometry.box.x1 / unit.size, **thin)
        return
    seen = (np.ptp(corners, axis=1) / axes.viewLim.size).min(axis=1) >= LEAST_BLOCK
    outlines = PolyCollection(corners[seen], facecolors="none", edgecolors="0.65", linewidths=0.3)
    outlines.set_zorder(2)  # over the regions' colours, and under the conductors' edges
    axes.add_collection(outlines, autolim=False)
