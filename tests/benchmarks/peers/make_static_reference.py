"""Writes reference/PROBLEM.csv for 200 geometries, from two resolutions that must agree.

make_static_reference.py PROBLEM...
"""

import csv
import sys

import with_ngsolve_static
from problems import FOLDER
from static_lines import FAMILIES
from static_worker import solve_family

sys.path.append(str(FOLDER))
from accuracy import by_place, largest_error  # noqa: E402

PLACES = (0, 73, 199)  # the ends, and no simple fraction of the range
AGREEMENT = 5e-4  # a sixth of the tightest accuracy that is asked for
PLANS = {"qubit-200": ("LCZp", ("parameter",)), "bus-200": ("RLGC", ("parameter", "row", "column"))}


def solved_rows(family, order):
    """Each geometry gets a mesh of its own."""
    setting = {"order": order, "smallest": 0.5, "growth": 3, "layers": 3, "layer_ratio": 0.2}
    entry = {"electric": setting, "magnetic": setting}
    for place in PLACES:
        yield from solve_family(with_ngsolve_static, family, family.values[[place]], entry)[0]


def write_reference(problem):
    symbols, keys = PLANS[problem]
    coarse, fine = (by_place(solved_rows(FAMILIES[problem], order), keys) for order in (4, 5))
    found = {symbol: largest_error(symbol, coarse, fine) for symbol in symbols}
    print(problem, found)
    if max(found.values()) > AGREEMENT:
        sys.exit(f"{problem} has not converged")
    columns = [name for name in next(iter(fine.values())) if name not in ("rank", "frequency_hz")]
    with (FOLDER / "reference" / f"{problem}.csv").open("w", encoding="utf-8") as table:
        writer = csv.writer(table, lineterminator="\n")
        writer.writerow([*columns, "source"])
        for row in fine.values():
            cells = (row[name] for name in columns)
            writer.writerow([*(c if isinstance(c, str) else f"{c:.9g}" for c in cells), "ngsolve"])


if __name__ == "__main__":
    for name in sys.argv[1:]:
        write_reference(name)
