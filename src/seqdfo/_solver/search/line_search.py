"""How far to go along a direction, from noisy values."""

from collections.abc import Callable

import numpy as np

_CLEAR = 3.0  # standard errors that make one value higher than another


def line_search(phi: Callable[[float], float], start: float, error: float, limit: float) -> float:
    """A multiple of the step to try, or 0. `start` is phi(0); `error` is the noise in phi.

    It goes past the multiple `limit` only while f clearly keeps falling.
    """
    values, clear = {0.0: start, 1.0: phi(1.0)}, _CLEAR * error
    if values[1.0] > start + clear:  # back off until f is no longer clearly above the start
        for t in (3.0**-k for k in range(1, 11)):
            values[t] = phi(t)
            if values[t] <= start + clear:
                break
    else:  # go on until f has clearly turned up
        for t in (2.0**k for k in range(1, 31)):
            if t > limit and values[t / 2] > values.get(t / 4, start) - clear:
                if min(values.values()) > start - clear:  # a plateau
                    return 0.0
                break
            values[t] = phi(t)
            if values[t] > min(values.values()) + clear:
                break
    steps = sorted(values)
    k = min(range(len(steps)), key=lambda k: values[steps[k]])
    best = steps[k]
    if start - values[best] > 2 * clear:
        vertex = _vertex({t: values[t] for t in steps[k - 1 : k + 2]}) or best
        return vertex if abs(vertex / best - 1) > 0.05 and phi(vertex) < values[best] else best
    # The decrease is lost in the noise. A wide parabola still shows where the bottom is.
    width = next((t for t in steps if values[t] > start + clear), steps[-1])
    inside = {t: values[t] for t in steps if t <= width} | {-width: phi(-width)}
    bottom = _vertex(inside)
    return best if bottom is None else min(max(bottom, 0.0), width)


def _vertex(values: dict[float, float]) -> float | None:
    """The least point of the best-fitting parabola, if it has one."""
    t, f = np.array(list(values.items())).T
    if len(t) < 3 or not 0 < np.ptp(f) < np.inf:
        return None
    a, b, _ = np.linalg.lstsq(np.vander(t / t.max(), 3), (f - f.min()) / np.ptp(f))[0]
    return float(-b / (2 * a) * t.max()) if a > 0 else None
