"""A Slurm cluster of two nodes that lives in one folder.

It has a network namespace of its own with nothing but loopback, since srun and MPI listen on
every address whatever they are told.
"""

import contextlib
import os
import shutil
import signal
import subprocess
from pathlib import Path

from helpers import ENVIRONMENT, PROGRAM
from results import wait_until

SEARCH_PATH = os.environ["PATH"] + ":/usr/sbin"
NODES = ("n1", "n2")

CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=6817
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket,cred_expire=5
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/%n
TmpFS={folder}/%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/%n.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/%n.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
ReturnToService=2
KillWait=5
KillOnBadExit=1
NodeName=n1 NodeAddr=127.0.0.1 Port=6818 CPUs=4
NodeName=n2 NodeAddr=127.0.0.1 Port=6819 CPUs=4
PartitionName=all Nodes=ALL Default=YES MaxTime=INFINITE
PartitionName=aside Nodes=ALL MaxTime=INFINITE
"""


# Slurm looks up addresses in a way that fails where 127.0.0.1 is the only one.
NAMESPACE = (
    "ip link set lo up && ip address add 127.0.0.2/8 dev lo && hostname localhost && echo && "
    "exec cat"
)


def is_possible():
    programs = ("munged", "slurmctld", "slurmd", "sbatch", "ip", "unshare", "nsenter")
    return os.geteuid() == 0 and all(shutil.which(name, path=SEARCH_PATH) for name in programs)


class Slurm:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.daemons = []
        self.node_daemons = {}
        self.enter = []
        self.environment = {
            **{k: v for k, v in ENVIRONMENT.items() if not k.startswith(("SLURM", "SBATCH"))},
            "PATH": SEARCH_PATH,
            "SLURM_CONF": str(self.folder / "slurm.conf"),
            "CRYOGUIDE": str(PROGRAM),
            "OMPI_MCA_btl": "tcp,self",
            "OMPI_MCA_btl_tcp_if_include": "lo",
            "OMPI_MCA_oob_tcp_if_include": "lo",
        }

    def start(self):
        self.make_namespace()
        folder = self.folder
        for name in ("state", *NODES):
            (folder / name).mkdir()
        (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder))
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        folder.chmod(0o755)
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        self.start_daemon("munged", "--foreground", f"--socket={folder}/munge.socket", *files)
        wait_until((folder / "munge.socket").exists, 30)
        self.start_daemon("slurmctld", "-D")
        for node in NODES:
            self.start_node(node)
        wait_until(lambda: self.call("sinfo", "-h", "-o", "%D %t") == "2 idle", 60, 0.2)

    def make_namespace(self):
        holder = subprocess.Popen(
            ["unshare", "--net", "--uts", "sh", "-c", NAMESPACE],
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.daemons.append(holder)
        assert holder.stdout.readline(), "no network namespace could be made"
        self.enter = ["nsenter", f"--target={holder.pid}", "--net", "--uts"]

    def start_daemon(self, *words):
        with open(self.folder / "daemons.log", "a") as log:
            self.daemons.append(
                subprocess.Popen(
                    [*self.enter, *words], env=self.environment, stdout=log, stderr=log
                )
            )

    def start_node(self, node):
        self.start_daemon("slurmd", "-D", "-N", node)
        self.node_daemons[node] = self.daemons[-1]

    def processes_of(self, node):
        """The node's daemon, and those of this cluster's job steps and tasks there."""
        found = {self.node_daemons[node].pid}
        namespace = os.readlink(f"/proc/{self.daemons[0].pid}/ns/net")
        for process in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if os.readlink(process / "ns/net") != namespace:
                    continue
                if f"\0SLURMD_NODENAME={node}\0".encode() in (process / "environ").read_bytes():
                    step = (process / "stat").read_text().rpartition(")")[2].split()[1]
                    found |= {int(process.name), int(step)}
        return found

    def crash_and_reboot(self, node):
        """The node falls silent, is given up as after SlurmdTimeout, and comes back empty."""
        processes = self.processes_of(node)
        try:
            for pid in processes:
                os.kill(pid, signal.SIGSTOP)
            self.call("scontrol", "update", f"NodeName={node}", "State=DOWN", "Reason=silent")
        finally:
            for pid in processes:
                os.kill(pid, signal.SIGKILL)
        self.node_daemons[node].wait()
        shutil.rmtree(self.folder / node)
        (self.folder / node).mkdir()
        # Before its daemon starts, since a node that has returned by itself cannot be resumed.
        self.call("scontrol", "update", f"NodeName={node}", "State=RESUME")
        self.start_node(node)

    def stop(self):
        try:
            if len(self.daemons) > 2:
                self.call("scancel", "--user=root")
                self.wait_for_all_jobs("all,aside")
        finally:
            for daemon in reversed(self.daemons):
                daemon.terminate()
                daemon.wait(30)

    def call(self, *words, status=0):
        done = subprocess.run(
            [*self.enter, *map(str, words)],
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == status, done.stderr
        return (done.stdout if status == 0 else done.stderr).strip()

    def submit(self, *words, **variables):
        """Returns the job's number. The variables go to the job."""
        settings = [f"{name}={value}" for name, value in variables.items()]
        return self.call("env", *settings, "sbatch", "--parsable", *words)

    def job(self, number):
        return self.call("scontrol", "show", "job", number)

    def wait_for_all_jobs(self, partitions="all"):
        wait_until(lambda: not self.call("squeue", "-h", "-p", partitions), 180, 0.2)
