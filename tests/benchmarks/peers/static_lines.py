"""The lines that the quasi-static peer solves, as in ../cases. Lengths are in box widths."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from materials import two_fluid_conductivity
from section import Box, Section


@dataclass(frozen=True)
class Dielectric:
    name: str
    permittivity: float
    loss_tangent: float
    boxes: tuple[Box, ...]


@dataclass(frozen=True)
class Line:
    """Conductors of one film, over dielectrics of which later ones cover earlier ones."""

    width: float  # m
    box: Box
    is_half: bool  # the right side is a mirror plane through the one signal
    dielectrics: tuple[Dielectric, ...]
    signals: dict[str, Box]
    grounds: tuple[Box, ...]
    frequency: float
    conductivity: complex
    oxide_corners: tuple[tuple[float, float], ...] = ()  # where E is singular off the metal

    def section(self, with_dielectrics):
        """Material 1 is the film, and the dielectrics follow. H does not see them."""
        metal = (*self.signals.values(), *self.grounds)
        layers = enumerate(self.dielectrics if with_dielectrics else (), start=2)
        regions = [(number, box) for number, layer in layers for box in layer.boxes]
        walls = self.box.sides()
        if self.is_half:
            del walls["right"]
        corners = {c for box in metal for c in box.corners() if 0 < c[0] < self.box.x1}
        corners.update(self.oxide_corners if with_dielectrics else ())
        return Section(
            self.box,
            regions=(*regions, *((1, box) for box in metal)),
            electric=tuple(walls.values()),
            singular=tuple(sorted(corners)),
        )


@dataclass(frozen=True)
class Family:
    """A line at each value of one dimension, which moves edges along x alone."""

    line: Callable[[float], Line]
    values: np.ndarray  # m


def niobium(frequency, temperature):
    return two_fluid_conductivity(frequency, 90e-9, 2e7, temperature / 9.2)


def qubit_coplanar(gap):
    width = 200e-6
    oxide, film, surface, middle = 3e-9 / width, 100e-9 / width, 0.5, 0.5
    strip = Box(middle - 5e-6 / width, middle, surface, surface + film)
    ground = Box(0, strip.x0 - gap / width, surface, surface + film)
    under = tuple(Box(b.x0, b.x1, surface - oxide, surface) for b in (ground, strip))
    over = (
        Box(0, ground.x1 + oxide, surface, strip.y1 + oxide),
        Box(strip.x0 - oxide, middle, surface, strip.y1 + oxide),
    )
    dielectrics = (
        Dielectric("substrate", 11.45, 1e-7, (Box(0, middle, 0, surface),)),
        Dielectric("substrate_air", 10, 2e-3, (Box(0, middle, surface - oxide, surface),)),
        Dielectric("metal_substrate", 10, 2e-3, under),
        Dielectric("metal_air", 10, 2e-3, over),
    )
    corners = tuple(c for box in over for c in box.corners() if 0 < c[0] < middle)
    metal = {"strip": strip}, (ground,), 5e9, niobium(5e9, 0.02)
    return Line(width, Box(0, middle, 0, 1), True, dielectrics, *metal, corners)


def niobium_bus(first_edge):
    width, micron = 80e-6, 1 / 80
    lefts = [first_edge / width, *((30 + 2.5 * n) * micron for n in range(1, 8))]
    signals = {
        name: Box(lefts[n], (31 + 2.6 * n) * micron, 0.3 * micron, 0.5 * micron)
        for n, name in enumerate("abcdefgh")
    }
    substrate = Dielectric("substrate", 4.6, 1e-3, (Box(0, 1, 0, 0.3 * micron),))
    box = Box(0, 1, 0, 10 * micron)
    return Line(width, box, False, (substrate,), signals, (), 10e9, niobium(10e9, 4.2))


FAMILIES = {
    "qubit": Family(qubit_coplanar, np.array([6e-6])),
    "qubit-200": Family(qubit_coplanar, np.linspace(3e-6, 12e-6, 200)),
    "bus": Family(niobium_bus, np.array([30e-6])),
    "bus-200": Family(niobium_bus, np.linspace(29e-6, 30.5e-6, 200)),
}
