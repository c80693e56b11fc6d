"""Rounds a point by integer programming, so that it satisfies the linear constraints."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import milp

from seqdfo._box import Box
from seqdfo._solver.inputs.constraints import Constraints
from seqdfo._solver.methods.domain.transform import Transform

# The limit on branch and bound. A limit on its time would make a run unrepeatable.
_MOST_NODES = 200
# The most by which an integer may change. The node limit does not stop a descent through a wide
# range, which can be very slow, and which need not end if the range is infinite.
_LONGEST_MOVE = 200


def nearest_integer_solution(
    point: np.ndarray, transform: Transform, box: Box, constraints: Constraints
) -> Iterator[np.ndarray]:
    """Yield a rounding of a point that satisfies the linear constraints, if one is found.

    It is the nearest in the 1-norm of the integer variables, or the best that a short search near
    the point finds. Nothing is sought unless an equality involves an integer variable.
    """
    x, is_integer = transform.relaxed(point), transform.is_integer_in_x
    if not constraints.have_equality_on(is_integer):
        return
    matrix, lower, upper = constraints.linear()
    # The unknowns are the new x, and a bound on each entry's distance from the old one.
    n, identity = len(x), np.eye(len(x))
    units = abs(matrix).max(axis=1, initial=np.finfo(float).tiny)  # HiGHS's tolerances are absolute
    reach = np.where(is_integer, _LONGEST_MOVE, np.inf)
    least, most = np.clip(transform(np.array([box.lower, box.upper])), x - reach, x + reach)
    least, most = np.where(is_integer, np.rint([least, most]), [least, most])
    found = milp(
        np.r_[np.zeros(n), np.ones(n) * is_integer],
        integrality=np.r_[np.ones(n) * is_integer, np.zeros(n)],
        bounds=(np.r_[least, np.zeros(n)], np.r_[most, np.full(n, np.inf)]),
        constraints=[
            (np.hstack([matrix / units[:, None], 0 * matrix]), lower / units, upper / units),
            (np.block([[identity, identity], [-identity, identity]]), np.r_[x, -x], np.inf),
        ],
        # With its presolve, HiGHS sometimes prints a debugging line to the user's terminal.
        options={"node_limit": _MOST_NODES, "presolve": False},
    )
    if found.x is not None:
        solution = transform.rounded(box.clip(transform.inverse(found.x[:n])))
        yield np.where(transform.is_integer, solution, point)
