"""Reads a case of rectangles in a pec box, and lays a graded tensor grid over it."""

import math

import numpy as np
import tomllib
from cases import LIGHT, MU0

PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1, "k": 1e3, "M": 1e6, "G": 1e9}
GROWTH = 4.5  # from one cell to the next


def quantity(text):
    number, unit = text.split()
    base = next(name for name in ("S/m", "ohm", "Hz", "H", "K", "m") if unit.endswith(name))
    return float(number) * PREFIXES[unit.removesuffix(base)]


class Region:
    def __init__(self, keys, case, box):
        self.name = keys["name"]
        self.x, self.y = ([quantity(end) for end in keys[axis]] for axis in "xy")
        self.material = case.get("materials", {}).get(keys["material"], {"model": "pec"})
        self.temperature = quantity(case.get("temperature", "0 K"))
        self.pec = self.material["model"] == "pec"
        self.conducts = self.material["model"] != "dielectric"
        self.thickness = self.y[1] - self.y[0]
        inside = min(*self.x, *self.y) > 0 and self.x[1] < box[0] and self.y[1] < box[1]
        self.signal = self.conducts and inside
        loss = self.material.get("loss_tangent", 0)
        self.permittivity = self.material.get("permittivity", 1) * (1 - 1j * loss)

    def screening(self, omega):
        """jωμ0σ, or jωμ0/Z for a sheet; zero for a dielectric or pec."""
        model = self.material["model"]

        def given(key):
            return quantity(self.material[key])

        if model == "conductor":
            return 1j * omega * MU0 * given("conductivity")
        if model == "two-fluid":
            normal = (self.temperature / given("critical_temperature")) ** 4
            paired = (1 - normal) / given("penetration_depth") ** 2
            return paired + 1j * omega * MU0 * given("normal_conductivity") * normal
        if model == "impedance":
            inductance = given("inductance") - 1j * given("resistance") / omega
            return MU0 / inductance / (self.thickness or 1)
        return 0j

    def holds(self, x, y):
        return (self.x[0] <= x) & (x <= self.x[1]) & (self.y[0] <= y) & (y <= self.y[1])


class Section:
    def __init__(self, text):
        case = tomllib.loads(text)
        self.box = [quantity(case["guide"][side]) for side in ("width", "height")]
        fill = {"name": "", "material": "", "x": ["0 m", "1 m"], "y": ["0 m", "1 m"]}
        self.regions = [Region(fill, {"materials": {"": {"model": "dielectric"}}}, self.box)]
        self.regions += [Region(keys, case, self.box) for keys in case["regions"]]
        self.signals = [region for region in self.regions if region.signal]
        self.path = [[quantity(c) for c in case["voltage"][end]] for end in ("from", "to")]
        self.driven = next(k for k, s in enumerate(self.signals) if s.holds(*self.path[0]))
        self.omega = 2 * math.pi * quantity(case["sweep"]["frequency"])
        self.k0 = self.omega / LIGHT

    def grid(self, order):
        """The lines of each axis. A higher order also reaches further into the corners."""
        lines, sharp = [], []
        conductors = [region for region in self.regions if region.conducts]
        cornered = [r for r in self.regions[1:] if r.conducts or r.x != [0, self.box[0]]]
        for k, axis in enumerate("xy"):
            ends = {end for region in self.regions[1:] for end in getattr(region, axis)}
            lines.append(sorted(ends | {0, self.box[k]} | {end[k] for end in self.path}))
            ends = {end for region in cornered for end in getattr(region, axis)}
            sharp.append(np.array(sorted(ends - {0, self.box[k]})))
        fine = [r.thickness for r in self.regions if r.thickness]
        for region in conductors:
            if screening := abs(region.screening(self.omega)):
                fine.append(screening ** (-0.5 if region.thickness else -1))
        level = self.signals[0].y[0]
        coarse = min(*np.diff(sharp[0]), level)
        smallest = min(coarse * 4.0**-order, min(fine) * 2.0**-order)
        largest = 1.5 / (self.k0 * max(abs(r.permittivity) for r in self.regions) ** 0.5)
        return [graded(*axis, smallest, largest) for axis in zip(lines, sharp)]


def graded(lines, sharp, smallest, largest):
    """Cells in proportion to their distance from the nearest sharp line."""
    points = [lines[0]]
    for a, b in zip(lines, lines[1:]):
        near_a, near_b = (abs(sharp - end).min() + smallest / (GROWTH - 1) for end in (a, b))
        summit = (near_a + near_b + b - a) / 2
        rise, fall = math.log(summit / near_a), math.log(summit / near_b)
        count = max(1, math.ceil((rise + fall) / math.log(GROWTH)))
        inner = [
            a + near_a * math.expm1(s) if s < rise else b - near_b * math.expm1(rise + fall - s)
            for s in np.linspace(0, rise + fall, count + 1)[1:-1]
        ]
        for end in [*inner, b]:
            parts = math.ceil((end - points[-1]) / largest)
            points.extend(np.linspace(points[-1], end, parts + 1)[1:])
    return np.array(points)
