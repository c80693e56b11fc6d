"""Checks of one argument. Each returns the value in the solver's form, or raises InputError."""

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
    """Return x0 as a one-dimensional array of finite floats."""
    try:
        if np.iscomplexobj(x0):
            raise TypeError
        x = np.array(x0, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"x0 must be a real number or a list of them, not {x0!r}.") from None
    if x.ndim != 1 or x.size == 0:
        raise InputError(f"x0 must have one dimension and at least one entry, not shape {x.shape}.")
    if not np.isfinite(x).all():
        k = np.isfinite(x).argmin()
        raise InputError(f"x0 must be finite, but x0[{k}] is {x[k]}.")
    return x


def first_step(delta0: Any, n: int) -> float | np.ndarray | None:
    """Return delta0 as one float if it is equal for all n variables, and otherwise as an array."""
    if delta0 is None:
        return None
    try:
        if np.asarray(delta0).dtype.kind not in "biufO":
            raise TypeError
        steps = np.array(delta0, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"delta0 must be a number or a list of them, not {delta0!r}.") from None
    if steps.shape not in ((), (n,)):
        raise InputError(
            f"delta0 must be one number or {n}, one for each variable, not of shape {steps.shape}."
        )
    if not ((steps > 0) & (steps < np.inf)).all():
        raise InputError(f"delta0 must be positive and finite, not {delta0!r}.")
    return float(steps.max()) if steps.min() == steps.max() else steps


def integer_flags(integrality: Any, n: int) -> np.ndarray:
    """Return `integrality` as n booleans, which are True for the integer variables."""
    flags = np.asarray(False if integrality is None else integrality, dtype=object)
    if flags.shape not in ((), (1,), (n,)) or any(flag not in (0, 1) for flag in flags.flat):
        raise InputError(
            f"integrality needs {n} booleans, one for each variable, but got {integrality!r}."
        )
    return np.broadcast_to(flags, n).astype(bool)


def integer_bounds(box: Box, is_integer_variable: np.ndarray) -> Box:
    """Return the box with the bounds of the integer variables rounded inward to integers."""
    lower = np.where(is_integer_variable, np.ceil(box.lower), box.lower)
    upper = np.where(is_integer_variable, np.floor(box.upper), box.upper)
    for k in np.flatnonzero(lower > upper):
        raise InputError(
            f"x[{k}] is an integer variable, but its bounds {box.pairs[k]} hold no integer. "
            "Widen them, or change integrality."
        )
    return Box(lower, upper)


def journal_path(journal: Any) -> Path | None:
    """Return the argument `journal` as a path with `~` expanded, or None if there is no journal."""
    if journal is not None and not isinstance(journal, str | os.PathLike):
        raise InputError(f"journal must be the path of a file, not {journal!r}.")
    return None if journal is None else Path(journal).expanduser()


def is_integer(number: Any, least: int = 1) -> bool:
    """Return whether `number` is an integer of at least `least`. 1e3 counts, and True does not."""
    real = isinstance(number, Real) and not isinstance(number, bool)
    return real and least <= number < math.inf and number % 1 == 0


def integer(name: str, number: Any, least: int = 1) -> int:
    """Return the argument called `name` as an int, which must be at least `least`."""
    if not is_integer(number, least):
        raise InputError(f"{name} must be an integer, {least} or more, not {number!r}.")
    return int(float(number))


def non_negative(name: str, number: Any) -> float | None:
    """Return the argument called `name`, which must be None or a finite number, 0 or more."""
    if number is not None and not (isinstance(number, Real) and 0 <= float(number) < math.inf):
        raise InputError(f"{name} must be None or a finite number, 0 or more, not {number!r}.")
    return None if number is None else float(number)


def function(name: str, value: Any) -> Callable[..., Any]:
    """Return the argument called `name`, which must be callable."""
    if not callable(value):
        raise InputError(f"{name} must be a function, not {value!r}.")
    return value
