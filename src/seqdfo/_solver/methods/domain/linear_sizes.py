"""What the linear constraints say about the sizes of the variables."""

import numpy as np

from seqdfo._box import Box
from seqdfo._solver.inputs.constraints import Constraints

_NO_ROOM = 1e-9  # A slack below this share of a constraint's terms may be a rounding error.


def totals(constraints: Constraints, n: int) -> np.ndarray:
    """Return, for each of the n variables, the size that the linear constraints suggest.

    That is the least |limit / coefficient| over the limits other than 0, or 0 if there is none.
    So the constraint x[0] + 2 x[1] <= 100 gives the sizes 100 and 50.
    """
    rows, limits = _as_lower_limits(constraints, n)
    with np.errstate(all="ignore"):
        sizes = abs(limits[:, None] / rows)
    least = np.where(sizes > 0, sizes, np.inf).min(axis=0, initial=np.inf)
    return np.where(least < np.inf, least, 0)


def longest_moves(constraints: Constraints, x: np.ndarray, box: Box) -> np.ndarray:
    """Return, for each variable, a limit on its distance from x at any feasible point.

    A linear constraint has its largest slack at a corner of the box, and no variable can move
    further than it takes to use that up. A constraint that leaves no room at all is ignored.
    """
    rows, limits = _as_lower_limits(constraints, len(x))
    to_corner = np.select([rows > 0, rows < 0], [box.upper - x, box.lower - x])
    with np.errstate(all="ignore"):
        slacks = rows @ x - limits + (rows * to_corner).sum(axis=1)
        has_room = slacks > _NO_ROOM * abs(rows) @ abs(x)
        return (slacks[:, None] / abs(rows))[has_room].min(axis=0, initial=np.inf)


def weights_at(constraints: Constraints, x: np.ndarray) -> np.ndarray:
    """Return, for each variable, whether it is a weight in a sum that must stay large.

    Such a sum has several terms, no negative coefficient, and a lower limit of more than half its
    value at x. An upper limit alone does not count, as it lets all the terms become tiny.
    """
    rows, limits = _as_lower_limits(constraints, len(x))
    is_sum = (rows >= 0).all(axis=1) & (np.count_nonzero(rows, axis=1) > 1)
    return rows[is_sum & (limits > rows @ x / 2)].any(axis=0)


def _as_lower_limits(constraints: Constraints, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the linear constraints in the form rows @ x >= limits."""
    matrix, lower, upper = constraints.linear()
    return np.vstack([matrix, -matrix]).reshape(-1, n), np.hstack([lower, -upper])
