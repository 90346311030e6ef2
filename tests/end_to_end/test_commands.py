"""The command line, and what the solving commands print."""

import math
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from helpers import ENVIRONMENT, command, parse_csv, refusal, rows, run
from results import HOLLOW, assert_same_rows, loaded_case

C = 299792458
WIDTH, HEIGHT = 0.02286, 0.01016
FIXED_COLUMNS = (
    "guide wall temperature_k frequency_hz mode alpha_np_per_m beta_rad_per_m attenuation_db_per_m "
    "alpha_error beta_error residual status guide_wavelength_m group_velocity_m_per_s z_pv_ohm "
    "max_power_w"
).split()


def test_help_and_version_are_printed_once():
    assert re.fullmatch(r"cryoguide \d+\.\d+\.\d+\n", run("--version", ranks=2).stdout)
    listed = re.findall(r"^  (\w+)  +[A-Z]", run("--help").stdout, re.MULTILINE)
    assert {"sweep", "modes", "table", "fields", "merge", "export"} <= set(listed)


@pytest.mark.parametrize("name", ["sweep", "modes", "table", "fields"])
def test_examples_in_the_help_are_valid(name):
    loaded_case("case.toml")
    examples = re.findall(r"^  .*?cryoguide (.*)$", run(name, "--help").stdout, re.MULTILINE)
    assert examples
    for example in examples:
        run(*shlex.split(example), "--dry-run")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("swep", "did you mean 'sweep'"),
        ("sweep --gide WR-90", "did you mean '--guide'"),
        ("sweep --guide", "--guide: needs a value"),
        ("sweep --guide WR-90 --guide WR-28", "--guide: is given more than once"),
        ("sweep --guide WR-90 --freq 10 GHz", "GHz"),
        ("sweep --guide WR-90 --format cvs", "did you mean 'csv'"),
        ("sweep --guide WR-90 --columns alpha_eror", "did you mean 'alpha_error'"),
        ("sweep --guide WR-90 -o out.dat", "must end in"),
        ("sweep --guide WR-90 -o nowhere/out.h5", "no folder nowhere"),
        ("sweep --guide WR-90 -o out.s2p", "--length"),
        ("sweep --guide WR-90 -o out.s2p --length 1in --modes 2", "one mode"),
        ("sweep --guide WR-90 --shard 4/4", "count from 0"),
        ("sweep --guide WR-90 --shard 3", "I/N"),
        ("sweep --guide WR-90 --resume", "needs -o"),
        ("sweep --guide WR-90 --ranks-per-solve 2", "mpirun -n 2"),
        ("sweep --guide WR-90 --field-grid solver", "needs --fields"),
        ("sweep --guide WR-90 --mode TM10 -o out.h5", "TM10"),
        ("fields --guide WR-90 -o out.csv", "HDF5"),
        ("fields --guide WR-90 -o out.h5 --field-grid 0x4", "--field-grid"),
        ("fields --guide WR-90 -o out.h5 --fields 4K", "has none"),
    ],
)
def test_bad_usage_is_refused_and_leaves_nothing(arguments, words):
    assert words in refusal(*arguments.split())
    assert os.listdir() == []


def test_sweep_gives_a_row_for_each_point_and_mode():
    done = run(
        "sweep", *HOLLOW[:4], "--temperature", "60K,77K", "--freq", "14GHz:16GHz:3",
        "--mode", "TE10,TE20", "--format", "csv",
    )  # fmt: skip
    found = parse_csv(done.stdout)
    assert done.stderr == ""
    assert list(found[0])[: len(FIXED_COLUMNS)] == FIXED_COLUMNS
    assert [(row["temperature_k"], row["frequency_hz"], row["mode"]) for row in found] == [
        (t, f, m) for t in (60, 77) for f in (14e9, 15e9, 16e9) for m in ("TE10", "TE20")
    ]
    for row in found:
        in_db = row["alpha_np_per_m"] * 20 / math.log(10)
        assert row["attenuation_db_per_m"] == pytest.approx(in_db, rel=1e-14)
        assert row["resistance_ohm_per_m"] is None


def test_text_is_readable_and_leaves_out_what_does_not_apply():
    text = run("sweep", "--guide", "WR-90", "--wall", "copper", "--freq", "10GHz").stdout
    assert text.startswith("Guide WR-90, Wall copper\n")
    assert re.search(r"\n +10 +TE10 +0\.108\d+ +158\.2\d+ +443\.\d+ ", text)
    assert "GHz" in text
    assert "Coupling" not in text


def test_columns_can_be_chosen_with_or_without_their_unit():
    found = rows("sweep", *HOLLOW, "--freq", "10GHz", "--columns", "frequency,q_beta,z_pv_ohm")
    assert list(found[0]) == ["frequency_hz", "q_beta", "z_pv_ohm"]


def test_modes_are_listed_with_their_cutoffs():
    found = rows("modes", "--guide", "WR-90")
    cutoffs = sorted(
        C / 2 * math.hypot(m / WIDTH, n / HEIGHT)
        for m in range(6)
        for n in range(3)
        for _ in range((m > 0) + (n > 0))
    )
    assert [row["cutoff_frequency_hz"] for row in found] == pytest.approx(cutoffs[:10], rel=1e-6)
    assert [row["status"] for row in found] == ["ok"] + ["evanescent"] * 9


def test_modes_of_a_sweep_case_are_those_of_its_first_frequency():
    found = rows("modes", loaded_case())
    assert [row["frequency_hz"] for row in found] == [11e9] * 2
    assert all(row["cutoff_frequency_hz"] > 0 for row in found)


TABLE = "table --guide WR-90,WR-3 --wall ybco,copper --temperature 77K --points 3".split()


def test_table_names_the_lower_loss_and_finds_the_least():
    found = rows(*TABLE)
    assert len(found) == 12
    for row in found:
        rivals = [r for r in found if r["frequency_hz"] == row["frequency_hz"]]
        assert row["lower_loss_wall"] == min(rivals, key=lambda r: r["alpha_np_per_m"])["wall"]
        assert row["least_loss_db_per_m"] <= row["attenuation_db_per_m"]
    assert {row["lower_loss_wall"] for row in found} == {"ybco", "copper"}

    # Setting the derivative of the perturbation formula to zero gives a quadratic in (f/fc)².
    ratio = 2 * HEIGHT / WIDTH
    half_sum = 1.5 * (1 + ratio)
    expected = C / (2 * WIDTH) * math.sqrt(half_sum + math.sqrt(half_sum**2 - ratio))
    copper = [r for r in found if (r["guide"], r["wall"]) == ("WR-90", "copper")]
    assert [r["least_loss_frequency_hz"] for r in copper] == pytest.approx([expected] * 3, rel=1e-3)
    assert copper[0]["least_loss_kind"] == "minimum"


def test_table_shows_walls_side_by_side():
    comparison, least = run(*TABLE, "--format", "markdown").stdout.split("\n\n")
    assert re.search(r"ybco \(dB/m\) \| +copper \(dB/m\) \| Lower loss", comparison)
    assert len(comparison.splitlines()) == 2 + 6
    assert "above the table's range" in least


def test_least_loss_stays_within_measured_data_and_says_so():
    Path("film.csv").write_text("f (GHz),Rs (ohm),Xs (ohm)\n8,0.02,0.02\n13,0.02,0.02\n")
    Path("case.toml").write_text('[materials.film]\nmodel = "impedance-table"\nfile = "film.csv"\n')
    table = ["table", "case.toml", "--guide", "WR-90", "--wall", "film", "--points", "2"]
    row = rows(*table)[0]
    assert (row["least_loss_frequency_hz"], row["least_loss_kind"]) == (13e9, "at_least")
    assert "only a bound" in run(*table).stdout


def test_no_least_loss_is_taken_from_unconverged_solves():
    coarse = ("--order", 2, "--grid", "8x4", "--tolerance", 1e-6)
    (row,) = rows("table", "--guide", "WR-90", "--wall", "copper", "--points", 1, *coarse, status=3)
    assert row["least_loss_frequency_hz"] is row["least_loss_db_per_m"] is None


def test_a_warning_is_printed_once():
    done = run("sweep", "--guide", "WR-90,WR-28", *HOLLOW[2:4], "--temperature", "95K,99K", ranks=2)
    assert done.stderr.count("cryoguide: warning:") == 1


def test_a_missed_tolerance_is_marked_written_and_reported():
    arguments = [*HOLLOW, "--points", "2", "--order", "2", "--grid", "8x4", "--tolerance", "1e-9"]
    done = run("sweep", *arguments, "-o", "out.csv", status=3)
    assert "2 of 2 rows missed their tolerance" in done.stderr
    assert [row["status"] for row in parse_csv(Path("out.csv").read_text())] == ["unconverged"] * 2
    run("sweep", *arguments, "-o", "out.h5", status=3)
    run("sweep", *arguments, "-o", "out.h5", "--resume", status=3)


def test_dry_run_prints_a_case_that_runs_and_writes_nothing():
    plan = run("sweep", *HOLLOW, "--points", "2", "--dry-run", "-o", "out.h5").stdout
    assert re.search(r"Unknowns: \d+", plan)
    assert re.search(r"Memory: +about [\d.]+ [kMG]B", plan)
    assert os.listdir() == []
    Path("again.toml").write_text(plan)
    assert_same_rows(rows("sweep", "again.toml"), rows("sweep", *HOLLOW, "--points", "2"))


def test_options_after_two_dashes_reach_petsc_and_stay_out_of_the_results():
    done = run("sweep", *HOLLOW, "--freq", "10GHz", "--format", "csv", "--", "-log_view")
    assert "PETSc Performance Summary" in done.stderr
    assert len(done.stdout.splitlines()) == 2


def test_an_existing_output_is_replaced_only_with_force():
    Path("out.md").write_text("precious")
    assert "--force" in refusal("sweep", *HOLLOW, "-o", "out.md")
    assert "--force" in refusal("sweep", *HOLLOW, "-o", "out.md", "--resume")
    assert Path("out.md").read_text() == "precious"
    assert run("sweep", *HOLLOW, "-o", "out.md", "--force", "--quiet").stdout == ""
    assert Path("out.md").read_text().startswith("| Guide")
    assert os.listdir() == ["out.md"]


def test_a_full_standard_output_is_a_failure():
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            command("sweep", *HOLLOW), env=ENVIRONMENT, stdout=full, stderr=subprocess.PIPE
        )
    assert done.returncode == 1
    assert b"No space left" in done.stderr
