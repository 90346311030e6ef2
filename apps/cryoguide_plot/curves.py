"""Columns of the table against frequency, temperature or a varied parameter."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .curve_styles import CurveStyles, setting_name
from .labels import Unit, literal, quantity, readable_unit
from .overlaps import reveal_hidden
from .request import InputError, Request, choose
from .result import Array
from .rows import Rows
from .scales import spans, value_scale
from .style import new_figure

ATTENUATION = "attenuation_db_per_m"
CUTOFF = "cutoff_frequency_hz"
COLUMN_NAMES = {
    ATTENUATION: "Attenuation",
    CUTOFF: "Cutoff frequency",
    "alpha_np_per_m": "Attenuation constant α",
    "beta_rad_per_m": "Phase constant β",
    "guide_wavelength_m": "Guide wavelength",
    "group_velocity_m_per_s": "Group velocity",
    "phase_velocity_m_per_s": "Phase velocity",
    "effective_permittivity": "Effective permittivity",
    "effective_index": "Effective index",
    "z_pv_ohm": "Power-voltage impedance",
    "z_pi_ohm": "Power-current impedance",
    "z_vi_ohm": "Voltage-current impedance",
    "wave_impedance_ohm": "Wave impedance",
    "resistance_ohm_per_m": "Resistance",
    "inductance_h_per_m": "Inductance",
    "kinetic_inductance_h_per_m": "Kinetic inductance",
    "conductance_s_per_m": "Conductance",
    "capacitance_f_per_m": "Capacitance",
    "z0_real_ohm": "Impedance, real part",
    "z0_imag_ohm": "Impedance, imaginary part",
    "near_end_crosstalk": "Near-end crosstalk",
    "far_end_crosstalk_s_per_m": "Far-end crosstalk",
    "max_power_w": "Power limit",
    "peak_electric_field_v_per_m": "Peak |E| at 1 W",
    "peak_magnetic_field_a_per_m": "Peak |H| at 1 W",
    "peak_current_density_a_per_m2": "Peak |J| at 1 W",
    "s_db": "Magnitude",
    "s_degrees": "Phase",
    "s_group_delay_s": "Group delay",
    "resonant_frequency_hz": "Resonant frequency",
    "q_loaded": "Loaded Q",
    "q_internal": "Internal Q",
    "q_coupling": "Coupling Q",
}
SWEPT = {
    "parameter": "parameter",
    "parameter2": "parameter2",
    "frequency": "frequency_hz",
    "temperature": "temperature_k",
    "wavelength": "wavelength_m",
}
MOST_BARS = 60
LETTER_ROOM = 0.025  # of the longest bar in a lone panel, for each letter of the text beside it
CROSS_OVER = {"marker": "o", "color": "k", "markerfacecolor": "none", "linestyle": ""}
UNCONVERGED = {"marker": "x", "color": "r", "linestyle": ""}
INDICATIVE = {"marker": "D", "color": "0.3", "markerfacecolor": "none", "linestyle": ""}
DOUBT_MARKS = {"unconverged": UNCONVERGED, "indicative": INDICATIVE}
FROM_PEAKS = ("peak_electric_", "peak_magnetic_", "peak_current_", "max_power_")


def draw_columns(rows: Rows, columns: list[str], request: Request) -> Figure:
    """One panel for each column: curves, or bars where nothing is swept."""
    for column in columns:
        if not rows.has(column):
            raise InputError(f"{rows.result.path}: {column} has no value in the chosen rows")
    against = swept_key(rows, request)
    if against is None:
        return _draw_bars(rows, columns, request)
    swept = "frequency_hz" if against == "wavelength_m" else against
    keys = [key for key in rows.varying() if key != swept]
    styles = CurveStyles(rows, keys)
    figure = new_figure(rows.title(), height=1.6 + 1.9 * len(columns), width=5.5)
    panels = figure.subplots(len(columns), sharex=True, squeeze=False)[:, 0]
    x_unit = _unit_of(rows, against)
    marks: dict[str, Line2D] = {}  # of all the panels, which share one legend
    charts = []
    for axes, column in zip(panels, columns):
        chart = _Chart(axes, against, x_unit, column, _unit_of(rows, column))
        charts.append((axes, [chart.add_curve(curve, styles) for curve in rows.split(keys)]))
        marks |= {mark.get_label(): mark for mark in chart.mark_doubts(rows)}
        if column == ATTENUATION and "wall" in keys:
            marks |= {mark.get_label(): mark for mark in chart.mark_cross_overs(rows, keys)}
        if styles.names_guides:
            chart.name_guides(rows)
        axes.set_ylabel(_value_label(rows, column, chart.y_unit))
        axes.set_yscale(**value_scale(rows, column, chart.y_unit, request))
        axes.grid(True)
    styles.explain(panels[0], list(marks.values()))
    panels[-1].set_xlabel(x_unit.label(setting_name(rows, against)))
    if spans(rows[against], 25) and rows[against].min() > 0 and not _evenly_spaced(rows[against]):
        panels[-1].set_xscale("log")
        if not spans(rows[against], 500):
            panels[-1].xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        panels[-1].xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    for axes, curves in charts:
        reveal_hidden(axes, curves)
    return figure


def swept_key(rows: Rows, request: Request) -> str | None:
    """The column for the horizontal axis: by default the one with most values in a guide."""
    guides = rows.split(["guide"])
    counts = {key: max(len(guide.split([key])) for guide in guides) for key in SWEPT.values()}
    if request.against is None:
        key = max(counts, key=counts.__getitem__)
        return key if counts[key] > 1 else None
    keys = {name: key for key, name in rows.result.varied.items() if key in counts} | SWEPT
    key = keys[choose("--against", request.against, keys)]
    if counts[key] == 1:
        raise InputError(f"--against: {request.against} does not vary in the chosen rows")
    return key


def cross_overs(x: Array, first: Array, second: Array) -> Iterator[tuple[float, float]]:
    """Where two positive curves cross, taking each as a power law between its points."""
    gap = np.log(first / second)
    apart = np.flatnonzero(abs(gap) > 1e-9)
    for i, j in zip(apart, apart[1:]):
        if gap[i] * gap[j] < 0:
            t = gap[i] / (gap[i] - gap[j])
            at = x[i] * (x[j] / x[i]) ** t if x[i] > 0 else x[i] + t * (x[j] - x[i])
            yield at, first[i] * (first[j] / first[i]) ** t


class _Chart:
    def __init__(self, axes: Axes, against: str, x_unit: Unit, column: str, y_unit: Unit) -> None:
        self.axes, self.against, self.column = axes, against, column
        self.x_unit, self.y_unit = x_unit, y_unit

    def points(self, rows: Rows) -> tuple[Array, Array]:
        ordered = rows.where(np.argsort(rows[self.against]))
        return ordered[self.against] / self.x_unit.size, ordered[self.column] / self.y_unit.size

    def add_curve(self, curve: Rows, styles: CurveStyles) -> Line2D:
        x, y = self.points(curve)
        style = styles.of(curve)
        if np.isfinite(y).sum() < (2 if styles.names_guides else 8):  # too few for a plain line
            style["marker"] = style["marker"] or "o"
        else:
            style["markevery"] = 0.1
        return self.axes.plot(x, y, **style)[0]

    def mark_doubts(self, rows: Rows) -> list[Line2D]:
        marks = []
        for doubt, applies in _doubts(rows, self.column).items():
            if applies.any():
                x, y = self.points(rows.where(applies))
                marks += self.axes.plot(x, y, label=doubt, **DOUBT_MARKS[doubt])
        return marks

    def mark_cross_overs(self, rows: Rows, keys: list[str]) -> list[Line2D]:
        found: list[tuple[float, float]] = []
        lossy = rows.where((rows["status"] == "ok") & (rows[self.column] > 0))
        for group in lossy.split(key for key in keys if key != "wall"):
            walls = map(self.points, group.split(["wall"]))
            for (x1, y1), (x2, y2) in itertools.combinations(walls, 2):
                x, in_first, in_second = np.intersect1d(x1, x2, return_indices=True)
                found += cross_overs(x, y1[in_first], y2[in_second])
        if not found:
            return []
        unit = rows.result.units[self.against]
        values = [quantity(x * self.x_unit.size, unit, digits=3) for x, _ in sorted(found)]
        named = list(dict.fromkeys(values))
        label = f"cross-over at {', '.join(named)}" if len(named) <= 3 else "cross-over"
        return list(self.axes.plot(*zip(*found), label=label, **CROSS_OVER))

    def name_guides(self, rows: Rows) -> None:
        """Above each guide's curves. With many, the names are upright and those that fit."""
        guides = rows.where(np.isfinite(rows[self.column])).split(["guide"])
        many = len(guides) > 10
        named: list[float] = []
        for guide in guides:
            x, y = self.points(guide)
            middle = float(np.median(x))
            if many and any(middle / 1.25 < other < middle * 1.25 for other in named):
                continue
            named.append(middle)
            self.axes.annotate(
                guide.describe(["guide"]),
                (middle, y.max()),
                xytext=(0, 3),
                textcoords="offset points",
                ha="center",
                va="bottom",
                fontsize=5.5 if many else 7,
                rotation=90 if many else 0,
            )
        self.axes.margins(y=0.12)


def _draw_bars(rows: Rows, columns: list[str], request: Request) -> Figure:
    keys = rows.varying() or ["mode"]
    labels = [row.describe(keys) for row in rows.split(keys)]
    if len(labels) > MOST_BARS:
        raise InputError(f"{len(labels)} bars will not fit; choose some with --mode or --guide")
    figure = new_figure(rows.title(), height=1.2 + 0.22 * len(labels), width=5.5)
    panels = figure.subplots(1, len(columns), sharey=True, squeeze=False)[0]
    for axes, column in zip(panels, columns):
        unit = _unit_of(rows, column)
        shown = Rows(rows.result, np.array([row.indices[0] for row in rows.split(keys)]))
        values = shown[column] / unit.size
        bars = axes.barh(range(len(labels)), np.nan_to_num(values), height=0.6)
        doubts = _doubts(shown, column)
        texts = [
            ", ".join([f"{value:.4g}", *(doubt for doubt in doubts if doubts[doubt][n])])
            if np.isfinite(value)
            else ""
            for n, value in enumerate(values)
        ]
        axes.bar_label(bars, texts, padding=2, fontsize=7)
        axes.set_xscale(**value_scale(rows, column, unit, request))
        axes.set_xlabel(_value_label(rows, column, unit))
        axes.margins(x=LETTER_ROOM * len(columns) * max(map(len, texts)))
        if column == CUTOFF and "frequency_hz" not in keys:
            frequency = rows["frequency_hz"][0] / unit.size
            axes.axvline(frequency, color="C1", zorder=0, label=rows.describe(["frequency_hz"]))
            axes.legend(loc="upper right")
    panels[0].set_yticks(range(len(labels)), labels)
    panels[0].invert_yaxis()
    return figure


def _indicative(rows: Rows, column: str) -> Array:
    """The rows whose value rests on a field read near an ideal edge, where it is infinite."""
    has_edge = rows["peaks"].astype(str) == "indicative"
    return np.asarray(has_edge & np.isfinite(rows[column]) & column.startswith(FROM_PEAKS))


def _all_indicative(rows: Rows, column: str) -> bool:
    return bool(_indicative(rows, column)[np.isfinite(rows[column])].all())


def _doubts(rows: Rows, column: str) -> dict[str, Array]:
    """The rows that need each mark. The axis says so instead if all are indicative."""
    return {
        "unconverged": rows["status"] == "unconverged",
        "indicative": _indicative(rows, column) & (not _all_indicative(rows, column)),
    }


def _value_label(rows: Rows, column: str, unit: Unit) -> str:
    label = unit.label(COLUMN_NAMES.get(column, literal(rows.result.varied.get(column, column))))
    return f"{label}\nindicative: ideal edge" if _all_indicative(rows, column) else label


def _unit_of(rows: Rows, column: str) -> Unit:
    values = rows[column]
    return readable_unit(rows.result.units[column], np.median(abs(values[np.isfinite(values)])))


def _evenly_spaced(values: Array) -> bool:
    steps = np.diff(np.unique(values))
    return bool(np.allclose(steps, steps[0], rtol=1e-6, atol=0))
