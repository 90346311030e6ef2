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
        pytest.param(13, id="an impedance in a nearly symmetric guide"),
        pytest.param(32, id="a loss whose errors at the corners cancel"),
        pytest.param(306, id="the shift by reactive walls, beside a lossy fill"),
        pytest.param(311, id="two polarizations of a rod, at a loose tolerance"),
        pytest.param(369, id="a small share of the loss, from a reduced model"),
        pytest.param(413, id="a rod on which two meshes agree"),
    ],
)
def test_every_column_is_within_its_error(seed):
    text, options, tight = guide_case(seed)
    Path("guide.toml").write_text(text)
    found = solve("guide.toml", *options)
    best = solve("guide.toml", "--tolerance", tight, "--sweep", "direct")
    for row, other in zip(found, best, strict=True):
        assert max(used_errors(row, other).values()) <= 1, row
