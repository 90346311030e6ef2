"""What is left of the regions once later ones have covered earlier ones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from matplotlib.path import Path

from .result import Array, Geometry, Region, Window

PIECES_IN_VIEW = 500  # across a window, so that a line ends within a pixel or two of its place
LEAST_PIECES = 4  # of a side
BESIDE = 1e-3  # of a piece, or of a thinner region: how far off it the two sides are looked at


def regions_at(geometry: Geometry, x: Array, y: Array) -> Array:
    """The number of the last region that holds each point, or −1. The two are broadcast."""
    points = np.stack(np.broadcast_arrays(x, y), axis=-1)
    numbers = np.full(points.shape[:-1], -1)
    for n, region in enumerate(geometry.regions):
        b = region.bounds
        near = ((b.x0 <= x) & (x <= b.x1)) & ((b.y0 <= y) & (y <= b.y1))
        if region.outline is not None and near.any():
            near[near] = Path(region.outline).contains_points(points[near])
        numbers[near] = n
    return numbers


def in_conductors(geometry: Geometry, x: Array, y: Array) -> Array:
    """For each point of a grid, in the shape (ny, nx)."""
    conducts = np.array([*(region.conducts for region in geometry.regions), False])
    return np.asarray(conducts[regions_at(geometry, x, y[:, None])])


def visible_outlines(geometry: Geometry, window: Window) -> Iterator[tuple[Array, bool]]:
    """Lines between unlike materials, as x + jy with NaN at breaks, and if a side conducts."""
    # The fill comes last, as number −1.
    materials = np.array([*(region.material for region in geometry.regions), None])
    conducts = np.array([*(region.conducts for region in geometry.regions), False])
    for n, region in enumerate(geometry.regions):
        if region.bounds.thickness == 0:
            yield _vertices(region)[[0, 2]], region.conducts
            continue
        pieces, sides = _pieces_and_sides(geometry, region, window)
        shown = (sides.max(axis=0) == n) & (materials[sides[0]] != materials[sides[1]])
        for metallic in (False, True):
            if (chosen := shown & (conducts[sides].any(axis=0) == metallic)).any():
                yield _joined(pieces[:, chosen]), metallic


def joined_conductors(geometry: Geometry) -> list[Region]:
    """Regions that touch are one conductor, with the name of the first and the bounds of all."""
    regions = geometry.regions
    firsts = np.arange(len(regions))
    for region in regions:
        if not region.conducts or region.bounds.thickness == 0:
            continue
        for pair in np.unique(_pieces_and_sides(geometry, region, region.bounds)[1], axis=1).T:
            if pair.min() >= 0 and all(regions[n].conducts for n in pair):
                firsts[np.isin(firsts, firsts[pair])] = firsts[pair].min()
    groups = [[regions[n] for n in np.flatnonzero(firsts == first)] for first in np.unique(firsts)]
    return [
        replace(
            parts[0],
            bounds=Window.spanning([part.bounds for part in parts]),
            is_ground=any(part.is_ground for part in parts),
        )
        for parts in groups
        if parts[0].conducts
    ]


def _vertices(region: Region) -> Array:
    if region.outline is not None:
        return np.asarray(region.outline @ [1, 1j])
    b = region.bounds
    return np.array(
        [complex(*at) for at in ((b.x0, b.y0), (b.x1, b.y0), (b.x1, b.y1), (b.x0, b.y1))]
    )


def _pieces_and_sides(geometry: Geometry, region: Region, window: Window) -> tuple[Array, Array]:
    """The two ends of short pieces of its outline about a window, and the regions on both sides."""
    starts = _vertices(region)
    runs = np.roll(starts, -1) - starts
    starts, runs = starts[runs != 0], runs[runs != 0]
    # Of each side, only the part within a window's size of the nearest point to its centre.
    nearest = ((complex(*window.centre) - starts) / runs).real
    first, last = (np.clip(nearest + way * window.size / abs(runs), 0, 1) for way in (-1, 1))
    counts = np.ceil(PIECES_IN_VIEW * (last - first) * abs(runs) / window.size).astype(int)
    counts = np.where(counts > 0, np.maximum(counts, LEAST_PIECES), 0)
    side = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(side)) - (np.cumsum(counts) - counts)[side]
    shares = first[side] + (last - first)[side] * np.array([place, place + 1]) / counts[side]
    pieces = starts[side] + shares * runs[side]
    reach = BESIDE * np.minimum(abs(pieces[1] - pieces[0]), region.bounds.thickness)
    beside = pieces.mean(axis=0) + np.outer([1j, -1j], reach * runs[side] / abs(runs[side]))
    return pieces, regions_at(geometry, beside.real, beside.imag)


def _joined(pieces: Array) -> Array:
    """One line, so that its dashes run on from piece to piece."""
    starts, ends = pieces
    breaks = np.flatnonzero(abs(starts[1:] - ends[:-1]) > BESIDE * abs(ends - starts)[1:]) + 1
    runs = zip(np.split(starts, breaks), np.split(ends, breaks))
    return np.concatenate([[*run, run_ends[-1], np.nan] for run, run_ends in runs])
