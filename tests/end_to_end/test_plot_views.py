"""The closer views of a cross-section: what they hold, and that they can be read."""

import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, run
from matplotlib import colors, style
from matplotlib.backends.backend_agg import FigureCanvasAgg

sys.path.insert(0, str(ROOT / "apps"))
from cryoguide_plot import figures  # noqa: E402
from cryoguide_plot.request import Request  # noqa: E402
from cryoguide_plot.result import Result  # noqa: E402
from cryoguide_plot.section import DIELECTRIC_COLOURS, LAYER_COLOURS  # noqa: E402
from cryoguide_plot.style import SETTINGS  # noqa: E402

LINE = (
    "[line]\nstrip_width = '10 um'\ngap = '6 um'\nground_width = '100 um'\n"
    "substrate = 'sapphire'\nsubstrate_thickness = '0.43 mm'\n"
)
SINGLE = f"{LINE}type = 'coplanar'\n"
PAIR = f"{LINE}type = 'coupled-coplanar'\nspacing = '17 um'\ncentre_ground_width = '5 um'\n"
DRAWN = "guide = {width = '900 um', height = '900 um'}\n" + "".join(
    f"[[regions]]\nmaterial = 'pec'\nx = ['{x0} um', '{x1} um']\ny = ['450 um', '451 um']\n"
    f"ground = {ground}\n"
    for x0, x1, ground in ((339, 439, "true"), (445, 455, "false"), (461, 561, "true"))
)
OXIDES = (
    "metal_air = 'quartz'\nmetal_air_thickness = '3 nm'\n"
    "substrate_air = 'ptfe'\nsubstrate_air_thickness = '3 nm'\n"
)


def solved(case):
    Path("case.toml").write_text(case)
    coarse = ("--freq", "5GHz", "--mode", "M1", "--tolerance", "1e-1")
    run("fields", "case.toml", *coarse, "-o", "out.h5")
    return Result(Path("out.h5"))


def rendered(result, **options):
    with style.context(["default", SETTINGS]):
        figure = figures.draw(result, Request(result.path, Path(), "png", **options))
        FigureCanvasAgg(figure).draw()
        for axes in figure.axes:
            assert_labels_apart(axes)
    return figure


def assert_labels_apart(axes):
    boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
    assert boxes
    assert all(right.x0 - left.x1 > 4 for left, right in zip(boxes, boxes[1:], strict=False))


@pytest.mark.parametrize(
    ("case", "span"), [(SINGLE, 22), (PAIR, 49), (DRAWN, 22)], ids=["single", "pair", "drawn"]
)
def test_the_closest_view_holds_the_signals_and_their_gaps(case, span):
    result = solved(case)
    middle = 1e6 * result.geometry(0).box.width / 2
    for name in ("geometry", "fields", "components"):
        figure = figures.draw(result, Request(result.path, Path(), "png", figure=name))
        left, right = figure.axes[-1].get_xlim()
        assert (left + right) / 2 == pytest.approx(middle)
        assert span < right - left < 2 * span


@pytest.mark.parametrize(("thickness", "trench"), [("100 nm", "0 nm"), ("2 um", "80 nm")])
def test_oxides_are_plain_to_see_and_labels_keep_apart(thickness, trench):
    result = solved(
        f"{SINGLE}{OXIDES}conductor_thickness = '{thickness}'\ntrench_depth = '{trench}'"
    )
    figure = rendered(result, figure="geometry")
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3] / 255
    x0, y0, x1, y1 = figure.axes[-1].bbox.extents.astype(int)
    for colour in (DIELECTRIC_COLOURS[0], *LAYER_COLOURS[:2]):
        assert np.isclose(pixels[y0:y1, x0:x1], colors.to_rgb(colour)).all(axis=2).mean() > 0.02


def strips(*spans, height=151):
    return "guide = {width = '300 um', height = '300 um'}\n" + "".join(
        f"[[regions]]\nname = 'at{x0}'\nmaterial = 'pec'\n"
        f"x = ['{x0} um', '{x1} um']\ny = ['150 um', '{height} um']\n"
        for x0, x1 in spans
    )


def test_one_view_holds_and_names_all_the_signals():
    case = strips((116, 126), (132, 137), (143, 160), (158, 163), (176, 180))
    axes = rendered(solved(case), figure="geometry").axes[1]
    left, right = axes.get_xlim()
    assert 80 < left < 116 < 180 < right < 220
    assert [text.get_text() for text in axes.texts] == ["at116", "at132", "at143", "at176"]


def test_overlapping_conductors_have_one_outline_and_one_view():
    axes = rendered(solved(strips((140, 152), (150, 153), height=152))).axes[-1]
    left, right = axes.get_xlim()
    assert left < 140 < 153 < right
    x, y = np.concatenate([line.get_xydata() for line in axes.lines]).T
    assert (np.nanmin(x), np.nanmax(x)) == pytest.approx((140, 153))
    assert not ((abs(x - 146.5) < 6.4) & (abs(y - 151) < 0.9)).any()


def test_an_etched_edge_gets_its_own_view():
    result = solved(f"{SINGLE}conductor_thickness = '200 nm'\nsidewall_angle = 60")
    (strip,) = (each.bounds for each in result.geometry(0).regions if each.name == "strip")
    left, right = rendered(result, figure="geometry").axes[-1].get_xlim()
    assert right - 0.6 < left < 1e6 * strip.x1 - 0.2 < 1e6 * strip.x1 < right


def test_an_even_current_lies_below_the_frame():
    result = solved(f"{SINGLE}conductor = 'copper'\nconductor_thickness = '3 nm'")
    profile = rendered(result, figure="current-density").axes[1]
    assert np.nanmax(profile.lines[0].get_ydata()) < 0.9 * profile.get_ylim()[1]


def test_labels_keep_apart_in_a_narrow_window():
    rendered(solved(SINGLE), window=(225.99e-6, 226.01e-6, 539.9e-6, 540.1e-6))


def test_fields_and_cuts_show_a_thin_oxide_at_its_own_strength():
    result = solved(
        "[line]\ntype = 'microstrip'\nstrip_width = '2 um'\nsubstrate = 'quartz'\n"
        "substrate_thickness = '3 nm'\nconductor_thickness = '7 nm'\n"
    )
    in_oxide = np.sqrt(2 * result.columns["z_pv_ohm"][0]) / 3e-9  # V/d at 1 W
    edge = rendered(result).axes[2]
    assert edge.get_ylabel() == "y (nm)"
    assert 3 < edge.get_ylim()[1] < 30
    close = rendered(result, figure="side").axes[1]
    assert close.get_ylabel() == "y (nm)"
    assert close.images[0].colorbar.ax.get_xlabel() == "|E| (MV/m)"
    assert 1e6 * close.images[0].norm.vmax == pytest.approx(in_oxide, rel=0.02)
    assert close.lines[0].get_ydata() == pytest.approx([3e-6, 3e-6], rel=0.02)  # mm, as z is
    assert len(rendered(result, figure="side", zoom="none").axes) == 2


@pytest.mark.parametrize(("width", "height"), [(40, 500), (500, 50)])
def test_a_slender_box_is_stretched_until_it_can_be_read(width, height):
    result = solved(
        f"guide = {{width = '{width} um', height = '{height} um'}}\n[[regions]]\n"
        "material = 'pec'\nx = ['19 um', '21 um']\ny = ['20 um', '21 um']\n"
    )
    for name in ("geometry", "fields"):
        box, close = rendered(result, figure=name).axes[:2]
        assert box.get_xlabel().endswith("not to scale")
        assert min(len(box.get_xticks()), len(box.get_yticks())) >= 2
        assert close.get_aspect() == 1


def test_each_wall_material_has_its_own_colour_in_the_legend_and_on_the_frame():
    walls = "walls = {all = 'pec', bottom = 'copper', top = 'gold'}\n"
    figure = rendered(solved(walls + strips((140, 150))), figure="geometry")
    shown = {line.get_label(): line.get_color() for line in figure.legends[0].get_lines()}
    labels = {"left": "left, right: pec", "bottom": "bottom: copper", "top": "top: gold"}
    assert len({shown[label] for label in labels.values()}) == 3
    box, close = figure.axes[:2]
    for side, label in labels.items():
        assert colors.same_color(box.spines[side].get_edgecolor(), shown[label])
        assert colors.same_color(close.spines[side].get_edgecolor(), "k")


def test_sharp_edges_blank_no_component_and_the_mesh_hides_no_gap():
    result = solved(f"{PAIR}conductor_thickness = '100 nm'")
    for axes in rendered(result, figure="components").axes[:2]:
        image = axes.images[0]
        assert (image.norm(image.get_array()) > 0.25).mean() > 0.25

    axes = rendered(result, figure="geometry").axes[-1]
    metal = [each.bounds for each in result.geometry(0).regions if each.conducts]
    films = [line.get_xdata() for line in axes.lines if line.get_solid_capstyle() == "butt"]
    np.testing.assert_allclose(films, [(1e6 * each.x0, 1e6 * each.x1) for each in metal])
    blocks = [path.get_extents().size for path in axes.collections[0].get_paths()]
    assert np.min(blocks) > 0.01 * np.ptp(axes.get_xlim())
