"""Runs cryoguide on the random lines, and reports each number that is outside its stated error.

The exit status is 1 if there is such a number, or a run hangs or crashes.
"""

import argparse
import collections
import contextlib
import csv
import itertools
import json
import math
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import columns
from cases import case_text, seed_range
from columns import ALPHA, BETA, gamma, scale, stated

ROUND_OFF = 1e-12
TEXT = "mode", "status", "warning", "peaks", "method"


def parse(row):
    """A row's filled cells, as numbers where they are such, and the names of its empty ones."""
    cells = {"empty": {name for name, text in row.items() if not text}}
    for name, text in row.items():
        with contextlib.suppress(ValueError):
            cells[name] = text if name in TEXT else float(text)
    if columns.Z0[0] not in row and all(k in cells for k in (columns.R, columns.L, ALPHA, BETA)):
        reactance = 2 * math.pi * cells["frequency_hz"] * cells[columns.L]
        z0 = complex(cells[columns.R], reactance) / gamma(cells)
        cells.update(zip(columns.Z0, (z0.real, z0.imag)))
    return cells


class Run:
    def __init__(self, seed, label, command, timeout):
        self.name, self.label = f"seed {seed} ({label})", label
        self.rows, self.failure, self.message = [], None, ""
        start, pipe = time.monotonic(), subprocess.PIPE
        with subprocess.Popen(
            command, stdout=pipe, stderr=pipe, text=True, start_new_session=True
        ) as process:
            try:
                output, errors = process.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)  # with any ranks that it started
                self.failure = "hung"
            else:
                self.rows = [parse(row) for row in csv.DictReader(output.splitlines())]
                self.message = "".join(errors.splitlines()[-1:])
                if not 0 <= process.returncode < 128:
                    self.failure = "crashed"
                elif not self.rows:
                    self.failure = "refused"
        self.seconds = time.monotonic() - start
        self.solved = [row for row in self.rows if ALPHA in row and BETA in row]


def matched(rows, others):
    """For each row, the index of its own among the others: the pairing that is closest in γ."""

    def distance(indices):  # α is counted apart, since it may be far below the error of β
        return sum(
            abs(gamma(row) / gamma(others[k]) - 1) ** 2
            + (0.01 * (row[ALPHA] - others[k][ALPHA]) / (row[ALPHA] + others[k][ALPHA] or 1)) ** 2
            for row, k in zip(rows, indices)
        )

    return min(itertools.permutations(range(len(others)), len(rows)), key=distance, default=())


def differences(row, truth, uncertainties, degenerate):
    """Yields each column, its distance over what is allowed, and a description."""
    for name, value in truth.items():
        if degenerate and name not in columns.OF_GAMMA:
            continue
        if name == columns.PEAK and "peak_error" not in row:
            continue
        if name in row:
            size, error = scale(name, truth), stated(name, row)
            allowed = (error + ROUND_OFF) * size + uncertainties[name]
            if name in (ALPHA, "attenuation_db_per_m", *columns.ALPHA_PARTS):
                allowed += 1e-16 * abs(gamma(truth))
            distance = abs(row[name] - value)
            ratio = distance / allowed if allowed else math.inf if distance else 0
            yield name, ratio, f"{row[name]:.8g} for {value:.8g}, stated error {error:.1e}"
        elif name in row["empty"] and value != 0 and not row.get("warning"):
            yield name, math.inf, f"empty with no warning, for {value:.8g}"


def against(run, label, modes):
    """Compares a run's ok rows with modes, which are pairs of values and their uncertainties."""
    truths = [values for values, _ in modes]
    for row, k in zip(run.solved, matched(run.solved, truths)):
        if row["status"] == "ok":
            degenerate = columns.degenerate(truths[k], truths)
            for name, ratio, text in differences(row, *modes[k], degenerate):
                yield name, ratio, f"{run.name} {row['mode']} against {label}: {name} {text}"


def as_mode(row):
    """A tighter run's row as a reference. One that is not ok keeps its place but judges nothing."""
    names = [name for name in row if columns.family(name) in columns.STATED]
    if not all(name in row for name in (*columns.Z0, columns.R, columns.L, columns.G)):
        names = [name for name in names if name not in columns.OF_CURRENT]
    if "peak_error" not in row:
        names = [name for name in names if name != columns.PEAK]
    if row["status"] != "ok":
        return {name: row[name] for name in (ALPHA, BETA)}, dict.fromkeys((ALPHA, BETA), math.inf)
    return {k: row[k] for k in names}, {k: stated(k, row) * scale(k, row) for k in names}


def check(seed, options):
    """The runs of a seed, all their comparisons, and whether it has a reference."""
    text, modes = case_text(seed), None
    if options.references and (path := options.references / f"{seed}.json").exists():
        stored = json.loads(path.read_text())
        if stored["case"] == text and not stored["doubtful"]:
            modes = [(mode["values"], mode["uncertainties"]) for mode in stored["modes"]]
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder) / f"{seed}.toml"
        case.write_text(text)
        command = [*shlex.split(options.program), "sweep", str(case), "--format", "csv"]
        runs = [Run(seed, "default", command, options.timeout)]
        if not options.no_tight:
            runs.append(
                Run(seed, "tight", [*command, "--tolerance", options.tight], 3 * options.timeout)
            )
    found = []
    for run in runs:
        if run.rows and len(run.rows) != text.count('"TEM'):
            found.append(("modes", math.inf, f"{run.name} has {len(run.rows)} rows"))
        if modes:
            found += against(run, "the reference", modes)
        for row in run.solved:
            for name, defect, allowed in columns.identities(row) if row["status"] == "ok" else ():
                where = f"{run.name} {row['mode']}: {name} is off by {defect:.1e}"
                found.append((name, defect / (allowed + 1e-9), where))
    if len(runs) > 1:
        found += against(runs[0], "the tight run", [as_mode(row) for row in runs[1].solved])
    return runs, [(k, math.inf if math.isnan(r) else r, t) for k, r, t in found], modes is not None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help='such as build/cryoguide, or "mpirun -n 2 build/cryoguide"')
    parser.add_argument("--seeds", type=seed_range, default="0:420", metavar="A:B")
    parser.add_argument("--references", type=Path, metavar="FOLDER", help="from reference.py")
    parser.add_argument("--jobs", type=int, default=1, metavar="N")
    parser.add_argument("--no-tight", action="store_true", help="skip the tighter run")
    parser.add_argument("--tight", default="5e-5", help="the tighter run's tolerance")
    parser.add_argument("--timeout", type=float, default=60, help="seconds; thrice when tight")
    options = parser.parse_args()
    if options.references and not options.references.is_dir():
        parser.error(f"there is no folder {options.references}")

    counts, worst = collections.defaultdict(collections.Counter), {}
    every_run, wrong, unreferenced = [], [], []
    with ThreadPoolExecutor(options.jobs) as pool:
        results = pool.map(lambda seed: check(seed, options), options.seeds)
        for seed, (runs, found, referenced) in zip(options.seeds, results):
            every_run += runs
            for run in runs:
                statuses = [run.failure] if run.failure else [row["status"] for row in run.rows]
                counts[run.label].update(statuses)
                if set(statuses) != {"ok"}:
                    print(f"{run.name}: {', '.join(statuses)}. {run.message}")
            for name, ratio, text in found:
                name = columns.family(name)
                worst[name] = max(worst.get(name, (0, seed)), (ratio, seed))
                if ratio > 1:
                    print(f"{text}: ratio {ratio:.3g}")
            wrong += [seed] * any(ratio > 1 for _, ratio, _ in found)
            unreferenced += [seed] * (not referenced)
            sys.stdout.flush()

    print("\nRows by status, and runs that gave none")
    for label, count in counts.items():
        kinds = dict.fromkeys(("ok", "unconverged", "refused", "hung", *count))
        print(f"  {label}:", ", ".join(f"{count[kind]} {kind}" for kind in kinds))
    print("Worst ratios of distance to allowed error")
    for name, (ratio, seed) in sorted(worst.items(), key=lambda item: item[1], reverse=True):
        print(f"  {name:32}{ratio:10.3g}  seed {seed}")
    print("Slowest runs")
    for run in sorted(every_run, key=lambda run: -run.seconds)[:5]:
        print(f"  {run.name}: {run.seconds:.1f} s")
    print(f"{len(unreferenced)} seeds with no usable reference:", *unreferenced)
    print(f"{len(wrong)} of {len(options.seeds)} seeds with a wrong number:", *wrong)
    return int(bool(wrong) or any(run.failure in ("hung", "crashed") for run in every_run))


if __name__ == "__main__":
    sys.exit(main())
