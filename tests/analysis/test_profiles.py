from dataclasses import replace
from math import inf, nan

import numpy as np
import pandas as pd
import pytest

from seqdfo._analysis import claims, profiles
from seqdfo._analysis.summary import interval, tables
from seqdfo._experiment.study import Study
from seqdfo._problems.instance import Instance

from helpers.studies import SETTINGS

# tau = 0.1 and f0 = 10 throughout. Each trace is {evaluations: f}.
TRACES = {
    # f_L = 0, so the target is 1: reached exactly at 20, and passed at 80.
    "A": ({0: 10, 20: 1, 50: 0}, {0: 10, 10: 2, 80: 0.5}),
    "B": ({0: 10, 30: 0}, {0: 10, 30: 1}),  # a tie
    "C": ({0: 10, 8: 5}, {0: 10, 40: -10}),  # the target is -8, which the first misses
    "D": ({0: 10, 6: 11}, {0: 10}),  # nobody improves
    "E": ({0: 10, 4: nan, 6: -inf}, {0: 10, 60: 3}),  # these must not spoil f_L
}
COSTS = [[20, 80], [30, 30], [inf, 40], [inf, inf], [inf, 60]]
STUDY = Study(
    "x", [Instance(name, 9) for name in TRACES], replace(SETTINGS, variances=[1.0], seeds=1), [0.1]
)


@pytest.fixture
def runs():
    rest = dict.fromkeys(
        ["evaluations", "iterations", "accepted", "true_values", "f0", "final_f", "final_delta"], 1
    )
    rest |= {"stop": "budget", "bin_delta": [1.0], "bin_decisions": [2], "bin_observations": [6.0]}
    return pd.DataFrame(
        {"name": name, "n": 9, "variance": 1.0, "seed": 0, "solver": solver}
        | {"trace_evaluations": list(trace), "trace_f": list(trace.values())}
        | rest
        for name, pair in TRACES.items()
        for solver, trace in zip(SETTINGS.solvers, pair, strict=True)
    )


def test_worked_costs(runs):
    assert profiles.costs(runs, 0.1).to_numpy().tolist() == COSTS


def test_worked_profiles(runs):
    found = tables(STUDY, runs)
    summary = found["summary"][["solved", "fastest", "unimproved"]]
    assert summary.to_numpy().tolist() == [[0.4, 0.4, 0.2], [0.8, 0.6, 0.2]]
    curves = {
        key: dict(zip(c["x"], c["share"], strict=True))
        for key, c in found["profiles"].groupby(["profile", "solver"])
    }
    assert curves == {
        ("performance", "sequential"): {1: 0.4},
        ("performance", "fixed"): {1: 0.6, 4: 0.8},
        ("data", "sequential"): {0: 0, 2: 0.2, 3: 0.4},
        ("data", "fixed"): {0: 0, 3: 0.2, 4: 0.4, 6: 0.6, 8: 0.8},
    }
    assert found["contrasts"]["difference"].tolist() == [-0.4, -0.2]
    assert found["decisions"]["observations"].tolist() == [3, 3]


def test_unimproved_pairs_can_count_as_solved(runs):
    summary = tables(replace(STUDY, unimproved="solved"), runs)["summary"]
    assert summary[["solved", "fastest"]].to_numpy().tolist() == [[0.6, 0.6], [1.0, 0.8]]


def test_against_optiprofiler():
    from optiprofiler.plotting import _get_performance_data_profile_axes as theirs

    rng = np.random.default_rng(0)
    work = np.where(rng.random((40, 3)) < 0.25, inf, rng.integers(1, 30, (40, 3)))
    sizes = rng.integers(2, 50, 40)
    index = pd.MultiIndex.from_arrays([range(40), sizes, [0] * 40], names=profiles.PAIR)
    cost = pd.DataFrame(work, index=index)
    cases = [
        (profiles.performance_ratios(cost), lambda problem, _: work[problem].min()),
        (profiles.simplex_gradients(cost), lambda problem, _: sizes[problem] + 1),
    ]
    for values, denominator in cases:
        x, y, _ = theirs(np.where(np.isinf(work), nan, work)[:, :, None], denominator)
        for solver in range(3):
            corners = np.unique(x[np.isfinite(x[:, solver]), solver])
            expected = y[np.searchsorted(x[:, solver], corners, side="right") - 1, solver, 0]
            ours = profiles.counts_within(values[solver], corners).mean(axis=0)
            assert len(corners) > 10 and ours == pytest.approx(expected)


def test_intervals_resample_instances_not_seeds():
    """All ten seeds of an instance agree, so there are 100 independent trials and not 1,000."""
    share, low, high = interval(np.repeat([0, 10], 50), seeds=10)
    assert (share, low, high) == pytest.approx(
        (0.5, 0.5 - 1.96 * 0.05, 0.5 + 1.96 * 0.05), abs=0.012
    )


@pytest.mark.parametrize(
    ("margin", "low", "high", "expected"),
    [
        (None, 0.1, 0.2, "holds"),
        (None, 0, 0, "inconclusive"),
        (None, -0.1, 0.2, "inconclusive"),
        (None, -0.2, -0.1, "contradicted"),
        (0.03, -0.02, 0.01, "holds"),
        (0.03, -0.09, -0.04, "contradicted"),
        (0, 0, 0, "holds"),
    ],
)
def test_verdicts_follow_the_interval(margin, low, high, expected):
    assert claims.verdict(replace(STUDY, margin=margin), low, high) == expected


@pytest.mark.parametrize(
    ("leads", "expected"),
    [
        ([(1, 0.6, 0.75), (0.01, 0.45, 0.6)], "similar"),
        ([(1, 0.3, 0.5), (0.01, 0.3, 0.5)], "smaller"),
        ([(1e-8, 0.7, 0.9)], "larger"),
        ([(1, 0.3, 0.5), (0.01, 0.7, 0.9)], "varies"),
    ],
)
def test_a_lead_is_compared_with_the_main_one_at_the_nearest_variance(leads, expected):
    def table(rows):
        return pd.DataFrame(rows, columns=["variance", "low", "high"]).assign(measure="solved")

    assert claims.lead_change(table([(1, 0.7, 0.9), (0.01, 0.3, 0.5)]), table(leads)) == expected
