"""The titles of figures: a line goes by its own name, and a hollow guide by its box."""

import sys
from pathlib import Path

import pytest
from helpers import ROOT, run

sys.path.insert(0, str(ROOT / "apps"))
from cryoguide_plot import figures  # noqa: E402
from cryoguide_plot.request import Request  # noqa: E402
from cryoguide_plot.result import Result  # noqa: E402

BOX = "guide = {width = '2 mm', height = '2 mm'}\n"
STRIPLINE = (
    "guide.width = '4 mm'\n[line]\ntype = 'stripline'\nstrip_width = '1 mm'\n"
    "ground_spacing = '2 mm'\nsubstrate = 'ptfe'\n"
)
RIDGE = (
    "guide.standard = 'WR-90'\n[line]\ntype = 'single-ridge'\nridge_width = '5 mm'\ngap = '3 mm'\n"
)
ODD_NAME = r'$a/b = "c\]$'


def drawn(*materials):
    """Plates that hang side by side from the top wall."""
    return "".join(
        f"[[regions]]\nmaterial = '{name}'\nx = ['{0.5 * n + 0.2:g} mm', '{0.5 * n + 0.4:g} mm']\n"
        "y = ['1 mm', '2 mm']\n"
        for n, name in enumerate(materials)
    )


def solved(case, *options, command="sweep"):
    Path("case.toml").write_text(case)
    coarse = ("--freq", "10GHz", "--mode", "M1", "--tolerance", "1e-1")
    run(command, "case.toml", *coarse, *options, "-o", "out.h5")
    return Result(Path("out.h5"))


def title(result, **options):
    figure = figures.draw(result, Request(result.path, Path(), "png", **options))
    return figure.texts[0].get_text()


@pytest.mark.parametrize(
    ("case", "name"),
    [
        (STRIPLINE, "stripline, pec"),
        (f"walls.top = 'gold'\n{STRIPLINE}conductor = 'pec'", "stripline, pec, gold walls"),
        (f"{RIDGE}conductor = 'copper'", "single-ridge in WR-90, copper"),
        (BOX + drawn("gold", "ptfe", "pec"), "gold and pec conductors"),
        (BOX + drawn("ptfe"), "2x2mm, pec"),
        (BOX + "line = {type = 'slab', dielectric = 'ptfe', slab_width = '1 mm'}", "2x2mm, pec"),
        (
            f"{BOX}materials.'{ODD_NAME}'.base = 'ptfe'\n{drawn(ODD_NAME, 'gold')}",
            "gold conductors",
        ),
        (
            f"walls = {{all = 'pec', bottom = '{ODD_NAME}'}}\n"
            f"materials.'{ODD_NAME}'.base = 'gold'\n{RIDGE}",
            r'single-ridge in WR-90, \$a/b = "c\]\$',
        ),
    ],
    ids=["sized", "walls", "standard", "drawn", "loaded", "slab", "odd-dielectric", "odd-wall"],
)
def test_a_line_is_named_and_a_loaded_guide_keeps_its_box(case, name):
    result = solved(case)
    assert title(result) == f"{name}, {result.columns['mode'][0]}, 10 GHz"


def test_compared_conductors_go_in_the_legend_until_one_is_chosen():
    result = solved(RIDGE, "--wall", "gold,copper")
    assert title(result).startswith(f"single-ridge in WR-90, {result.columns['mode'][0]}, ")
    assert title(result, wall="gold").startswith("single-ridge in WR-90, gold, ")


def test_fields_and_geometry_are_named_too_but_the_columns_name_the_box():
    result = solved(STRIPLINE, command="fields")
    assert (result.columns["guide"][0], result.columns["wall"][0]) == ("4x2mm", "pec")
    assert title(result).startswith("stripline, pec, ")
    assert title(result, figure="geometry").startswith("stripline, pec; 4 mm × 2 mm, ")
