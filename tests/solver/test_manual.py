"""The solver's manual: its examples run, and its reference names every argument and status."""

import inspect
import re
from importlib.util import find_spec

import numpy as np
import pytest

import seqdfo

from helpers.commands import ROOT
from helpers.functions import journal_values

GUIDE, REFERENCE, JOURNAL = (
    (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")
    for name in ("minimize", "reference", "journal")
)
BLOCKS = re.findall(r"(?s)```python\n(.*?)```", GUIDE + REFERENCE + JOURNAL)
EXAMPLES = [code for code in BLOCKS if "SLURMCluster" not in code]  # `make test-slurm` runs that


@pytest.fixture(autouse=True)
def seeded_in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make = np.random.default_rng
    monkeypatch.setattr(np.random, "default_rng", lambda seed: make(0 if seed is None else seed))


def can_run(code):
    """Return whether the example's packages are installed, as seqdfo-lite lacks two."""
    needs = {"seqdfo.plot": "matplotlib", "import pandas": "pandas"}
    return all(find_spec(package) for use, package in needs.items() if use in code)


def run(examples):
    names = {"__name__": "__main__"}
    for code in examples:
        exec(code, names)
        assert names["result"].x == pytest.approx(1, abs=0.5), code
    return names


def test_the_examples_in_one_process(tmp_path):
    names = run(code for code in EXAMPLES if "workers=" not in code and can_run(code))
    assert len(journal_values(tmp_path / "run.jsonl")) == 500
    assert not find_spec("pandas") or len(names["calls"]) == 500
    assert not find_spec("matplotlib") or (tmp_path / "run.png").exists()


@pytest.mark.slow
def test_the_examples_in_other_processes():
    run(
        code
        for code in EXAMPLES
        if "workers=" in code or "def simulate" in code or "def fun" in code
    )


def test_every_argument_and_status_is_described():
    rows = "".join(re.findall(r"(?m)^\|[^|]*", REFERENCE))
    names = {*inspect.signature(seqdfo.minimize).parameters, *seqdfo.Status.__members__}
    assert {name for name in names if f"`{name}`" not in rows} == {"others"}
