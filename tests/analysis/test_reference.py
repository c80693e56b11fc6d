"""The reproduction check, on the committed results of full runs."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from seqdfo._analysis import reference, tolerances
from seqdfo._analysis.csv_files import read_csv, write_csv
from seqdfo._analysis.scores import MEASURES
from seqdfo._workflow.config import over_shipped
from seqdfo._workflow.locations import REFERENCE
from seqdfo._workflow.plan import Plan

from helpers.commands import ROOT

FULL_RUNS = ROOT / "tests/data/full_runs"  # summaries of those studies, with ten seeds
PLAN = Plan(over_shipped({}), [ROOT])
STUDIES = [PLAN.studies[name] for name in PLAN.default]


@pytest.fixture
def results(tmp_path):
    return shutil.copytree(REFERENCE, tmp_path / "results")


def changed(study, **settings):
    return replace(study, settings=replace(study.settings, **settings))


def test_another_base_seed_passes(results, capsys):
    shutil.copy(FULL_RUNS / "base_seed_1.csv", results / "replication/summary.csv")
    reference.check([changed(study, base_seed=1) for study in STUDIES], results, REFERENCE)
    assert "agrees with the reference" in capsys.readouterr().out


@pytest.mark.parametrize("planted", ["single_variance", "one_evaluation"])
def test_a_planted_error_fails(results, planted):
    """Full runs with Var(Y) = sigma^2, and one evaluation charged per Y."""
    shutil.copy(FULL_RUNS / f"{planted}.csv", results / "replication/summary.csv")
    with pytest.raises(ValueError, match="disagrees with the reference"):
        reference.check(STUDIES, results, REFERENCE)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("single", "sequential"),
        ("sequential_free", "sequential_tight"),
        ("fixed_cantelli", "fixed_gaussian"),
    ],
)
def test_controls_that_run_the_wrong_test_fail(results, one, other):
    path = results / "controls/summary.csv"
    write_csv(read_csv(path).replace({one: other, other: one}), path)
    with pytest.raises(ValueError, match="disagrees with the reference"):
        reference.check(STUDIES, results, REFERENCE)


def test_other_controls_cannot_be_checked(results):
    with pytest.raises(ValueError, match="differs from the reference in controls"):
        reference.check([STUDIES[0], changed(STUDIES[1], seeds=1)], results, REFERENCE)


@pytest.mark.parametrize(
    ("file", "column", "value"), [("verification", "verdict", "FAILS"), ("problems", "f0", 1.0)]
)
def test_a_changed_verdict_or_problem_fails(results, file, column, value):
    table = read_csv(results / f"{file}.csv")
    table.loc[0, column] = value
    write_csv(table, results / f"{file}.csv")
    with pytest.raises(ValueError, match="in 1 places"):
        reference.check(STUDIES, results, REFERENCE)


def test_the_controls_deviation_is_that_of_new_seeds(tmp_path):
    """Half of 1,000 instances are coins and half are certain, whatever the seed."""
    runs = pd.DataFrame({"name": "A", "n": np.arange(2000) // 2, "seed": [0, 1] * 1000})
    runs = runs.assign(variance=1.0, solver="x")
    flags = np.where(runs["n"] < 500, np.random.default_rng(0).integers(2, size=2000), 1)
    write_csv(runs.assign(iterations=7, accepted=3), tmp_path / "runs.csv")
    write_csv(runs.assign(**dict.fromkeys(MEASURES, flags)), tmp_path / "scores.csv")
    means = dict.fromkeys([*MEASURES, "mean_iterations", "mean_accepted"], 0.75)
    write_csv(runs[:1].assign(**means), tmp_path / "summary.csv")
    deviation = tolerances.control_variation(tmp_path)["deviation"][0]
    assert deviation == pytest.approx(np.sqrt(1000 / 4) / 2000, rel=0.05)
