import re
import subprocess
import sys

import psutil
import pytest

from helpers.commands import ROOT, run
from helpers.slurm import CONFIGURATION, MARK, cluster, refuse_other_clusters


@pytest.mark.slurm
def test_slurm_gives_the_local_results(smoke_run, clean_checkout):
    profile = ["--profile", "workflow/profiles/slurm", "--configfile", "config/smoke.yaml"]
    with cluster() as record:
        output = run(
            [sys.executable, "-m", "snakemake", *profile], clean_checkout.folder, timeout=420
        )
        jobs = record.read_text().splitlines()
    # The batches of runs share a job; the evaluators' check and the notebook have one each.
    assert len(jobs) == output.count("has been submitted with SLURM jobid") == 3
    assert all("JobState=COMPLETED" in job for job in jobs)
    assert len(clean_checkout.data()) == 12 and clean_checkout.data() == smoke_run.data()
    assert (clean_checkout.results / "report.pdf").exists()
    assert not psutil.Process().children(recursive=True) and not CONFIGURATION.exists()


# Around the manual's example: loopback only, and a call that has its own job cancelled once.
BEFORE = """
import contextlib, os, subprocess, time, dask, dask_jobqueue, functools, numpy as np, seqdfo
dask.config.set({"jobqueue.slurm.log-directory": "logs", "jobqueue.slurm.death-timeout": 60})
dask_jobqueue.SLURMCluster = functools.partial(
    dask_jobqueue.SLURMCluster,
    scheduler_options={"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"},
    worker_extra_args=["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"],
)
def simulate(x, seed):
    if (job := os.environ.get("SLURM_JOB_ID")) and open("run.jsonl").read().count("\\n") > 50:
        with contextlib.suppress(FileExistsError):
            open("killed", "x").close()
            subprocess.run(["scancel", "--signal=KILL", "--full", job])
            time.sleep(600)
    return np.sum((x - np.random.default_rng(seed).normal(1, 0.3, size=len(x))) ** 2)
"""
AFTER = """
import json
header, *calls = map(json.loads, open("run.jsonl"))
assert result.nfev == len(calls) == 1000 and result.nfail == 0 and abs(result.x - 1).max() < 0.5
assert all(call["value"] == simulate(np.array(call["x"]), call["seed"]) for call in calls)
"""


@pytest.mark.slurm
def test_the_manuals_example_outlives_a_killed_worker(tmp_path):
    page = (ROOT / "docs/minimize.md").read_text(encoding="utf-8")
    (example,) = (e for e in re.findall(r"(?s)```python\n(.*?)```", page) if "SLURMCluster" in e)
    with cluster():
        command = [sys.executable, "-c", BEFORE + example + AFTER]
        subprocess.run(command, cwd=tmp_path, timeout=300, check=True)
    assert (tmp_path / "killed").exists() and len(list(tmp_path.glob("logs/*.err"))) > 1


def test_another_clusters_configuration_is_refused(tmp_path):
    (tmp_path / "slurm.conf").write_text(f"ClusterName=theirs\n{MARK}\n")
    with pytest.raises(RuntimeError, match="belongs to another cluster"):
        refuse_other_clusters(tmp_path / "slurm.conf")
