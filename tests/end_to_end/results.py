"""Reads and compares results, and holds the cases that several test files share."""

import contextlib
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

HOLLOW = ["--guide", "WR-90", "--wall", "ybco", "--temperature", "77K"]
# Points that each take a noticeable time, so that a run can be interrupted.
SLOW = [*HOLLOW, "--sweep", "direct", "--order", "2", "--grid", "112x56"]

# Its two modes cross within the sweep.
LOADED_CASE = """
[guide]
width = "20 mm"
height = "10 mm"
[materials.crystal]
model = "dielectric"
permittivity = [2, 1, 1]
loss_tangent = 1e-4
[[regions]]
material = "crystal"
x = ["0 mm", "20 mm"]
y = ["1 mm", "9 mm"]
[sweep]
frequency = "11GHz:15GHz:6"
modes = 2
"""


def loaded_case(path="loaded.toml"):
    Path(path).write_text(LOADED_CASE)
    return path


def wait_until(condition, seconds=120, pause=0.01):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)


def saved_bytes(output):
    """The size of the journals of a run that is under way or was interrupted."""
    with contextlib.suppress(FileNotFoundError):
        return sum(file.stat().st_size for file in Path(f"{output}.journal").glob("*.points"))
    return 0


def stored_rows(path):
    """The rows of an HDF5 result, in the form that helpers.parse_csv gives."""

    def value(cell):
        if isinstance(cell, bytes):
            return cell.decode() or None
        return None if np.isnan(cell) else float(cell)

    with h5py.File(path) as file:
        columns = {name: data[()] for name, data in file["results"].items()}
    return [dict(zip(columns, map(value, cells))) for cells in zip(*columns.values())]


def stored_arrays(path, group):
    arrays = {}
    with h5py.File(path) as file:
        file[group].visititems(
            lambda name, item: (
                arrays.update({name: item[()]}) if isinstance(item, h5py.Dataset) else None
            )
        )
    return arrays


def assert_same_rows(found, expected):
    """The same points and names in the same order, and γ within the solver's tolerance."""
    assert len(found) == len(expected) > 0
    for ours, theirs in zip(found, expected):
        assert list(ours) == list(theirs)
        for key in ("guide", "wall", "temperature_k", "frequency_hz", "mode", "status"):
            assert ours[key] == theirs[key]
        assert ours.get("parameter") == theirs.get("parameter")
        size = abs(complex(theirs["alpha_np_per_m"], theirs["beta_rad_per_m"]))
        assert ours["alpha_np_per_m"] == pytest.approx(theirs["alpha_np_per_m"], rel=1e-6)
        assert ours["beta_rad_per_m"] == pytest.approx(theirs["beta_rad_per_m"], abs=1e-8 * size)


def assert_same_fields(found, expected):
    ours, theirs = stored_arrays(found, "fields"), stored_arrays(expected, "fields")
    assert sorted(ours) == sorted(theirs) != []
    for row in {name.split("/")[0] for name in theirs}:
        for vector in (("x", "y"), ("Ex", "Ey", "Ez"), ("Hx", "Hy", "Hz")):
            names = [f"{row}/{name}" for name in vector]
            peak = max(np.abs(theirs[name]).max() for name in names)
            for name in names:
                np.testing.assert_allclose(ours[name], theirs[name], atol=1e-5 * peak, err_msg=name)


def assert_complete(found, expected):
    """Two results hold the same rows and fields."""
    assert_same_rows(stored_rows(found), stored_rows(expected))
    assert_same_fields(found, expected)
