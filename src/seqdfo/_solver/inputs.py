"""Checks `minimize`'s arguments before the first evaluation."""

import inspect
import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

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


def is_whole(number: Any, least: int = 1) -> bool:
    real = isinstance(number, Real) and not isinstance(number, bool)
    return real and least <= number < math.inf and number % 1 == 0


def whole(name: str, number: Any, least: int = 1) -> int:
    if not is_whole(number, least):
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


def takes_result(callback: Callable[..., Any]) -> bool:
    """SciPy's convention: a callback gets a result if its one parameter has this name, else x."""
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # a built-in, such as list.append
        return False


def scalar(value: Any, rule: str = "fun must return") -> float:
    """A value of the user's function, as a float."""
    if isinstance(value, float):
        return float(value)
    array = np.asarray(value)
    if array.size == 1 and array.dtype.kind in "biufO" and hasattr(array.item(), "__float__"):
        return float(array.item())
    raise InputError(f"{rule} one real number, not {value!r}.")
