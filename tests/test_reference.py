"""The reproduction check, on the committed results of full runs."""

import shutil
from dataclasses import replace

import pytest
from conftest import ROOT

from seqdfo._analysis import reference
from seqdfo._analysis.csv_files import read_csv, write_csv
from seqdfo._workflow.locations import REFERENCE
from seqdfo._workflow.plan import Plan

STUDY = Plan({}, [ROOT]).studies["replication"]


@pytest.fixture
def results(tmp_path):
    return shutil.copytree(REFERENCE, tmp_path / "results")


def test_another_base_seed_passes(results, capsys):
    shutil.copy(REFERENCE / "base_seed_1/summary.csv", results / "replication")
    reference.check(
        replace(STUDY, settings=replace(STUDY.settings, base_seed=1)), results, REFERENCE
    )
    assert "agrees with the reference" in capsys.readouterr().out


@pytest.mark.parametrize("planted", ["single_variance", "one_evaluation"])
def test_a_planted_error_fails(results, planted):
    """These two studies are full runs with Var(Y) = sigma^2, and one evaluation charged per Y."""
    shutil.copy(REFERENCE / planted / "summary.csv", results / "replication")
    with pytest.raises(ValueError, match="disagrees with the reference"):
        reference.check(STUDY, results, REFERENCE)


@pytest.mark.parametrize(
    ("file", "column", "value"), [("verification", "verdict", "FAILS"), ("problems", "f0", 1.0)]
)
def test_a_changed_verdict_or_problem_fails(results, file, column, value):
    table = read_csv(results / f"{file}.csv")
    table.loc[0, column] = value
    write_csv(table, results / f"{file}.csv")
    with pytest.raises(ValueError, match="in 1 places"):
        reference.check(STUDY, results, REFERENCE)
