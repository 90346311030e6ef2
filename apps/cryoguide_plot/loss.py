"""Where the power is lost: in which parts, inside resolved conductors, and along surfaces."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .boundaries import in_conductors
from .currents import draw_profile
from .labels import literal, warn
from .maps import Canvas, cell_centres, magnitude, sample
from .request import InputError, Request
from .result import Array, Fields, Window
from .section import frame, outline_regions, panel_shape
from .style import new_figure
from .surface_curves import plot_on_surfaces
from .windows import central_span, conductor_window, requested_window

ROUND_OFF = 1e-9  # of |ρ|: the stored E and J cannot show a smaller real part
SHOWN_LOSS = 0.99  # of that inside conductors; the rest spreads far along wide grounds
LEAST_SHARE = 1e-4  # that gets a bar
MOST_SHARES = 12  # bars, of the greatest


def draw_loss(fields: Fields, title: str, request: Request) -> Figure:
    """One row for each kind of loss that the mode has."""
    shares = {name: share for name, share in fields.loss_shares.items() if share >= LEAST_SHARE}
    shares = dict(sorted(shares.items(), key=lambda each: -each[1])[:MOST_SHARES])
    density = volume_loss_density(fields)
    heights = {}  # in inches
    if any(surface.loss_density.any() for surface in fields.surfaces):
        heights["surfaces"] = 2.7
    if density.any():
        window = requested_window(fields.geometry, request) or _lossy_window(fields, density)
        heights |= {"section": 0.6 + 4.2 * min(panel_shape(window), 0.6), "profile": 2.0}
    if not heights and not shares:
        raise InputError(
            "the result holds no loss for this mode; --figure current-density shows its currents"
        )
    if not heights:
        warn(
            "the conductors lose too little to draw, and the result stores only the shares of "
            "other losses; that in a dielectric follows |E|², which --figure fields shows"
        )
    if shares:
        heights["shares"] = 0.6 + 0.18 * len(shares)
    figure = new_figure(title, 0.3 + sum(heights.values()))
    grid = figure.add_gridspec(len(heights), height_ratios=list(heights.values()))
    places = dict(zip(heights, grid))
    if "surfaces" in places:
        plot_on_surfaces(
            places["surfaces"], fields, request, "Loss density", "W/m²", lambda s: s.loss_density
        )
    if "section" in places:
        section, profile = (figure.add_subplot(places[row]) for row in ("section", "profile"))
        _draw_inside(section, profile, fields, density, window, request)
    if "shares" in places:
        _draw_shares(figure.add_subplot(places["shares"]), shares)
    return figure


def volume_loss_density(fields: Fields) -> Array:
    """½ Re(ρ) |J|² at the stored points, in W/m³.

    On a conductor's surface J is that inside, but E is the mean of both sides. So ρ = E/J is taken
    from the strongest component of J, which runs along the surface, where the sides agree.
    """
    if "J" not in fields.vectors:
        return np.zeros((len(fields.y), len(fields.x)))
    strongest = abs(fields.vectors["J"]).argmax(axis=0)[np.newaxis]
    e, j = (np.take_along_axis(fields.vectors[symbol], strongest, 0)[0] for symbol in "EJ")
    rho = np.divide(e, j, out=np.zeros_like(e), where=j != 0)
    resistivity = np.where(rho.real > ROUND_OFF * abs(rho), rho.real, 0)
    return np.asarray(resistivity * magnitude(fields.vectors["J"]) ** 2 / 2)


def _through_conductors(fields: Fields, density: Array, window: Window, along_x: bool) -> Array:
    """The integral across the window at each stored x, or else y, in W/m²."""
    x, y = fields.x, fields.y
    if along_x:
        inside = in_conductors(fields.geometry, x, (y[1:] + y[:-1]) / 2)
        steps = np.diff(np.clip(y, window.y0, window.y1))
    else:
        inside = in_conductors(fields.geometry, (x[1:] + x[:-1]) / 2, y).T
        steps, density = np.diff(np.clip(x, window.x0, window.x1)), density.T
    return np.asarray(steps @ (inside * (density[1:] + density[:-1]) / 2))


def _lossy_window(fields: Fields, density: Array) -> Window:
    box = fields.geometry.box
    (x0, x1), (y0, y1) = (
        central_span(points, _through_conductors(fields, density, box, along_x), SHOWN_LOSS)
        for points, along_x in ((fields.x, True), (fields.y, False))
    )
    return conductor_window(Window(x0, x1, y0, y1), box)


def _draw_inside(
    section: Axes, profile: Axes, fields: Fields, density: Array, window: Window, request: Request
) -> None:
    canvas = Canvas(section, window, frame(section, window))
    x, y = cell_centres(window.x0, window.x1), cell_centres(window.y0, window.y1)
    inside = in_conductors(fields.geometry, x, y)
    canvas.colour(sample(fields, density, window) * inside, "loss", request.scale, where=inside)
    outline_regions(section, fields.geometry, window, canvas.unit)
    values = _through_conductors(fields, density, window, window.is_wide)
    draw_profile(profile, canvas, fields, values, "Loss per area", "W/m²", request.scale)


def _draw_shares(axes: Axes, shares: dict[str, float]) -> None:
    percentages = 100 * np.array(list(shares.values()))
    bars = axes.barh(range(len(shares)), percentages, height=0.6)
    axes.bar_label(bars, [f"{each:.3g}" for each in percentages], padding=2, fontsize=7)
    axes.set_yticks(range(len(shares)), map(literal, shares))
    axes.set(xlabel="Share of the whole loss (%)", ylim=(len(shares) - 0.4, -0.6))
    axes.margins(x=0.1)
