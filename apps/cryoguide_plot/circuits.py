"""A circuit's S-parameters over frequency or on a Smith chart, with any measurement laid over."""

from __future__ import annotations

import copy
import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .curve_styles import CurveStyles
from .curves import UNCONVERGED, draw_columns, swept_key
from .labels import Unit, literal, quantity, readable_unit, warn
from .overlaps import reveal_hidden
from .request import InputError, Request, choose
from .result import Array, Result, read_measured
from .rows import Rows, select_rows
from .smith import draw_smith_grid
from .style import new_figure

# The ending of each figure's columns, and the name of its axis.
OVER_FREQUENCY = {
    "db": ("db", "Magnitude"),
    "phase": ("degrees", "Phase"),
    "delay": ("group_delay_s", "Group delay"),
}
RESONANCE = "resonant_frequency_hz"
RESONANCE_COLUMNS = (RESONANCE, "q_loaded", "q_internal", "q_coupling")
MOST_ENTRIES = 7  # drawn by default
MOST_CLOSE_VIEWS = 3
NARROW = 1 / 300  # of the span: a narrower resonance is a mere spike
CLOSE_WIDTHS = 4.0  # on each side, in half-power widths
MOST_SHIFT = 0.02  # relative: how far from a solved resonance the measured one is looked for
LEAST_FEATURE = 0.1  # in |S|: a lesser dip or peak may be noise
DB_RANGE = 120.0  # a null may be as deep as round-off
MEASURED = {"marker": ".", "markersize": 2.5, "linestyle": "", "alpha": 0.6}


def draw_circuit(result: Result, request: Request) -> Figure:
    rows = select_rows(result, request)
    figure = choose("--figure", request.figure or "db", [*OVER_FREQUENCY, "smith", "resonances"])
    if request.column is not None:
        columns = [choose("--column", name, result.units) for name in request.column.split(",")]
    elif figure == "resonances":
        columns = [RESONANCE, *filter(rows.has, RESONANCE_COLUMNS[1:3])]
    else:
        return _draw_entries(rows, figure, request)
    _refuse_unused(("--entries", request.entries), ("--measured", request.measured))
    of_resonances = set(columns) <= set(RESONANCE_COLUMNS)
    return draw_columns(_resonances(rows) if of_resonances else rows, columns, request)


def _draw_entries(rows: Rows, figure: str, request: Request) -> Figure:
    entries = _entries(rows.result, figure, request)
    against = "frequency_hz" if rows.varies("frequency_hz") else None
    if request.against is not None or against is None:
        against = swept_key(rows, request)
    long = _by_entry(rows, entries)
    measured = _measurement(request, entries)
    if figure == "smith":
        return _draw_smith(long, against or "frequency_hz", measured, request)
    ending, name = OVER_FREQUENCY[figure]
    if against != "frequency_hz":
        _refuse_unused(("--measured", request.measured))
        return draw_columns(long.where(long["sampling"] != "added"), [f"s_{ending}"], request)
    if not long.has(f"s_{ending}"):
        raise InputError(f"{rows.result.path}: these entries of S are zero in the chosen rows")
    return _draw_over_frequency(long, ending, name, measured, request)


def _refuse_unused(*options: tuple[str, object]) -> None:
    for option, value in options:
        if value is not None:
            raise InputError(f"{option}: serves only figures of S over frequency")


def _entries(result: Result, figure: str, request: Request) -> list[str]:
    """By default, what the first port sends to each; or on a Smith chart, its reflection."""
    known = [name[:-5] for name in result.columns if re.fullmatch(r"s[\d_]+_real", name)]
    if request.entries is not None:
        named = (choose("--entries", name, known) for name in request.entries.split(","))
        return list(dict.fromkeys(named))
    from_first = known[: round(len(known) ** 0.5)]
    if figure == "smith":
        return from_first[:1]
    return (from_first if figure == "db" else from_first[1:] or from_first)[:MOST_ENTRIES]


def _by_entry(rows: Rows, entries: list[str]) -> Rows:
    """The rows once for each entry, which `pair` names, with its values as s_db and so on."""
    source = rows.result
    long = copy.copy(source)
    kept = [name for name in source.columns if not re.match(r"s\d", name)]
    long.columns = {name: np.tile(rows[name], len(entries)) for name in kept}
    long.columns["pair"] = np.repeat([entry.upper() for entry in entries], len(rows.indices))
    long.units = dict(source.units)
    for ending in ("real", "imag", "db", "degrees", "group_delay_s"):
        long.columns[f"s_{ending}"] = np.concatenate([rows[f"{e}_{ending}"] for e in entries])
        long.units[f"s_{ending}"] = source.units[f"{entries[0]}_{ending}"]
    return Rows(long, np.arange(len(long.columns["pair"])))


def _resonances(rows: Rows) -> Rows:
    """The rows that hold one, numbered as modes within each circuit."""
    if not rows.has(RESONANCE):
        raise InputError(f"{rows.result.path}: the chosen rows hold no resonance")
    found = rows.where(np.isfinite(rows[RESONANCE]))
    numbered = copy.copy(rows.result)
    numbered.columns = dict(rows.result.columns)
    names = np.full(len(numbered.columns.pop("frequency_hz")), "", object)
    for circuit in found.split(["parameter", "parameter2", "temperature_k"]):
        names[circuit.indices] = [f"Resonance {n + 1}" for n in range(len(circuit.indices))]
    numbered.columns["mode"] = names.astype(str)
    return Rows(numbered, found.indices)


def _measurement(request: Request, entries: list[str]) -> dict[str, dict[str, Array]]:
    """For each entry that was measured, the values by their columns' endings."""
    if request.measured is None:
        return {}
    table = read_measured(request.measured)
    found = {}
    for entry in entries:
        values = {
            name[len(entry) + 1 :]: table[name]
            for name in table
            if name[: len(entry) + 1] == f"{entry}_"
        }
        if values:
            found[entry.upper()] = _completed({"frequency": table["frequency_hz"], **values})
    if not found:
        raise InputError(f"--measured: the file holds none of {', '.join(entries)}")
    return found


def _completed(values: dict[str, Array]) -> dict[str, Array]:
    """With all that follows from the parts that are given."""
    with np.errstate(divide="ignore", invalid="ignore"):
        if "real" in values and "imag" in values:
            s = values["real"] + 1j * values["imag"]
            values |= {"magnitude": abs(s), "degrees": np.angle(s, deg=True)}
        if "magnitude" in values:
            values["db"] = 20 * np.log10(values["magnitude"])
        if "db" in values and "degrees" in values:
            s = 10 ** (values["db"] / 20) * np.exp(1j * np.radians(values["degrees"]))
            values |= {"real": s.real, "imag": s.imag}
        if "degrees" in values and len(values["frequency"]) > 1:
            turns = np.unwrap(np.radians(values["degrees"])) / (2 * np.pi)
            values["group_delay_s"] = -np.gradient(turns, values["frequency"])
    return values


class _Curves:
    """Draws the same curves and measurement on any axes."""

    def __init__(self, rows: Rows, against: str, measured: dict[str, dict[str, Array]]) -> None:
        self.rows, self.measured = rows, measured
        keys = [key for key in rows.varying() if key != against]
        self.styles = CurveStyles(rows, keys)
        self.curves = [each.where(np.argsort(each[against])) for each in rows.split(keys)]
        self._lines: dict[Axes, list[Line2D]] = {}

    def draw(self, axes: Axes, x: tuple[str, float, Unit], y: tuple[str, Unit]) -> list[Line2D]:
        """`x` is a column's ending, its origin and its unit. Returns the marks to explain."""

        def points(values: Rows | dict[str, Array], prefix: str) -> tuple[Array, Array]:
            along = "frequency_hz" if prefix and x[0] == "frequency" else prefix + x[0]
            return (values[along] - x[1]) / x[2].size, values[prefix + y[0]] / y[1].size

        colours = {}
        for curve in self.curves:
            style = self.styles.of(curve)
            if len(curve.indices) < 8:
                style["marker"] = style["marker"] or "o"
            else:
                style["markevery"] = 0.1
            self._lines.setdefault(axes, []).extend(axes.plot(*points(curve, "s_"), **style))
            colours[curve["pair"][0]] = style["color"]
        marks = []
        missed = self.rows.where(self.rows["status"] == "unconverged")
        if len(missed.indices):
            marks += axes.plot(*points(missed, "s_"), label="unconverged", **UNCONVERGED)
        drawn = {name: it for name, it in self.measured.items() if x[0] in it and y[0] in it}
        if self.measured and not drawn:
            warn("--measured: the file lacks what this figure shows")
        for name, values in drawn.items():
            colour = colours[name] if len(self.curves) == len(colours) > 1 else "k"
            axes.plot(*points(values, ""), color=colour, zorder=1.5, **MEASURED)
        return marks

    def reveal_hidden(self) -> None:
        for axes, lines in self._lines.items():
            reveal_hidden(axes, lines)


def _explain(axes: Axes, curves: _Curves, marks: list[Line2D], request: Request) -> None:
    if request.measured is not None:
        name = literal(request.measured_name or "measured")
        marks = [*marks, Line2D([], [], color="0.2", label=name, **MEASURED | {"markersize": 5})]
    curves.styles.explain(axes, marks)


def _draw_over_frequency(
    rows: Rows, ending: str, name: str, measured: dict[str, dict[str, Array]], request: Request
) -> Figure:
    curves = _Curves(rows, "frequency_hz", measured)
    narrow = _narrow_resonances(rows)
    views = _close_views(narrow, {key: it for key, it in measured.items() if ending in it})
    tiers = 1 + max((tier for tier, _ in views), default=0)
    figure = new_figure(rows.title(), height=1.6 + 1.9 * tiers, width=6.2)
    grid = figure.add_gridspec(tiers, max(len(narrow), 1))
    frequencies, values = rows["frequency_hz"], rows[f"s_{ending}"]
    y_unit = readable_unit(rows.result.units[f"s_{ending}"], float(np.nanmax(abs(values))))
    x_unit = readable_unit("Hz", float(np.median(frequencies)))
    whole = figure.add_subplot(grid[0, :])
    marks = curves.draw(whole, ("frequency", 0.0, x_unit), (ending, y_unit))
    whole.set_xlim(frequencies.min() / x_unit.size, frequencies.max() / x_unit.size)
    whole.set(xlabel=x_unit.label("Frequency"), ylabel=y_unit.label(name))
    if request.scale == "log":
        whole.set_xscale("log")
    if ending == "db" and whole.get_ylim()[0] < np.nanmax(values) - DB_RANGE:
        whole.set_ylim(np.nanmax(values) - DB_RANGE, np.nanmax(values) + 0.04 * DB_RANGE)
    whole.grid(True)
    _explain(whole, curves, marks, request)
    for (tier, place), (centre, reach, title) in views.items():
        axes = figure.add_subplot(grid[tier, place])
        unit = readable_unit("Hz", reach)
        curves.draw(axes, ("frequency", centre, unit), (ending, y_unit))
        if tier > 1:  # the solved curves are far off resonance here, and would set the height
            for line in axes.lines[: len(curves.curves)]:
                line.remove()
        axes.set_xlim(-reach / unit.size, reach / unit.size)
        _fit_height(axes)
        axes.set_xlabel(unit.label(f"From {quantity(centre, 'Hz', digits=7)}"))
        axes.set_ylabel(y_unit.label(name) if place == 0 else "")
        axes.set_title(title)
        axes.grid(True)
    curves.reveal_hidden()
    return figure


def _narrow_resonances(rows: Rows) -> list[tuple[float, float]]:
    """Centres and widths, if the rows are of one circuit and it has few."""
    if set(rows.varying()) - {"pair", "frequency_hz"}:
        return []
    first = rows.split(["pair"])[0]
    widths = first[RESONANCE] / first["q_loaded"]
    narrow = widths < NARROW * np.ptp(first["frequency_hz"])
    return list(zip(first[RESONANCE][narrow], widths[narrow]))[:MOST_CLOSE_VIEWS]


def _close_views(
    narrow: list[tuple[float, float]], measured: dict[str, dict[str, Array]]
) -> dict[tuple[int, int], tuple[float, float, str]]:
    """Centre, reach and title by place in the grid. A measured resonance that lies outside the
    view of the solved one gets a view below it, at the same scale."""
    views = {}
    centres = [centre for centre, _ in narrow]
    for place, (centre, width) in enumerate(narrow):
        reach = CLOSE_WIDTHS * width
        views[1, place] = centre, reach, f"Loaded Q {centre / width:,.0f}"
        found = _measured_resonance(centre, centres, measured)
        if found is not None and abs(found - centre) > reach:
            views[2, place] = found, reach, f"Measured, {100 * (found / centre - 1):+.2g}% away"
    return views


def _measured_resonance(
    centre: float, centres: list[float], measured: dict[str, dict[str, Array]]
) -> float | None:
    """The greatest dip or peak that is near this centre, and no nearer to another."""
    found, greatest = None, LEAST_FEATURE
    for values in (each for each in measured.values() if "db" in each):
        frequencies = values["frequency"]
        nearest = abs(frequencies[:, None] - np.array(centres)).min(axis=1)
        near = abs(frequencies - centre) <= np.minimum(nearest, MOST_SHIFT * centre)
        near &= ~np.isnan(values["db"])
        if near.any():
            magnitudes = 10 ** (values["db"][near] / 20)
            heights = abs(magnitudes - np.median(magnitudes))
            if heights.max() > greatest:
                found, greatest = float(frequencies[near][heights.argmax()]), heights.max()
    return found


def _fit_height(axes: Axes) -> None:
    left, right = axes.get_xlim()
    points = np.concatenate([line.get_xydata() for line in axes.lines])
    seen = points[(points[:, 0] >= left) & (points[:, 0] <= right), 1]
    seen = seen[np.isfinite(seen)]
    if len(seen) and np.ptp(seen) > 0:
        axes.set_ylim(seen.min() - 0.05 * np.ptp(seen), seen.max() + 0.05 * np.ptp(seen))


def _draw_smith(
    rows: Rows, against: str, measured: dict[str, dict[str, Array]], request: Request
) -> Figure:
    curves = _Curves(rows, against, measured)
    figure = new_figure(rows.title(), height=5.0, width=5.5)
    axes = figure.subplots()
    draw_smith_grid(axes)
    plain = Unit("", 1.0)
    marks = curves.draw(axes, ("real", 0.0, plain), ("imag", plain))
    for end, marker in ((0, "o"), (-1, "s")) if rows.varies(against) else ():
        ends = np.array([(it["s_real"][end], it["s_imag"][end]) for it in curves.curves])
        label = curves.curves[0].where(np.array([end])).describe([against])
        marks += axes.plot(*ends.T, marker, color="k", markerfacecolor="none", label=label)
    _explain(axes, curves, marks, request)
    curves.reveal_hidden()
    legend = axes.get_legend()
    if legend is not None:  # beside the chart, which fills its square
        labels = [text.get_text() for text in legend.get_texts()]
        handles = getattr(legend, "legend_handles", None) or legend.legendHandles
        axes.legend(handles, labels, loc="upper left", bbox_to_anchor=(0.95, 1))
    return figure
