"""Which parts of a cross-section to show, so that micrometre strips appear in a millimetre box."""

from __future__ import annotations

from .labels import quantity
from .request import InputError, Request, choose
from .result import Geometry, Window

LEAST_MAGNIFICATION = 3.0  # that is worth a further panel
LEAST_VISIBLE = 0.02  # of a panel; a thinner region is hardly wider than a line


def choose_windows(geometry: Geometry, request: Request) -> list[Window]:
    """The user's window, or the whole box and then ever closer views of its conductors."""
    if (window := requested_window(geometry, request)) is not None:
        return [window]
    windows = [geometry.box]
    for detail in _details(geometry):
        closer = surroundings(detail, geometry.box)
        if closer.size * LEAST_MAGNIFICATION <= windows[-1].size:
            windows.append(closer)
    return windows


def requested_window(geometry: Geometry, request: Request) -> Window | None:
    box = geometry.box
    if request.window is not None:
        window = _clipped(Window(*request.window), box)
        if window.width <= 0 or window.height <= 0:
            raise InputError(
                "--zoom: the window lies outside the cross-section, which is "
                f"{quantity(box.width, 'm')} by {quantity(box.height, 'm')}"
            )
        return window
    if request.zoom is None:
        return None
    parts: dict[str, list[Window]] = {}  # a line's rectangles may share a name
    for region in geometry.regions:
        parts.setdefault(region.name, []).append(region.bounds)
    choices = {"none": box} | {name: surroundings(_span(each), box) for name, each in parts.items()}
    return choices[choose("--zoom", request.zoom, choices)]


def layer_window(geometry: Geometry, closest: Window) -> Window | None:
    """A conductor's edge, if dielectrics touch it that are too thin to be seen in `closest`."""
    conductors = [region.bounds for region in geometry.regions if region.conducts]
    inside = [each for each in conductors if 0 < each.x1 < geometry.box.x1]
    if not inside:
        return None
    metal = min(inside, key=lambda each: each.size)
    edge = Window(metal.x1, metal.x1, metal.y0, metal.y1)
    thin = []
    for region in geometry.regions:
        near = _clipped(region.bounds, edge)
        thickness = min(region.bounds.width, region.bounds.height)
        touches = near.width >= 0 and near.height >= 0
        if touches and not region.conducts and thickness < LEAST_VISIBLE * closest.size:
            thin.append(Window(edge.x0, edge.x1, region.bounds.y0, region.bounds.y1))
    if not thin:
        return None
    window = surroundings(_span([edge, *thin]), geometry.box)
    return window if window.size * LEAST_MAGNIFICATION <= closest.size else None


def surroundings(detail: Window, box: Window) -> Window:
    """A window on the detail with a margin, of about the box's shape."""
    shape = min(max(box.height / box.width, 0.5), 1.0)
    width = 1.6 * max(detail.width, detail.height / shape)
    x, y = (detail.x0 + detail.x1) / 2, (detail.y0 + detail.y1) / 2
    height = shape * width
    return _clipped(Window(x - width / 2, x + width / 2, y - height / 2, y + height / 2), box)


def _details(geometry: Geometry) -> list[Window]:
    """The span of the conductors' free corners, then the smallest conductor."""
    box = geometry.box
    conductors = [region.bounds for region in geometry.regions if region.conducts]
    margin = 1e-9 * box.size
    corners = [
        (x, y)
        for each in conductors
        for x in (each.x0, each.x1)
        for y in (each.y0, each.y1)
        if margin < x < box.x1 - margin and margin < y < box.y1 - margin
    ]
    if not corners:
        return []
    xs, ys = zip(*corners)
    span = Window(min(xs), max(xs), min(ys), max(ys))
    smallest = min(conductors, key=lambda each: each.size)
    return [detail for detail in (span, smallest) if detail.size > 0]


def _span(windows: list[Window]) -> Window:
    return Window(
        min(each.x0 for each in windows),
        max(each.x1 for each in windows),
        min(each.y0 for each in windows),
        max(each.y1 for each in windows),
    )


def _clipped(window: Window, box: Window) -> Window:
    return Window(
        max(window.x0, box.x0),
        min(window.x1, box.x1),
        max(window.y0, box.y0),
        min(window.y1, box.y1),
    )
