"""Table rows of the form module:function."""

import sys

import numpy as np
import pytest

from seqdfo import load_problem
from seqdfo._cli import main
from seqdfo._problems.instance import Instance
from seqdfo._problems.listing import checked

MODULE = """
import math, random, sys
import numpy as np
print("chatter")
SHIFT = np.random.rand()

def bowl(n): return lambda x: x @ x, range(1, n + 1)
def drawn(n): return sum, np.random.rand(n) + random.random() + SHIFT
def meddling(n): return lambda x: np.exp(x, out=x).sum(keepdims=True), np.zeros(n)
def partial(n): return lambda x: math.log(x[0]) + math.exp(x[1]), np.ones(n)
def noisy(n): return lambda x: np.random.rand(), np.ones(n)
def short(n): return sum, [1.0]
def swapped(n): return np.ones(n), sum
def vector(n): return abs, np.ones(n)
def infinite(n): return lambda x: math.inf, np.ones(n)
def exits(n): sys.exit(0)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "Mine.py").write_text(MODULE)
    (tmp_path / "broken.py").write_text("import not_installed\n")
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    sys.modules.pop("Mine", None)


def problems(folder, row):
    (folder / "table.csv").write_text(f"name,dimensions\n{row}\n")
    return main(["problems", str(folder / "table.csv")])


def test_a_module_beside_the_table_is_found(folder, capsys):
    assert problems(folder, "Mine:bowl,2 5\nrosenbr,\nMine.py : bowl,5") == 0
    assert capsys.readouterr().out == "name,n\nMine:bowl,2\nMine:bowl,5\nROSENBR,2\n"
    assert checked(Instance("Mine:bowl", 3)) == {
        "name": "Mine:bowl",
        "n": 3,
        "source": "user",
        "f0": 14,
    }


def test_random_data_are_the_same_in_every_job(folder):
    sys.path.append(str(folder))
    first = load_problem("Mine:drawn", 3).x0
    assert np.array_equal(load_problem("Mine:drawn", 3).x0, first)
    del sys.modules["Mine"]
    np.random.seed(1)  # noqa: NPY002
    assert np.array_equal(load_problem("Mine:drawn", 3).x0, first)
    assert np.random.rand() == np.random.RandomState(1).rand()  # noqa: NPY002


def test_f_behaves_like_the_other_problems(folder):
    sys.path.append(str(folder))
    x = np.zeros(2)
    assert load_problem("Mine:meddling", 2).f(x) == 2 and not x.any()
    assert np.isnan(load_problem("Mine:partial", 2).f([1, 1e6]))
    with pytest.raises(ValueError, match=r"f of Mine:partial .*Mine\.py, line 10"):
        load_problem("Mine:partial", 2).f([-1, 0])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Mine:bowl,", "no default size"),
        ("Mine:bolw,2", "Did you mean bowl?"),
        ("nowhere:f,2", "Cannot find nowhere.py"),
        ("broken:f,2", "No module named 'not_installed'"),
        ("random:f,2", "Rename your file"),
        ("../Mine:bowl,2", "as module:function"),
        ("Mine:noisy,2", "free of noise"),
        ("Mine:short,2", "but it has 1"),
        ("Mine:swapped,2", "must return (f, x0)"),
        ("Mine:vector,2", "must return one number"),
        ("Mine:infinite,2", "must be finite"),
        ("Mine:exits,2", "Mine:exits(2) failed: SystemExit"),
    ],
)
def test_refusals_name_their_cause(folder, capsys, row, message):
    assert problems(folder, row) == 2
    printed = capsys.readouterr()
    assert "row 2: " in printed.err and message in printed.err and not printed.out
