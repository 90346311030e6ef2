"""What a user's shell and a launcher leave in the environment, and the report of the build."""

import re
import shlex
import subprocess
from pathlib import Path

import h5py
import pytest
from helpers import ENVIRONMENT, MPIRUN, PROGRAM, parse_csv, refusal, rows, run
from network_disk import NetworkDisk
from results import HOLLOW

SWEEP = ["sweep", *HOLLOW, "--points", "2"]
BROKEN_SOLVER = "-pc_type absent"


def stored_options(path):
    with h5py.File(path) as file:
        return file.attrs.get("petsc_options")


def test_petsc_options_come_from_the_command_line_and_one_variable_alone(tmp_path):
    assert "absent" in run(*SWEEP, status=1, env={"PETSC_OPTIONS": BROKEN_SOLVER}).stderr
    Path("home").mkdir()
    for name in ("home/.petscrc", ".petscrc", "petscrc"):
        Path(name).write_text(BROKEN_SOLVER + "\n")
    forgotten = {"HOME": str(tmp_path / "home"), "PETSC_OPTIONS_YAML": "pc_type: absent"}
    run(*SWEEP, "-o", "out.h5", env=forgotten)
    assert stored_options("out.h5") is None


def test_the_options_of_every_attempt_and_shard_are_stored():
    first = [*SWEEP, "--shard", "0/2", "-o", "0.h5", "--resume", "--"]
    full = NetworkDisk(".journal/", full_at=4).environment  # after the point is saved
    run(*first, "-ksp_rtol", "0.1", status=1, env=full)
    assert "resuming with 1" in run(*first, "-ksp_rtol", "0.2").stderr
    variable = {"PETSC_OPTIONS": "-ksp_max_it 7 -ksp_rtol 0.5"}
    run(*SWEEP, "--shard", "1/2", "-o", "1.h5", "--", "-ksp_rtol", "0.3", env=variable)
    run("merge", "0.h5", "1.h5", "-o", "out.h5")
    lines = ["-ksp_rtol 0.1", "-ksp_rtol 0.2", "-ksp_max_it 7 -ksp_rtol 0.3"]
    assert stored_options("out.h5").splitlines() == lines


def script_on_two_ranks(text):
    script = text.format(program=shlex.quote(str(PROGRAM)), sweep=shlex.join(SWEEP))
    words = [*MPIRUN, "-n", "2", "bash", "-c", "rank=$PMIX_RANK$PMI_RANK; " + script]
    return subprocess.run(
        words, env=ENVIRONMENT, capture_output=True, text=True, timeout=120, check=False
    )


def test_a_serial_command_works_in_each_task_of_a_script():
    expected = rows(*SWEEP, "-o", "out.h5")
    assert script_on_two_ranks("exec {program} export out.h5 -o $rank.csv").returncode == 0
    assert parse_csv(Path("0.csv").read_text()) == parse_csv(Path("1.csv").read_text()) == expected
    assert rows("export", "out.h5", env={"PMIX_RANK": "3"}) == expected
    assert "absent.h5" in refusal("export", "absent.h5", env={"PMIX_RANK": "3"})


@pytest.mark.parametrize("options", ["--shard $rank/2", "$([ $rank = 0 ] || echo --typo)"])
def test_ranks_with_different_arguments_are_refused(options):
    done = script_on_two_ranks("{program} {sweep} " + options)
    assert done.returncode == 2
    assert done.stderr.count("cryoguide: error: ranks 0 and 1") == 1


def test_the_build_is_reported():
    first, *lines = run("--version", "--verbose").stdout.splitlines()
    assert first + "\n" == run("--version").stdout
    report = dict(line.split(": ", 1) for line in lines)
    for name in "Compiler MPI PETSc SLEPc HDF5 Eigen Boost fmt toml++ CLI11".split():
        assert re.search(r"\d+\.\d+\.\d+$", report[name]), name
    assert report["MPI"].split()[-1] in report["MPI now loaded"]
    assert report["Scalars"] == "complex, of 64-bit reals"
    assert report["Indices"] in ("32-bit", "64-bit")
    assert f"Version {report['PETSc']}" in run(*SWEEP, "--dry-run", "--", "-version").stdout


def test_examples_in_the_help_are_whole_lines():
    examples = run("sweep", "--help").stdout.split("\n\nExamples:\n")[1].splitlines()
    assert len(examples) > 1
    assert all(re.match(r"  (mpirun -n \d+ )?cryoguide sweep ", line) for line in examples)
