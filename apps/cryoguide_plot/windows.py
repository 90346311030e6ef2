"""Which parts of a cross-section to show, so that micrometre strips appear in a millimetre box."""

from __future__ import annotations

import numpy as np

from .boundaries import joined_conductors
from .labels import quantity
from .request import InputError, Request, choose
from .result import Array, Geometry, Window

LEAST_MAGNIFICATION = 3.0  # that is worth a further panel
LEAST_OVERVIEW = 2.0  # the same for the view of all the signals, which matters most
THICKNESSES_AT_EDGE = 1.5  # of a trace, in the view of its edge, less the margin
LEAST_VISIBLE = 0.02  # of a panel; a thinner region is hardly wider than a line
LEAST_STRIP = 0.05  # of a panel; a narrower strip gets a view without its gaps
MOST_PANELS = 3  # across the page


def choose_windows(
    geometry: Geometry, request: Request, most: int = MOST_PANELS, last: Window | None = None
) -> list[Window]:
    """The user's window; or else the usual ones, which leave room for `last`."""
    if (window := requested_window(geometry, request)) is not None:
        return [window]
    if last is None:
        return default_windows(geometry, most)
    return [*default_windows(geometry, most - 1), last]


def default_windows(geometry: Geometry, most: int = MOST_PANELS) -> list[Window]:
    """The whole box, and then ever closer views of its conductors, or else of its dielectrics."""
    box = geometry.box
    conductors = [region.bounds for region in geometry.regions if region.conducts]
    signals = [each.bounds for each in joined_conductors(geometry) if not each.is_ground]
    windows = [box]

    def offer(detail: Window | None, least: float = LEAST_MAGNIFICATION) -> None:
        """Adds a view of the detail, if there is room and no view of a like size."""
        if detail is None or detail.size == 0 or len(windows) == most:
            return
        view = surroundings(detail, box)
        ratios = (max(view.size / each.size, each.size / view.size) for each in windows)
        if min(ratios) >= least:
            windows.append(view)

    if signals:
        with_gaps = [_with_gaps(signal, conductors) for signal in signals]
        offer(Window.spanning(with_gaps), LEAST_OVERVIEW)
        smallest = min(signals, key=lambda each: each.size)
        offer(_with_gaps(smallest, conductors))
        if smallest.size < LEAST_STRIP * windows[-1].size:
            offer(smallest)
    guiding = conductors or [region.bounds for region in geometry.regions]
    corners = _free_corners(guiding, box)
    offer(corners)
    if corners is not None and not signals:
        offer(min(guiding, key=lambda each: each.size))
    return sorted(windows, key=lambda each: -each.size)


def profile_window(geometry: Geometry) -> Window | None:
    """On the edge of a sloped or rounded trace, if the usual views are too wide to show it."""
    box, least = geometry.box, LEAST_STRIP * default_windows(geometry)[-1].size
    traces = [
        each
        for each in geometry.regions
        if each.conducts
        and each.outline is not None
        and each.bounds.height < min(least, each.bounds.width / LEAST_MAGNIFICATION)
    ]
    if not traces:
        return None
    b = min(traces, key=lambda each: (each.is_ground, each.bounds.size)).bounds
    reach = THICKNESSES_AT_EDGE * b.height
    x0 = b.x1 - reach if b.x1 < box.x1 else b.x0
    return surroundings(Window(x0, x0 + reach, b.y0, b.y1), box)


def requested_window(geometry: Geometry, request: Request) -> Window | None:
    box = geometry.box
    if request.window is not None:
        window = clipped(Window(*request.window), box)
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
    choices = {"none": box}
    choices |= {name: surroundings(Window.spanning(each), box) for name, each in parts.items()}
    return choices[choose("--zoom", request.zoom, choices)]


def surroundings(detail: Window, box: Window) -> Window:
    """A window on the detail with a margin, of about the box's shape."""
    shape = min(max(box.height / box.width, 0.5), 1.0)
    width = 1.6 * max(detail.width, detail.height / shape)
    x, y = detail.centre
    height = shape * width
    return clipped(Window(x - width / 2, x + width / 2, y - height / 2, y + height / 2), box)


def conductor_window(metal: Window, box: Window) -> Window:
    """With a margin in proportion to each side, so that a film fills the view once stretched."""
    dx, dy = (side / 25 if side == metal.size else side / 3 for side in (metal.width, metal.height))
    return clipped(Window(metal.x0 - dx, metal.x1 + dx, metal.y0 - dy, metal.y1 + dy), box)


def central_span(points: Array, density: Array, share: float) -> tuple[float, float]:
    """The stored points that enclose this share of the integral, leaving equal tails."""
    sums = np.cumsum([0, *np.diff(points) * (density[1:] + density[:-1])])
    tail = (1 - share) / 2 * sums[-1]
    if tail == 0:
        return float(points[0]), float(points[-1])
    return float(points[sums <= tail][-1]), float(points[sums >= sums[-1] - tail][0])


def _with_gaps(signal: Window, conductors: list[Window]) -> Window:
    """Widened to the nearest conductor on each side that lies level with it."""
    slack = 1e-6 * signal.size
    level = [c for c in conductors if c.y0 <= signal.y1 + slack and c.y1 >= signal.y0 - slack]
    left = max((c.x1 for c in level if c.x1 <= signal.x0 + slack), default=signal.x0)
    right = min((c.x0 for c in level if c.x0 >= signal.x1 - slack), default=signal.x1)
    return Window(left, right, signal.y0, signal.y1)


def _free_corners(shapes: list[Window], box: Window) -> Window | None:
    """The span of the corners that lie on no wall."""
    margin = 1e-9 * box.size
    corners = [
        Window(x, x, y, y)
        for each in shapes
        for x in (each.x0, each.x1)
        for y in (each.y0, each.y1)
        if margin < x < box.x1 - margin and margin < y < box.y1 - margin
    ]
    return Window.spanning(corners) if corners else None


def clipped(window: Window, box: Window) -> Window:
    return Window(
        max(window.x0, box.x0),
        min(window.x1, box.x1),
        max(window.y0, box.y0),
        min(window.y1, box.y1),
    )
