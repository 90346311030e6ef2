"""The benchmark's cases, and how a result is judged against the reference values."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
COLUMNS = {"α": "alpha_np_per_m", "β": "beta_rad_per_m", "Z": "z_pv_ohm"}
OURS = "cryoguide"
PEERS = {"dolfinx": "DOLFINx", "ngsolve": "NGSolve", "femwell": "femwell", "tidy3d": "Tidy3D"}


@dataclass(frozen=True)
class Target:
    title: str
    problem: str  # names the reference values and the peers' task
    arguments: tuple  # cryoguide's, up to the number of frequencies
    points: int  # in each band
    accuracy: dict  # the relative error allowed, by symbol
    tolerances: tuple  # cryoguide's settings, cheapest first
    speed_up: int  # over the fastest peer

    def command(self, tolerance, times_the_points=1):
        *words, last = self.arguments
        count = self.points * times_the_points
        return [*words, f"{last}{count}", "--tolerance", f"{tolerance:g}", "--format", "csv"]

    def errors(self, rows):
        """The largest relative errors among the rows that have a reference value."""
        references = reference_rows(self.problem)
        pairs = [(row, references[key]) for row in rows if (key := self.place(row)) in references]
        return {
            symbol: max(relative_error(*pair, COLUMNS[symbol]) for pair in pairs)
            for symbol in self.accuracy
        }

    def shortfall(self, errors):
        """The worst error over the error allowed: at most 1 when the accuracy is reached."""
        return max(errors[symbol] / allowed for symbol, allowed in self.accuracy.items())

    def place(self, row):
        names = (row["guide"], row["wall"]) if self.problem == "guides" else ("", "")
        return (*names, round(float(row["frequency_hz"])))


def reference_rows(problem):
    with (FOLDER / "reference" / f"{problem}.csv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table))
    return {(row["guide"], row["wall"], round(float(row["frequency_hz"]))): row for row in rows}


def relative_error(row, reference, column):
    error = abs(float(row[column] or 0) / float(reference[column]) - 1)
    return math.inf if math.isnan(error) else error


def sweep(problem, band, *options):
    return ("sweep", str(FOLDER / "cases" / f"{problem}.toml"), *options, "--freq", f"{band}:")


def wr90(title, method, speed_up):
    arguments = sweep("wr90", "8GHz:16GHz", "--sweep", method)
    return Target(title, "wr90", arguments, 1001, {"α": 1e-7}, (1e-2, 1e-4, 1e-5, 1e-7), speed_up)


TARGETS = {
    "wr90": wr90("WR-90 with film walls", "adaptive", speed_up=30),
    "wr90-direct": wr90("WR-90, `--sweep direct`", "direct", speed_up=3),
    "guides": Target(
        "Every standard guide, film and copper",
        "guides",
        ("table", "--guide=all", "--wall=ybco,copper", "--temperature=77K", "--points="),
        points=101,
        accuracy={"α": 1e-6},
        tolerances=(1e-4, 3e-5, 1e-5, 1e-6),
        speed_up=30,
    ),
    "finline": Target(
        "WR-28 finline",
        "finline",
        sweep("finline", "26.5GHz:40GHz"),
        points=201,
        accuracy={"β": 1e-4, "Z": 1e-3},
        tolerances=(1e-2, 1e-3, 3e-4, 1e-4),
        speed_up=20,
    ),
    "coplanar": Target(
        "YBCO coplanar line",
        "coplanar",
        sweep("coplanar", "10MHz:1GHz"),
        points=101,
        accuracy={"β": 1e-3, "α": 5e-3},
        tolerances=(3e-2, 1e-2, 5e-3, 1e-3),
        speed_up=20,
    ),
}
