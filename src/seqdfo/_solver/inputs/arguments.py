"""One argument at a time: its value as the solver wants it, or a message that names the fault."""

import math
import os
from collections.abc import Callable
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from seqdfo._box import Box
from seqdfo._errors import InputError


def start_point(x0: Any) -> np.ndarray:
    try:
        if np.iscomplexobj(x0):
            raise TypeError
        x = np.array(x0, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"x0 must be a real number or a list of them, not {x0!r}.") from None
    if x.ndim != 1 or x.size == 0:
        raise InputError(f"x0 must have one dimension and at least one entry, not shape {x.shape}.")
    if not np.isfinite(x).all():
        raise InputError("x0 must be finite, but it holds NaN or infinity.")
    return x


def first_step(delta0: Any, n: int) -> float | np.ndarray | None:
    """One number for all variables, or one for each if they differ."""
    if delta0 is None:
        return None
    try:
        if np.asarray(delta0).dtype.kind not in "biufO":
            raise TypeError
        steps = np.array(delta0, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"delta0 must be a number or a list of them, not {delta0!r}.") from None
    if steps.shape not in ((), (n,)):
        raise InputError(f"delta0 must be one number or {n}, not of shape {steps.shape}.")
    if not ((steps > 0) & (steps < np.inf)).all():
        raise InputError(f"delta0 must be positive and finite, not {delta0!r}.")
    return float(steps.max()) if steps.min() == steps.max() else steps


def flags(integrality: Any, n: int) -> np.ndarray:
    flags = np.asarray(False if integrality is None else integrality, dtype=object)
    if flags.shape not in ((), (1,), (n,)) or any(flag not in (0, 1) for flag in flags.flat):
        raise InputError(f"integrality must be {n} times True or False, not {integrality!r}.")
    return np.broadcast_to(flags, n).astype(bool)


def whole_bounds(box: Box, whole: np.ndarray) -> Box:
    lower = np.where(whole, np.ceil(box.lower), box.lower)
    upper = np.where(whole, np.floor(box.upper), box.upper)
    for k in np.flatnonzero(lower > upper):
        raise InputError(f"The bounds {box.pairs[k]} hold no whole number for x[{k}].")
    return Box(lower, upper)


def journal_path(journal: Any) -> Path | None:
    if journal is not None and not isinstance(journal, str | os.PathLike):
        raise InputError(f"journal must be the path of a file, not {journal!r}.")
    return None if journal is None else Path(journal).expanduser()


def is_integer(number: Any, least: int = 1) -> bool:
    real = isinstance(number, Real) and not isinstance(number, bool)
    return real and least <= number < math.inf and number % 1 == 0


def whole_number(name: str, number: Any, least: int = 1) -> int:
    if not is_integer(number, least):
        raise InputError(f"{name} must be a whole number, {least} or more, not {number!r}.")
    return int(float(number))


def amount(name: str, number: Any) -> float | None:
    if number is not None and not (isinstance(number, Real) and 0 <= float(number) < math.inf):
        raise InputError(f"{name} must be None or finite and 0 or more, not {number!r}.")
    return None if number is None else float(number)


def function(name: str, value: Any) -> Callable[..., Any]:
    if not callable(value):
        raise InputError(f"{name} must be a function, not {value!r}.")
    return value
