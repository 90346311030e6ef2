"""Seeded guides whose errors two meshes alone would understate, against far tighter solves."""

import sys
from pathlib import Path

import pytest
from guides import solve
from helpers import ROOT

sys.path.insert(0, str(ROOT / "tests" / "random_lines"))
from columns import used_errors
from guide_cases import guide_case


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(3, id="a kink in an interpolated peak"),
        pytest.param(13, id="an impedance in a nearly symmetric guide"),
        pytest.param(32, id="a loss whose errors at the corners cancel"),
        pytest.param(306, id="the shift by reactive walls, beside a lossy fill"),
        pytest.param(311, id="two polarizations of a rod, at a loose tolerance"),
        pytest.param(369, id="a small share of the loss, from a reduced model"),
        pytest.param(413, id="a rod on which two meshes agree"),
        pytest.param(1456, id="the first of two equal modes, at a loose tolerance"),
        pytest.param(1643, id="a weak voltage on which two meshes agree"),
        pytest.param(2064, id="a kink in an interpolated current"),
        pytest.param(2219, id="a reduced model on the coarser mesh alone"),
        pytest.param(2620, id="two evanescent modes with nearly one field"),
        pytest.param(4321, id="twin modes of a square guide, on a refined mesh"),
        pytest.param(4615, id="a loss from a reduced model of two solves"),
        pytest.param(5085, id="a faint loss from a reduced model"),
        pytest.param(5271, id="a loss in the corners of unlike walls"),
    ],
)
def test_every_column_is_within_its_error(seed):
    text, options, tight = guide_case(seed)
    Path("guide.toml").write_text(text)
    found = solve("guide.toml", *options)
    best = solve("guide.toml", "--tolerance", tight, "--sweep", "direct")
    for row, other in zip(found, best, strict=True):
        assert row["mode"] == other["mode"]
        assert max(used_errors(row, other).values()) <= 1, row


def test_a_peak_on_a_rod_is_within_its_error_where_two_meshes_agree():
    text, options, _ = guide_case(5088)
    Path("guide.toml").write_text(text)
    found = [row for row in solve("guide.toml", *options) if row["frequency_hz"] == 8.497e9]
    best = solve("guide.toml", "--freq", "8.497GHz", "--tolerance", 1e-6)
    for row, other in zip(found, best, strict=True):
        assert row["max_power_w"] == pytest.approx(other["max_power_w"], rel=row["peak_error"])
