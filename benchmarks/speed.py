"""Measures speed as ratios within one run, and prints the tables of docs/speed.md: make bench

The workflow gets one core: two busy processes can slow each other, and the baseline has no such
company. Any arguments, such as --cores 2, go to Snakemake.
"""

import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in the workflow's jobs
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each job would compile its imports anew

import numpy as np
import pandas as pd

from seqdfo import minimize
from seqdfo._experiment.runs import run
from seqdfo._problems import sizing
from seqdfo._problems.instance import Instance
from seqdfo._problems.problem import source_of
from seqdfo._workflow.locations import ROOT
from seqdfo._workflow.plan import PAPER, Plan

STUDY = Plan({}, [ROOT]).studies[PAPER]
FIGURES = ["results/figures/figure_4_1.png", "results/figures/figure_4_2.png"]
ROUNDS = 3
USAGE = re.compile(r"CPU (\S+) s, start-up (\S+) s, memory (\S+) MB")


def usage(log):
    """CPU seconds, seconds of start-up and megabytes, from the last line of a job's log."""
    return [float(figure) for figure in USAGE.search(log).groups()]


def seconds_per_call(f, points, least=0.05):
    calls, started = 0, time.process_time()
    while (elapsed := time.process_time() - started) < least:
        for x in points:
            f(x)
        calls += len(points)
    return elapsed / calls


def workflow(folder, *arguments):
    """Run it in a new folder: CPU seconds, and each job's usage."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    seqdfo = Path(sys.executable).with_name("seqdfo")
    command = [seqdfo, "replicate", *arguments, "--out", folder, "--cores", "1", *sys.argv[1:]]
    subprocess.run(command, check=True, capture_output=True)
    after, jobs = resource.getrusage(resource.RUSAGE_CHILDREN), []
    for log in (folder / "results/logs").glob("**/*.log"):
        text, rule = log.read_text(), log.relative_to(folder / "results/logs").parts[0]
        built = sum(map(float, re.findall(r"^Built .* in (\S+) s", text, re.MULTILINE)))
        jobs.append((rule.removesuffix(".log"), *usage(text), built))
    table = pd.DataFrame(jobs, columns=["rule", "cpu", "start_up", "memory", "built"])
    return sum(after[:2]) - sum(before[:2]), table


def evaluators():
    """Microseconds per value, one point at a time as in the workflow, for us and for S2MPJ."""
    rows = []
    for instance in STUDY.instances:
        problem, source = instance.load(), source_of(instance.name)
        points = list(problem.x0 + 0.1 * np.random.default_rng(0).standard_normal((100, problem.n)))
        ours = theirs = seconds_per_call(problem.f, points)
        if source:
            theirs = seconds_per_call(sizing.build(source, instance.n, {}).fx, points[:2])
        rows.append((instance.name, instance.n, problem.source, 1e6 * ours, 1e6 * theirs))
    table = pd.DataFrame(rows, columns=["name", "n", "source", "ours", "fx"])
    return table.set_index(["name", "n", "source"])


def parts(cpu, jobs, evaluation):
    work = jobs.assign(work=jobs["cpu"] - jobs["start_up"]).groupby("rule")["work"].sum()
    return {
        "Snakemake": cpu - jobs["cpu"].sum(),
        "Starting Python in each job, with imports": jobs["start_up"].sum(),
        "Checking the evaluators against fx": work.pop("list_problems"),
        "Building the problems": jobs["built"].sum(),
        "Evaluating f": evaluation,
        "Algorithm 1, its noise and its records": work.pop("simulate_runs")
        - jobs["built"].sum()
        - evaluation,
        "Traces, tables and figures": work.sum(),
        "Sum": cpu,
    }


def figures(folder):
    """The machine's speed drifts, so the workflow and the baseline take turns."""
    speeds, costs = [evaluators()], []
    for k in range(ROUNDS):
        costs.append(workflow(folder / f"figures_{k}", *FIGURES))
        speeds.append(evaluators())
    runs = pd.read_csv(folder / "figures_0/results" / PAPER / "runs.csv")
    needed, mean = runs.groupby(["name", "n"])["true_values"].sum(), sum(speeds) / len(speeds)
    show(
        "Evaluators, microseconds per value",
        mean.eval("ratio = fx / ours").reset_index(["n", "source"]),
    )
    ratios = (mean["fx"] / mean["ours"]).xs("S2MPJ", level="source")
    print(f"\nGeometric mean over {len(ratios)} instances: {np.exp(np.log(ratios).mean()):,.0f}")
    evaluation, baseline = needed @ mean.droplevel("source") / 1e6
    split = pd.DataFrame([parts(*cost, evaluation) for cost in costs])
    show("Figures 4.1 and 4.2 from cold", split.mean().rename("CPU s"))
    print(f"\nS2MPJ needs {baseline / 3600:.1f} CPU-hours for {needed.sum():,} values.")
    each = ", ".join(f"{baseline / cpu:,.0f}" for cpu, _ in costs)
    print(f"Ratio: {baseline / fmean(cpu for cpu, _ in costs):,.0f} (each round: {each})")


def growth(folder):
    """One job at the paper's size, and with each of three settings ten times larger."""
    rows = []
    cases = {
        "as in the paper": (100, []),
        "10 x seeds": (100, [f"seeds={10 * STUDY.settings.seeds}"]),
        "10 x budget": (100, [f"budget={10 * STUDY.settings.budget}"]),
        "10 x n": (1000, []),
    }
    for label, (n, changes) in cases.items():
        table = folder / f"{label}.csv"
        table.write_text(f"name,dimensions\nDQRTIC,{n}\nSPARSINE,{n}\nSCURLY10,{n}\n")
        config = ["--config", f"problems={table}", "shipped_studies=false", *changes]
        jobs = workflow(folder / label, f"write_traces_{PAPER}", *config)[1]
        jobs = jobs[jobs["rule"] == "simulate_runs"]
        rows.append((label, (jobs["cpu"] - jobs["start_up"]).sum(), jobs["memory"].max()))
    table = pd.DataFrame(rows, columns=["case", "CPU s", "MB"]).set_index("case")
    return table.join((table / table.iloc[0]).add_suffix(" ratio"))


def solver_overhead():
    """CPU microseconds per evaluation, the function's own microsecond included."""
    rows = {}
    for n in (2, 10, 100):
        problem, rows[n] = Instance("FREUROTH", n).load(), {}
        for solver in ("sequential", "search", "cma"):
            run(problem, replace(STUDY.settings, budget=500), 1.0, 0, solver)  # pays for imports
            started = time.process_time()
            used = sum(
                run(problem, STUDY.settings, 1.0, k, solver)["evaluations"] for k in range(3)
            )
            rows[n][solver] = 1e6 * (time.process_time() - started) / used
        rows[n]["search with bounds"] = overhead_with_bounds(problem)
    return pd.DataFrame(rows).T.rename_axis("n").eval("ratio = cma / search")


def overhead_with_bounds(problem):
    """The same for the default method if it has bounds, and so opens with the global search."""
    rng, bounds = np.random.default_rng(0), np.c_[problem.x0 - 10, problem.x0 + 10]
    options = {"bounds": bounds, "budget": STUDY.settings.budget, "rng": rng}
    started = time.process_time()
    used = sum(
        minimize(lambda x: problem.f(x) + rng.normal(), problem.x0, **options).nfev
        for _ in range(3)
    )
    return 1e6 * (time.process_time() - started) / used


def show(title, table):
    print(f"\n## {title}\n\n{table.to_markdown(floatfmt='.1f')}", flush=True)


def main(folder):
    figures(folder)
    cpu, jobs = workflow(folder / "default")
    show("The default target", jobs.groupby("rule").agg({"cpu": "sum", "memory": "max"}))
    print(f"\n{cpu:.0f} s of CPU in all.")
    show("Growth", growth(folder))
    show("Solver cost, microseconds per evaluation", solver_overhead())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
