"""Ranks, groups of ranks and shards all give what one process gives."""

import os
import re
import resource
import subprocess
from pathlib import Path

import h5py
import pytest
from guides import write_case
from helpers import ENVIRONMENT, MPIRUN, PROGRAM, refusal, rows, run
from results import (
    HOLLOW,
    assert_complete,
    assert_same_fields,
    assert_same_rows,
    loaded_case,
    stored_rows,
)
from test_line_errors import NIOBIUM, box, dielectric, path, region

FIELDS = ["--fields", "all", "--field-grid", "10x6"]
# Through cutoff, and with the nearly degenerate TE11 and TM11.
OVERMODED = ["sweep", *HOLLOW, "--freq", "14GHz:20GHz:4", "--mode", "TE11,TM11", *FIELDS]


@pytest.fixture(scope="module", params=["hollow", "loaded"])
def alone(request, tmp_path_factory):
    """A command, and the file it gives on one rank."""
    folder = tmp_path_factory.mktemp("alone")
    loaded = ["sweep", loaded_case(folder / "loaded.toml"), *FIELDS]
    arguments = loaded if request.param == "loaded" else OVERMODED
    run(*arguments, "-o", folder / "alone.h5")
    return arguments, folder / "alone.h5"


def solve_shards(arguments, count, name="shard-{}.h5"):
    files = [name.format(index) for index in range(count)]
    for index, file in enumerate(files):
        run(*arguments, "--shard", f"{index}/{count}", "-o", file)
    return files


@pytest.mark.parametrize(("ranks", "per_solve"), [(2, 1), (3, 1), (2, 2)])
def test_ranks_agree(alone, ranks, per_solve):
    printed = rows(*alone[0], "--ranks-per-solve", per_solve, "-o", "out.h5", ranks=ranks)
    assert printed == stored_rows("out.h5")
    assert_complete("out.h5", alone[1])
    assert sorted(os.listdir()) == ["out.h5", "out.xmf"]


@pytest.mark.parametrize("operator", ["static", "vector"])
def test_a_shared_solve_gives_every_column(operator):
    """Each rank has a part of the strip, of the voltage path and of the lossy walls."""
    case = write_case(
        temperature="4 K",
        guide=box(40, 20),
        walls={"all": "film"},
        materials={"film": NIOBIUM, "oxide": dielectric(4, loss_tangent=1e-3)},
        regions=[region("oxide", (0, 40), (0, 5)), region("film", (22, 28), (5, 5.2))],
        voltage=path((28, 5.1), (40, 15)),
        sweep={"frequency": "5 GHz"},
    )
    sweep = ("sweep", case, "--operator", operator, "--tolerance", 1e-2)
    (lone,), (shared,) = rows(*sweep), rows(*sweep, "--ranks-per-solve", 3, ranks=3)
    for column in sorted(lone.keys() - {"residual", "singular_gap"}):
        allowed = 1e-2 if column.endswith("_error") else 1e-6
        assert shared[column] == pytest.approx(lone[column], rel=allowed, abs=0), column


def test_two_groups_of_two_ranks_agree():
    sweep = ["sweep", *HOLLOW, "--points", "4"]
    assert_same_rows(rows(*sweep, "--ranks-per-solve", "2", ranks=4), rows(*sweep))


def test_merged_shards_agree(alone):
    run("merge", *reversed(solve_shards(alone[0], 3)), "-o", "out.h5")
    assert_complete("out.h5", alone[1])
    with h5py.File("out.h5") as merged, h5py.File(alone[1]) as single:
        assert dict(merged.attrs) == dict(single.attrs)
        assert list(merged["geometry"]) == list(single["geometry"])
    assert Path("out.xmf").read_text() == (
        alone[1].with_suffix(".xmf").read_text().replace("alone.h5", "out.h5")
    )


def test_more_ranks_or_shards_than_points():
    fields = ["fields", *HOLLOW, "--freq", "10GHz", "--field-grid", "4x2"]
    run(*fields, "-o", "ranks.h5", ranks=3)
    run("merge", *solve_shards(fields, 3), "-o", "shards.h5")
    assert_same_rows(stored_rows("shards.h5"), stored_rows("ranks.h5"))
    assert_same_fields("shards.h5", "ranks.h5")


def test_a_table_of_a_varied_parameter_survives_shards():
    table = ["table", "--width", "20mm", "--height", "9mm", "--wall", "ybco,copper"]
    table += ["--temperature", "77K", "--freq", "9GHz:12GHz:3", "--vary", "height=5mm,9mm"]
    merged, single = rows("merge", *solve_shards(table, 5)), rows(*table)
    assert_same_rows(merged, single)
    for ours, theirs in zip(merged, single):
        assert ours["lower_loss_wall"] == theirs["lower_loss_wall"] == "ybco"
        least = theirs["least_loss_frequency_hz"]
        assert ours["least_loss_frequency_hz"] == pytest.approx(least, rel=1e-3)


def test_merge_names_bad_shards_with_commands_that_redo_them():
    sweep = ["sweep", *HOLLOW, "--points", "4", *FIELDS]
    files = solve_shards(sweep, 4, "it's part {:02}.h5")
    os.remove(files[1])
    with h5py.File(files[3], "r+") as file:
        file["fields/0/Hx"][2, 2] = 0
    os.mkdir("elsewhere")
    present = sorted(Path.cwd().glob("*.h5"))
    message = refusal("merge", *present, "-o", "out.h5", cwd="elsewhere")
    assert "shard 1/4 is missing" in message
    assert "shard 3/4 is damaged" in message
    assert os.listdir("elsewhere") == []

    folders = f"{PROGRAM.parent}:{os.environ['PATH']}"
    for redo in re.findall(r"^    (.*)$", message, re.MULTILINE):
        subprocess.run(redo, shell=True, check=True, env={**ENVIRONMENT, "PATH": folders}, cwd="/")
    assert_same_rows(rows("merge", *files), rows(*sweep[:-4]))


def test_merge_refuses_files_that_do_not_belong_together():
    sweep = ["sweep", *HOLLOW, "--points", "4"]
    first, second = solve_shards(sweep, 2)
    run(*sweep, "--tolerance", "1e-5", "--shard", "1/2", "-o", "other.h5")
    run(*sweep, "--shard", "1/3", "-o", "third.h5")
    run(*sweep, "-o", "whole.h5")
    assert re.search("different cases.*tolerance", refusal("merge", first, "other.h5"))
    assert "into 2 and 3 shards" in refusal("merge", first, "third.h5")
    assert "both shard 1/2" in refusal("merge", first, second, second)
    assert "not a shard" in refusal("merge", first, "whole.h5")
    assert "--force" in refusal("merge", first, second, "-o", "whole.h5")


@pytest.mark.parametrize("arguments", ["--gide WR-90", "absent.toml", "--guide WR-90 --mode TM10"])
def test_an_error_is_printed_once(arguments):
    refusal("sweep", *arguments.split(), ranks=3)


def test_a_request_past_the_memory_is_refused_with_the_estimate():
    big = ["sweep", *HOLLOW, "--freq", "10GHz", "--order", "2", "--grid", "2000x1000"]
    assert re.search(
        r"needs about [\d.]+ GB of memory .* [\d.]+ MB is available under the Slurm job's limit",
        refusal(*big, env={"SLURM_MEM_PER_NODE": "200"}),
    )
    assert "ulimit" in refusal(
        *big, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (2**29, 2**29))
    )
    assert "--field-grid" in refusal(
        "fields", *HOLLOW, "--field-grid", "100000x100000", "-o", "out.h5"
    )


def test_ranks_are_grouped_for_a_large_problem_with_few_points():
    plan = ["sweep", *HOLLOW, "--order", "2", "--grid", "600x300", "--no-symmetry", "--dry-run"]
    assert "with 2 for each solve" in run(*plan, "--points", "1", ranks=2).stdout
    assert "with 1 for each solve" in run(*plan, "--points", "8", ranks=2).stdout


def run_unit_tests(ranks, *options, **env):
    program = PROGRAM.with_name("unit_tests")
    if not program.exists():
        pytest.skip("the unit tests are not built")
    words = [*MPIRUN, "-n", str(ranks), program, "--gtest_color=no", *options]
    environment = {**ENVIRONMENT, **env}
    return subprocess.run(words, env=environment, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(
    ("tests", "settings"),
    [("Ranks.*:Threads.*", {}), ("Ranks.*", {"UNIT_TESTS_WITHOUT_THREADS": "1"})],
    ids=["threads", "no threads"],
)
def test_unit_tests_of_ranks_on_three_ranks(tests, settings):
    done = run_unit_tests(3, f"--gtest_filter={tests}", **settings)
    assert done.returncode == 0, done.stdout
    assert len(re.findall(r"PASSED  \] [1-9]", done.stdout)) == 3


def test_a_rank_that_fails_while_others_wait_for_it_ends_the_job():
    done = run_unit_tests(2, "--gtest_filter=*EndsTheJob", "--gtest_also_run_disabled_tests")
    assert done.returncode == 2
    assert done.stderr.count("cryoguide: error: alone") == 1


def test_a_lone_process_shares_no_scratch_folder_with_others():
    """Array tasks on one node would otherwise remove Open MPI's folder under each other."""
    scratch = Path("scratch").resolve()
    scratch.mkdir()
    os.utime(scratch, (0, 0))
    guide = ("--guide", "WR-90", "--wall", "copper", "--freq", "10GHz")
    run("fields", *guide, "-o", "fields.h5", env={"TMPDIR": str(scratch)})
    assert scratch.stat().st_mtime == 0
