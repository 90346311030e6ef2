"""A stand-in for NFS or Lustre, which cannot reserve space and report a full quota late."""

import functools
import subprocess
import tempfile
from pathlib import Path

from helpers import ROOT


@functools.cache
def built_folder():
    folder = tempfile.TemporaryDirectory()  # removed when the tests end
    source = ROOT / "tests" / "end_to_end" / "network_disk.c"
    build = ["cc", "-shared", "-fPIC", source, "-o", f"{folder.name}/network_disk.so", "-ldl"]
    subprocess.run(build, check=True)
    return folder


class NetworkDisk:
    """Holds the files with `path` in their path. The faults count from 1 in each process:

    quota_at: this close or fsync of newly written data fails, and a journal loses some.
    full_at:  this write and all later ones fail.
    stall_at: this write never returns, as if in a long solve, unless Slurm has requeued the job.
    rank:     the one that has the faults; by default, all.
    """

    def __init__(self, path, log="disk.events", **faults):
        self.log = Path(log).resolve()
        self.log.write_text("")
        self.environment = {
            "LD_PRELOAD": f"{built_folder().name}/network_disk.so",
            "DISK_PATH": str(path),
            "DISK_LOG": str(self.log),
            **{f"DISK_{name.upper()}": str(value) for name, value in faults.items()},
        }

    def events(self):
        """Pairs of what happened and to which file, in order."""
        return [tuple(line.split(" ", 1)) for line in self.log.read_text().splitlines()]

    def saw(self, event):
        return any(name == event for name, _ in self.events())
