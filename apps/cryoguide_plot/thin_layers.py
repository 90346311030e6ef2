"""Dielectrics too thin for the usual views, such as oxides, and a view that shows them."""

from __future__ import annotations

from dataclasses import replace

from .result import Geometry, Region, Window
from .windows import LEAST_VISIBLE, clipped, default_windows, surroundings

THICKNESSES_IN_VIEW = 9  # of the thinnest layer, less the margin


def thin_layers(geometry: Geometry) -> list[Region]:
    """A coat counts as the rims that it leaves round its conductor."""
    least = LEAST_VISIBLE * default_windows(geometry)[-1].size
    layers = []
    bulk = set()  # a trench leaves thin parts of a thick substrate, under its name
    for n, region in enumerate(geometry.regions):
        if region.conducts:
            continue
        covers = (later.bounds for later in geometry.regions[n + 1 :] if later.conducts)
        shapes = [*(_rims(region.bounds, cover) for cover in covers), [region.bounds]]
        thin = (parts for parts in shapes if all(part.thickness < least for part in parts))
        if (parts := next(thin, None)) is None:
            bulk.add(region.name)
        else:
            layers += [replace(region, bounds=part, outline=None) for part in parts]
    return [layer for layer in layers if layer.name not in bulk]


def layer_window(geometry: Geometry, layers: list[Region]) -> Window | None:
    """On the conductor's corner where most layers meet; failing that, on the thinnest layer."""
    if not layers:
        return None
    box = geometry.box
    conductors = [region for region in geometry.regions if region.conducts]
    conductors.sort(key=lambda region: (region.is_ground, region.bounds.size))
    corners = [
        (x, y)
        for each in conductors
        for y in (each.bounds.y0, each.bounds.y1)
        for x in (each.bounds.x1, each.bounds.x0)
        if box.x0 < x < box.x1
    ]
    thinnest = min((layer.bounds for layer in layers), key=lambda bounds: bounds.thickness)
    side = THICKNESSES_IN_VIEW * thinnest.thickness
    views = [
        surroundings(Window(x - side / 2, x + side / 2, y, y), box)
        for x, y in (*corners, thinnest.centre)
    ]
    return max(views, key=lambda view: len(names_seen(layers, [view])))


def names_seen(regions: list[Region], windows: list[Window]) -> set[str]:
    """Of the regions that are thick enough to be seen in one of the windows."""
    return {
        region.name
        for region in regions
        for window in windows
        if clipped(region.bounds, window).thickness >= LEAST_VISIBLE * window.size
    }


def _rims(coat: Window, cover: Window) -> list[Window]:
    """What `cover` leaves of the coat."""
    core = clipped(cover, coat)
    if core.thickness <= 0:
        return [coat]
    rims = (
        replace(coat, x1=core.x0),
        replace(coat, x0=core.x1),
        replace(coat, y1=core.y0),
        replace(coat, y0=core.y1),
    )
    return [rim for rim in rims if rim.thickness > 1e-9 * coat.size]
