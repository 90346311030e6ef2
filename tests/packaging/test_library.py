"""A separate CMake project finds, links and calls the installed library."""

import json
import re
from pathlib import Path

import pytest
from helpers import MPIRUN, ROOT, parse_csv, rows
from installing import as_stranger, build_setting, call, check_main_table


def build_project(source, folder, prefix):
    paths = f"{prefix};{build_setting('SLEPC_PETSc_PREFIX')}"
    call("cmake", "-S", source, "-B", folder, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={paths}")
    call("cmake", "--build", folder)
    return folder


@pytest.fixture(scope="module")
def consumers(prefix, public):
    return build_project(Path(__file__).parent / "consumer", public / "consumer", prefix)


@pytest.mark.parametrize(
    ("program", "way", "ranks", "callers"),
    [
        ("consumer", "without-mpi", 1, [0]),
        ("consumer", "without-mpi", 2, [0, 1]),
        ("consumer", "some-ranks", 3, [1, 2]),
        ("petsc_consumer", "some-ranks", 3, [1, 2]),
    ],
)
def test_each_caller_gets_the_programs_answers(consumers, home, program, way, ranks, callers):
    (expected,) = rows("sweep", "--guide", "WR-90", "--wall", "copper", "--freq", "10GHz")
    launcher = [*MPIRUN, "--oversubscribe", "-n", ranks] if ranks > 1 else []
    done = as_stranger(home, *launcher, consumers / program, way)
    reports = [json.loads(line) for line in done.stdout.splitlines()]
    assert sorted({report["rank"] for report in reports}) == callers
    for rank in callers:
        refused, plain, with_fields = (report for report in reports if report["rank"] == rank)
        assert "did you mean 'copper'" in refused["error"]
        for report in (plain, with_fields):
            assert (report["rows"], report["mode"]) == (3, "TE10")
            assert report["beta"] == pytest.approx(expected["beta_rad_per_m"], rel=1e-8)
        assert with_fields["peak_ey"] == pytest.approx(2931 if rank == callers[0] else 0, rel=1e-3)


def test_the_library_runs_the_main_job(consumers, home):
    launcher = [*MPIRUN, "--oversubscribe", "-n", 2]
    check_main_table(as_stranger(home, *launcher, consumers / "consumer", "main-job").stdout)


@pytest.mark.parametrize(
    ("command", "case"),
    [
        ("matrices", "bus.toml"),
        ("circuit", "circuits/notch_resonator.toml"),
        ("fit", "fit_film.toml"),
    ],
)
def test_tables_equal_the_commands(consumers, prefix, home, command, case):
    case = prefix / "share" / "cryoguide" / "inputs" / case
    printed = as_stranger(home, consumers / "consumer", command, case).stdout
    # In the same environment, which can choose the BLAS kernels and so the last digits.
    table = as_stranger(home, prefix / "bin" / "cryoguide", command, case, "--format", "csv").stdout
    expected = {k: v for k, v in parse_csv(table)[-1].items() if isinstance(v, float)}
    assert dict(map(json.loads, printed.splitlines())) == expected


def test_the_documented_project_builds_and_runs(prefix, home):
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"<!-- file: (\S+) -->\n```\w+\n(.*?)```", page, re.DOTALL):
        (home / name).write_text(text, encoding="utf-8")
    done = as_stranger(home, build_project(home, home / "build", prefix) / "loss")
    assert done.stdout.count("TE10") == 2


def test_only_the_interface_is_exported(prefix):
    (library,) = prefix.glob("lib*/**/libcryoguide.so")
    symbols = call("nm", "--dynamic", "--demangle", "--defined-only", library).stdout
    assert "cryoguide::api::solve" in symbols
    assert not re.findall(r"cryoguide::(?!api::)\w+|Eigen::", symbols)
