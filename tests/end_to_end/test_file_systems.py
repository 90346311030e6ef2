"""Output on the file systems of clusters, and under the paths that are usual there."""

import itertools
import os
import subprocess
from pathlib import Path

import pytest
from helpers import ENVIRONMENT, command, run
from network_disk import NetworkDisk
from results import HOLLOW, assert_complete

SWEEP = ["sweep", *HOLLOW, "--points", "2"]
FIELDS = [*SWEEP, "--fields", "all", "--field-grid", "4x2"]


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    path = tmp_path_factory.mktemp("expected") / "whole.h5"
    run(*FIELDS, "--shard", "0/1", "-o", path)
    return path


@pytest.fixture
def folder():
    os.mkdir("disk")
    return Path("disk").resolve()


def assert_one_error(done, reason=""):
    assert done.returncode == 1, done.stderr
    assert done.stderr.count("cryoguide: error:") == 1, done.stderr
    assert reason in done.stderr


@pytest.mark.parametrize("mpi_io", ["ompio", "^ompio"])
def test_ranks_write_fields_under_a_long_path_with_colons(expected, mpi_io):
    output = Path("run 12:30", "d" * 200, "e" * 200, "nfs:" + "f" * 200 + ".h5")
    output.parent.mkdir(parents=True)
    run(*FIELDS, "-o", output, ranks=2, env={"OMPI_MCA_io": mpi_io})
    assert_complete(output, expected)
    assert sorted(output.parent.iterdir()) == [output, output.with_suffix(".xmf")]


@pytest.mark.parametrize("options", [[], ["--force"]])
def test_the_output_is_safe_before_the_closed_journal_is_removed(folder, options):
    disk = NetworkDisk(folder)
    run(*FIELDS, "-o", folder / "out.h5", *options, env=disk.environment)
    events = disk.events()
    named = events.index(("named", f"{folder}/out.h5"))
    removed = events.index(("removed", f"{folder}/out.h5.journal/0-0.points"))
    assert events[named + 1] == ("synced", str(folder))
    assert named < removed
    assert not disk.saw("removed-while-open")
    assert not disk.saw("wrote-every-block")


@pytest.mark.parametrize(("ranks", "least_faults"), [(1, 5), (2, 2)])
def test_a_quota_that_shows_at_any_close_fails_the_run(folder, expected, ranks, least_faults):
    for at in itertools.count(1):
        disk = NetworkDisk(folder, quota_at=at, rank=ranks - 1)
        output = folder / f"{at}.h5"
        done = run(*FIELDS, "-o", output, ranks=ranks, status=None, env=disk.environment)
        if not disk.saw("failed"):
            break
        assert_one_error(done, "quota exceeded")
        run(*FIELDS, "-o", output, "--resume")
        assert_complete(output, expected)
        assert output.with_suffix(".xmf").read_text().rstrip().endswith("</Xdmf>")
    assert done.returncode == 0
    assert at > least_faults


@pytest.mark.parametrize(("ranks", "at"), [(1, 1), (1, 40), (2, 1)])
def test_a_disk_that_fills_under_hdf5_gives_one_error(folder, expected, ranks, at):
    disk = NetworkDisk(".draft", full_at=at, rank=ranks - 1)
    sweep = [*FIELDS, "-o", folder / "out.h5"]
    assert_one_error(run(*sweep, ranks=ranks, status=None, env=disk.environment), "--resume")
    assert os.listdir(folder) == ["out.h5.journal"]
    assert "resuming with 2 of 2" in run(*sweep, "--resume").stderr
    assert_complete(folder / "out.h5", expected)


@pytest.mark.parametrize("words", ["export -o out.csv", "merge -o out.h5"])
def test_a_late_quota_keeps_the_earlier_file(folder, expected, words):
    earlier = folder / words.split()[-1]
    earlier.write_text("earlier")
    disk = NetworkDisk(folder, quota_at=1)
    done = run(*words.split(), expected, "--force", status=None, env=disk.environment, cwd=folder)
    assert_one_error(done, "quota exceeded")
    assert list(folder.iterdir()) == [earlier]
    assert earlier.read_text() == "earlier"


def test_a_late_quota_on_standard_output_is_an_error(folder, expected):
    environment = {**ENVIRONMENT, **NetworkDisk(folder, quota_at=1).environment}
    with open(folder / "out.csv", "w") as output:
        words = command("export", expected)
        done = subprocess.run(
            words, env=environment, stdout=output, stderr=subprocess.PIPE, text=True, check=False
        )
    assert_one_error(done, "standard output: Disk quota exceeded")
