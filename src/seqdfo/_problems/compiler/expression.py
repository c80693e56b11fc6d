"""Symbolic values that record the NumPy operations applied to them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin


class Untranslatable(Exception):
    """The problem uses something that the compiler does not know."""


@dataclass(eq=False)
class Expression(NDArrayOperatorsMixin):
    """A node of a formula. It stands for one value for each element, or group, of one type.

    `operation` is the name of a NumPy function, whose `arguments` are expressions, numbers or
    arrays of numbers. It may also be "read", whose one argument is the array of workspace positions
    to read. Arithmetic on parameters alone creates no expression: NumPy does it once, at compile
    time.
    """

    operation: str
    arguments: tuple[Any, ...]

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            raise Untranslatable(f"{ufunc.__name__}.{method} in place")
        return Expression(ufunc.__name__, inputs)

    def __bool__(self) -> bool:
        raise Untranslatable("a truth value outside an if statement")


def read(positions: np.ndarray) -> Expression:
    """Return the expression for the values at these positions of the workspace."""
    return Expression("read", (np.asarray(positions, dtype=np.int32),))


def where(condition: Any, if_true: Any, if_false: Any) -> Expression:
    """Return the expression for `np.where(condition, if_true, if_false)`."""
    return Expression("where", (condition, if_true, if_false))
