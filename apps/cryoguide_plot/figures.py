"""The figures by name, and the one that suits a result best."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from . import cross_views, currents, long_views, loss
from .circuits import draw_circuit
from .curves import ATTENUATION, CUTOFF, draw_columns, swept_key
from .labels import warn
from .line_names import name_line
from .matrices import draw_matrices
from .request import InputError, Request, choose
from .result import Geometry, Result
from .rows import Rows, select_rows
from .section import draw_geometry

# Each panel shows the first of its columns that has values.
TABLE_FIGURES: dict[str, list[tuple[str, ...]]] = {
    "attenuation": [(ATTENUATION,)],
    "dispersion": [("beta_rad_per_m",), ("group_velocity_m_per_s", "alpha_np_per_m")],
    "impedance": [("z_pv_ohm", "z_pi_ohm", "wave_impedance_ohm")],
    "permittivity": [("effective_permittivity",)],
    "power": [("max_power_w",)],
    "cutoff": [(CUTOFF,)],
    "solved": [("solved_value",)],
}
FIELD_FIGURES = {
    "fields": cross_views.draw_fields,
    "components": cross_views.draw_components,
    "tilt": cross_views.draw_tilt,
    "top": long_views.draw_top,
    "side": long_views.draw_side,
    "wall-currents": long_views.draw_wall_currents,
    "current-density": currents.draw_current_density,
    "loss": loss.draw_loss,
}


def draw(result: Result, request: Request) -> Figure:
    if result.command == "circuit":
        _check_options("circuit", request)
        return draw_circuit(result, request)
    if request.entries is not None:
        raise InputError("--entries: only the result of a circuit has S-parameters")
    if result.command == "matrices":
        _check_options("matrices", request)
        return draw_matrices(result, request)
    if request.column is not None:
        rows = select_rows(result, request)
        columns = [choose("--column", name, result.units) for name in request.column.split(",")]
        return draw_columns(rows, columns, request)
    if request.figure is None:
        name = _best_figure(result, request)
    else:
        name = choose("--figure", request.figure, [*TABLE_FIGURES, *FIELD_FIGURES, "geometry"])
    _check_options(name, request)
    if name in TABLE_FIGURES:
        rows = select_rows(result, request)
        columns = [next(filter(rows.has, panel), panel[0]) for panel in TABLE_FIGURES[name]]
        return draw_columns(rows, columns, request)
    if name == "geometry" and result.command == "preview":
        return _draw_named_geometry(result, result.geometry(_series(result, request)), request)
    row = _first_row(select_rows(result, request, with_fields=True))
    fields = result.fields(row.indices[0])
    if name == "geometry":
        return _draw_named_geometry(result, fields.geometry, request)
    power = "1 var" if row["status"][0] == "evanescent" else "1 W"
    doubt = " (unconverged)" if row["status"][0] == "unconverged" else ""
    return FIELD_FIGURES[name](fields, f"{row.title()}, {power}{doubt}", request)


def _draw_named_geometry(result: Result, geometry: Geometry, request: Request) -> Figure:
    return draw_geometry(geometry, name_line(result.case, None, geometry.walls), request)


def _best_figure(result: Result, request: Request) -> str:
    if result.command == "preview":
        return "geometry"
    rows = select_rows(result, request)
    against = swept_key(rows, request)
    zooms = request.zoom is not None or request.window is not None
    wants_fields = zooms or against is None or result.command == "fields"
    if wants_fields and request.against is None and np.isin(rows.indices, result.field_rows).any():
        return "fields"
    if against is not None and rows.has("solved_value"):
        return "solved"
    if result.command == "modes" and rows.has(CUTOFF):
        return "cutoff"
    propagating = rows.where(rows["status"] != "evanescent")
    loss_spread = _spread(propagating, ATTENUATION)
    if against in result.varied and _spread(propagating, "z_pv_ohm") > loss_spread:
        return "impedance"
    return "attenuation" if loss_spread > 0 else "dispersion"


def _spread(rows: Rows, column: str) -> float:
    """The greatest positive value over the least; 0 if there is none."""
    values = rows[column][rows[column] > 0]
    return float(values.max() / values.min()) if len(values) else 0.0


def _check_options(figure: str, request: Request) -> None:
    is_curves = figure in (*TABLE_FIGURES, "matrices", "circuit")
    for option, value, applies in (
        ("--against", request.against, is_curves),
        ("--at", request.at, figure in ("top", "side")),
        (
            "--zoom",
            request.zoom or request.window,
            not is_curves and figure not in ("tilt", "wall-currents"),
        ),
    ):
        if value is not None and not applies:
            raise InputError(f"{option}: the figure '{figure}' has no use for it")


def _series(result: Result, request: Request) -> int:
    series = request.row or 0
    if series not in result.geometries:
        raise InputError(f"--row: the case has {len(result.geometries)} cross-sections, from 0")
    return series


def _first_row(rows: Rows) -> Rows:
    if len(rows.indices) > 1:
        warn(
            f"drawing row {rows.indices[0]}, the first of {len(rows.indices)} with fields; "
            "choose with --mode, --freq or --row"
        )
    return rows.where(np.array([0]))
