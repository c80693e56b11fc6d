"""Makes S2MPJ's constructors take linear time.

They grow arrays one entry at a time with `a = np.append(a, ...)`, which copies the whole array
each time: many minutes for the larger problems. Those statements, and only those, are pointed at
an append that keeps spare room.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

_GROWTH = re.compile(r"(?m)^(\s*(\w+)\s*=\s*)np\.append(?=\(\s*\2\s*,)")
_SHORT = 500  # below this length, copying is quicker
_with_room: dict[int, np.ndarray] = {}  # by id: arrays that are the used part of a longer one


def rewritten(source: str) -> str:
    """The source, which must then run with `append_` in its namespace."""
    return _GROWTH.sub(r"\1append_", source)


def append_(array: Any, values: Any, axis: int | None = None) -> np.ndarray:
    if axis is not None or len(array) < _SHORT or getattr(array, "ndim", 0) != 1:
        return np.append(array, values, axis)
    values, used = np.ravel(values), len(array)
    size, kind = used + len(values), np.result_type(array, values)
    room = array if _with_room.pop(id(array), None) is None else array.base
    if len(room) < size or room.dtype != kind:
        room = np.empty(2 * size, kind)
        room[:used] = array
    room[used:size] = values
    grown = room[:size]
    _with_room[id(grown)] = grown
    return grown


@contextmanager
def spare_room() -> Iterator[None]:
    try:
        yield
    finally:
        _with_room.clear()
