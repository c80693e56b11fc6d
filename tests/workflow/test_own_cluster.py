import pytest

from helpers.commands import ROOT
from helpers.slurm import cluster
from helpers.workflows import StudyFolder


@pytest.mark.slurm
def test_a_users_solver_and_problem_on_slurm(user_study, tmp_path):
    local = StudyFolder.create(tmp_path / "local")
    local.run()
    user_study.write("random.py", "raise SystemExit('the wrong random')")
    with cluster():
        output = user_study.run("--profile", ROOT / "workflow/profiles/slurm", timeout=420)
    assert "has been submitted with SLURM jobid" in output
    assert user_study.table("runs").equals(local.table("runs"))
    assert "Nothing to be done" in user_study.run()
