"""Runs cryoguide on random guides, and compares each row with a direct solve at a tight tolerance.

The exit status is 1 if a number is outside the two rows' errors, or a run gives no rows.
"""

import argparse
import collections
import shlex
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cases import seed_range
from columns import used_errors
from compare import Run
from guide_cases import guide_case


def check(seed, options):
    """A seed's two runs, and for each error of each row the share that is used."""
    text, flags, tight = guide_case(seed)
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder) / f"{seed}.toml"
        case.write_text(text)
        command = [*shlex.split(options.program), "sweep", str(case), "--format", "csv"]
        run = Run(seed, "asked", [*command, *flags], options.timeout)
        direct = ["--tolerance", str(tight), "--sweep", "direct"]
        judge = Run(seed, "tight", [*command, *direct], 3 * options.timeout)
    best = {(row["frequency_hz"], row["mode"]): row for row in judge.solved}
    found = []
    for row in run.solved:
        where = f"seed {seed} {row['mode']} at {row['frequency_hz']:.6g} Hz ({row['method']})"
        other = best.get((row["frequency_hz"], row["mode"]))
        if other is None and judge.rows:
            found.append(("mode", float("inf"), where))
        elif other and "unconverged" not in (row["status"], other["status"]):
            found += [(error, used, where) for error, used in used_errors(row, other).items()]
    return (run, judge), found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help='such as build/cryoguide, or "mpirun -n 2 build/cryoguide"')
    parser.add_argument("--seeds", type=seed_range, default="0:600", metavar="A:B")
    parser.add_argument("--jobs", type=int, default=1, metavar="N")
    parser.add_argument("--timeout", type=float, default=60, help="seconds; thrice when tight")
    options = parser.parse_args()

    counts, worst, failed = collections.defaultdict(collections.Counter), {}, []
    with ThreadPoolExecutor(options.jobs) as pool:
        results = pool.map(lambda seed: check(seed, options), options.seeds)
        for seed, (runs, found) in zip(options.seeds, results):
            for run in runs:
                statuses = [run.failure] if run.failure else [row["status"] for row in run.rows]
                counts[run.label].update(statuses)
                if run.failure or (run is runs[0] and "unconverged" in statuses):
                    print(f"{run.name}: {run.failure or 'unconverged'}. {run.message}")
            own = {error: (used, where) for error, used, where in sorted(found)}
            for error, (used, where) in own.items():
                worst[error] = max(worst.get(error, (0, "")), (used, where))
                if used > 1:
                    print(f"{where}: {error} is exceeded {used:.3g} times")
            if any(used > 1 for _, used, _ in found) or any(run.failure for run in runs):
                failed.append(seed)
            sys.stdout.flush()

    print("\nRows by status, and runs that gave none")
    for label, count in counts.items():
        print(f"  {label}:", ", ".join(f"{number} {kind}" for kind, number in count.items()))
    print("Worst ratios of distance to allowed error")
    for error, (used, where) in sorted(worst.items()):
        print(f"  {error:20}{used:10.3g}  {where}")
    print(f"{len(failed)} of {len(options.seeds)} seeds failed:", *failed)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
