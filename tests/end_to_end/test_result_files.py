"""HDF5 results, their export, and files that are not what they should be."""

import json
import random
import shutil
import zlib
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from helpers import ROOT, parse_csv, refusal, rows, run
from results import HOLLOW, assert_same_rows, stored_arrays, stored_rows

VERSION_1 = ROOT / "tests" / "data" / "version_1.h5"


def test_hdf5_holds_what_is_printed_and_a_case_that_runs_again():
    printed = run("sweep", *HOLLOW, "--points", "3", "--format", "csv", "-o", "out.h5").stdout
    assert stored_rows("out.h5") == parse_csv(printed)
    assert run("export", "out.h5", "--format", "csv").stdout == printed
    with h5py.File("out.h5") as file:
        assert file.attrs["format_version"] == 1
        assert file.attrs["program_version"] in run("--version").stdout
        assert file["results/beta_rad_per_m"].attrs["units"] == "rad/m"
        assert all("units" in column.attrs for column in file["results"].values())
        Path("again.toml").write_text(file.attrs["case"])
    assert_same_rows(rows("sweep", "again.toml"), parse_csv(printed))


@pytest.mark.parametrize("name", ["sweep", "modes", "table"])
@pytest.mark.parametrize(("form", "ending"), [("text", "txt"), ("markdown", "md")])
def test_export_gives_what_the_run_printed(name, form, ending):
    printed = run(name, *HOLLOW, "--points", "2", "--modes", "2", "--format", form, "-o", "out.h5")
    run("export", "out.h5", "-o", f"out.{ending}")
    assert Path(f"out.{ending}").read_text() == printed.stdout


def test_fields_are_stored_at_the_chosen_points():
    sweep = [*HOLLOW[:4], "--temperature", "60K,77K", "--freq", "9GHz:12GHz:4", "--modes", "2"]
    done = run("sweep", *sweep, "--fields", "10.1GHz,77K", "--field-grid", "8x4", "-o", "out.h5")
    assert done.stderr.count("nearest") == 1
    with h5py.File("out.h5") as file:
        assert list(file["fields"]) == ["10", "11"]
        fields = file["fields/10"]
        assert fields["Ey"].shape == (5, 9)
        assert fields["Ey"].dtype == complex
        assert fields["Hx"].attrs["units"] == "A/m"
        assert fields["Ey"].attrs["crc32"] == zlib.crc32(fields["Ey"][()].tobytes())
        assert np.abs(fields["Ey"][2]) == pytest.approx(
            2931 * np.sin(np.linspace(0, np.pi, 9)), abs=5
        )
        assert [wall.attrs["name"] for wall in fields["surfaces"].values()] == [
            "left", "right", "bottom", "top",
        ]  # fmt: skip
        assert file[f"geometry/{fields.attrs['geometry']}"].attrs["width"] == 0.02286
    assert [time.get("Value") for time in ElementTree.parse("out.xmf").iter("Time")] == ["10", "11"]


def test_scikit_rf_reads_back_touchstone():
    skrf = pytest.importorskip("skrf")
    sweep = ["sweep", *HOLLOW, "--freq", "12GHz,5GHz,9GHz"]
    solved = sorted(rows(*sweep, "-o", "out.h5"), key=lambda row: row["frequency_hz"])
    gamma = np.array([complex(row["alpha_np_per_m"], row["beta_rad_per_m"]) for row in solved])
    run(*sweep, "--length", "1in", "-o", "direct.s2p")
    exported = run("export", "out.h5", "--format", "touchstone", "--length", "25.4mm").stdout
    assert exported == Path("direct.s2p").read_text()

    network = skrf.Network("direct.s2p")
    assert list(network.f) == [5e9, 9e9, 12e9]
    assert network.s[:, 1, 0] == pytest.approx(np.exp(-gamma * 0.0254), rel=1e-13)
    assert np.array_equal(network.s[:, 0, 1], network.s[:, 1, 0])
    assert not network.s[:, 0, 0].any()
    assert np.array_equal(network.gamma, np.column_stack([gamma, gamma]))
    assert network.z0[1:, 0] == pytest.approx([row["z_pv_ohm"] for row in solved[1:]])
    below_cutoff = solved[0]["wave_impedance_ohm"]
    assert network.z0[0, 0] == pytest.approx(1j * below_cutoff)


def test_export_picks_one_curve():
    run("sweep", *HOLLOW[:4], "--temperature", "60K,77K", "--modes", "2", "-o", "out.h5")
    touchstone = ["export", "out.h5", "--format", "touchstone", "--length", "1m", "--mode", "te10"]
    assert "--temperature" in refusal(*touchstone)
    assert "'60 K', '77 K'" in refusal(*touchstone, "--temperature", "70K")
    text = run(*touchstone, "--temperature", "77K", "--guide", "WG16").stdout
    assert "Temperature 77 K, Mode TE10" in text
    assert text.count("! Gamma") == 21


def test_names_stay_text():
    name = '=1+2|<b>"µ"*'
    Path("case.toml").write_text(
        f"[walls]\nall = {json.dumps(name)}\n"
        f'[materials.{json.dumps(name)}]\nmodel = "conductor"\nconductivity = 1e7\n'
    )
    row = rows("sweep", "case.toml", "--guide", "WR-90", "--freq", "10GHz", "-o", "out.h5")[0]
    assert row["wall"] == "'" + name
    assert stored_rows("out.h5")[0]["wall"] == name
    assert r'=1+2\|\<b\>"µ"\*' in run("export", "out.h5", "--format", "markdown").stdout
    assert run("export", "out.h5", "--format", "touchstone", "--length", "1m").stdout.isascii()


def test_a_version_1_file_always_opens():
    found = rows("export", VERSION_1)
    assert found == stored_rows(VERSION_1)
    assert found[0]["attenuation_db_per_m"] == pytest.approx(0.1084, rel=1e-3)
    assert "TE10" in run("export", VERSION_1).stdout
    assert "! Gamma" in run("export", VERSION_1, "--format", "touchstone", "--length", "1m").stdout
    run("merge", VERSION_1, "-o", "merged.h5")
    assert stored_arrays("merged.h5", "fields").keys() == stored_arrays(VERSION_1, "fields").keys()


def test_a_version_1_run_with_built_in_materials_is_known_to_be_complete():
    shutil.copy(VERSION_1.with_name("version_1_materials.h5"), "old.h5")
    sweep = ("sweep", "--guide", "WR-90", "--wall", "aluminium", "--freq", "10GHz", "-o", "old.h5")
    assert "already complete" in run(*sweep, "--fill", "ptfe", "--resume").stderr
    assert "different case" in refusal(*sweep, "--fill", "quartz", "--resume")


def replace_column(name, **dataset):
    def change(file):
        del file["results"][name]
        if dataset:
            file["results"].create_dataset(name, **dataset)

    return change


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda file: file.attrs.modify("format_version", 2), "newer cryoguide"),
        (lambda file: file.attrs.clear(), "not a cryoguide result"),
        (lambda file: file.attrs.create("format_version", [1, 1]), "not a single value"),
        (lambda file: file.attrs.create("format_version", "one"), "not a number"),
        (lambda file: file.attrs.modify("shard_index", 7), "shard number"),
        (lambda file: file.pop("results"), "lacks the column"),
        (replace_column("mode"), "lacks the column mode"),
        (replace_column("mode", data=[1.0, 2.0]), "wrong type"),
        (replace_column("q_beta", data=[1.0]), "differ in length"),
        (replace_column("q_beta", data=np.ones((2, 2))), "not a column"),
        (replace_column("q_beta", shape=(10**15,), dtype=float, chunks=(8,)), "claims more data"),
    ],
)
def test_a_changed_file_is_refused(change, words):
    shutil.copy(VERSION_1, "changed.h5")
    with h5py.File("changed.h5", "r+") as file:
        change(file)
    assert words in refusal("export", "changed.h5")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda whole: b"", "is empty"),
        (lambda whole: b"frequency,alpha\n", "not an HDF5 file"),
        (lambda whole: whole[: len(whole) // 2], "truncated"),
        (lambda whole: whole[:20], "damaged"),
    ],
)
def test_a_foreign_or_truncated_file_is_refused_in_one_line(content, words):
    Path("bad.h5").write_bytes(content(VERSION_1.read_bytes()))
    message = refusal("export", "bad.h5")
    assert message.startswith("cryoguide: error: bad.h5: ")
    assert words in message
    assert message.count("\n") == 1


def test_random_damage_never_crashes_or_changes_a_number():
    whole = VERSION_1.read_bytes()
    expected = run("export", VERSION_1, "--format", "csv").stdout
    heap = whole.index(b"GCOL")  # text attributes, which HDF5 stores without a checksum
    chance = random.Random(7)
    damage = [(chance.randrange(len(whole) - 16), chance.randbytes(16)) for _ in range(25)]
    refused = 0
    for place, noise in [*damage, (heap + 16, bytes(16)), (heap + 24, b"\xf0" * 4)]:
        Path("bad.h5").write_bytes(whole[:place] + noise + whole[place + len(noise) :])
        done = run("merge", "bad.h5", "--format", "csv", status=None, errors="replace")
        assert (done.returncode, done.stdout) in [(0, expected), (2, "")], place
        assert "HDF5-DIAG" not in done.stderr
        refused += done.returncode == 2
    assert refused > 10
