"""What a run of Snakemake says and does before and after its jobs."""

import csv
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from seqdfo import theory
from seqdfo._errors import InputError
from seqdfo._workflow.jobs import FAILURE_PREFIX
from seqdfo._workflow.locations import PACKAGE, ROOT
from seqdfo._workflow.plan import PAPER, Plan

_STARTED = time.time()


@contextmanager
def _refusing() -> Iterator[None]:
    """Snakemake would wrap an exception in a traceback."""
    try:
        yield
    except InputError as error:
        _say(f"Error: {error}")
        sys.exit(2)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def start(config: dict[str, Any], workflow: Any) -> Plan:
    """Check the config and prepare the environment that jobs inherit."""
    folders = [Path(os.environ.get("SEQDFO_START", ".")).resolve(), Path.cwd()]
    folders += [Path(file).resolve().parent for file in workflow.overwrite_configfiles or []]
    sys.path += map(str, folders)  # for users' own solvers
    own = [PACKAGE.parent] if PACKAGE.parent.parent == ROOT else []
    os.environ["PYTHONPATH"] = os.pathsep.join(
        map(str, filter(None, [*own, os.environ.get("PYTHONPATH"), *folders]))
    )
    # Rules use `shell:` with this variable, as `script:` fails when Python's path has a space.
    methods = {method.name for method in workflow.deployment_settings.deployment_method}
    os.environ["SEQDFO_PYTHON"] = "python" if "CONDA" in methods else sys.executable
    with _refusing():
        plan = Plan(config, folders)
    if workflow.is_main_process:
        pairs = {(study.settings.theta, study.settings.gamma) for study in plan.studies.values()}
        for theta, gamma in sorted(pair for pair in pairs if theory.drift(*pair) <= 0):
            _say(
                f"Warning: theta = {theta:g} and gamma = {gamma:g} violate the drift condition "
                "3 log(gamma) + 11 log(theta) > 0, so Theorem 3.1 does not apply to their runs."
            )
    return plan


def code_of(plan: Plan, wildcards: Any) -> list[str]:
    with _refusing():
        return plan.batch(wildcards).code()


def check_before_jobs(plan: Plan) -> None:
    with _refusing():
        plan.build_instances()


def calm_scheduler(workflow: Any) -> None:
    """Drop Snakemake's default limit of 100 jobs a second, which no option turns off.

    With any limit, each finished job leaves a timer that wakes the scheduler every second for the
    rest of the run. After a few dozen jobs that takes a whole core.
    """
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def print_outcome(plan: Plan) -> None:
    results = Path(plan.results)
    summary = results / PAPER / "summary.csv"
    if not summary.exists() or not any(map(_is_new, results.glob("logs/write_*.log"))):
        return
    products = ("report.pdf", "extended.pdf", "verification.html", "figures", f"{PAPER}/runs.csv")
    _say(f"\nResults are in {results.resolve()}:")
    _say("  " + "  ".join(product for product in products if (results / product).exists()))
    _say(f"Share of problems solved ({plan.studies[PAPER].size}):")
    with summary.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            share, low, high = (float(row[key]) for key in ("solved", "solved_low", "solved_high"))
            case = f"variance {float(row['variance']):<6g} {row['solver']:<10}"
            _say(f"  {case} {share:.3f}  (95% interval {low:.3f} to {high:.3f})")


def print_failures(plan: Plan) -> None:
    """Repeat the message of each job that failed, which is otherwise only in its log."""
    for log in sorted(filter(_is_new, Path(plan.results).glob("logs/**/*.log"))):
        _, found, message = log.read_text("utf-8", "replace").rpartition(FAILURE_PREFIX)
        if found:
            _say(f"\nError: {message.strip()}\nLog: {log}")


def _is_new(path: Path) -> bool:
    return path.stat().st_mtime >= _STARTED
