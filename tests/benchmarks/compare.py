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
from targets import FOLDER, OURS, TARGETS

BUILD = FOLDER.parents[1] / "build"
ROUNDS = 5


def parse_arguments():
    parser = argparse.ArgumentParser(prog="tests/benchmarks/run.sh", description=__doc__)
    add = parser.add_argument
    add("--case", action="append", choices=TARGETS, help="only this case; may be repeated")
    add("--solver", action="append", choices=NAMES, help="only this solver; may be repeated")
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
    options.solver = [name for name in NAMES if name in (options.solver or NAMES)]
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
    peers = [name for name in options.solver if name != OURS]
    script = FOLDER / "peers" / "install.sh"
    if subprocess.run([script, options.peers_folder, *peers], stdout=sys.stderr).returncode:
        sys.exit("The peers could not be installed.")


def run_cryoguide(outcome, options):
    target, measured = outcome.target, []
    for tolerance in target.tolerances:
        measured.append(measure_cryoguide(options.program, target, tolerance))
        outcome.results[OURS] = measured
        if outcome.reached(measured[-1]) and outcome.seconds(measured[-1]) > LONG_RUN:
            break  # a tighter tolerance would only add a marker to the plot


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
    tolerance = target.tolerances[outcome.best_place(OURS)]
    runners = {OURS: partial(measure_cryoguide, options.program, target, tolerance)}
    if not options.no_tenfold:
        runners["tenfold"] = partial(runners[OURS], times_the_points=10)
    for peer in [] if options.kept_peers else outcome.leading_peers():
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
    for solver in options.solver:
        print(f"{name}: {NAMES[solver]}", file=sys.stderr)
        try:
            if solver == OURS:
                run_cryoguide(outcome, options)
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
    outcomes = {name: run_case(name, options, peer_results) for name in options.case or TARGETS}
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
