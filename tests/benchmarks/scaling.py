"""Measures parallel efficiency and growth with size, and predicts sweeps on 1,000 ranks.

Prints the tables of docs/cluster.md. Needs two idle cores; --small only tries the script.
"""

from __future__ import annotations

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rank_costs import RankCosts, rank_costs

PROGRAM = os.environ.get("CRYOGUIDE", str(Path(__file__).resolve().parents[2] / "build/cryoguide"))
ENVIRONMENT = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
SWEEP = "sweep --guide WR-90 --wall ybco --temperature 77K".split()
ORDER_2 = [*SWEEP, "--order", "2", "--no-symmetry", "--sweep", "direct"]
PREDICTED_RANKS = 1000
# Assumed, not measured: a busy metadata server of NFS or Lustre, and a launch on many nodes.
FILE_OPERATION_SECONDS = 1e-3
LAUNCH_SECONDS = 5.0
# As in src/run/dispenser.cpp.
MEAN_WAIT_SECONDS = 0.5e-3
BATCH_SECONDS = PREDICTED_RANKS * 200e-6

# Runs one rank, and leaves its peak resident memory in KiB in the file peak-PID.
MEASURE_RANK = """
import os, resource, subprocess, sys
status = subprocess.call(sys.argv[1:], close_fds=False)
with open(f"peak-{os.getpid()}", "w") as file:
    print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=file)
sys.exit(status)
"""


@dataclass
class Run:
    seconds: float
    megabytes: float  # the ranks' peaks, summed
    output: str


def measure(arguments: Sequence[str], ranks: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        words = ["mpirun", "-n", str(ranks), sys.executable, "-c", MEASURE_RANK, PROGRAM]
        start = time.perf_counter()
        done = subprocess.run(
            [*words, *arguments, "-o", "out.h5", "--format", "csv", "--columns", "unknowns"],
            cwd=folder,
            env=ENVIRONMENT,
            capture_output=True,
            text=True,
            check=False,
        )
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(done.stderr)
        peaks = sum(int(file.read_text()) for file in Path(folder).glob("peak-*"))
        return Run(seconds, peaks * 1024 / 1e6, done.stdout)


def print_table(header: str, rows: Sequence[str]) -> None:
    print(f"| {header} |", "|" + "---|" * (header.count("|") + 1), sep="\n")
    print(*(f"| {row} |" for row in rows), "", sep="\n", flush=True)


def direct_sweep(points: int, ranks: int) -> float:
    return measure([*ORDER_2, "--grid", "60x30", "--points", str(points)], ranks).seconds


def efficiency(least_seconds: float) -> tuple[float, float]:
    """Returns the time of a run of one point, and that of each further point."""
    first = direct_sweep(1, 1)
    points, alone = 1, first
    while alone < least_seconds or points == 1:
        each = max(alone - first, 0.01) / points
        points = max(points + 1, min(8 * points, math.ceil(1.2 * least_seconds / each)))
        alone = direct_sweep(points, 1)
    paired = direct_sweep(points, 2)
    print_table(
        "Points | 1 rank | 2 ranks | Efficiency",
        [f"{points} | {alone:.1f} s | {paired:.1f} s | {alone / (2 * paired):.0%}"],
    )
    return first, (alone - first) / (points - 1)


def growth(grids: Sequence[str]) -> None:
    solve = [*ORDER_2, "--freq", "10GHz", "--ranks-per-solve", "2"]
    small, large = (measure([*solve, "--grid", grid], 2) for grid in grids)
    rows = [
        f"{grid} | {float(run.output.split()[1]):,.0f} | {run.seconds:.1f} s | "
        f"{run.megabytes:,.0f} MB"
        for grid, run in zip(grids, (small, large))
    ]
    ratios = f"{large.seconds / small.seconds:.1f} | {large.megabytes / small.megabytes:.1f}"
    print_table("Grid | Unknowns | Time | Memory of both ranks", [*rows, f"Ratio | | {ratios}"])


def costs_on_rank_0(rank_counts: Sequence[int], sizes: Sequence[int]) -> dict:
    """By ranks and points, of an adaptive sweep, whose quick points ask most of rank 0."""
    costs = {
        (ranks, points): rank_costs([PROGRAM, *SWEEP, "--points", str(points)], ranks, ENVIRONMENT)
        for points in sizes
        for ranks in rank_counts
    }
    print_table(
        "Points | Ranks | Messages | Of them requests | Bytes | File operations | Answering | "
        "Listening | Finishing",
        [
            f"{points:,} | {ranks} | {cost.messages:,} | {cost.requests:,} | "
            f"{cost.bytes / 1e6:.2f} MB | {cost.files} | {cost.answering * 1e3:.1f} ms | "
            f"{cost.listening * 1e3:.0f} ms | {cost.finishing * 1e3:.0f} ms"
            for (ranks, points), cost in costs.items()
        ],
    )
    return costs


def prediction(first: float, each: float, costs: dict[tuple[int, int], RankCosts]) -> None:
    (few, small), (many, large) = min(costs), max(costs)
    row = (costs[few, large].finishing - costs[few, small].finishing) / (large - small)
    more, fewer = costs[many, small], costs[few, small]
    files = (more.files - fewer.files) / (many - few)
    rank = max(more.finishing - fewer.finishing, 0.0) / (many - few)
    answer = costs[many, large].answering / costs[many, large].requests
    print_table(
        "Start and first point, t1 | Further point, tp | Row, tr | Rank, tk | "
        "File operations a rank, f | Answer, ta",
        [
            f"{first:.2f} s | {each * 1e3:.1f} ms | {row * 1e6:.1f} µs | {rank * 1e3:.2f} ms | "
            f"{files:.1f} | {answer * 1e6:.0f} µs"
        ],
    )

    def predicted(points: int, point: float) -> str:
        ranks = PREDICTED_RANKS
        waiting = (MEAN_WAIT_SECONDS + answer) / max(point, BATCH_SECONDS)
        solving = first + math.ceil(points / ranks) * point * (1 + waiting)
        serial = points * row + ranks * (rank + files * FILE_OPERATION_SECONDS)
        total = LAUNCH_SECONDS + solving + serial
        alone = first + points * (point + row)
        return f"{points:,} | {point:.2g} s | {total:,.0f} s | {alone / (ranks * total):.0%}"

    sweeps = [(100_000, each), (1_000_000, each), (10_000, 10.0), (100_000, 1.0), (100_000, 10.0)]
    print_table(
        f"Points | Each | Predicted time on {PREDICTED_RANKS:,} ranks | Predicted efficiency",
        [predicted(*sweep) for sweep in sweeps],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="use sizes that take seconds")
    small = parser.parse_args().small
    first, each = efficiency(2.0 if small else 20.0)
    growth(("32x16", "100x50") if small else ("316x158", "1000x500"))
    sizes = ((2, 4), (200, 2_000)) if small else ((2, 8, 32), (10_000, 100_000))
    prediction(first, each, costs_on_rank_0(*sizes))


if __name__ == "__main__":
    main()
