"""Times the quasi-static peer on one problem at one setting, and prints the result as JSON.

static_worker.py ngsolve PROBLEM SETTING, where SETTING is an entry of settings.toml as JSON.
"""

import importlib
import json
import statistics
import sys

from meshing import Setting
from static_lines import FAMILIES
from worker import clocks, peak_megabytes

SINGLE_REPEATS = 5  # of a single geometry, which is too quick to time once


def solve_family(peer, family, values, entry):
    """From nothing to all rows. The one mesh is made for the middle geometry."""
    settings = (Setting(**entry[name]) for name in ("electric", "magnetic"))
    solver = peer.Solver(family.line(statistics.median(values)), *settings)
    rows = []
    for value in values:
        line = family.line(value)
        if len(values) > 1:
            solver.move_to(line)
        point = {"frequency_hz": line.frequency, "parameter": value}
        rows += [point | row for row in solver.rows(line)]
    return rows, solver.unknowns


def measure(peer, family, entry):
    solve_family(peer, family, family.values[:1], entry)  # first calls are start-up
    spent = []
    for _ in range(SINGLE_REPEATS if len(family.values) == 1 else 1):
        before = clocks()
        rows, unknowns = solve_family(peer, family, family.values, entry)
        spent.append(clocks() - before)
    wall, cpu = map(statistics.median, zip(*spent, strict=True))
    orders = f"orders {entry['electric']['order']} and {entry['magnetic']['order']}"
    return {
        "version": peer.VERSION,
        "setting": f"{orders}, {unknowns:,} unknowns",
        "seconds": {"wall": wall, "cpu": cpu},
        "megabytes": peak_megabytes(),
        "points": len(rows),
        "timed_points": len(rows),
        "rows": rows,
    }


def main(peer_name, problem, entry):
    peer = importlib.import_module(f"with_{peer_name}_static")
    print(json.dumps(measure(peer, FAMILIES[problem], json.loads(entry))))


if __name__ == "__main__":
    main(*sys.argv[1:])
