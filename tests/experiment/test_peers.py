"""Each peer is judged at the point that its package itself holds."""

from contextlib import suppress

import numpy as np
import pytest

from seqdfo._experiment.outside import peers


class Spent(Exception):
    pass


def noisy_bowl(budget):
    rng, calls = np.random.default_rng(1), iter(range(budget))

    def fun(x):
        if next(calls, None) is None:
            raise Spent
        return np.sum((x - 3) ** 2) + 0.1 * rng.standard_normal()

    return fun


def test_noisyopt_reports_every_move_before_its_first_sweep_ends(capsys):
    """With `disp`, noisyopt prints each point that it moves to."""
    from noisyopt import minimizeCompass

    reported, sweeps, x0 = [], [], np.zeros(10)
    with suppress(Spent):
        peers.noisyopt(noisy_bowl(450), x0, rng=np.random.default_rng(0), callback=reported.append)
    peers._seed_global(np.random.default_rng(0))
    with suppress(Spent):
        minimizeCompass(noisy_bowl(450), x0, paired=False, disp=True, callback=sweeps.append)
    printed = [line for line in capsys.readouterr().out.splitlines() if line.startswith("[")]
    assert not sweeps and len(printed) > 3
    assert list(map(str, reported)) == printed


@pytest.mark.parametrize("budget", [20, 45])
def test_pybobyqa_reports_what_it_answers(budget):
    reported, rng = [], np.random.default_rng(0)
    answer = peers.pybobyqa(
        noisy_bowl(budget), np.zeros(2), budget=budget, rng=rng, callback=reported.append
    )
    assert reported[-1] == pytest.approx(answer.x)
