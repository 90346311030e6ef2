"""What becomes of NAME.xmf when NAME.h5 is written again."""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers import run

SWEEP = ("sweep", "--guide", "WR-90", "--wall", "copper", "--freq", "9GHz,10GHz", "--quiet")
XMF = Path("out.xmf")


def with_fields(output="out.h5", at="9GHz"):
    return run(*SWEEP, "--fields", at, "--field-grid", "4x2", "-o", output, "--force")


def without_fields(output="out.h5"):
    return run(*SWEEP, "-o", output, "--force")


def rows_in_xmf():
    return [time.get("Value") for time in ElementTree.parse(XMF).iter("Time")]


def merge(*fields):
    for index in (0, 1):
        run(*SWEEP, *fields, "--shard", f"{index}/2", "-o", f"{index}.h5", "--force")
    run("merge", "0.h5", "1.h5", "-o", "out.h5", "--force")


@pytest.mark.parametrize(
    "command",
    [
        SWEEP,
        ("modes", "--guide", "WR-90", "--freq", "10GHz", "--modes", "1"),
        ("table", "--guide", "WR-90", "--wall", "copper", "--points", "2"),
        (*SWEEP, "--fields", "9GHz", "--shard", "1/2"),  # the other shard has the fields
    ],
    ids=["sweep", "modes", "table", "shard"],
)
def test_a_result_without_fields_removes_the_earlier_one(command):
    with_fields()
    assert XMF.exists()
    run(*command, "-o", "out.h5", "--force")
    assert not XMF.exists()


def test_a_result_with_fields_replaces_it():
    with_fields()
    assert with_fields(at="10GHz").stderr == ""
    assert rows_in_xmf() == ["1"]


def test_merge_replaces_and_removes_it():
    with_fields()
    merge("--fields", "10GHz")
    assert rows_in_xmf() == ["1"]
    merge()
    assert list(Path().glob("*.xmf")) == []


def test_resume_removes_one_that_a_killed_run_left():
    with_fields()
    stale = XMF.read_text()
    without_fields()
    XMF.write_text(stale)
    assert "already complete" in run(*SWEEP, "-o", "out.h5", "--resume").stderr
    assert not XMF.exists()


@pytest.mark.parametrize("name", ["a b&#60;<c> é.h5", "12:30.hdf5"])
def test_it_is_recognised_whatever_the_names(name):
    Path("case.toml").write_text(
        "walls.all = 'a<b>&\"c'\nmaterials.'a<b>&\"c' = {base = 'copper'}\n"
        "guide.standard = 'WR-90'\nsweep.frequency = '9GHz, 10GHz'"
    )
    run("fields", "case.toml", "--field-grid", "4x2", "-o", name)
    assert Path(name).with_suffix(".xmf").exists()
    without_fields(name)
    assert not Path(name).with_suffix(".xmf").exists()


def test_other_outputs_of_the_same_stem_leave_it_to_its_result():
    with_fields()
    before = XMF.read_text()
    without_fields("out.csv")
    run("export", "out.h5", "-o", "out.csv", "--force")
    without_fields("out.hdf5")
    assert "out.xmf is kept" in with_fields("out.hdf5").stderr
    assert XMF.read_text() == before
    Path("out.h5").unlink()
    assert with_fields("out.hdf5").stderr == ""
    assert "out.hdf5:/fields/0" in XMF.read_text()


@pytest.mark.parametrize("kind", ["written", "edited", "linked"])
def test_the_users_own_file_is_kept(kind):
    with_fields()
    if kind == "linked":
        XMF.symlink_to(shutil.move(XMF, "saved.xmf"))
    else:
        XMF.write_text("mine" if kind == "written" else XMF.read_text().replace("E_real", "E", 1))
    before = XMF.read_text()
    assert without_fields().stderr == ""
    assert with_fields(at="10GHz").stderr.count("out.xmf is kept") == 1
    assert XMF.read_text() == before
