"""A real one-node SLURM cluster on loopback, for as long as a `with` block lasts.

python tests/helpers/slurm.py COMMAND...  runs a command with the cluster up.
"""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

# The job-step plugin drops SLURM_CONF, so only the default location works.
CONFIGURATION = Path("/etc/slurm/slurm.conf")
MARK = "# Written by seqdfo's tests, and removed when they end."
DAEMONS = ("munged", "slurmctld", "slurmd")
TEMPLATE = """{mark}
ClusterName=seqdfo
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/completed.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
ReturnToService=2
EnforcePartLimits=ALL
MinJobAge=300
NodeName={host} NodeAddr=127.0.0.1 CPUs={cpus} RealMemory={memory}
PartitionName=main Nodes={host} Default=YES MaxTime=INFINITE State=UP
"""


def refuse_other_clusters(configuration=CONFIGURATION):
    foreign = configuration.is_file() and not configuration.read_text().startswith(MARK)
    if foreign or configuration.is_symlink():
        raise RuntimeError(f"{configuration} belongs to another cluster; refusing to touch it.")
    running = {process.info["name"] for process in psutil.process_iter(["name"])}
    if running & {"slurmctld", "slurmd"} or {"SLURM_CONF", "SLURM_CONF_SERVER"} & set(os.environ):
        raise RuntimeError("SLURM is already in use on this machine; refusing to touch it.")


@contextmanager
def cluster():
    """Yields the file in which SLURM records each job that ends."""
    refuse_other_clusters()
    if os.geteuid() != 0 or not all(map(shutil.which, DAEMONS)):
        raise RuntimeError("The test cluster needs root, and Debian's slurm-wlm and munge.")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        (folder / "spool").mkdir()
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(secrets.token_bytes(128))
        machine = {"cpus": os.cpu_count(), "memory": psutil.virtual_memory().total // 2**20 - 100}
        host = socket.gethostname().split(".")[0]
        CONFIGURATION.write_text(TEMPLATE.format(mark=MARK, host=host, folder=folder, **machine))
        stack.callback(CONFIGURATION.unlink)

        files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        paths = [f"--{option}={folder}/munge.{name}" for option, name in files.items()]
        _start(stack, folder, "munged", "--foreground", *paths)
        _wait(folder, (folder / "munge.socket").exists)
        _start(stack, folder, "slurmctld", "-D")
        _start(stack, folder, "slurmd", "-D")
        _wait(folder, lambda: _ask("sinfo", "--noheader", "--format=%t") == "idle")
        stack.callback(_cancel_jobs, folder)
        yield folder / "completed.txt"


def _start(stack, folder, *command):
    log = stack.enter_context((folder / f"{command[0]}.log").open("w"))
    stack.callback(_stop, subprocess.Popen(command, stdout=log, stderr=log))


def _stop(daemon):
    daemon.terminate()
    with suppress(subprocess.TimeoutExpired):
        daemon.wait(15)
    daemon.kill()
    daemon.wait()


def _cancel_jobs(folder):
    _ask("scancel", "--user=root")
    _wait(folder, lambda: not _ask("squeue", "--noheader"))


def _ask(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=30).stdout.strip()


def _wait(folder, ready):
    deadline = time.monotonic() + 60
    while not ready():
        if time.monotonic() > deadline:
            logs = "\n".join(log.read_text() for log in folder.glob("*.log"))
            raise TimeoutError(f"The cluster did not answer within a minute.\n{logs}")
        time.sleep(0.3)


if __name__ == "__main__":
    with cluster() as record:
        code = subprocess.run(sys.argv[1:], timeout=3600).returncode
        print(record.read_text() if record.exists() else "SLURM ran no job.")
    sys.exit(code)
