"""Rewrites S2MPJ's constructors so that they take linear time and not quadratic.

They grow arrays one entry at a time with `a = np.append(a, ...)`, which copies the whole array each
time and takes many minutes on the larger problems. Those statements, and only those, are rewritten
to call an append that keeps spare capacity, as a Python list does.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

_GROWTH = re.compile(r"(?m)^(\s*(\w+)\s*=\s*)np\.append(?=\(\s*\2\s*,)")
_PADDING = re.compile(r"(?m)^(\s*(\S+?)\s*=\s*)np\.append\(\s*\2\s*,\s*np\.full\((.+), None \) \)")
_SHORT = 200  # an array shorter than this is simply copied, which is quicker
_with_room: dict[int, np.ndarray] = {}  # the arrays that are views of a longer buffer, by id


def rewritten(source: str) -> str:
    """Return the source with its appends replaced. It must be run with NAMES in its namespace."""
    return _GROWTH.sub(r"\1append_", _PADDING.sub(r"\1pad_(\2, \3)", source))


def append_(array: Any, values: Any, axis: int | None = None) -> np.ndarray:
    """Return what `np.append` would, but reuse the array's spare capacity if it has any."""
    if axis is not None or getattr(array, "ndim", 0) != 1:
        return np.append(array, values, axis)
    values = np.asarray(values).ravel()
    grown = _lengthened(array, len(values), np.promote_types(array.dtype, values.dtype))
    grown[len(array) :] = values
    return grown


def pad_(array: Any, count: int) -> np.ndarray:
    """Return the array with None appended `count` times."""
    if getattr(array, "ndim", 0) != 1:
        return np.append(array, np.full(count, None))
    return _lengthened(array, count, np.dtype(object))  # a new array of objects holds None


def _lengthened(array: np.ndarray, count: int, kind: np.dtype) -> np.ndarray:
    """Return the array with `count` more entries, which are not set, and with dtype `kind`."""
    used, size = len(array), len(array) + count
    if used < _SHORT:
        grown = np.empty(size, kind)
        grown[:used] = array
        return grown
    room: Any = array if _with_room.pop(id(array), None) is None else array.base
    if len(room) < size or room.dtype != kind:
        room = np.empty(2 * size, kind)
        room[:used] = array
    grown = room[:size]
    _with_room[id(grown)] = grown
    return grown


NAMES = {"append_": append_, "pad_": pad_}


@contextmanager
def spare_room() -> Iterator[None]:
    """Release the buffers of the arrays that were grown in this context, when it ends."""
    try:
        yield
    finally:
        _with_room.clear()
