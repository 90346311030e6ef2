"""Times cryoguide beside its peers at equal accuracy, and prints the tables as Markdown."""

import argparse
import json
import os
import shutil
import subprocess
import sys
from dataclasses import asdict
from functools import partial
from pathlib import Path

from error_plot import write_plot
from measure import LONG_RUN, Result, SolverFailure, measure_cryoguide, measure_peer, peer_settings
from outcome import Outcome
from report import NAMES, report
from targets import BASELINE, FOLDER, OURS, PEERS, TARGETS

BUILD = FOLDER.parents[1] / "build"
ROUNDS = 5
TIMED_ONCE = 60  # s; a run this long averages over the drift by itself


def parse_arguments():
    parser = argparse.ArgumentParser(prog="tests/benchmarks/run.sh", description=__doc__)
    add = parser.add_argument
    add("--case", action="append", choices=TARGETS, help="only this case; may be repeated")
    add("--solver", action="append", choices=NAMES, help="only this solver; may be repeated")
    add("--baseline", metavar="PATH", help="another build of cryoguide, to time as a peer")
    add("--plot", type=Path, metavar="FILE", help="draw error against time: .png, .svg or .pdf")
    add("--clock", choices=("wall", "cpu"), default="wall", help="cpu suits a busy machine")
    add("--save-peers", type=Path, metavar="FILE", help="keep the peers' results, as JSON")
    add("--kept-peers", type=Path, metavar="FILE", help="use kept results; time cryoguide alone")
    add("--no-tenfold", action="store_true", help="skip the runs at ten times the points")
    add("--scaling", action="store_true", help="then run scaling.py, which uses every core")
    add(
        "--program",
        default=os.environ.get("CRYOGUIDE", str(BUILD / "cryoguide")),
        help="default: $CRYOGUIDE, or build/cryoguide",
    )
    add(
        "--peers-folder",
        type=lambda text: Path(text).resolve(),
        default=os.environ.get("CRYOGUIDE_PEERS", str(BUILD / "peers")),
        metavar="FOLDER",
        help="the peers' virtual environment; default: $CRYOGUIDE_PEERS, or build/peers",
    )
    options = parser.parse_args()
    if options.baseline and not shutil.which(options.baseline):
        parser.error(f"--baseline: {options.baseline} is not a program")
    if BASELINE in (options.solver or ()) and not (options.baseline or options.kept_peers):
        parser.error("--solver baseline needs --baseline PATH")
    wanted = {*(options.solver or NAMES), *([BASELINE] if options.baseline else [])}
    options.solver = [name for name in NAMES if name in wanted]
    options.case = options.case or list(TARGETS)
    if OURS in options.solver and not shutil.which(options.program):
        parser.error(f"{options.program} is not a program: build it, or give --program")
    if options.plot and options.plot.suffix not in (".png", ".svg", ".pdf"):
        parser.error(f"{options.plot} must end in .png, .svg or .pdf")
    for path in filter(None, (options.plot, options.save_peers)):
        if not os.access(path.parent, os.W_OK):
            parser.error(f"cannot write to the folder {path.parent}")
    try:
        return options, read_peer_results(options.kept_peers) if options.kept_peers else {}
    except (OSError, ValueError, TypeError, AttributeError) as error:
        parser.error(f"{options.kept_peers} is not a file from --save-peers: {error}")


def read_peer_results(path):
    saved = json.loads(path.read_text(encoding="utf-8"))
    return {key: [Result(**entry) for entry in entries] for key, entries in saved.items()}


def install_peers(options):
    if options.kept_peers:
        return
    rivals = {name for case in options.case for name in TARGETS[case].rivals}
    peers = [name for name in options.solver if name in PEERS and name in rivals]
    script = FOLDER / "peers" / "install.sh"
    if subprocess.run([script, options.peers_folder, *peers], stdout=sys.stderr).returncode:
        sys.exit("The peers could not be installed.")


def run_build(solver, program, outcome):
    target, measured = outcome.target, []
    for tolerance in target.tolerances:
        measured.append(measure_cryoguide(program, target, tolerance))
        outcome.results[solver] = measured
        if outcome.reached(measured[-1]) and outcome.seconds(measured[-1]) > LONG_RUN:
            break  # a tighter tolerance would only add a marker to the plot


def run_baseline(case, outcome, options, peer_results):
    key = f"{case} {BASELINE}"
    if options.baseline:
        run_build(BASELINE, options.baseline, outcome)
        peer_results[key] = list(outcome.results[BASELINE])
    elif key in peer_results:
        outcome.results[BASELINE] = list(peer_results[key])


def run_peer(peer, outcome, options, peer_results):
    key = f"{outcome.target.problem} {peer}"
    if key not in peer_results and not options.kept_peers:
        peer_results[key] = [
            measure_peer(peer, outcome.target, setting, options.peers_folder)
            for setting in peer_settings(peer, outcome.target.problem)
        ]
    if key in peer_results:
        outcome.results[peer] = list(peer_results[key])


def run_in_turns(outcome, options):
    """Times the best settings again, one after another, since a shared machine drifts."""
    target = outcome.target
    runners = {}
    for solver, program in {OURS: options.program, BASELINE: options.baseline}.items():
        if not program or solver not in outcome.results:
            continue
        if outcome.seconds(outcome.best(solver)) < TIMED_ONCE:
            tolerance = target.tolerances[outcome.best_place(solver)]
            runners[solver] = partial(measure_cryoguide, program, target, tolerance)
    if OURS in runners and target.points and not options.no_tenfold:
        runners["tenfold"] = partial(runners[OURS], times_the_points=10)
    for peer in [] if options.kept_peers else outcome.leading_peers():
        if peer in PEERS:
            setting = peer_settings(peer, target.problem)[outcome.best_place(peer)]
            runners[peer] = partial(measure_peer, peer, target, setting, options.peers_folder)
    rounds = [{name: run() for name, run in runners.items()} for _ in range(ROUNDS)]
    medians = {
        name: sorted((each[name] for each in rounds), key=outcome.seconds)[ROUNDS // 2]
        for name in runners
    }
    outcome.tenfold = medians.pop("tenfold", None)
    for solver, result in medians.items():
        outcome.settle(solver, result)


def run_case(name, options, peer_results):
    outcome = Outcome(TARGETS[name], options.clock)
    for solver in filter(outcome.target.is_run_by, options.solver):
        if solver == BASELINE and not (options.baseline or options.kept_peers):
            continue
        print(f"{name}: {NAMES[solver]}", file=sys.stderr)
        try:
            if solver == OURS:
                run_build(OURS, options.program, outcome)
            elif solver == BASELINE:
                run_baseline(name, outcome, options, peer_results)
            else:
                run_peer(solver, outcome, options, peer_results)
        except SolverFailure as failure:
            outcome.failures[solver] = str(failure)
    if OURS in outcome.results and OURS not in outcome.failures:
        try:
            run_in_turns(outcome, options)
        except SolverFailure as failure:
            outcome.failures[OURS] = f"when timed again beside its peer: {failure}"
    return outcome


def main():
    options, peer_results = parse_arguments()
    install_peers(options)
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    outcomes = {name: run_case(name, options, peer_results) for name in options.case}
    os.sched_setaffinity(0, cores)

    print(report(outcomes, options.clock, options.kept_peers), end="\n\n", flush=True)
    if options.save_peers:
        saved = json.dumps(peer_results, default=asdict, indent=1)
        options.save_peers.write_text(saved, encoding="utf-8")
    if options.plot:
        write_plot(outcomes, options.plot)
    failed = any(outcome.failures for outcome in outcomes.values())
    if options.scaling:
        environment = {**os.environ, "CRYOGUIDE": options.program}
        failed |= subprocess.call([sys.executable, FOLDER / "scaling.py"], env=environment) != 0
    sys.exit(int(failed))


if __name__ == "__main__":
    main()
