"""The notebook's checks can fail: its cells are run here with faults planted."""

import json

import matplotlib.pyplot as plt
import nbformat
import pytest
from conftest import ROOT

from seqdfo import theory
from seqdfo._sampling import hypothesis
from seqdfo.theory._ledger import CheckFailed

NOTEBOOK = nbformat.read(ROOT / "workflow/notebooks/verification.ipynb", as_version=4)


@pytest.fixture
def ledger_before(monkeypatch):
    """Runs the notebook up to a heading."""

    def execute(heading, **changes):
        settings = {"c": 0.5, "theta": 0.95, "gamma": 1.3, "base_seed": 0} | changes
        monkeypatch.setenv("SEQDFO_NOTEBOOK", json.dumps(settings))
        names = {}
        for cell in NOTEBOOK.cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
            elif heading in cell.source:
                return names["ledger"]
        raise LookupError(heading)

    yield execute
    plt.close("all")


def test_the_notebook_is_stored_without_outputs():
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in NOTEBOOK.cells)


def test_the_papers_constants():
    found = theory.eta(0.5, 0.95, 1.3), theory.nu(0.5, 0.95, 1.3), theory.drift(0.95, 1.3)
    assert found == pytest.approx((0.634921, 0.030952, 0.222867), abs=1e-6)
    assert theory.renewal_factor(0.95, 1.3) == pytest.approx(16.4812, abs=1e-4)
    assert theory.wald_sample_size(1, 0.01, 0.3) == pytest.approx(61.3, abs=0.05)
    assert theory.sample_size_bound(1, 0.01, 0.3) == pytest.approx(30.7, abs=0.05)


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("eta", "Lemma 3.1: η"),
        ("nu", "case 2"),
        ("delta_epsilon", "Lemma 3.3"),
        ("success_probability", "Lemma 3.4"),
        ("drift", "Drift"),
        ("renewal_factor", "renewal factor"),
        ("iteration_bound", "Theorem 3.1"),
    ],
)
def test_a_wrong_constant_is_caught(name, claim, monkeypatch, ledger_before):
    right = getattr(theory, name)
    monkeypatch.setattr(theory, name, lambda *args, **named: right(*args, **named) * 1001 / 1000)
    with pytest.raises(CheckFailed, match=claim):
        ledger_before("## 2.").close()


def test_a_careless_test_is_caught(monkeypatch, ledger_before):
    right = hypothesis.sequential_test
    monkeypatch.setattr(
        hypothesis, "sequential_test", lambda y, variance, c: right(y, variance / 4, c)
    )
    with pytest.raises(CheckFailed, match=r"Sequential test: \(2\.5\)"):
        ledger_before("### The potential and").close()


def test_a_violated_drift_condition_is_caught(ledger_before):
    verdicts = ledger_before("## 2.", theta=0.5).table().set_index("claim")["verdict"]
    assert verdicts["The parameters meet the drift condition"] == "violated"
    assert verdicts.filter(like="Theorem 3.1").tolist() == ["does not apply"]
