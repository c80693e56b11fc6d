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
    matrix, *sides = constraints.linear()
    limits = abs(np.concatenate(sides))
    with np.errstate(all="ignore"):
        sizes = limits[:, None] / abs(np.tile(matrix, (2, 1)).reshape(-1, n))
    least = np.where(sizes > 0, sizes, np.inf).min(axis=0, initial=np.inf)
    return np.where(least < np.inf, least, 0)


def longest_moves(constraints: Constraints, x: np.ndarray, box: Box) -> np.ndarray:
    """Return, for each variable, a limit on its distance from x at any feasible point.

    A linear constraint has its largest slack at a corner of the box, and no variable can move
    further than it takes to use that up. A constraint that leaves no room at all is ignored.
    """
    matrix, lower, upper = constraints.linear()
    rows = np.vstack([matrix, -matrix]).reshape(-1, len(x))
    to_corner = np.select([rows > 0, rows < 0], [box.lower - x, box.upper - x])
    with np.errstate(all="ignore"):
        slacks = np.hstack([upper, -lower]) - rows @ x - (rows * to_corner).sum(axis=1)
        has_room = slacks > _NO_ROOM * abs(rows) @ abs(x)
        return (slacks[:, None] / abs(rows))[has_room].min(axis=0, initial=np.inf)


def weights_at(constraints: Constraints, x: np.ndarray) -> np.ndarray:
    """Return, for each variable, whether it is a weight: one of several that share a total.

    They do if their linear constraint's value at x is within a factor of 2 of a nonzero limit.
    """
    matrix, *limits = constraints.linear()
    matrix = matrix.reshape(-1, len(x))
    with np.errstate(all="ignore"):
        is_near = abs(np.log2(matrix @ x / np.array(limits))) < 1
    is_shared = is_near.any(axis=0) & (np.count_nonzero(matrix, axis=1) > 1)
    return matrix[is_shared].any(axis=0)
