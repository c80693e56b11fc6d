"""Evaluators against S2MPJ itself, imported here in the ordinary way, and against closed forms."""

import importlib
import math
import pickle
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import llvmlite.binding as llvm
import mpmath
import numpy as np
import pytest

from seqdfo import load_problem
from seqdfo._problems import listing, s2mpj
from seqdfo._problems.compiler.expression import read
from seqdfo._problems.compiler.native import NativeFunction
from seqdfo._problems.compiler.program import Program, X
from seqdfo._problems.formulas import FORMULAS
from seqdfo._problems.instance import Instance
from seqdfo._problems.quick_fx import quick_fx
from seqdfo._problems.table import read_table

from helpers.commands import ROOT

PACKAGED = s2mpj.sources()["ROSENBR"].library.parent
TABLE_1 = read_table(ROOT / "config/table1.csv", build=False)
LARGEST = {i.name: i.n for i in TABLE_1 if i.name not in FORMULAS}
CONSTRUCTS = {
    "DJTL": "branches",
    "TOINTPSP": "branches",
    "TOINTGOR": "max, sign and global group parameters",
    "HELIX": "arctan2 and global element parameters",
    "ENSOLS": "global element parameters",
    "STREG": "a quadratic term",
    "SCHMVETT": "internal variables",
    "GULF": "abs and a variable exponent",
    "DEVGLA2": "hyperbolic functions",
    "CRAGGLVY": "tan",
    "ROSZMAN1LS": "arctan",
    "n10FOLDTRLS": "a name in mixed case",
}


@pytest.fixture
def s2mpj_problem(monkeypatch):
    monkeypatch.syspath_prepend(PACKAGED)
    monkeypatch.syspath_prepend(PACKAGED / "python_problems")
    return lambda name, *arguments: getattr(importlib.import_module(name), name)(*arguments)


def assert_same(problem, sif):
    assert np.array_equal(problem.x0, sif.x0.ravel())
    x = problem.x0 + 0.3 * np.random.default_rng(1).standard_normal(problem.n)
    assert problem.f(x) == pytest.approx(sif.fx(x), rel=1e-13, abs=0)


def test_table_1_has_the_papers_counts():
    assert (len(TABLE_1), len({i.name for i in TABLE_1})) == (91, 38)


@pytest.mark.parametrize(("name", "n"), LARGEST.items())
def test_table_1_against_s2mpj(s2mpj_problem, name, n):
    assert_same(
        load_problem(name, n), s2mpj_problem(name, *([n, 2 * n] if name == "ARGLINA" else [n]))
    )


@pytest.mark.parametrize("name", CONSTRUCTS)
@pytest.mark.filterwarnings("error")  # falling back to fx would warn
def test_each_construct_compiles(s2mpj_problem, name):
    assert_same(load_problem(name.lower()), s2mpj_problem(name))


@pytest.mark.parametrize("name", ["DJTL", "TOINTPSP"])
def test_both_sides_of_branches(s2mpj_problem, name):
    problem, sif = load_problem(name), s2mpj_problem(name)
    for x in problem.x0 + 10 * np.random.default_rng(2).standard_normal((12, problem.n)):
        assert problem.f(x) == pytest.approx(sif.fx(x), rel=1e-13)


def test_formulas_against_worked_values():
    assert load_problem("BDEXP", 100).f(np.ones(100)) == pytest.approx(26.5257155, abs=1e-7)
    assert load_problem("BDEXP", 3).f([1, 2, 3]) == pytest.approx(3 * math.exp(-9))
    assert load_problem("BOXPOWER", 4).f([1, 2, 3, 2]) == 1 + 5**2 + 6**2 + 2**20
    assert load_problem("MAXQ", 3).f([1, -3, 2]) == 9
    assert load_problem("CHAINEDLQ", 3).f([0.5**0.5] * 3) == pytest.approx(-2 * 2**0.5)
    assert load_problem("CHAINEDCB3", 3).f([1, 1, 1]) == 4
    assert load_problem("L1ROSENBROCK", 2).f([2, 1]) == 31
    assert load_problem("L1SUMS", 3).f([1, -3, 1]) == 4


def compiled(function):
    program = Program(1, size=X + 1)
    program.terms.append(program.map(1, function(read([X]))))
    native = NativeFunction(program)
    return lambda x: native(np.array([x]))


@pytest.mark.parametrize("name", ["sin", "cos", "log"])
def test_vector_functions_are_accurate_to_rounding(name):
    rng, function = np.random.default_rng(3), compiled(getattr(np, name))
    points = [*10 ** rng.uniform(-12, 14, 1500), *np.arange(1, 200) * np.pi / 2, 1e-310, 1e300]
    points += [*rng.uniform(0.5, 2, 500), *([] if name == "log" else -rng.uniform(0, 50, 500))]
    with mpmath.workdps(40):
        for x in points:
            exact = getattr(mpmath, name)(x)
            assert abs(function(x) - exact) <= 1.5 * math.ulp(float(exact)), x


@pytest.mark.parametrize("function", [np.sin, np.cos, np.log, lambda x: x**-3.0, lambda x: x**0.5])
def test_special_values(function):
    points = np.array([0.0, -2.0, np.inf, np.nan])
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(
            list(map(compiled(function), points)), function(points), rtol=1e-15
        )


def test_threads_do_not_disturb_each_other():
    problem = load_problem("MANCINO", 20)
    points = np.random.default_rng(4).standard_normal((400, 20))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(problem.f, points)) == list(map(problem.f, points))


@pytest.mark.parametrize(
    ("name", "n", "first"),
    [("DIXMAANB", 30, 10), ("EIGENALS", 12, 3), ("WOODS", 8, 2), ("SPMSRTLS", 10, 4)],
)
def test_sizes_where_the_first_parameter_is_not_n(s2mpj_problem, name, n, first):
    assert_same(load_problem(name, n), s2mpj_problem(name, first))


def test_further_parameters(s2mpj_problem):
    assert_same(load_problem("ARGLINA", 5, parameters={"m": 7}), s2mpj_problem("ARGLINA", 5, 7))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("ROSENBROK",), {}, "Did you mean ROSENBR"),
        (("ROSENBR", 5), {}, "fixed at 2"),
        (("DIXMAANB", 10), {}, "Try 9 or 12"),
        (("POWELLSG", 10), {}, "Try 8 or 12"),
        (("ARGLINA", 5), {"parameters": {"M": -3}}, "0 or more"),
        (("CHNROSNB", 80), {}, "CHNROSNB"),
        (("BDEXP", 2), {}, "at least 3"),
        (("TRIDIA", 2.5), {}, "must be an integer"),
        (("TRIDIA", 10**6), {}, "must be an integer"),
        (("HS21",), {}, "constraints"),
        (("TRIDIA",), {"parameters": {"ALFA": 1}}, "Did you mean ALPHA"),
        (("TRIDIA",), {"s2mpj": "nowhere"}, "not an S2MPJ checkout"),
    ],
)
def test_refusals(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        load_problem(*arguments, **options)


@pytest.mark.parametrize(
    "options", [{"name": "BDEXP"}, {"name": "ARGLINA", "parameters": {"M": 9}}]
)
def test_a_problem_can_go_to_another_process(options):
    problem = load_problem(n=5, **options)
    assert pickle.loads(pickle.dumps(problem.f))(problem.x0) == problem.f(problem.x0)


def test_wrong_length_of_x_is_refused():
    with pytest.raises(ValueError, match="2 variables"):
        load_problem("ROSENBR").f([1.0])


def test_bounds_are_ignored_with_a_warning():
    with pytest.warns(UserWarning, match="bounds.*ignored"):
        assert load_problem("HS1").f([1, -5]) == 3600


@pytest.fixture
def own_checkout(tmp_path):
    """Makes a checkout whose one problem is ROSENBR with one line changed."""

    def make(old, new):
        (tmp_path / "python_problems").mkdir()
        shutil.copy(PACKAGED / "s2mpjlib.py", tmp_path)
        text = (PACKAGED / "python_problems/ROSENBR.py").read_text()
        assert old in text
        (tmp_path / "python_problems/MINE.py").write_text(
            text.replace("ROSENBR", "MINE").replace(old, new)
        )
        return tmp_path

    return make


def test_a_users_checkout(own_checkout):
    folder = own_checkout("f_= GVAR_*GVAR_", "f_= GVAR_**4")
    assert load_problem("MINE", s2mpj=folder).f([0, 2]) == pytest.approx(100 * 2**4 + 1)


@pytest.mark.parametrize("line", ["for k in range(1): f_= GVAR_**4", "f_= np.cbrt(GVAR_)**12"])
def test_what_cannot_be_compiled_falls_back(own_checkout, line):
    folder = own_checkout("f_= GVAR_*GVAR_", line)
    with pytest.warns(UserWarning, match="cannot be compiled"):
        assert load_problem("MINE", s2mpj=folder).f([0, 2]) == pytest.approx(100 * 2**4 + 1)


def test_the_workflows_check_catches_a_tiny_error(monkeypatch):
    assert listing.checked(Instance("TRIDIA", 10))["share_of_allowance"] <= 1
    honest = NativeFunction.__call__
    monkeypatch.setattr(NativeFunction, "__call__", lambda self, x: honest(self, x) * (1 + 1e-13))
    with pytest.raises(ValueError, match=r"TRIDIA \(n = 10\) disagrees"):
        listing.checked(Instance("TRIDIA", 10))


def test_cancellation_is_allowed_for():
    assert listing.checked(Instance("MOREBV", 50))["share_of_allowance"] <= 1


@pytest.mark.parametrize(
    "case", [("ARGLINA", 40, 80), ("SENSORS", 16), ("STREG",), ("TRIDIA", 300)]
)
def test_the_checks_fx_is_s2mpjs_to_the_last_bit(s2mpj_problem, case):
    theirs, ours = s2mpj_problem(*case), s2mpj.sources()[case[0]].construct(*case[1:])
    x = np.random.default_rng(5).standard_normal(ours.n)
    assert quick_fx(ours)(x) == theirs.fx(x)


def refuse(*_):
    raise OSError("no executable memory")


@pytest.mark.parametrize("name", [*CONSTRUCTS, "MANCINO", "TRIDIA"])
def test_without_executable_memory_numpy_evaluates(s2mpj_problem, monkeypatch, name):
    monkeypatch.setattr(llvm, "check_jit_execution", refuse)
    with pytest.warns(UserWarning, match="no executable memory.*slower"):
        assert_same(load_problem(name), s2mpj_problem(name))


def test_an_unknown_processor_or_no_llvm_falls_back_too(monkeypatch):
    monkeypatch.setattr(llvm, "get_process_triple", lambda: "other-unknown-linux")
    with pytest.warns(UserWarning, match="slower"):
        assert load_problem("ROSENBR").f([0, 2]) == 401
    monkeypatch.setitem(sys.modules, "seqdfo._problems.compiler.native", None)
    with pytest.warns(UserWarning, match="slower"):
        assert listing.checked(Instance("MOREBV", 50))["share_of_allowance"] <= 1
