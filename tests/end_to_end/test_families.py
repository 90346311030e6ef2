"""A sweep over a dimension or a material interpolates between sections, within its errors."""

import pytest
from guides import solve, write_case
from helpers import ROOT
from test_line_errors import box, columns, dielectric, path, region


def interpolated_share(case, *options, ranks=1):
    """Checks every column against that of a section solved by itself."""
    quick, direct = solve(case, *options, ranks=ranks), solve(case, *options, "--sweep", "direct")
    for row, alone in zip(quick, direct, strict=True):
        assert (row["mode"], row["status"]) == (alone["mode"], "ok")
        assert alone["method"] != "interpolated"
        row, alone = ({k: v for k, v in one.items() if v is not None} for one in (row, alone))
        for name in (name for name in alone if columns.family(name) in columns.STATED):
            if name != columns.PEAK:
                error = columns.stated(name, row) + columns.stated(name, alone) + 1e-12
                size = columns.scale(name, alone)
                assert abs(row[name] - alone[name]) <= error * size, (name, row["parameter"])
        for name in (name for name in alone if name.startswith("participation_")):
            error = row["energy_share_error"] + alone["energy_share_error"]
            assert row[name] == pytest.approx(alone[name], rel=error, abs=error * 1e-6)
    # The other section's error can cover the difference alone, so the row's own needs a floor.
    for error in ("beta_error", "impedance_error"):
        solved = min(row[error] for row in quick if row["method"] != "interpolated")
        assert all(row[error] > solved for row in quick if row["method"] == "interpolated")
    return sum(row["method"] == "interpolated" for row in quick) / len(quick)


@pytest.mark.parametrize(
    ("case", "options", "ranks"),
    [
        ("qubit_coplanar", ("--vary", "gap=3um:12um:17", "--tolerance", 1e-2), 1),
        ("finline", ("--vary", "slot_width=0.3mm:1mm:25", "--freq", "30GHz,33GHz"), 2),
        (
            "microstrip",
            ("--vary", "strip_width=0.1mm:0.3mm:15", "--freq", "10GHz", "--tolerance", 3e-3),
            1,
        ),
    ],
)
def test_most_sections_are_interpolated(case, options, ranks):
    assert interpolated_share(ROOT / "inputs" / f"{case}.toml", *options, ranks=ranks) > 0.3


def two_lines():
    return write_case(
        guide=box(400, 60),
        walls={"all": "pec"},
        materials={"slab": dielectric(10)},
        regions=[
            region("slab", (0, 400), (0, 10)),
            region("pec", (100, 110), (10, 10), name="a"),
            region("pec", (290, 300), (10, 10), name="b"),
        ],
        voltage=path((105, 10), (105, 0)),
        sweep={"frequency": "1 GHz"},
        solver={"tolerance": 1e-4},
    )


def test_a_mode_that_another_may_meet_is_solved_every_time():
    table = solve(two_lines(), "--vary", "a.right=107um:117um:11", "--mode", "TEM")
    assert [row["method"] == "interpolated" for row in table] == [False] * 11


def test_nothing_is_interpolated_past_an_edge():
    case = write_case(
        guide=box(100, 40),
        walls={"all": "pec"},
        materials={"slab": dielectric(10)},
        regions=[
            region("slab", (0, 10), (0, 10), name="slab"),
            region("pec", (49, 51), (10, 10), name="strip"),
        ],
        sweep={"frequency": "1 GHz"},
    )
    assert interpolated_share(case, "--vary", "slab.right=10um:95um:35", "--tolerance", 1e-3) > 0.2
