"""Seeded random waveguides. `python guide_cases.py SEED` prints one as a case file."""

import math
import sys

from cases import LIGHT, Draw, table

WIDTH = 22.86  # mm; the fields scale, so one width stands for all
SIDES = "left", "right", "bottom", "top"
# For each kind of section, a tolerance well below its default that it can still reach.
TIGHT = {"hollow": 1e-9, "round": 1e-10, "slabs": 1e-8, "rod": 1e-7, "ridge": 1e-5}


def millimetres(*values):
    return [f"{value:.3f} mm" for value in values]


def wall(draw, materials):
    kind = draw.pick("pec", "copper", "copper", "conductor", "impedance", "impedance")
    name = f"wall{len(materials)}"
    if kind == "conductor":
        materials[name] = {"model": kind, "conductivity": f"{draw.log(1e4, 1e9):g} S/m"}
    elif kind == "impedance":
        ohms = {"resistance": draw.log(1e-7, 0.3), "reactance": draw.log(1e-3, 6)}
        materials[name] = {"model": kind} | {key: f"{value:g} ohm" for key, value in ohms.items()}
    return name if name in materials else kind


def dielectric(draw, materials):
    name = f"dielectric{len(materials)}"
    materials[name] = {"model": "dielectric", "permittivity": draw.log(1.5, 12)}
    materials[name]["loss_tangent"] = draw.pick(0, draw.log(1e-7, 1e-2))
    return name


def regions_of(kind, draw, height, materials):
    def span(size):
        start = 0.6 * draw.random()
        return millimetres(size * draw.pick(0, start), size * (start + 0.05 + 0.3 * draw.random()))

    if kind == "slabs":
        across = {"x": span(WIDTH), "y": millimetres(0, height)}
        along = {"x": millimetres(0, WIDTH), "y": span(height)}
        return [{"material": dielectric(draw, materials), **draw.pick(across, along)}]
    if kind == "rod":
        centre = millimetres(*(size * (0.35 + 0.3 * draw.random()) for size in (WIDTH, height)))
        (radius,) = millimetres(height * draw.log(0.05, 0.3))
        return [{"material": dielectric(draw, materials), "centre": centre, "radius": radius}]
    if kind == "ridge":
        material = draw.pick("pec", dielectric(draw, materials))
        depth = millimetres(0, height * draw.log(0.1, 0.8))
        return [{"material": material, "x": span(WIDTH), "y": depth}]
    return []


def guide_case(seed):
    """A seed's case file, the options of its run, and the tolerance of the run that judges it."""
    draw, materials = Draw(seed), {}
    kind = draw.pick(*["hollow"] * 5, "round", "slabs", "slabs", "rod", "ridge")
    height = round(WIDTH * draw.pick(1, 0.5, *[draw.log(0.15, 1)] * 6), 3)
    size = dict(zip(("width", "height"), millimetres(WIDTH, height)))
    walls = {"all": wall(draw, materials)}
    if kind == "round":
        size = {"radius": f"{WIDTH / 2} mm"}
    else:
        walls |= {side: wall(draw, materials) for side in SIDES if draw.chance(0.2)}
    if kind in ("hollow", "round") and draw.chance(0.25):
        size["fill"] = dielectric(draw, materials)
    regions = regions_of(kind, draw, height, materials)

    densest = max((each.get("permittivity", 1) for each in materials.values()), default=1)
    cutoff = LIGHT / (2e-3 * WIDTH * math.sqrt(densest) ** (1 if "fill" in size else 0.5))
    start = draw.log(0.6 * cutoff, 3 * cutoff)
    points = draw.pick(1, 3, 9) if kind in ("rod", "ridge") else draw.pick(1, 5, 21, 41)
    band = f"{start:g}Hz" + (f":{start * draw.log(1.05, 2):g}Hz:{points}" if points > 1 else "")
    text = [
        f"# Seed {seed}: {kind}.\n",
        table("[guide]", size),
        table("[walls]", walls),
        *(table(f"[materials.{name}]", keys) for name, keys in materials.items()),
        *(table("[[regions]]", region) for region in regions),
        table("[sweep]", {"frequency": band, "modes": draw.pick(1, 1, 2, 3, 5)}),
    ]
    options = ["--tolerance", f"{draw.log(30 * TIGHT[kind], 1e-2):g}"] if draw.chance(0.4) else []
    return "".join(text), options, TIGHT[kind]


if __name__ == "__main__":
    case, options, _ = guide_case(int(sys.argv[1]))
    print(f"{case}\n# Options: {' '.join(options) or 'none'}")
