"""Searches for a symmetric observation Y on which a constant boundary violates condition (2.6).

Y is an integer mu plus a symmetric jump of integer size, and the boundary b is an integer too. The
probability P of accepting is then exact, and so is its gradient with respect to the probabilities
of the jumps. With b = k Var(Y) / C, condition (2.6) says that P mu b / Var(Y) is at most k.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax

_LOGIT = 30  # the bound on each jump's logit, which keeps Var(Y) from underflowing


def acceptance(chances: np.ndarray, mu: int, boundary: int) -> tuple[float, np.ndarray]:
    """Return the probability of accepting a step, and its gradient with respect to `chances`.

    Y is mu + j or mu - j, each with probability chances[j] / 2.
    """
    sums, jumps = np.arange(1 - boundary, boundary), np.arange(len(chances))
    halves = np.concatenate([chances[:1], chances[1:] / 2, np.zeros(2 * boundary + mu)])
    moves = halves[abs(sums - sums[:, None] - mu)]
    at_once = halves[::-1].cumsum()[::-1][sums + mu + boundary]
    visits = np.linalg.inv(np.eye(len(sums)) - moves)
    from_inside = visits @ at_once
    from_anywhere = np.concatenate([[1], from_inside, [0]])
    after = (sums[:, None] + mu + sign * jumps + boundary for sign in (1, -1))
    onward = sum(from_anywhere.take(index, mode="clip") for index in after) / 2
    return from_inside[boundary - 1], visits[boundary - 1] @ onward


def worst_factor(mu: int, boundary: int, rng: np.random.Generator) -> float:
    """Return the largest P mu b / Var(Y) that an ascent finds from a random distribution of Y.

    P is the probability of accepting and b is the boundary. Jumps beyond 2b + mu are left out, as
    they leave the interval like shorter ones and only add variance.
    """
    squares = np.arange(2 * boundary + mu + 1) ** 2.0

    def loss(logits: np.ndarray) -> tuple[float, np.ndarray]:
        chances = softmax(logits)
        (accepts, slope), variance = acceptance(chances, mu, boundary), chances @ squares
        slope = squares / variance - slope / accepts
        return np.log(variance / accepts), chances * (slope - chances @ slope)

    start = rng.normal(scale=2, size=len(squares)) - rng.uniform(0, 3) * np.log1p(squares)
    found = minimize(loss, start, jac=True, bounds=[(-_LOGIT, _LOGIT)] * len(start))
    return mu * boundary * np.exp(-found.fun)
