"""What the figures show, read back from matplotlib's own objects."""

import functools
import shutil
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import ROOT, run
from matplotlib.quiver import Quiver

sys.path.insert(0, str(ROOT / "apps"))
from cryoguide_plot import figures, long_views  # noqa: E402
from cryoguide_plot.request import InputError, Request  # noqa: E402
from cryoguide_plot.result import Result  # noqa: E402

WR90 = ("--guide", "WR-90")
COMMANDS = {
    "te10": ("fields", *WR90, "--wall", "copper", "--freq", "10GHz"),
    "te20": ("fields", *WR90, "--wall", "copper", "--freq", "10GHz", "--mode", "TE20"),
    "tm11": ("fields", *WR90, "--wall", "pec", "--freq", "20GHz", "--mode", "TM11"),
    "lossless": ("sweep", *WR90, "--wall", "pec", "--freq", "8GHz:12GHz:5", "--modes", "2"),
    "modes": ("modes", *WR90, "--wall", "copper", "--freq", "15GHz", "--modes", "3"),
    "crossover": ("sweep", ROOT / "inputs" / "crossover.toml"),
    "temperature": ("sweep", ROOT / "inputs" / "temperature.toml"),
    "slot": ("sweep", ROOT / "inputs" / "finline_slot.toml", "--tolerance", "1e-2"),
    "coplanar": ("fields", ROOT / "inputs" / "coplanar.toml", "--tolerance", "1e-2"),
}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")

    @functools.cache
    def solve(name):
        run(*COMMANDS[name], "-o", folder / f"{name}.h5")
        return Result(folder / f"{name}.h5")

    return solve


@pytest.fixture
def draw(solved):
    def panels(name, **options):
        result = solved(name)
        figure = figures.draw(result, Request(result.path, Path(), "png", **options))
        return figure.axes

    return panels


def arrows(axes):
    (quiver,) = (each for each in axes.collections if isinstance(each, Quiver))
    shown = ~np.broadcast_to(quiver.Umask, quiver.U.shape)
    return quiver.U[shown], quiver.V[shown]


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("name", "x", "y"),
    [
        ("te10", "x (mm)", "y (mm)"),
        ("lossless", "Frequency (GHz)", "Group velocity (m/s)"),
        ("modes", "Cutoff frequency (GHz)", ""),
        ("temperature", "Temperature (K)", "Attenuation (dB/m)"),
        ("slot", "slot_width (µm)", "Power-voltage impedance (Ω)"),
    ],
)
def test_the_default_figure_suits_the_file(draw, name, x, y):
    last = draw(name)[-1]
    assert (last.get_xlabel(), last.get_ylabel()) == (x, y)


def test_the_cross_over_is_that_of_antsos(draw):
    (axes,) = draw("crossover")
    assert legend(axes) == ["average", "warm-gold", "cross-over at 163 GHz"]
    assert axes.lines[-1].get_xdata() == pytest.approx([162.753], rel=2e-3)


def test_an_index_is_drawn_against_the_wavelength(draw):
    (axes,) = draw("lossless", mode="TE10", column="effective_index", against="wavelength")
    (line,) = axes.lines
    wavelength, index = line.get_data()
    assert axes.get_xlabel() == "Wavelength (mm)"
    assert index == pytest.approx(np.sqrt(1 - (wavelength / (2 * 22.86)) ** 2))


def test_rows_are_chosen_by_name(draw, solved):
    (axes,) = draw("lossless", mode="te10", column="beta_rad_per_m")
    (line,) = axes.lines
    np.testing.assert_array_equal(
        line.get_ydata(), solved("lossless").columns["beta_rad_per_m"][::2]
    )


def test_te10_is_to_scale_and_its_arrows_carry_power_toward_the_viewer(draw):
    electric, magnetic = draw("te10")
    assert electric.get_aspect() == 1
    assert electric.get_xlim() + electric.get_ylim() == pytest.approx((0, 22.86, 0, 10.16))
    assert electric.images[0].norm.vmax == pytest.approx(2.931, rel=1e-3)
    assert electric.images[0].colorbar.ax.get_xlabel() == "|E| (kV/m)"
    (ex, ey), (hx, hy) = arrows(electric), arrows(magnetic)
    assert max(abs(ex).max(), abs(hy).max()) < 1e-2
    assert (np.outer(ey, hx) < 0).all()


def test_the_top_view_spans_a_guide_wavelength(draw):
    _, magnetic = draw("te10", figure="top")
    assert magnetic.get_xlim() == pytest.approx((0, 39.707), rel=1e-3)
    assert all(abs(component).max() > 0.5 for component in arrows(magnetic))


def test_the_side_view_avoids_a_null_and_shows_decay(draw):
    electric, magnetic = draw("te20", figure="side")
    assert magnetic.images[0].colorbar.ax.get_xlabel() == "|H| (A/m)"  # not its round-off
    along_z = electric.images[0].get_array()[200]
    assert along_z[-1] / along_z[0] == pytest.approx(np.exp(-3), rel=2e-2)


def test_wall_current_flows_on_round_the_corners(solved):
    _, (around, _) = long_views.unfolded_wall_current(solved("te10").fields(0))
    assert abs(around - np.roll(around, 1)).max() < 0.05 * abs(around).max()


def test_a_tm_mode_has_only_axial_wall_current(draw):
    around, axial = arrows(draw("tm11", figure="wall-currents")[0])
    assert abs(around).max() < 1e-2 * abs(axial).max()


def test_components_loss_and_tilt_of_te10(draw):
    peaks = [axes.images[0].norm.vmax for axes in draw("te10", figure="components")]
    assert (peaks[1], peaks[3]) == pytest.approx((2.931, 5.875), rel=1e-3)
    horizontal, vertical, _ = draw("te10", figure="loss")
    assert [line.get_label() for line in horizontal.lines] == ["bottom", "top"]
    assert [line.get_label() for line in vertical.lines] == ["left", "right"]
    assert (
        vertical.lines[0].get_linewidth() > 2 * vertical.lines[1].get_linewidth()
    )  # they coincide
    tilts = [line.get_ydata() for line in draw("te10", figure="tilt")[0].lines]
    assert 0 < np.nanmax(np.abs(tilts)) < 0.1


def test_a_micrometre_strip_gets_closer_views(draw):
    panels = draw("coplanar")
    assert [axes.get_xlabel() for axes in panels[:3]] == ["x (mm)", "x (µm)", "x (µm)"]
    left, right = panels[2].get_xlim()
    assert 990 < left < 997 < 1003 < right < 1010
    assert len(draw("coplanar", zoom="none")) == 2


def geometry_with_blocks(result, blocks):
    """The geometry figure of a copy of the result that has these blocks, or none."""
    path = Path(shutil.copy(result.path, "copy.h5"))
    with h5py.File(path, "r+") as file:
        file.pop("geometry/0/blocks", None)
        if blocks is not None:
            file["geometry/0/blocks"] = 1e-3 * np.array(blocks)
    return figures.draw(Result(path), Request(path, Path(), "png", figure="geometry"))


def test_the_geometry_shows_the_outlines_of_blocks(solved):
    blocks = [[0, 10, 0, 10.16], [10, 22.86, 0, 4], [10, 22.86, 4, 10.16]]
    figure = geometry_with_blocks(solved("te10"), blocks)
    (outlines,) = figure.axes[0].collections
    boxes = [path.get_extents() for path in outlines.get_paths()]
    np.testing.assert_allclose([(box.x0, box.x1, box.y0, box.y1) for box in boxes], blocks)
    assert len(outlines.get_facecolor()) == 0
    assert figure.texts[0].get_text() == "22.86 mm × 10.16 mm, 3 blocks"


def test_the_geometry_shows_grid_lines_where_there_are_no_blocks(solved):
    figure = geometry_with_blocks(solved("te10"), None)
    vertical, horizontal = (lines.get_segments() for lines in figure.axes[0].collections)
    geometry = solved("te10").geometry(0)
    assert [line[0, 0] for line in vertical] == pytest.approx(1e3 * geometry.grid_x)
    assert [line[0, 1] for line in horizontal] == pytest.approx(1e3 * geometry.grid_y)
    assert figure.texts[0].get_text().endswith("grid lines")


@pytest.mark.parametrize("blocks", [[[0, 1, 0]], [[1, 0, 0, 1]], [[0, np.nan, 0, 1]]])
def test_damaged_blocks_are_refused(solved, blocks):
    with pytest.raises(InputError, match="is damaged .*/geometry/0/blocks"):
        geometry_with_blocks(solved("te10"), blocks)


def test_current_crowds_at_the_edges_of_the_strip(draw):
    x, density = draw("coplanar", figure="current-density")[1].lines[0].get_data()
    assert abs(x[np.nanargmax(density)] - 1000) == pytest.approx(3, abs=0.05)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("lossless", {"figure": "fields"}, "holds no fields"),
        ("lossless", {"mode": "TE11"}, "Choose from: TE10, TE20"),
        ("lossless", {"against": "temperature"}, "does not vary"),
        ("lossless", {"temperature": 4.0}, "solved without"),
        ("lossless", {"figure": "attenuation", "mode": "TE10", "scale": "log"}, "no positive"),
        ("lossless", {"column": "coupling"}, "has no value"),
        ("te10", {"row": 1}, "no row 1"),
        ("te10", {"at": 1e-3}, "no use for it"),
        ("te10", {"figure": "top", "at": 1.0}, "between 0 and 10.16 mm"),
        ("te10", {"window": (1.0, 2.0, 0.0, 1.0)}, "outside the cross-section"),
    ],
)
def test_impossible_requests_are_refused(draw, name, options, cause):
    with pytest.raises(InputError, match=cause):
        draw(name, **options)
