"""Graded meshes of a section: a tensor grid, then layers round each singular point."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from section import ON_LINE

HALF_SAMPLES = np.geomspace(1e-9, 0.5, 400)
SAMPLES = np.concatenate([[0], HALF_SAMPLES, 1 - HALF_SAMPLES[-2::-1], [1]])  # of an interval


@dataclass(frozen=True)
class Setting:
    """A peer's discretization. Lengths are in units of the guide's width."""

    order: int = 1
    largest: float = 1.0  # cell size far from the singular points
    smallest: float | None = None  # next to them, over the thinnest feature; None for no grading
    growth: float = 4.0  # from one cell to the next
    layers: int = 0  # of local refinement
    layer_ratio: float = 0.15


@dataclass(frozen=True)
class Mesh:
    points: np.ndarray  # (n, 2)
    quads: np.ndarray  # (m, 4), anticlockwise

    def edges(self):
        pairs = np.stack([self.quads, np.roll(self.quads, -1, axis=1)], axis=-1).reshape(-1, 2)
        count = len(self.points)  # a pair as one number sorts much faster
        codes = np.unique(pairs.min(axis=1) * count + pairs.max(axis=1))
        return np.column_stack(np.divmod(codes, count))

    def centres(self, cells):
        """The x and the y of the middles of cells or edges."""
        return self.points[cells].mean(axis=1).T

    def triangles(self):
        return np.concatenate([self.quads[:, [0, 1, 2]], self.quads[:, [0, 2, 3]]])


def divided(start, stop, cell_size):
    """Points of (start, stop] whose spacing follows the function `cell_size`."""
    x = start + (stop - start) * SAMPLES
    cells = np.concatenate([[0], np.cumsum(np.diff(x) / cell_size((x[1:] + x[:-1]) / 2))])
    inner = np.linspace(0, cells[-1], max(1, round(cells[-1])) + 1)[1:-1]
    return [*np.interp(inner, cells, x), stop]


def graded_axis(lines, singular, first_cell, setting):
    singular = np.unique(singular)[:, None]

    def cell_size(x):
        if first_cell is None:
            return np.full_like(x, setting.largest)
        distance = np.abs(x - singular).min(axis=0)
        graded = math.log(setting.growth) * (distance + first_cell / (setting.growth - 1))
        # A resolved wall lies at negative coordinates, and its field decays exponentially.
        return np.minimum(graded, np.where(x < 0, first_cell, setting.largest))

    intervals = (divided(*ends, cell_size) for ends in itertools.pairwise(lines))
    return np.array([lines[0], *itertools.chain.from_iterable(intervals)])


def grid(section, setting):
    """The x and y lines of the tensor grid."""
    lines = section.lines()
    thinnest = min(np.diff(axis).min() for axis in lines)
    first_cell = setting.smallest and setting.smallest * thinnest
    singular = zip(*section.singular, strict=True)
    return [graded_axis(*axis, first_cell, setting) for axis in zip(lines, singular, strict=True)]


def with_layer(mesh, location, ratio):
    """Splits each quadrilateral at a vertex into a small copy of itself and two trapezoids."""
    centre = np.flatnonzero(np.abs(mesh.points - location).max(axis=1) < ON_LINE)[0]
    touching = (mesh.quads == centre).any(axis=1)
    ring = np.setdiff1d(mesh.quads[touching], centre)
    near = {vertex: len(mesh.points) + i for i, vertex in enumerate(ring)}
    quads = list(mesh.quads[~touching])
    for quad in mesh.quads[touching]:
        _, a, b, c = np.roll(quad, -list(quad).index(centre))
        quads.append([centre, near[a], near[b], near[c]])
        quads += [[near[a], a, b, near[b]], [near[b], b, c, near[c]]]
    added = mesh.points[centre] + ratio * (mesh.points[ring] - mesh.points[centre])
    return Mesh(np.concatenate([mesh.points, added]), np.array(quads))


def build_mesh(section, setting):
    x, y = grid(section, setting)
    number = np.arange(x.size * y.size).reshape(x.size, y.size)
    corners = [number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]]
    mesh = Mesh(np.array(list(itertools.product(x, y))), np.stack(corners, axis=-1).reshape(-1, 4))
    for location in section.singular * setting.layers:
        mesh = with_layer(mesh, location, setting.layer_ratio)
    return mesh
