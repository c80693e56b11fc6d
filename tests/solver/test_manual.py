"""docs/minimize.md: its examples run, and it names every argument and status."""

import inspect
import re

import numpy as np
import pytest

import seqdfo

from helpers.commands import ROOT

PAGE = (ROOT / "docs/minimize.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"(?s)```python\n(.*?)```", PAGE)
EXAMPLES = [code for code in BLOCKS if "SLURMCluster" not in code]  # `make test-slurm` runs that


@pytest.fixture(autouse=True)
def seeded_in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make = np.random.default_rng
    monkeypatch.setattr(np.random, "default_rng", lambda seed: make(0 if seed is None else seed))


def run(examples):
    names = {"__name__": "__main__"}
    for code in examples:
        exec(code, names)
        assert names["result"].x == pytest.approx(1, abs=0.5), code
    return names


def test_the_examples_in_one_process(tmp_path):
    names = run(code for code in EXAMPLES if "workers=" not in code)
    assert len(names["calls"]) == 500 and (tmp_path / "run.png").exists()


@pytest.mark.slow
def test_the_examples_in_other_processes():
    run(EXAMPLES[:2] + [code for code in EXAMPLES if "workers=" in code])


def test_every_argument_and_status_is_described():
    rows = "".join(re.findall(r"(?m)^\|[^|]*", PAGE))
    names = {*inspect.signature(seqdfo.minimize).parameters, *seqdfo.Status.__members__}
    assert {name for name in names if f"`{name}`" not in rows} == {"others"}
