"""Computes references with NGSolve: SEED.toml and SEED.json in a folder, or those of given cases.

Each value is a quasi-static one plus its dispersion, which is the full-wave value less the
quasi-static one on the same grid. The slowly converging errors at edges cancel in that difference,
so it needs only coarse grids. Both parts are refined, and both add to the uncertainty.
"""

import argparse
import json
import time
from pathlib import Path

import columns
import numpy as np
from cases import case_text, seed_range
from full_wave import FullWave
from section import Section
from static import Solver

TARGET, LOSS_TARGET = 1e-4, 1e-3
FLOOR = 1e-6  # of any relative uncertainty
MOST_STATIC, MOST_FULL = 70_000, 35_000  # nodes of an optional refinement
SLOWEST_FALL = 0.75
LEAST_LIKENESS = 0.7  # below this, a mode is so mixed with the box's that its name is in doubt


def change(new, old):
    """For each mode, the differences of the columns that both have."""
    return [{k: a[k] - b[k] for k in a if k in b} for a, b in zip(new, old)]


def uncertainty(levels):
    """Half the last change, or the rest of its geometric series if that falls slowly. Errors
    usually fall eightfold a level, so the change before guards against two that agree by chance."""

    def rest(last, before):
        ratio = min(last / before, SLOWEST_FALL) if before > last else 0.5
        return max(last / 2, before / 50, last * ratio / (1 - ratio))

    last = change(levels[-1], levels[-2])
    before = change(levels[-2], levels[-3]) if len(levels) > 2 else last
    return [{k: rest(abs(a[k]), abs(b.get(k, 0))) for k in a} for a, b in zip(last, before)]


def excess(errors, rows):
    """The largest ratio of an error to its target, leaving out the peak."""
    return max(
        abs(error) / size / (LOSS_TARGET if columns.is_loss(name) else TARGET)
        for row, some in zip(rows, errors)
        for name, error in some.items()
        if name in columns.OF_GAMMA or not columns.degenerate(row, rows)
        if not name.startswith("peak") and (size := columns.scale(name, row))
    )


def solve(section, finer):
    statics, fulls, shifts = [], [], []
    guesses, likeness, refine_full = None, 1, True
    room, aim = (5, 0.01) if finer else (1, 1)
    for order in range(2, 8 if finer else 7):
        x, y = section.grid(order)
        nodes = len(x) * len(y) * order**2
        refine_full &= order < 4 or nodes < room * MOST_FULL
        optional = order > 4 and not refine_full
        if optional and (
            nodes > room * MOST_STATIC or excess(uncertainty(statics), statics[-1]) < 1.5 * aim
        ):
            break
        solver = Solver(section, order)
        squares, modes = solver.static()
        statics.append([solver.columns(*mode, static=True) for mode in zip(squares, modes)])
        if refine_full:
            guesses, modes, likeness = FullWave(solver).modes(
                squares if guesses is None else guesses, modes
            )
            fulls.append([solver.columns(*mode, static=False) for mode in zip(guesses, modes)])
            shifts.append(change(fulls[-1], statics[-1]))
            if order == 2:  # too coarse to trust to more than a quarter
                doubts = [{k: v / 4 for k, v in shift.items()} for shift in shifts[0]]
            else:
                doubts = uncertainty(shifts)
            refine_full = excess(doubts, fulls[-1]) > max(0.5, nodes / 8000) / room**2

    # Whether a conductor's current includes its displacement current is a matter of definition.
    ambiguity = max(
        [0]
        + [
            section.k0**2 / abs(q)
            for r in section.regions
            if r.thickness and (q := r.screening(section.omega))
        ]
    )
    modes = []  # losses converge less regularly than the rest, and get twice the uncertainty
    for static, shift, *parts in zip(statics[-1], shifts[-1], uncertainty(statics), doubts):
        values = {k: static[k] + shift[k] for k in shift if all(k in part for part in parts)}
        transverse = values.pop("peak_transverse", 0)
        if not all(k in values for k in columns.Z0):
            values = {k: v for k, v in values.items() if k not in columns.OF_CURRENT}
        errors = {
            k: sum(abs(part[k]) for part in parts) * (2 if columns.is_loss(k) else 1)
            + columns.scale(k, values) * (FLOOR + 2 * ambiguity * (k in columns.OF_CURRENT))
            for k in values
        }
        if columns.PEAK in values:
            # The transverse current that charges a corner is infinite there, though slowly so.
            errors[columns.PEAK] = 2 * errors[columns.PEAK] + 50 * abs(transverse)
            if errors[columns.PEAK] > 0.02 * values[columns.PEAK]:
                del values[columns.PEAK], errors[columns.PEAK]
        dispersion = abs(columns.gamma(shift) / columns.gamma(values))
        modes.append({"dispersion": dispersion, "values": values, "uncertainties": errors})
    return {
        "method": "full-wave" if len(shifts) > 1 else "quasi-static",
        "static_order": len(statics) + 1,
        "full_wave_order": len(shifts) + 1,
        "likeness": float(likeness),
        "doubtful": bool(likeness < LEAST_LIKENESS),
        "modes": modes,
    }


def cost(section):
    x, y = section.grid(4)
    return len(x) * len(y) * (1 + len(section.signals))


def write_reference(text, path, finer):
    start = time.process_time()
    try:
        result = solve(Section(text), finer)
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        print(f"{path.stem}: no reference: {error}", flush=True)
        return
    path.with_suffix(".part").write_text(json.dumps({**result, "case": text}, indent=1))
    path.with_suffix(".part").replace(path)
    errors, values = ([mode[k] for mode in result["modes"]] for k in ("uncertainties", "values"))
    print(
        f"{path.stem}: {result['method']}, orders {result['static_order']} and "
        f"{result['full_wave_order']}, likeness {result['likeness']:.3f}, "
        f"dispersion {max(mode['dispersion'] for mode in result['modes']):.1e}, "
        f"{excess(errors, values):.2g} times the target, {time.process_time() - start:.1f} s",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=seed_range, default="0:420", metavar="A:B")
    parser.add_argument("--cases", type=Path, nargs="+", help="case files, in place of seeds")
    parser.add_argument("--finer", action="store_true", help="again, with five times the nodes")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    if options.cases:
        texts = {path.stem: path.read_text() for path in options.cases}
    else:
        texts = {seed: case_text(seed) for seed in options.seeds}
    for name, text in texts.items():
        (options.folder / f"{name}.toml").write_text(text)
    for name, text in sorted(texts.items(), key=lambda item: cost(Section(item[1]))):
        path = options.folder / f"{name}.json"
        if options.finer or not path.exists() or json.loads(path.read_text())["case"] != text:
            write_reference(text, path, options.finer)


if __name__ == "__main__":
    main()
