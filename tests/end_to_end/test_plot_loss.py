"""The figure `loss`, against the attenuation and the shares in the table."""

import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, run

sys.path.insert(0, str(ROOT / "apps"))
from cryoguide_plot import figures  # noqa: E402
from cryoguide_plot.request import InputError, Request  # noqa: E402
from cryoguide_plot.result import Result  # noqa: E402

COPLANAR = (
    "[line]\ntype = 'coplanar'\nstrip_width = '10 um'\ngap = '6 um'\nsubstrate = 'sapphire-cryo'\n"
    "substrate_thickness = '0.43 mm'\nconductor = 'nbtin'\nconductor_thickness = '100 nm'\n"
)
UPRIGHT = (
    "guide = {width = '100 um', height = '100 um', fill = 'ptfe'}\n"
    "walls = {all = 'pec', bottom = 'copper'}\n[[regions]]\nname = 'a/b'\nmaterial = 'copper'\n"
    "x = ['50 um', '50.2 um']\ny = ['40 um', '60 um']\n"
)


def solved(case, *options):
    Path("case.toml").write_text(case)
    run("fields", "case.toml", "--freq", "5GHz", "--tolerance", "1e-1", *options, "-o", "out.h5")
    return Result(Path("out.h5"))


def panels(result):
    return figures.draw(result, Request(result.path, Path(), "png", figure="loss")).axes


def percentages(axes):
    names = (label.get_text() for label in axes.get_yticklabels())
    return dict(zip(names, (bar.get_width() for bar in axes.patches), strict=True))


def share_under(profile, result, unit):
    """Of the 2α watts that a metre loses at 1 W."""
    place, loss = profile.lines[0].get_data()
    steps = np.nansum(np.diff(place) * (loss[1:] + loss[:-1]) / 2)
    return 1e-6 * unit * steps / (2 * result.columns["alpha_np_per_m"][0])


def test_the_loss_inside_films_adds_up_to_the_attenuation():
    result = solved(COPLANAR, "--temperature", "4K")
    section, profile, shares = panels(result)
    assert section.images[0].colorbar.ax.get_ylabel() == "Loss density (GW/m³)"
    assert profile.get_ylabel() == "Loss per area (kW/m²)"
    assert share_under(profile, result, 1e3) == pytest.approx(1, abs=0.03)
    assert np.ptp(section.get_xlim()) < 60  # µm, of a box of 242
    assert percentages(shares)["strip"] == 100 * result.columns["loss_share_strip"][0]


def test_walls_conductors_and_the_fill_are_all_accounted_for():
    result = solved(UPRIGHT)
    bottom, _, profile, shares = panels(result)  # and no panel for the lossless side walls
    assert [line.get_label() for line in bottom.lines] == ["bottom"]
    assert list(percentages(shares)) == ["a/b", "bottom wall", "fill"]
    assert sum(percentages(shares).values()) == pytest.approx(100)
    assert (profile.get_xlabel(), profile.get_ylabel()) == ("y (µm)", "Loss per area (MW/m²)")
    assert 100 * share_under(profile, result, 1e6) == pytest.approx(
        percentages(shares)["a/b"], rel=0.01
    )


def test_a_cold_film_leaves_the_loss_to_the_substrate_and_draws_no_round_off():
    result = solved(COPLANAR, "--temperature", "20mK")
    with pytest.warns(UserWarning, match="--figure fields"):
        (shares,) = panels(result)
    assert percentages(shares) == pytest.approx({"substrate": 100})


def test_a_lossless_mode_is_refused():
    with pytest.raises(InputError, match="holds no loss"):
        panels(solved("guide = {standard = 'WR-187'}\nwalls = {all = 'pec'}\n"))
