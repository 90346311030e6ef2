"""Reads a result file into plain arrays. No other module knows the HDF5 layout.

`cryoguide plot` has already checked the file's version and its table, but not its fields.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .labels import quantity
from .line_names import SIDES
from .request import InputError
from .stored_case import read_case

Array = NDArray[Any]

NAME_COLUMNS = (
    "guide",
    "wall",
    "mode",
    "status",
    "peaks",
    "solved_name",
    "row",
    "column",
    "sampling",
)
VARIED_ATTRIBUTES = {"parameter": "varied", "parameter2": "varied2"}
SPEED_OF_LIGHT = 299792458.0  # m/s


@dataclass(frozen=True)
class Window:
    x0: float
    x1: float
    y0: float
    y1: float

    @staticmethod
    def spanning(windows: list[Window]) -> Window:
        return Window(
            min(each.x0 for each in windows),
            max(each.x1 for each in windows),
            min(each.y0 for each in windows),
            max(each.y1 for each in windows),
        )

    @property
    def width(self) -> float:
        return self.x1 - self.x0

    @property
    def height(self) -> float:
        return self.y1 - self.y0

    @property
    def size(self) -> float:
        return max(self.width, self.height)

    @property
    def thickness(self) -> float:
        return min(self.width, self.height)

    @property
    def is_wide(self) -> bool:
        return self.width >= self.height

    @property
    def centre(self) -> tuple[float, float]:
        return (self.x0 + self.x1) / 2, (self.y0 + self.y1) / 2


@dataclass(frozen=True)
class Region:
    name: str
    material: str
    conducts: bool
    bounds: Window
    is_ground: bool  # if it conducts
    outline: Array | None = None  # a row x, y for each point round what is no rectangle


@dataclass(frozen=True)
class Geometry:
    box: Window
    walls: list[str]  # left, right, bottom, top
    regions: list[Region]
    grid_x: Array
    grid_y: Array
    blocks: Array | None  # a row x0, x1, y0, y1 for each block of the starting mesh
    voltage: Array | None  # x0, y0, x1, y1
    curved_blocks: Array | None = None  # in a round or sloped section, the points round each
    radius: float | None = None  # of a round wall


@dataclass(frozen=True)
class Surface:
    name: str
    x: Array
    y: Array
    along: Array
    axial: Array
    loss_density: Array

    @property
    def horizontal(self) -> bool:
        return bool(np.ptp(self.x) >= np.ptp(self.y))

    @property
    def straight(self) -> bool:
        """Along x or y, in one direction."""
        return bool(
            min(np.ptp(self.x), np.ptp(self.y)) == 0 and (np.diff(self.position) >= 0).all()
        )

    @property
    def distance(self) -> Array:
        """From its first point."""
        return np.cumsum([0, *np.hypot(np.diff(self.x), np.diff(self.y))])

    @property
    def position(self) -> Array:
        return self.x if self.horizontal else self.y


@dataclass(frozen=True)
class Fields:
    x: Array
    y: Array
    vectors: dict[str, Array]  # E, H and perhaps J, each of shape (3, ny, nx)
    gamma: complex
    surfaces: list[Surface]  # the walls, then faces of regions
    geometry: Geometry
    loss_shares: dict[str, float]  # of the whole loss, for each part that has some

    @property
    def walls(self) -> list[Surface]:
        """The round one, or the left, right, bottom and top."""
        return self.surfaces[: _wall_count(self.geometry)]


class Result:
    """The table is read at once; fields and geometry on demand."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.columns: dict[str, Array] = {}
        self.units: dict[str, str] = {}
        with self._open() as file:
            self.command = _text(file.attrs.get("command", "sweep"))
            self.varied = {  # the name of what each of these columns holds
                column: _text(file.attrs[attribute])
                for column, attribute in VARIED_ATTRIBUTES.items()
                if attribute in file.attrs
            }
            self.case = read_case(_text(file.attrs.get("case", "")))
            self.field_rows = sorted(map(int, file.get("fields", ())))
            self.geometries = sorted(map(int, file.get("geometry", ())))
            if self.command != "preview":
                self._read_table(file["results"])

    def geometry(self, series: int) -> Geometry:
        with self._open() as file:
            return _read_geometry(file[f"geometry/{series}"], self.case.grounds)

    def fields(self, row: int) -> Fields:
        with self._open() as file:
            group = file[f"fields/{row}"]
            x, y = _read_axis(group["x"]), _read_axis(group["y"])
            vectors = {
                symbol: np.array([_read(group[symbol + axis], len(y), len(x)) for axis in "xyz"])
                for symbol in ("EHJ" if "Jx" in group else "EH")
            }
            surfaces = group["surfaces"]
            geometry = _read_geometry(
                file[f"geometry/{int(group.attrs['geometry'])}"], self.case.grounds
            )
            count = max(len(surfaces), _wall_count(geometry))
            return Fields(
                x,
                y,
                vectors,
                complex(self.columns["alpha_np_per_m"][row], self.columns["beta_rad_per_m"][row]),
                [_read_surface(surfaces[str(n)]) for n in range(count)],
                geometry,
                self._loss_shares(row, geometry),
            )

    def _loss_shares(self, row: int, geometry: Geometry) -> dict[str, float]:
        def value(column: str) -> float:
            return float(np.nan_to_num(self.columns[column][row])) if column in self.columns else 0

        def of_regions(conducts: bool) -> dict[str, float]:
            names = (each.name for each in geometry.regions if each.conducts == conducts)
            return {
                n: value("loss_share_" + n.replace("%", "%25").replace("/", "%2F")) for n in names
            }

        in_metal, in_dielectrics, radiated = (
            value(f"alpha_{part}_np_per_m") for part in ("wall", "dielectric", "radiation")
        )
        whole = in_metal + in_dielectrics + radiated
        if whole <= 0:
            return {}
        conductors, dielectrics = of_regions(True), of_regions(False)
        walls = {f"{side} wall": value(f"wall_loss_share_{side}") for side in SIDES}
        # A round wall and the fill have no columns, and take what the regions leave.
        if geometry.radius is not None:
            walls = {"round wall": in_metal / whole - sum(conductors.values())}
        fill = in_dielectrics / whole - sum(dielectrics.values())
        shares = walls | {"fill": fill, "radiation": radiated / whole}
        for name, share in (conductors | dielectrics).items():
            shares[f"region {name}" if name in shares else name] = share
        return {name: share for name, share in shares.items() if share > 0}

    @contextmanager
    def _open(self) -> Iterator[h5py.File]:
        try:
            with h5py.File(self.path, "r") as file:
                yield file
        except InputError:
            raise
        except Exception as error:  # damage surfaces as almost any type
            raise InputError(f"{self.path}: is damaged ({error})") from error

    def _read_table(self, group: h5py.Group) -> None:
        count = len(group["frequency_hz"])
        for name, dataset in group.items():
            if name in NAME_COLUMNS:
                self.columns[name] = np.array(_read_names(dataset), str).reshape(count)
            elif dataset.dtype.kind in "fiu":
                self.columns[name] = _intact(dataset).astype(float).reshape(count)
                self.units[name] = _text(dataset.attrs.get("units", ""))
        if count == 0:
            raise InputError(f"{self.path}: holds no rows")
        self._add_optical_columns()
        if "solved_name" in self.columns:
            self.varied["solved_value"] = str(self.columns["solved_name"][0])
        if self.command == "matrices":
            pairs = zip(self.columns["row"], self.columns["column"])
            self.columns["pair"] = np.array([f"{row}, {column}" for row, column in pairs])
        if "polarization" in self.columns:
            turned = zip(self.columns["mode"], self.columns["polarization"] == 2)
            self.columns["mode"] = np.array(
                [name + " turned" * bool(is_second) for name, is_second in turned]
            )
        if self.command == "circuit":
            return
        changing = {"width", "height", "radius"} & set(self.varied.values())
        self.columns["guide"] = np.array([_fixed_size(g, changing) for g in self.columns["guide"]])

    def _add_optical_columns(self) -> None:
        """Matrices and earlier results lack them."""
        self.columns.setdefault("wavelength_m", SPEED_OF_LIGHT / self.columns["frequency_hz"])
        self.units.setdefault("wavelength_m", "m")
        if "effective_index" not in self.columns and "effective_permittivity" in self.columns:
            size = np.sqrt(self.columns["effective_permittivity"])
            self.columns["effective_index"] = np.copysign(size, self.columns["beta_rad_per_m"])
            self.units["effective_index"] = ""


def read_measured(path: Path) -> dict[str, Array]:
    """The table that `cryoguide plot` makes of a measurement, by rising frequency."""
    table = np.sort(
        np.genfromtxt(path, delimiter=",", names=True).reshape(-1), order="frequency_hz"
    )
    return {name: table[name] for name in table.dtype.names or ()}


def _fixed_size(guide: str, changing: set[str]) -> str:
    """A size such as 22.86x10.16mm less what changes along a curve, so that the curve is whole."""
    if "radius" in changing:
        return ""
    size = re.fullmatch(r"([\d.e+-]+)x([\d.e+-]+)([mu]m)", guide)
    if size is None or not changing:
        return guide
    unit = 1e-3 if size[3] == "mm" else 1e-6  # which may change along the curve
    return "".join(
        f"{side} {quantity(float(value) * unit, 'm', digits=10)}"
        for side, value in zip(("width", "height"), size.groups())
        if side not in changing
    )


def _wall_count(geometry: Geometry) -> int:
    return 4 if geometry.radius is None else 1


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _read_names(dataset: h5py.Dataset) -> list[str]:
    return [_text(value) for value in _intact(dataset)]


def _read(dataset: h5py.Dataset, *shape: int) -> Array:
    values = _intact(dataset)
    if values.shape != shape or not np.isfinite(values).all():
        raise ValueError(f"{dataset.name} does not hold finite numbers of shape {shape}")
    return values


def _intact(dataset: h5py.Dataset) -> Array:
    values: Array = dataset[()]
    if "crc32" in dataset.attrs and dataset.attrs["crc32"] != zlib.crc32(values.tobytes()):
        raise ValueError(f"{dataset.name} does not match its checksum")
    return values


def _read_axis(dataset: h5py.Dataset) -> Array:
    values = _read(dataset, len(dataset))
    if (np.diff(values) < 0).any() or values[0] == values[-1]:
        raise ValueError(f"{dataset.name} does not increase")
    return values


def _read_blocks(dataset: h5py.Dataset) -> Array:
    values = _read(dataset, len(dataset), 4)
    if (values[:, 0::2] >= values[:, 1::2]).any():
        raise ValueError(f"{dataset.name} holds a block of no area")
    return values


def _read_surface(group: h5py.Group) -> Surface:
    count = len(group["x"])
    arrays = (_read(group[name], count) for name in ("x", "y", "along", "axial", "loss_density"))
    return Surface(_text(group.attrs["name"]), *arrays)


def _touches_conducting_wall(bounds: Window, box: Window, walls: list[str]) -> bool:
    distances = (bounds.x0, box.x1 - bounds.x1, bounds.y0, box.y1 - bounds.y1)
    return any(gap < 1e-9 * box.size and wall != "pmc" for gap, wall in zip(distances, walls))


def _read_geometry(group: h5py.Group, grounds: list[str]) -> Geometry:
    names, materials, kinds = (
        _read_names(group[f"region_{key}"]) for key in ("name", "material", "kind")
    )
    bounds = _read(group["region_bounds"], len(names), 4)
    box = Window(0.0, float(group.attrs["width"]), 0.0, float(group.attrs["height"]))
    if not (0 < box.width < np.inf and 0 < box.height < np.inf):
        raise ValueError(f"{group.name} has no size")
    walls = _read_names(group["walls"])
    outlines: list[Array | None] = [None] * len(names)
    curved_blocks = None
    if "curved_blocks" in group:
        ends = np.cumsum(_read(group["region_outline_points"], len(names))).astype(int)
        points = _read(group["region_outlines"], ends.max(initial=0), 2)
        outlines = [part if len(part) else None for part in np.split(points, ends)]
        curved_blocks = _read(group["curved_blocks"], *group["curved_blocks"].shape[:2], 2)
    regions = []
    for n, name in enumerate(names):
        place = Window(*bounds[n])
        is_ground = name in grounds or _touches_conducting_wall(place, box, walls)
        regions.append(
            Region(name, materials[n], kinds[n] != "dielectric", place, is_ground, outlines[n])
        )
    return Geometry(
        box,
        walls,
        regions,
        _read_axis(group["grid_x"]),
        _read_axis(group["grid_y"]),
        _read_blocks(group["blocks"]) if "blocks" in group else None,
        _read(group["voltage"], 4) if "voltage" in group else None,
        curved_blocks,
        float(_read(group["radius"], 1)[0]) if "radius" in group else None,
    )
