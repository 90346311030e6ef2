"""Runs that are killed, signalled or short of disk space, and then resumed."""

import contextlib
import os
import random
import re
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
from helpers import ENVIRONMENT, command, parse_csv, refusal, rows, run
from results import (
    HOLLOW,
    SLOW,
    assert_same_fields,
    assert_same_rows,
    loaded_case,
    saved_bytes,
    stored_rows,
    wait_until,
)

SWEEP = ["sweep", *SLOW, "--points", "40"]
FIELDS = ["--fields", "all", "--field-grid", "10x6"]


@pytest.fixture(scope="module")
def expected():
    return rows(*SWEEP)


@contextlib.contextmanager
def started(*arguments, output="out.h5", ranks=1):
    """A run that has saved at least one more point, or has ended."""
    before = saved_bytes(output)
    with subprocess.Popen(
        command(*arguments, "-o", output, ranks=ranks),
        env=ENVIRONMENT,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        try:
            wait_until(lambda: saved_bytes(output) > before or process.poll() is not None)
            yield process
        finally:
            send(process, signal.SIGKILL)


def ranks_of(process):
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for children in lists for pid in children.read_text().split()]


def send(process, number):
    """Signals a process that this test started, and its ranks."""
    with contextlib.suppress(ProcessLookupError, FileNotFoundError):
        if process.poll() is None:
            for pid in [*ranks_of(process), process.pid]:
                os.kill(pid, number)


@pytest.mark.parametrize("guide", ["hollow", "loaded"])
def test_random_kills_lose_nothing(guide):
    sweep = [*SWEEP, *FIELDS]
    if guide == "loaded":
        sweep = ["sweep", loaded_case(), "--sweep", "direct", "--freq", "11GHz:15GHz:12", *FIELDS]
    start = time.monotonic()
    run(*sweep, "-o", "whole.h5")
    duration = time.monotonic() - start

    chance = random.Random(guide)
    for ranks in (1, 2, 1, 3):
        with started(*sweep, "--resume", ranks=ranks):
            time.sleep(chance.uniform(0, duration / 8))
    message = run(*sweep, "--resume", "-o", "out.h5", ranks=2).stderr
    assert "resuming with" in message or "already complete" in message
    assert_same_rows(stored_rows("out.h5"), stored_rows("whole.h5"))
    assert_same_fields("out.h5", "whole.h5")
    assert not Path("out.h5.journal").exists()


def test_a_kill_during_start_or_finish_leaves_a_whole_result_or_none():
    fields = ["fields", *HOLLOW, "--points", "3", "--field-grid", "100x50"]
    start = time.monotonic()
    run(*fields, "-o", "whole.h5")
    duration = time.monotonic() - start

    chance = random.Random(3)
    for attempt in range(6):
        output = f"{attempt}.h5"
        with contextlib.suppress(subprocess.TimeoutExpired):
            run(*fields, "-o", output, timeout=chance.uniform(0.3, 1.0) * duration)
        if Path(output).exists():
            assert_same_fields(output, "whole.h5")
        run(*fields, "-o", output, "--resume")
        assert_same_fields(output, "whole.h5")
        assert sorted(map(str, Path().glob(f"{attempt}.*"))) == [output, f"{attempt}.xmf"]


@pytest.mark.parametrize(
    ("number", "ranks"), [(signal.SIGTERM, 1), (signal.SIGUSR1, 1), (signal.SIGUSR1, 2)]
)
def test_a_signal_saves_and_exits_75(expected, number, ranks):
    with started(*SWEEP, ranks=ranks) as process:
        os.kill(ranks_of(process)[-1] if ranks > 1 else process.pid, number)
        assert process.wait(60) == 75
        assert process.stderr.read().count("--resume") == 1
    assert not Path("out.h5").exists()
    done = run(*SWEEP, "-o", "out.h5", "--resume")
    assert re.search(r"resuming with \d+ of 40 points", done.stderr)
    assert_same_rows(stored_rows("out.h5"), expected)


def test_saved_points_are_guarded_until_resumed_or_forced():
    with started(*SWEEP, output="out.csv") as process:
        send(process, signal.SIGSTOP)
        assert "another run" in refusal(*SWEEP, "-o", "out.csv", "--resume")
    saved = saved_bytes("out.csv")
    assert "--resume to continue" in refusal(*SWEEP, "-o", "out.csv")
    for change in (["--modes", "2"], ["--shard", "0/2"], ["--fill", "ptfe", "--force"]):
        assert "different case" in refusal(*SWEEP, *change, "-o", "out.csv", "--resume")
    assert saved_bytes("out.csv") == saved
    run("sweep", *HOLLOW, "--points", "2", "-o", "out.csv", "--force")
    assert len(parse_csv(Path("out.csv").read_text())) == 2


@pytest.mark.parametrize("output", ["out.h5", "out.csv"])
def test_resuming_a_finished_run_changes_nothing(output):
    sweep = ["sweep", *HOLLOW, "-o", output, "--resume"]
    run(*sweep)
    if output == "out.csv" and not os.listxattr(output):
        pytest.skip("this file system has no extended attributes")
    before = os.stat(output)
    assert "already complete" in run(*sweep).stderr
    assert "--force" in refusal(*sweep, "--modes", "2")
    assert (os.stat(output).st_ino, os.stat(output).st_mtime) == (before.st_ino, before.st_mtime)
    assert os.listdir() == [output]


def limit_files_to(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.mark.parametrize(("limit", "place"), [(5_000, ".points"), (100_000, "out.h5: ")])
def test_a_disk_that_fills_keeps_the_old_result_and_the_saved_points(limit, place):
    run("sweep", *HOLLOW, "--points", "2", "-o", "out.h5")
    sweep = ["sweep", *HOLLOW, "--points", "60", "-o", "out.h5", "--force"]
    message = run(*sweep, status=1, preexec_fn=limit_files_to(limit)).stderr
    assert message.count("\n") == 1
    assert place in message
    assert "File too large" in message
    assert len(rows("export", "out.h5")) == 2
    assert "resuming with" in run(*sweep, "--resume").stderr
    assert_same_rows(stored_rows("out.h5"), rows(*sweep[:-3]))


@pytest.mark.parametrize("per_solve", [1, 2])
def test_a_failure_on_one_rank_stops_the_others(expected, per_solve):
    with started(*SWEEP, "--ranks-per-solve", per_solve, ranks=2) as process:
        resource.prlimit(min(ranks_of(process)), resource.RLIMIT_FSIZE, (1, 1))
        assert process.wait(60) == 1
        message = process.stderr.read()
    assert message.count("cryoguide: error:") == 1
    assert "File too large" in message
    run(*SWEEP, "-o", "out.h5", "--resume")
    assert_same_rows(stored_rows("out.h5"), expected)


def test_a_search_for_a_target_goes_on_after_a_stop():
    guide = ["--width=20mm", "--height=8mm", "--freq=10GHz:12GHz:12", "--order=2", "--grid=40x16"]
    search = ["sweep", *guide, "--target=beta=150", "--solve-for=width"]
    with started(*search) as process:
        send(process, signal.SIGTERM)
        assert process.wait() == 75
    assert "resuming with" in run(*search, "-o", "out.h5", "--resume").stderr
    found = stored_rows("out.h5")
    assert len({row["solved_value"] for row in found}) == 12
    for row in found:
        assert row["beta_rad_per_m"] == pytest.approx(150, rel=row["beta_error"])
