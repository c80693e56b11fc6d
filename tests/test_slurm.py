import sys

import psutil
import pytest
from cluster import CONFIGURATION, MARK, cluster, refuse_other_clusters
from conftest import run


@pytest.mark.slurm
def test_slurm_gives_the_local_results(smoke, fresh):
    profile = ["--profile", "workflow/profiles/slurm", "--configfile", "config/smoke.yaml"]
    with cluster() as record:
        output = run([sys.executable, "-m", "snakemake", *profile], fresh.folder, timeout=420)
        jobs = record.read_text().splitlines()
    # The batches of runs share a job; the evaluators' check and the notebook have one each.
    assert len(jobs) == output.count("has been submitted with SLURM jobid") == 3
    assert all("JobState=COMPLETED" in job for job in jobs)
    assert len(fresh.data()) == 12 and fresh.data() == smoke.data()
    assert (fresh.results / "report.pdf").exists()
    assert not psutil.Process().children(recursive=True) and not CONFIGURATION.exists()


def test_another_clusters_configuration_is_refused(tmp_path):
    (tmp_path / "slurm.conf").write_text(f"ClusterName=theirs\n{MARK}\n")
    with pytest.raises(RuntimeError, match="belongs to another cluster"):
        refuse_other_clusters(tmp_path / "slurm.conf")
