"""Whole runs of the workflow that are disturbed, or asked for something unusual."""

import os
import signal
import subprocess
import sys
import time

import pyarrow.parquet as pq
import pytest
from conftest import made, run
from pypdf import PdfReader
from test_workflow import text_of

from seqdfo._analysis.csv_files import read_csv

pytestmark = pytest.mark.slow
SUMMARY = "results/smoke/replication/summary.csv"
TRIDIA = "replication/traces/algorithm1/TRIDIA.parquet"


def test_cores_order_and_company_change_no_byte(smoke, fresh):
    (fresh.folder / "config/smoke.csv").write_text("name,dimensions\nTRIDIA,10\n")
    fresh.run(SUMMARY, cores=1)
    assert (fresh.results / TRIDIA).read_bytes() == (smoke.results / TRIDIA).read_bytes()
    (fresh.folder / "config/smoke.csv").write_text("name,n\nTRIDIA,10\nENGVAL1,50 2\nBOXPOWER,10\n")
    fresh.run(SUMMARY, cores=1)
    assert fresh.data() == smoke.data() and not (fresh.results / "controls").exists()


def test_make_resume_after_a_kill(smoke, fresh):
    # With this file present, a job stalls after its first run on TRIDIA.
    stall = "while Path('stall').exists() and problem.name == 'TRIDIA': Path('stalled').touch()"
    fresh.edit(
        "src/seqdfo/_experiment/store.py", "stream.flush()", f"stream.flush()\n{'':8}{stall}"
    )
    (fresh.folder / "stall").touch()
    victim = subprocess.Popen(fresh.command(SUMMARY), cwd=fresh.folder, start_new_session=True)
    try:
        deadline = time.monotonic() + 120
        while not (fresh.folder / "stalled").exists():
            assert time.monotonic() < deadline and victim.poll() is None
            time.sleep(0.1)
    finally:
        os.killpg(victim.pid, signal.SIGKILL)
        victim.wait()
    assert not (fresh.results / TRIDIA).exists()
    (fresh.folder / "stall").unlink()
    assert "`make resume`" in fresh.run(SUMMARY, fails=True)
    (fresh.folder / ".venv").symlink_to(sys.prefix)
    assert 0 < made(fresh.pending(SUMMARY)[1]).total() < 32
    run(
        ["make", "resume", "READY=", f"ARGS={SUMMARY} --configfile config/smoke.yaml"], fresh.folder
    )
    # The stall is in the code's digest, which a trace file states beside its runs.
    assert fresh.data().keys() == smoke.data().keys()
    for name, data in smoke.data().items():
        if name.suffix == ".parquet":
            assert pq.read_table(fresh.results / name).equals(pq.read_table(smoke.results / name))
        else:
            assert (fresh.results / name).read_bytes() == data


def test_a_truncated_trace_is_redone(smoke, built):
    trace = built.results / TRIDIA
    trace.write_bytes(trace.read_bytes()[:500])
    output = built.run(SUMMARY)
    assert f"{TRIDIA} is truncated or damaged" in output
    assert not made(output) and built.data() == smoke.data()


def test_a_failing_job_is_named_and_the_rest_is_kept(fresh):
    line = "                for one in own:"
    fault = "                1 / (instance.name != 'TRIDIA')\n"
    fresh.edit("src/seqdfo/_experiment/store.py", line, fault + line)
    output = fresh.run(SUMMARY, "--keep-going", fails=True)
    assert "The runs on TRIDIA (n = 10) failed: ZeroDivisionError: division by zero" in output
    assert "Log: results/smoke/logs/simulate_runs/" in output
    assert fresh.pending(SUMMARY)[0] == {"TRIDIA"}


def test_a_wrong_constant_fails_the_workflow(fresh):
    fresh.edit("src/seqdfo/theory/__init__.py", "2 / (7 * lipschitz", "3 / (7 * lipschitz")
    assert "These checks failed: Lemma 3.3" in fresh.run("verify_theorem", fails=True)
    assert not (fresh.results / "verification.html").exists()


def test_no_noise_and_a_violated_drift_condition(fresh):
    output = fresh.run("--config", "theta=0.5", "variances=0", "budget=2e3")
    assert output.count("violate the drift condition") == 1
    assert "Theorem 3.6 does not apply" in text_of(fresh.results / "report.pdf")
    assert "Theorem 3.6 does not apply to them" in (fresh.results / "verification.html").read_text()
    assert set(read_csv(fresh.results / "claims.csv")["verdict"]) == {"inconclusive"}
    assert read_csv(fresh.results / "replication/runs.csv")["evaluations"].max() > 1000


SOLVER = """
def solve(fun, x0, *, budget, noise_variance, rng, callback):
    while True:
        trial = x0 + rng.standard_normal(len(x0))
        if fun(trial) < fun(x0):
            x0 = trial
        callback(x0)
"""
CLAIM = "Mine #wins *by* $5 & `more` {than} <yours>."


def test_every_study_a_users_own_and_the_other_targets(built):
    (built.folder / "mine.py").write_text(SOLVER)
    own = f"studies:\n  my-study: {{solvers: ['mine:solve', fixed], claim: '{CLAIM}'}}\n"
    built.edit("config/smoke.yaml", "studies:\n", own)
    before = built.data()
    built.run("extended", "convergence")
    studies = read_csv(built.results / "extended_claims.csv")["study"]
    assert len(studies) == 27 and built.data() == before
    for study in studies:
        summary = read_csv(built.results / study / "summary.csv")
        assert summary["solved"].max() > 0.5 and not summary["crashed"].any(), study
        assert (built.results / study / "profiles.png").exists()
    assert CLAIM in text_of(built.results / "extended.pdf")
    assert len(PdfReader(built.results / "figures/convergence.pdf").pages) == 4

    built.edit("mine.py", "rng.standard_normal", "2 * rng.standard_normal")
    assert made(built.pending("extended")[1]) == {"mine:solve": 16}

    built.run("--report", "report.html")
    assert "with pointwise 95% bootstrap bands" in (built.folder / "report.html").read_text()
