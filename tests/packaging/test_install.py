"""The tree that `cmake --install` makes, and the Debian package."""

import os
import re

import pytest
from installing import BUILD, ROOT, as_stranger, call, check_main_job_and_plot


def test_moved_install_runs_the_main_job_and_a_plot(prefix, home):
    check_main_job_and_plot(prefix, home)


def test_linked_program_finds_the_plotter_and_reads_an_installed_case(prefix, home):
    (home / "linked").symlink_to(prefix / "bin" / "cryoguide")
    case = prefix / "share" / "cryoguide" / "inputs" / "finline.toml"
    as_stranger(home, home / "linked", "plot", case, "-o", "geometry.svg")
    assert " blocks" in (home / "geometry.svg").read_text(encoding="utf-8")


def test_job_scripts_keep_their_permissions_and_one_header_is_installed(prefix):
    installed = list((prefix / "share" / "cryoguide" / "jobs").iterdir())
    assert installed
    for script in installed:
        assert os.access(script, os.X_OK) == os.access(ROOT / "jobs" / script.name, os.X_OK)
    assert [path.name for path in prefix.rglob("*.hpp")] == ["cryoguide.hpp"]


@pytest.fixture(scope="module")
def package(public):
    call("cpack", "-B", public / "package", cwd=BUILD)
    (made,) = (public / "package").glob("*.deb")
    return made


def test_package_runs_the_main_job_and_a_plot(package, public, home):
    call("dpkg-deb", "--extract", package, public / "root")
    check_main_job_and_plot(public / "root" / "usr", home)


def test_package_depends_on_what_it_needs_and_apt_accepts_it(package):
    depends = call("dpkg-deb", "--field", package, "Depends").stdout
    names = {entry.split()[0] for entry in depends.split(",")}
    assert {"openmpi-bin", "python3-h5py", "python3-matplotlib"} <= names
    for library in ("libpetsc-complex", "libslepc-complex", "libhdf5-openmpi", "libopenmpi"):
        assert any(name.startswith(library) for name in names), library
    assert not [name for name in names if re.search("-real|-dev$", name)]
    assert "Inst cryoguide" in call("apt-get", "--simulate", "install", package).stdout
