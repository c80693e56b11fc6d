"""A quicker form of S2MPJ's own objective `fx`, with the same code and the same arithmetic.

The original parses a string anew for each element that it calls, and slices a sparse matrix for
each group. Both costs are removed here, which makes it affordable to check every instance.
"""

import copy
import sys
from collections.abc import Callable
from functools import cache, lru_cache
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

_BLOCK = 64  # the rows that are made dense at a time; the whole matrix could take gigabytes


def quick_fx(sif: Any) -> Callable[[np.ndarray], float]:
    """Return a function that gives the same values as `sif.fx`, in less time."""
    twin, original = copy.copy(sif), type(sif).evalgrsum
    names = original.__globals__ | {"eval": _eval}
    twin.evalgrsum = MethodType(FunctionType(original.__code__, names), twin)
    if hasattr(sif, "A"):
        twin.A = _Rows(sif.A)
    return twin.fx


@cache
def _parsed(text: str) -> CodeType:
    return compile(text, "<S2MPJ>", "eval")


def _eval(text: str) -> Any:
    """Evaluate a string in the caller's scope, like `eval`, but compile each string only once."""
    caller = sys._getframe(1)
    return eval(_parsed(text), caller.f_globals, caller.f_locals)


class _Dense(np.ndarray):
    """A dense array that also has a sparse matrix's method `toarray`."""

    def toarray(self) -> np.ndarray:
        return np.asarray(self)


class _Rows:
    """Stands in for a sparse matrix in `A[row, columns]`, and keeps one block of rows dense."""

    def __init__(self, matrix: Any) -> None:
        self.shape = matrix.shape
        self._block = lru_cache(1)(lambda k: matrix[k * _BLOCK : (k + 1) * _BLOCK].toarray())

    def __getitem__(self, key: tuple[int, slice]) -> _Dense:
        block, row = divmod(key[0], _BLOCK)
        return self._block(block)[row : row + 1, key[1]].view(_Dense)
