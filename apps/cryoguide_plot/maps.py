"""A field on a plane, as colour and arrows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from .boundaries import regions_at
from .labels import Unit, readable_unit
from .result import Array, Fields, Geometry, Window
from .ticks import SpacedTicks

QUANTITIES = {  # the name, unit and colour map of each
    "E": ("|E|", "V/m", "inferno"),
    "H": ("|H|", "A/m", "viridis"),
    "J": ("|J|", "A/m²", "magma"),
    "K": ("|K|", "A/m", "cividis"),
    "loss": ("Loss density", "W/m³", "magma"),
    **{f"E{axis}": (f"|E{axis}|", "V/m", "viridis") for axis in "xyz"},
    **{f"H{axis}": (f"|H{axis}|", "A/m", "viridis") for axis in "xyz"},
}
PIXELS = 400
LOG_RANGE = 1e3


def interpolate(values: Array, points: Array, wanted: Array, axis: int = -1) -> Array:
    """Linear along one axis. A point given twice is a jump."""
    upper = np.clip(np.searchsorted(points, wanted), 1, len(points) - 1)
    step = points[upper] - points[upper - 1]
    t = np.clip((wanted - points[upper - 1]) / np.where(step > 0, step, np.inf), 0, 1)
    along_last = np.moveaxis(values, axis, -1)
    return np.moveaxis(along_last[..., upper - 1] * (1 - t) + along_last[..., upper] * t, -1, axis)


def cell_centres(start: float, stop: float, count: int = PIXELS) -> Array:
    return start + (np.arange(count) + 0.5) * (stop - start) / count


def sample(fields: Fields, values: Array, window: Window) -> Array:
    """From the stored points, which are the last two axes, to the window's pixels."""
    x, y = cell_centres(window.x0, window.x1), cell_centres(window.y0, window.y1)

    def on_pixels(stored: Array) -> Array:
        return interpolate(interpolate(stored, fields.y, y, -2), fields.x, x)

    pixels = on_pixels(values)
    if fields.geometry.curved_blocks is None:
        return pixels
    # The grid crosses the outlines, so each pixel takes from the points of its own material alone.
    of_points = _materials_at(fields.geometry, fields.x, fields.y)
    of_pixels = _materials_at(fields.geometry, x, y)
    for material in np.unique(of_pixels):
        weights = on_pixels((of_points == material).astype(float))
        own = (of_pixels == material) & (weights > 0)
        sums = on_pixels(values * (of_points == material))
        pixels[..., own] = sums[..., own] / weights[own]
    return pixels


def _materials_at(geometry: Geometry, x: Array, y: Array) -> Array:
    """A number for the material at each point of a grid; −1 beyond a round wall."""
    names = [region.material for region in geometry.regions]
    of_regions = np.array([*(1 + names.index(name) for name in names), 0])  # the fill is last
    numbers: Array = of_regions[regions_at(geometry, x, y[:, None])]
    if (radius := geometry.radius) is not None:
        numbers[np.hypot(x - radius, y[:, None] - radius) > radius] = -1
    return numbers


def magnitude(vectors: Array) -> Array:
    return np.asarray(np.linalg.norm(vectors, axis=0))


def crest(fields: Fields, symbol: str) -> complex:
    """exp(jωt) when the transverse field is greatest; for H, the nearest such moment to E's."""
    weights = np.outer(np.gradient(fields.y), np.gradient(fields.x))
    phase = complex(np.exp(-0.5j * np.angle(np.sum(weights * fields.vectors[symbol][:2] ** 2))))
    return -phase if symbol != "E" and (phase / crest(fields, "E")).real < 0 else phase


@dataclass(frozen=True)
class Canvas:
    """Axes that show `window` in `unit`."""

    axes: Axes
    window: Window
    unit: Unit

    @property
    def shape(self) -> float:
        """Height over width, as drawn."""
        return float(self.axes.get_box_aspect() or self.window.height / self.window.width)

    def image(self, pixels: Array, colour_map: str, norm: colors.Normalize) -> AxesImage:
        w = self.window
        extent = np.array([w.x0, w.x1, w.y0, w.y1]) / self.unit.size
        aspect = self.axes.get_aspect()
        return self.axes.imshow(
            pixels, cmap=colour_map, norm=norm, origin="lower", extent=extent, aspect=aspect
        )

    def colour_bar(self, image: AxesImage, label: str, above: bool = False) -> None:
        """Attached to the axes, so that it is as long as the picture at any aspect."""
        gap = 0.025 / max(self.shape, 0.25)  # as a share of the height
        bounds = (0, 1 + gap, 1, 1.2 * gap) if above else (1.03, 0, 0.03, 1)
        bar = self.axes.figure.colorbar(
            image,
            cax=self.axes.inset_axes(bounds),
            label=label,
            orientation="horizontal" if above else "vertical",
            ticklocation="top" if above else "right",
        )
        if not isinstance(image.norm, colors.LogNorm):
            bar.locator = SpacedTicks(ticker.MaxNLocator(4))
            return
        bar.formatter = ticker.FormatStrFormatter("%g")
        bar.minorformatter = ticker.NullFormatter()
        is_narrow = image.norm.vmax < 300 * image.norm.vmin
        bar.locator = SpacedTicks(ticker.LogLocator(subs=(1, 3) if is_narrow else (1,)))

    def colour(
        self,
        strength: Array,
        symbol: str,
        scale: str | None,
        above: bool = False,
        floor: float = 0.0,
        where: Array | None = None,
    ) -> bool:
        """Draws the magnitude, by default on a log scale if it has sharp peaks. Says if so.

        The scale reaches at least to `floor`, and suits the pixels that `where` picks.
        """
        name, si_unit, colour_map = QUANTITIES[symbol]
        judged = strength[where] if where is not None and where.any() else strength
        peak = max(strength.max(), floor) or 1.0
        has_peaks = strength.max() > max(4 * np.percentile(judged, 90), floor)
        logarithmic = scale == "log" or (scale is None and has_peaks)
        unit = readable_unit(si_unit, peak)
        top = peak / unit.size
        least = np.clip(np.percentile(judged, 10) / unit.size, top / LOG_RANGE, top / 20)
        norm = colors.LogNorm(least, top) if logarithmic else colors.Normalize(0, top)
        image = self.image(np.maximum(strength / unit.size, norm.vmin), colour_map, norm)
        self.colour_bar(image, unit.label(name), above)
        return bool(logarithmic)

    def arrows(self, vectors: Array, peak: float, logarithmic: bool, across: int = 20) -> None:
        """Draws two real components over the colours, unless negligible beside `peak`."""
        w = self.window
        columns = max(3, round(across / max(self.shape, 1.0)))
        # An even count keeps arrows off the centre line, where a strip often lies.
        rows = 2 * max(1, round(columns * self.shape / 2))
        i, j = (cell_centres(0, PIXELS, count).astype(int) for count in (columns, rows))
        u, v = vectors[:, j][:, :, i]
        length = np.hypot(u, v)
        if length.max() <= 1e-6 * peak:
            return
        if logarithmic:
            decades = np.log10(np.maximum(length / length.max(), 1 / LOG_RANGE))
            relative = 1 + decades / np.log10(LOG_RANGE)
        else:  # the odd arrow at a sharp corner must not dwarf the rest
            relative = np.minimum(length / max(np.percentile(length, 98), 0.3 * peak), 1)
        factor = np.where(relative < 0.08, np.nan, relative) / np.maximum(length, 1e-300)
        image = self.axes.images[-1]
        on_bright = image.norm(image.get_array()[j][:, i].ravel()) > 0.6
        self.axes.quiver(
            cell_centres(w.x0, w.x1)[i] / self.unit.size,
            cell_centres(w.y0, w.y1)[j] / self.unit.size,
            u * factor,
            v * factor,
            pivot="middle",
            scale=1.1 * columns,
            scale_units="width",
            width=0.075 / columns,
            headwidth=4,
            headlength=4,
            headaxislength=3.6,
            color=np.where(on_bright, "black", "white"),
        )
