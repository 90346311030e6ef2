"""The scales and marks of curves, on a real sweep whose columns each test sets as it needs."""

import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, run
from matplotlib import colors
from matplotlib.backends.backend_agg import FigureCanvasAgg

sys.path.insert(0, str(ROOT / "apps"))
from cryoguide_plot import figures  # noqa: E402
from cryoguide_plot.request import Request  # noqa: E402
from cryoguide_plot.result import Result  # noqa: E402

STRIP = (
    "guide = {width = '4 mm', height = '2 mm'}\nwalls = {all = 'pec'}\n"
    "[[regions]]\nmaterial = 'pec'\nx = ['1.5 mm', '2.5 mm']\ny = ['0.9 mm', '1.1 mm']\n"
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("curves")
    (folder / "strip.toml").write_text(STRIP)
    decades = ("--freq", "1MHz,10MHz,100MHz,1GHz", "--tolerance", "1e-1")
    run("sweep", folder / "strip.toml", *decades, "-o", folder / "strip.h5")
    walls = ("--wall", "copper,gold,silver", "--freq", "5GHz:12GHz:8")
    run("sweep", "--guide", "WR-90", *walls, "-o", folder / "guide.h5")
    return folder


@pytest.fixture
def strip(folder):
    return Result(folder / "strip.h5")


@pytest.fixture
def guide(folder):
    return Result(folder / "guide.h5")


def panels(result, **options):
    return figures.draw(result, Request(result.path, Path(), "png", **options)).axes


def test_only_peaks_at_an_ideal_edge_are_called_indicative(strip, guide):
    columns = "max_power_w,peak_electric_field_v_per_m,z_pv_ohm"
    said = ["indicative" in axes.get_ylabel() for axes in panels(strip, column=columns)]
    assert said == [True, True, False]
    assert "indicative" in panels(strip, figure="power", row=0)[0].get_xlabel()
    assert "indicative" not in panels(guide, figure="power")[0].get_ylabel()


def test_indicative_rows_among_others_are_marked_one_by_one(strip, guide):
    strip.columns["peaks"][1:] = "resolved"
    first, power = panels(strip, column="z_pv_ohm,max_power_w")
    assert [text.get_text() for text in first.get_legend().get_texts()] == ["indicative"]
    curve, marks = power.lines
    np.testing.assert_array_equal(marks.get_xydata(), curve.get_xydata()[:1])
    assert "indicative" not in power.get_ylabel()

    guide.columns["peaks"] = np.where(guide.columns["wall"] == "gold", "indicative", "resolved")
    (bars,) = panels(guide, figure="power", frequency=1e10)
    assert ["indicative" in text.get_text() for text in bars.texts] == [False, True, False]


def test_dispersion_is_logarithmic_over_decades_but_not_through_cutoff(strip, guide):
    assert [axes.get_yscale() for axes in panels(strip, figure="dispersion")] == ["log", "linear"]
    assert panels(guide, figure="dispersion")[0].get_yscale() == "linear"


@pytest.mark.parametrize(
    ("values", "unit", "scale", "logarithmic"),
    [
        ([1e-6, 1e-5, 1e-4, 1e-3], "ohm", None, True),
        ([-1e-6, -1e-5, -1e-4, -1e-3], "ohm", None, True),
        ([-1e-12, -1e-11, -1e-10, -1e-9], "F/m", None, True),
        ([-1, -2, -4, -8], "ohm", None, False),
        ([-1, -2, -4, -8], "ohm", "log", True),
        ([1, -10, 100, -1000], "ohm", None, False),
        ([-0.1, -1, -10, -100], "dB", None, False),
    ],
)
def test_a_wide_range_of_either_sign_is_logarithmic(strip, values, unit, scale, logarithmic):
    strip.columns["z0_imag_ohm"], strip.units["z0_imag_ohm"] = np.array(values, float), unit
    (axes,) = panels(strip, column="z0_imag_ohm", scale=scale)
    steps = np.diff(axes.transScale.transform(axes.lines[0].get_xydata())[:, 1])
    assert np.allclose(steps, steps[0], atol=0) == logarithmic


def test_each_of_three_coincident_curves_can_be_seen(guide):
    (axes,) = panels(guide, column="beta_rad_per_m")
    axes.get_legend().remove()
    axes.figure.set_dpi(200)
    canvas = FigureCanvasAgg(axes.figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[..., :3] / 255
    assert len(axes.lines) == 3
    for line in axes.lines:
        count = np.isclose(pixels, colors.to_rgb(line.get_color())).all(axis=2).sum()
        assert count > axes.bbox.width


def test_separate_curves_keep_their_width(guide):
    guide.columns["q_group"] = np.unique(guide.columns["wall"], return_inverse=True)[1] + 1.0
    (axes,) = panels(guide, column="q_group")
    assert len({line.get_linewidth() for line in axes.lines}) == 1


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_curves_with_gaps_are_compared_without_a_warning(guide):
    guide.columns["guide_wavelength_m"][guide.columns["status"] == "evanescent"] = np.inf
    first, _, last = panels(guide, column="guide_wavelength_m")[0].lines
    assert first.get_linewidth() > last.get_linewidth()
