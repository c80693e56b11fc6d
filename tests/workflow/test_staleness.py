"""Results follow the config and the code, and no run is made twice."""

import os
import shutil
import time

import pyarrow.parquet as pq
import pytest

from seqdfo._experiment.traces import read_origin, read_traces

from helpers.commands import ROOT
from helpers.pdf import text_of
from helpers.workflows import StudyFolder, runs_made

NOTHING = "Nothing to be done"
BOTH = {"compass:solve": 8, "sequential": 8}
PROBLEM = """
import pathlib, sys
sys.path.insert(0, str(pathlib.Path(__file__).with_name("lib")))
from helper import SCALE
import numpy as np

def tilted(n):
    # A comment.
    weight = float(np.loadtxt("weight.txt"))
    return lambda x: weight * np.sum(np.cumsum(x - 1) ** 2), np.full(n, -2.0 * SCALE)
"""


def study_with_data_files(folder):
    user_study = StudyFolder.create(folder)
    (user_study.folder / "lib").mkdir()
    for name, text in {
        "lib/helper.py": "SCALE = 1\n",
        "weight.txt": "1",
        "valley.py": PROBLEM,
    }.items():
        user_study.write(name, text)
    return user_study


@pytest.fixture(scope="module")
def finished_study(tmp_path_factory):
    user_study = study_with_data_files(tmp_path_factory.mktemp("original") / "project")
    assert runs_made(user_study.run()) == BOTH
    return user_study


@pytest.fixture
def study_from_cluster(finished_study, tmp_path):
    """The finished study, copied without .snakemake/ from a cluster whose clock is a day ahead."""
    shutil.copytree(
        finished_study.folder, tmp_path / "copy", ignore=shutil.ignore_patterns(".snakemake")
    )
    ahead = time.time() + 86_400
    for file in (tmp_path / "copy/results").rglob("*"):
        os.utime(file, (ahead, ahead))
    return StudyFolder(tmp_path / "copy")


@pytest.fixture
def study_copy(finished_study, tmp_path):
    """A whole copy of the finished study, .snakemake/ included."""
    return StudyFolder(shutil.copytree(finished_study.folder, tmp_path / "noted"))


def trace(user_study):
    (path,) = user_study.results.glob("mine/traces/algorithm1/*.parquet")
    return path


def contents(user_study):
    files = [*user_study.results.glob("mine/*.csv"), *user_study.results.glob("mine/traces/*/*")]
    return {file.relative_to(user_study.results): file.read_bytes() for file in files}


def test_a_copy_is_current_however_it_is_spelled_or_commented(study_from_cluster):
    study_from_cluster.configure(
        variances=[0.01, 1], time_limit=99, results=str(study_from_cluster.results)
    )
    study_from_cluster.edit("valley.py", "# A comment.", '"""Other\n    words."""\n\n')
    study_from_cluster.edit("compass.py", "step /= 2", "step /= 2  # halved")
    assert NOTHING in study_from_cluster.run(
        target=str(study_from_cluster.results / "mine/summary.csv")
    )


def test_a_study_that_grows_makes_only_the_new_runs(study_from_cluster, tmp_path):
    cold, solvers = (
        study_with_data_files(tmp_path / "cold"),
        ["compass:solve", "sequential", "single"],
    )
    for user_study in (study_from_cluster, cold):
        user_study.configure(solvers, seeds=3, variances=[1, 0.1, 0.01])
        user_study.write("compass_problems.csv", "name,dimensions\nvalley:tilted,2 3 5\n")
    assert runs_made(study_from_cluster.run()) == {
        "compass:solve": 27 - 8,
        "sequential, single": 54 - 8,
    }
    cold.run("--cores", "2")
    assert (
        contents(study_from_cluster) == contents(cold)
        and len(study_from_cluster.table("runs")) == 81
    )


def test_studies_share_equal_runs_whatever_their_labels(study_copy):
    renamed = {"name": "compass:solve", "label": "renamed"}
    same = {"name": "sequential", "options": {"gamma": 1.3}}
    studies = {name: {"solvers": [renamed, same, "fixed"]} for name in ("a", "b")}
    study_copy.configure(studies=studies)
    assert runs_made(study_copy.run("results/b/runs.csv", "-n", target="results/a/runs.csv")) == {
        "fixed": 8
    }


def test_results_that_are_copied_over_others_are_judged_afresh(study_copy, finished_study):
    study_copy.configure(budget=100)
    assert runs_made(study_copy.run()) == BOTH
    small = contents(study_copy)
    # Snakemake's notes now describe other files than these.
    shutil.copytree(
        finished_study.results / "mine", study_copy.results / "mine", dirs_exist_ok=True
    )
    assert runs_made(study_copy.run()) == {} and contents(study_copy) == small
    study_copy.configure()
    assert runs_made(study_copy.run()) == {} and contents(study_copy) == contents(finished_study)


def test_a_key_redoes_only_the_runs_that_read_it(study_from_cluster):
    study_from_cluster.configure(theta=0.97)
    assert runs_made(study_from_cluster.run("--dry-run")) == {"sequential": 8}
    study_from_cluster.configure(tau=0.5)
    assert runs_made(study_from_cluster.run()) == {} and set(
        study_from_cluster.table("summary")["tau"]
    ) == {0.5}


def test_a_solvers_module_redoes_its_own_runs(study_from_cluster):
    study_from_cluster.edit("compass.py", "/= 2", "/= 3")
    assert runs_made(study_from_cluster.run("--dry-run")) == {"compass:solve": 8}


def test_a_helper_on_another_path_counts_even_with_its_old_size_and_time(study_from_cluster):
    variables = {"PYTHONDONTWRITEBYTECODE": ""}
    study_from_cluster.run("--dry-run", variables=variables)
    before = (helper := study_from_cluster.folder / "lib/helper.py").stat()
    helper.write_text("SCALE = 2\n")
    os.utime(helper, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert runs_made(study_from_cluster.run(variables=variables)) == BOTH
    assert study_from_cluster.table("runs")["f0"][0] == 5**2 + 10**2
    assert "valley:tilted,2,125" in (study_from_cluster.results / "problems.csv").read_text()


def test_a_data_file_counts(study_copy):
    study_copy.write("weight.txt", "100")
    study_copy.configure(["compass:solve", "sequential", "single"])
    study_copy.run()
    assert set(study_copy.table("runs")["f0"]) == {4500, 49500}


@pytest.mark.parametrize("fixture", ["study_copy", "study_from_cluster"])
def test_touch_and_rerun_triggers(request, fixture, finished_study):
    user_study = request.getfixturevalue(fixture)
    user_study.edit("compass.py", "/= 2", "/= 3")
    user_study.configure(tau=0.5)
    assert NOTHING in user_study.run("--rerun-triggers", "mtime")
    user_study.run("--touch")
    assert NOTHING in user_study.run() and contents(user_study) == contents(finished_study)


STATEFUL = """
import multiprocessing, os
multiprocessing.set_start_method("spawn")  # raises if the module is run twice
INFO, SEEN = {}, []

def bowl(n):
    INFO["step"] = n
    return sum, [0.0] * n

def solve(fun, x0, **_):
    open(f"logs/{len(os.listdir('logs'))}", "w").close()
    SEEN.append(0)
    while len(x0) == 5:
        fun(x0)
    return x0 - INFO["step"] * len(SEEN)
"""


def test_a_solver_with_state_logs_and_runs_that_it_leaves_unanswered(user_study):
    (user_study.folder / "logs").mkdir()
    user_study.write("lab.py", STATEFUL)
    user_study.write("compass_problems.csv", "name,dimensions\nlab:bowl,2 5\n")
    user_study.configure(["lab:solve"], variances=1)
    assert "so they are scored at x0" in user_study.run(target="results/mine/report.pdf")
    assert user_study.table("runs")["final_f"].tolist() == [-4, -4, 0, 0]
    assert "The budget ended 2 of 4 runs" in text_of(user_study.results / "mine/report.pdf")
    assert NOTHING in user_study.run()


def test_forcerun(study_copy, finished_study):
    assert runs_made(study_copy.run("--forcerun", "simulate_runs")) == BOTH
    output = study_copy.run("--dry-run", "--forcerun", "summarize_study")
    assert (
        runs_made(output) == {} and "Summarizing" in output and "Writing the traces" not in output
    )
    assert contents(study_copy) == contents(finished_study)


def test_the_traces_of_an_earlier_release_are_kept_and_not_passed_off(
    study_from_cluster, finished_study
):
    for version in (1, 2):
        old = (ROOT / f"tests/data/trace_v{version}.parquet").read_bytes()
        trace(study_from_cluster).write_bytes(old)
        assert "is from another release" in study_from_cluster.run()
        assert old in [
            file.read_bytes() for file in study_from_cluster.results.glob("mine/traces-0.1.0/*/*")
        ]
        assert contents(study_from_cluster) == contents(finished_study)
    assert len(list(study_from_cluster.results.glob("mine/traces-0.1.0/*/*"))) == 2
    assert read_origin(trace(study_from_cluster))["settings"]["budget"] == 300


@pytest.mark.slow
def test_a_trace_from_a_later_release_is_left_alone(study_from_cluster):
    table = read_traces(trace(study_from_cluster)).replace_schema_metadata(
        {"seqdfo_trace_format": "7"}
    )
    pq.write_table(table, trace(study_from_cluster))
    before = trace(study_from_cluster).read_bytes()
    assert (
        "format version 7" in study_from_cluster.run(fails=True)
        and trace(study_from_cluster).read_bytes() == before
    )


@pytest.mark.slow
def test_a_trace_is_a_target_and_a_damaged_store_loses_only_what_follows(
    study_from_cluster, finished_study
):
    path = trace(study_from_cluster)
    path.unlink()
    (file,) = [
        f for f in study_from_cluster.results.glob(".runs/*") if b"compass.py" not in f.read_bytes()
    ]
    lines = file.read_bytes().splitlines(keepends=True)
    file.write_bytes(b"".join([*lines[:-2], lines[-2].replace(b"300", b"301"), lines[-1]]))
    assert runs_made(
        study_from_cluster.run(target=path.relative_to(study_from_cluster.folder))
    ) == {"sequential": 2}
    assert contents(study_from_cluster) == contents(finished_study)


@pytest.mark.slow
def test_code_that_is_edited_while_the_workflow_runs_is_noticed(user_study):
    edit = 'with open("valley.py", "a") as file:\n    file.write("0\\n")\n'
    user_study.write("vandal.py", f"def solve(fun, x0, **_):\n    exec({edit!r})\n")
    user_study.configure(["vandal:solve"])
    assert "While the workflow ran, valley.py changed" in user_study.run(fails=True)


@pytest.mark.slow
def test_a_failed_job_keeps_its_finished_runs(user_study):
    user_study.edit(
        "valley.py",
        "        return",
        "        assert n < 5 or x[0] == -2 or os.getenv('OK')\n        return",
    )
    user_study.edit("valley.py", "import numpy", "import os\nimport numpy")
    user_study.configure(["sequential"])
    assert "The runs on valley:tilted (n = 5) failed" in user_study.run(fails=True)
    assert runs_made(user_study.run(variables={"OK": "1"})) == {"sequential": 4}


def test_beside_a_problem_with_added_noise_a_simulations_runs_are_made_once(user_study):
    shop = "Simulation(lambda x, seed: x @ x + seed % 7, [2.0] * n, budget=700)"
    user_study.write("shop.py", f"from seqdfo import Simulation\ndef shop(n): return {shop}")
    user_study.write("compass_problems.csv", "name,dimensions\nvalley:tilted,2\nshop:shop,2\n")
    user_study.configure(["search", "single"])
    assert runs_made(user_study.run(target="results/mine/report.pdf")) == {
        "search": 4 + 2,
        "single": 4 + 2,
    }
    runs, left = user_study.table("runs"), user_study.table("gaps")
    assert runs.groupby("name")["evaluations"].max().tolist() == [700, 300] and len(runs) == 16
    assert left["gap_left"].min() == 0 and set(user_study.table("duels")["budget"]) == {700}
    text = text_of(user_study.results / "mine/report.pdf")
    assert "budget 300 to 700" in text and f"± {left['f0_se'][0]:.2f}" in text
