"""Measures what the other ranks cost rank 0, over TCP on loopback. Needs Open MPI.

The counts and processor times hold with more ranks than cores, where elapsed times do not.
"""

from __future__ import annotations

import json
import re
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

SETTINGS = {
    "rmaps_base_oversubscribe": "1",
    "mpi_yield_when_idle": "1",
    "pml": "ob1,monitoring",
    "btl": "tcp,self",
    "btl_tcp_if_include": "lo",
    "pml_monitoring_enable": "1",
    "pml_monitoring_enable_output": "3",
    "pml_monitoring_filename": "traffic",
}
TRAFFIC = re.compile(r"^E\t(\d+)\t(\d+)\t(\d+) bytes\t(\d+) msgs", re.MULTILINE)


@dataclass
class RankCosts:
    """All are of rank 0. Times are of the processor, in seconds."""

    messages: int  # sent and received, with those of collective operations
    bytes: int
    requests: int  # for work
    files: int  # opened or removed
    answering: float  # the requests
    listening: float  # for them
    finishing: float  # from collecting the rows to the end


def rank_costs(command: Sequence[str], ranks: int, environment: dict[str, str]) -> RankCosts:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        probe = folder / "probe.so"
        source = Path(__file__).with_name("rank_probe.c")
        subprocess.run(["mpicc", "-shared", "-fPIC", source, "-o", probe, "-ldl"], check=True)
        launcher = ["mpirun", "-n", str(ranks), "-x", f"LD_PRELOAD={probe}"]
        subprocess.run(
            [*launcher, *command, "-o", "out.h5", "--quiet"],
            cwd=folder,
            env=environment | {f"OMPI_MCA_{key}": value for key, value in SETTINGS.items()},
            check=True,
        )
        links = [
            (int(messages), int(size))
            for report in folder.glob("traffic.*.prof")
            for sender, receiver, size, messages in TRAFFIC.findall(report.read_text())
            if "0" in (sender, receiver)
        ]
        messages, size = map(sum, zip(*links))
        return RankCosts(messages, size, **json.loads((folder / "probe.json").read_text()))
