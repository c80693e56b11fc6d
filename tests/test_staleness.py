"""Results follow the config and the code, and no run is made twice."""

import os
import shutil
import time

import pyarrow.parquet as pq
import pytest
from conftest import ROOT, Desk, made
from test_workflow import text_of

from seqdfo._experiment.traces import read_origin, read_traces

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


def furnished(folder):
    desk = Desk.create(folder)
    (desk.folder / "lib").mkdir()
    for name, text in {
        "lib/helper.py": "SCALE = 1\n",
        "weight.txt": "1",
        "valley.py": PROBLEM,
    }.items():
        desk.write(name, text)
    return desk


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    desk = furnished(tmp_path_factory.mktemp("original") / "desk")
    assert made(desk.run()) == BOTH
    return desk


@pytest.fixture
def done(original, tmp_path):
    """As copied from a cluster whose clock is a day ahead, without Snakemake's notes."""
    shutil.copytree(original.folder, tmp_path / "copy", ignore=shutil.ignore_patterns(".snakemake"))
    ahead = time.time() + 86_400
    for file in (tmp_path / "copy/results").rglob("*"):
        os.utime(file, (ahead, ahead))
    return Desk(tmp_path / "copy")


@pytest.fixture
def noted(original, tmp_path):
    """With Snakemake's notes."""
    return Desk(shutil.copytree(original.folder, tmp_path / "noted"))


def trace(desk):
    (path,) = desk.results.glob("mine/traces/algorithm1/*.parquet")
    return path


def contents(desk):
    files = [*desk.results.glob("mine/*.csv"), *desk.results.glob("mine/traces/*/*")]
    return {file.relative_to(desk.results): file.read_bytes() for file in files}


def test_a_copy_is_current_however_it_is_spelled_or_commented(done):
    done.configure(variances=[0.01, 1], time_limit=99, results=str(done.results))
    done.edit("valley.py", "# A comment.", '"""Other\n    words."""\n\n')
    done.edit("compass.py", "step /= 2", "step /= 2  # halved")
    assert NOTHING in done.run(target=str(done.results / "mine/summary.csv"))


def test_a_study_that_grows_makes_only_the_new_runs(done, tmp_path):
    cold, solvers = furnished(tmp_path / "cold"), ["compass:solve", "sequential", "single"]
    for desk in (done, cold):
        desk.configure(solvers, seeds=3, variances=[1, 0.1, 0.01])
        desk.write("compass_problems.csv", "name,dimensions\nvalley:tilted,2 3 5\n")
    assert made(done.run()) == {"compass:solve": 27 - 8, "sequential, single": 54 - 8}
    cold.run("--cores", "2")
    assert contents(done) == contents(cold) and len(done.table("runs")) == 81


def test_studies_share_equal_runs_whatever_their_labels(noted):
    renamed = {"name": "compass:solve", "label": "renamed"}
    same = {"name": "sequential", "options": {"gamma": 1.3}}
    studies = {name: {"solvers": [renamed, same, "fixed"]} for name in ("a", "b")}
    noted.configure(studies=studies)
    assert made(noted.run("results/b/runs.csv", "-n", target="results/a/runs.csv")) == {"fixed": 8}


def test_results_that_are_copied_over_others_are_judged_afresh(noted, original):
    noted.configure(budget=100)
    assert made(noted.run()) == BOTH
    small = contents(noted)
    # Snakemake's notes now describe other files than these.
    shutil.copytree(original.results / "mine", noted.results / "mine", dirs_exist_ok=True)
    assert made(noted.run()) == {} and contents(noted) == small
    noted.configure()
    assert made(noted.run()) == {} and contents(noted) == contents(original)


def test_a_key_redoes_only_the_runs_that_read_it(done):
    done.configure(theta=0.97)
    assert made(done.run("--dry-run")) == {"sequential": 8}
    done.configure(tau=0.5)
    assert made(done.run()) == {} and set(done.table("summary")["tau"]) == {0.5}


def test_a_solvers_module_redoes_its_own_runs(done):
    done.edit("compass.py", "/= 2", "/= 3")
    assert made(done.run("--dry-run")) == {"compass:solve": 8}


def test_a_helper_on_another_path_counts_even_with_its_old_size_and_time(done):
    variables = {"PYTHONDONTWRITEBYTECODE": ""}
    done.run("--dry-run", variables=variables)
    before = (helper := done.folder / "lib/helper.py").stat()
    helper.write_text("SCALE = 2\n")
    os.utime(helper, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert made(done.run(variables=variables)) == BOTH
    assert done.table("runs")["f0"][0] == 5**2 + 10**2
    assert "valley:tilted,2,125" in (done.results / "problems.csv").read_text()


def test_a_data_file_counts(noted):
    noted.write("weight.txt", "100")
    noted.configure(["compass:solve", "sequential", "single"])
    noted.run()
    assert set(noted.table("runs")["f0"]) == {4500, 49500}


@pytest.mark.parametrize("fixture", ["noted", "done"])
def test_touch_and_rerun_triggers(request, fixture, original):
    desk = request.getfixturevalue(fixture)
    desk.edit("compass.py", "/= 2", "/= 3")
    desk.configure(tau=0.5)
    assert NOTHING in desk.run("--rerun-triggers", "mtime")
    desk.run("--touch")
    assert NOTHING in desk.run() and contents(desk) == contents(original)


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


def test_a_solver_with_state_logs_and_runs_that_it_leaves_unanswered(desk):
    (desk.folder / "logs").mkdir()
    desk.write("lab.py", STATEFUL)
    desk.write("compass_problems.csv", "name,dimensions\nlab:bowl,2 5\n")
    desk.configure(["lab:solve"], variances=1)
    assert "so they are scored at x0" in desk.run(target="results/mine/report.pdf")
    assert desk.table("runs")["final_f"].tolist() == [-4, -4, 0, 0]
    assert "The budget ended 2 of 4 runs" in text_of(desk.results / "mine/report.pdf")
    assert NOTHING in desk.run()


def test_forcerun(noted, original):
    assert made(noted.run("--forcerun", "simulate_runs")) == BOTH
    output = noted.run("--dry-run", "--forcerun", "summarize_study")
    assert made(output) == {} and "Summarizing" in output and "Writing the traces" not in output
    assert contents(noted) == contents(original)


def test_the_traces_of_an_earlier_release_are_kept_and_not_passed_off(done, original):
    for version in (1, 2):
        old = (ROOT / f"tests/data/trace_v{version}.parquet").read_bytes()
        trace(done).write_bytes(old)
        assert "is from another release" in done.run()
        assert old in [file.read_bytes() for file in done.results.glob("mine/traces-0.1.0/*/*")]
        assert contents(done) == contents(original)
    assert len(list(done.results.glob("mine/traces-0.1.0/*/*"))) == 2
    assert read_origin(trace(done))["settings"]["budget"] == 300


@pytest.mark.slow
def test_a_trace_from_a_later_release_is_left_alone(done):
    table = read_traces(trace(done)).replace_schema_metadata({"seqdfo_trace_format": "7"})
    pq.write_table(table, trace(done))
    before = trace(done).read_bytes()
    assert "format version 7" in done.run(fails=True) and trace(done).read_bytes() == before


@pytest.mark.slow
def test_a_trace_is_a_target_and_a_damaged_store_loses_only_what_follows(done, original):
    path = trace(done)
    path.unlink()
    (file,) = [f for f in done.results.glob(".runs/*") if b"compass.py" not in f.read_bytes()]
    lines = file.read_bytes().splitlines(keepends=True)
    file.write_bytes(b"".join([*lines[:-2], lines[-2].replace(b"300", b"301"), lines[-1]]))
    assert made(done.run(target=path.relative_to(done.folder))) == {"sequential": 2}
    assert contents(done) == contents(original)


@pytest.mark.slow
def test_code_that_is_edited_while_the_workflow_runs_is_noticed(desk):
    edit = 'with open("valley.py", "a") as file:\n    file.write("0\\n")\n'
    desk.write("vandal.py", f"def solve(fun, x0, **_):\n    exec({edit!r})\n")
    desk.configure(["vandal:solve"])
    assert "While the workflow ran, valley.py changed" in desk.run(fails=True)


@pytest.mark.slow
def test_a_failed_job_keeps_its_finished_runs(desk):
    desk.edit(
        "valley.py",
        "        return",
        "        assert n < 5 or x[0] == -2 or os.getenv('OK')\n        return",
    )
    desk.edit("valley.py", "import numpy", "import os\nimport numpy")
    desk.configure(["sequential"])
    assert "The runs on valley:tilted (n = 5) failed" in desk.run(fails=True)
    assert made(desk.run(variables={"OK": "1"})) == {"sequential": 4}
