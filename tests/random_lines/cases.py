"""Seeded random transmission lines. `python cases.py SEED` prints one as a case file."""

import itertools
import json
import math
import random
import sys

MU0 = 1.25663706212e-6
LIGHT = 299792458.0
NM = 1e-9  # lengths are drawn in nanometres


class Draw(random.Random):
    """Only `random()` is used, since its sequence is the same in every version of Python."""

    def log(self, low, high):
        return float(f"{low * (high / low) ** self.random():.3g}")

    def chance(self, probability):
        return self.random() < probability

    def pick(self, *options):
        return options[int(self.random() * len(options))]


class Line:
    """A random cross-section, with rough estimates of how it disperses."""

    def __init__(self, draw):
        self.draw = draw
        self.materials, self.regions = {}, []
        self.films = {}  # for each conductor's material: its resistance and inductance a square
        self.layout = draw.pick("microstrip", "stripline", "coplanar")
        self.count = int(5 ** draw.random())
        self.symmetric = draw.chance(0.5)
        self.temperature = draw.log(0.02, 77)
        self.resolved = draw.chance(0.8)
        self.strip = draw.log(50, 1e6)
        self.thickness = draw.log(3, min(5000, self.strip))
        plates = self.layout != "coplanar" and draw.chance(0.15)
        self.depth = draw.log(1, 100) if plates else draw.log(0.1 * self.strip, 5 * self.strip)
        self.depth = max(self.depth, draw.log(1e-3 * self.strip, 2e-3 * self.strip))
        self.place_strips()
        self.stack()

    def several(self, count, make):
        values = [make() for _ in range(count)]
        return [values[min(k, count - 1 - k)] for k in range(count)] if self.symmetric else values

    def place_strips(self):
        draw, strip = self.draw, self.strip
        widths = self.several(self.count, lambda: draw.log(max(50, strip / 2), min(1e6, strip * 2)))
        gaps = self.several(self.count + 1, lambda: draw.log(0.1 * strip, 2 * strip))
        self.size = max(sum(widths) + sum(gaps), self.depth)
        left, right = self.several(2, lambda: draw.log(self.size / 2, 5 * self.size))
        steps = [left, *itertools.chain(*zip(gaps, widths)), gaps[-1], right]
        *self.edges, self.width = itertools.accumulate(steps)
        self.spans = list(zip(self.edges[1:-1:2], self.edges[2:-1:2]))

    def dielectric(self, name):
        draw = self.draw
        permittivity = draw.log(1, 13) if draw.chance(0.75) else draw.log(13, 2000)
        self.materials[name] = {"model": "dielectric", "permittivity": permittivity}
        if draw.chance(0.75):
            self.materials[name]["loss_tangent"] = draw.log(1e-7, 2e-2)
        return name

    def conductor(self):
        """A new material, and the thickness to draw it with."""
        draw, metres = self.draw, self.thickness * NM
        kind = draw.pick("pec", *["conductor"] * 2, *["two-fluid"] * 3, *["impedance"] * 2)
        sheet = kind in ("pec", "impedance") and draw.chance(0.5)
        name = "pec" if kind == "pec" else f"film{len(self.films)}"
        film = (0, 0)
        if kind == "conductor":
            conductivity = draw.log(1e5, 1e9)
            self.materials[name] = {"model": kind, "conductivity": f"{conductivity:g} S/m"}
            film = (1 / (conductivity * metres), 0)
        elif kind == "two-fluid":
            depth, cold = draw.log(30, 5000), draw.log(max(0.05, self.temperature / 100), 0.9)
            self.materials[name] = {
                "model": kind,
                "penetration_depth": f"{depth:g} nm",
                "normal_conductivity": f"{draw.log(1e5, 5e7):g} S/m",
                "critical_temperature": f"{self.temperature / cold:.4g} K",
            }
            depth *= NM / math.sqrt(1 - cold**4)
            film = (0, MU0 * depth / math.tanh(metres / depth))
        elif kind == "impedance":
            most = 5e-9 if sheet else min(5e-9, MU0 * 5e-6**2 / metres)
            film = (draw.log(1e-6, 10) if draw.chance(0.6) else 0, draw.log(most / 1e4, most))
            self.materials[name] = {
                "model": kind,
                "resistance": f"{film[0]:g} ohm",
                "inductance": f"{film[1] * 1e12:g} pH",
            }
        self.films[name] = film
        return name, 0 if sheet else self.thickness

    def add(self, name, material, x, bottom, thickness):
        region = {"name": name, "material": material}
        region.update(x=lengths(x), y=lengths([bottom, bottom + thickness]))
        model = self.materials.get(material, {}).get("model")
        if self.resolved and model in ("conductor", "two-fluid"):
            region["treatment"] = "resolved"
        self.regions.append(region)

    def stack(self):
        draw, across = self.draw, [0, self.width]
        first = self.conductor()
        metal = self.conductor if draw.chance(0.25) else lambda: first
        strips = self.several(self.count, metal)
        coplanar = self.layout == "coplanar"
        self.ground, ground_thickness = metal() if coplanar or draw.chance(0.3) else (None, 0)
        floor = 0
        if self.ground and not coplanar:
            below = self.depth if ground_thickness == 0 or draw.chance(0.5) else 0
            floor = below + ground_thickness
        elif coplanar and draw.chance(0.5):
            self.add("base", self.dielectric("base"), across, 0, floor := self.depth)
        level = floor + self.depth
        self.add("substrate", self.dielectric("substrate"), across, floor, self.depth)
        if self.layout == "stripline":
            above = self.thickness + draw.pick(self.depth, draw.log(self.depth / 3, self.depth * 3))
            cover = "substrate" if draw.chance(0.6) else self.dielectric("cover")
            self.add("cover", cover, across, level, above)
        else:
            above = self.thickness + draw.log(self.size / 2, 5 * self.size)
        self.height = level + above
        if self.depth > 5 and draw.chance(0.4):
            layer, thin = self.dielectric("layer"), draw.log(1, min(300, self.depth / 5))
            for k, span in enumerate(self.spans if draw.chance(0.3) else [across]):
                self.add(f"layer{k + 1}", layer, span, level - thin, thin)
        for k, (material, thickness) in enumerate(strips):
            self.add(f"strip{k + 1}", material, self.spans[k], level, thickness)
        if coplanar:
            self.add("left", self.ground, [0, self.edges[0]], level, ground_thickness)
            self.add("right", self.ground, [self.edges[-1], self.width], level, ground_thickness)
            y = level + min(ground_thickness, strips[-1][1]) / 2
            self.path = [self.edges[-2], y], [self.edges[-1], y]
        else:
            if self.ground:
                self.add("ground", self.ground, across, below, ground_thickness)
            x = sum(draw.pick(*self.spans)) / 2
            self.path = [x, level], [x, floor]

    def phases(self, frequency):
        """In radians: of the slowest mode across the line, of a plane wave across the box, and of
        a real ground's own slow wave across the box."""
        omega = 2 * math.pi * frequency
        densest = max(material.get("permittivity", 1) for material in self.materials.values())
        wavenumber = omega / LIGHT * math.sqrt(densest) * NM
        kinetic = {  # each film's impedance as a length
            name: math.hypot(resistance / omega, inductance) / MU0 / NM
            for name, (resistance, inductance) in self.films.items()
        }
        reach = 1 / self.depth + 1.5 / self.strip
        line = wavenumber * math.sqrt(1 + max(kinetic.values()) * reach) * self.size
        ground = wavenumber * math.sqrt(kinetic.get(self.ground, 0) * 2 / self.depth) * self.width
        return line, wavenumber * max(self.width, self.height), ground

    def disperses(self, frequency):
        permittivities = {k: v.get("permittivity", 1) for k, v in self.materials.items()}
        share = math.sqrt(permittivities["substrate"] / max(permittivities.values()))
        return self.phases(frequency)[0] * share * min(self.depth, self.strip) > 0.2 * self.size

    def highest_frequency(self, start, phase):
        while any(a > b for a, b in zip(self.phases(start), (phase, 6 * math.pi, 2))):
            start *= 0.9
        return float(f"{start:.3g}")


def lengths(values):
    return [f"{value:.4f}".rstrip("0").rstrip(".") + " nm" for value in values]


def table(header, keys):
    return "".join([f"\n{header}\n", *(f"{k} = {json.dumps(v)}\n" for k, v in keys.items())])


def case_text(seed):
    """The case file of a seed. Every fourth is visibly dispersive."""
    draw = Draw(seed)
    while True:
        line = Line(draw)
        if seed % 4 == 3:
            frequency = line.highest_frequency(draw.log(3e10, 1e11), draw.log(2, 8))
            if not line.disperses(frequency):
                continue
        else:
            frequency = line.highest_frequency(draw.log(1e5, 1e11), draw.log(0.02, 0.3))
        if frequency >= 1e5:
            break
    modes = [f"TEM{k + 1}" for k in range(line.count)] if line.count > 1 else ["TEM"]
    used = {region["material"] for region in line.regions}
    return "".join(
        [
            f"# Seed {seed}: {'symmetric' if line.symmetric else 'asymmetric'} {line.layout}.\n",
            f'temperature = "{line.temperature:g} K"\n',
            table("[guide]", dict(zip(("width", "height"), lengths([line.width, line.height])))),
            *(table(f"[materials.{k}]", v) for k, v in line.materials.items() if k in used),
            *(table("[[regions]]", region) for region in line.regions),
            table("[voltage]", dict(zip(("from", "to"), map(lengths, line.path)))),
            table("[sweep]", {"frequency": f"{frequency / 1e6:g} MHz", "modes": modes}),
        ]
    )


def seed_range(text):
    """`A:B` is from A up to but not including B, and `A` is that seed alone."""
    first, _, end = text.partition(":")
    return range(int(first), int(end) if end else int(first) + 1)


if __name__ == "__main__":
    print(case_text(int(sys.argv[1])), end="")
