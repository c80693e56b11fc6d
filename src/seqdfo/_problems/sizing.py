"""Builds an S2MPJ problem with a given number of variables, or says why it cannot have it."""

from collections.abc import Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

from seqdfo._errors import InputError, suggestion
from seqdfo._problems.s2mpj import Source

_NEAR = 4  # how many values of the size parameter to try on each side of where bisection ends


def build(source: Source, n: int | None, parameters: Mapping[str, float]) -> Any:
    """Return the S2MPJ object with n variables, or with its default size if n is None.

    A problem's first SIF parameter sets its size, but is often not n itself. Raise InputError if
    the problem cannot have this size, has constraints, or has no objective.
    """
    given = _checked(source, parameters)
    size_key = next(iter(source.defaults), None)
    if source.facts.get("ptype") in ("l", "n"):
        raise _constrained(source)
    if n is None or size_key is None or size_key in given:
        sif = _construct(source, given)
    else:
        sif = _with_size(source, given, size_key, n)
    if n is not None and sif.n != n:
        reason = "its size is fixed at" if size_key is None else "S2MPJ then builds it with n ="
        raise InputError(f"{source.name} cannot have n = {n}: {reason} {sif.n}.")
    if len(getattr(sif, "congrps", ())):
        raise _constrained(source)
    if not len(getattr(sif, "objgrps", ())) and not hasattr(sif, "H"):
        raise InputError(f"{source.name} has no objective function with n = {sif.n}.")
    return sif


def _constrained(source: Source) -> InputError:
    """Return the error that refuses a problem with constraints."""
    return InputError(f"{source.name} has constraints, and seqdfo solves unconstrained problems.")


def _checked(source: Source, parameters: Mapping[str, float]) -> dict[str, float]:
    """Return the SIF parameters with upper-case names. Raise InputError for a bad name or value."""
    given = {key.upper(): value for key, value in parameters.items()}
    for key, value in given.items():
        if key not in source.defaults:
            raise InputError(
                f"{source.name} has no SIF parameter {key}; it has "
                f"{', '.join(source.defaults) or 'none'}.{suggestion(key, source.defaults)}"
            )
        whole = isinstance(source.defaults[key], int)
        finite = isinstance(value, Real) and np.isfinite(value)
        if not finite or (whole and (value % 1 or value < 0 <= source.defaults[key])):
            kind = "an integer, 0 or more" if whole else "a number"
            raise InputError(f"{key} of {source.name} must be {kind}, not {value!r}.")
    return given


def _construct(source: Source, given: dict[str, float]) -> Any:
    """Return the S2MPJ object with the given SIF parameters, and defaults for the others."""
    arguments = source.defaults | given
    if source.name == "ARGLINA" and "M" not in given:
        arguments["M"] = 2 * arguments["N"]  # as in the study that the paper takes its set from
    try:
        with np.errstate(all="ignore"):
            return source.construct(*arguments.values())
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        NameError,
        TypeError,
        ValueError,
    ) as error:
        shown = ", ".join(f"{key} = {value}" for key, value in arguments.items())
        raise InputError(
            f"S2MPJ cannot build {source.name} with {shown or 'its defaults'} "
            f"({type(error).__name__}: {error})."
        ) from error


def _with_size(source: Source, given: dict[str, float], size_key: str, n: int) -> Any:
    """Return the S2MPJ object with n variables, by doubling and bisection on the size parameter."""
    sizes: dict[int, int] = {}

    def attempt(value: int) -> Any:
        with suppress(InputError):
            sif = _construct(source, given | {size_key: value})
            sizes[value] = sif.n
            return sif if sif.n == n else None
        return None

    low, high, value = 0, n + 2, 1
    if source.facts.get("dim") == str(source.defaults[size_key]):  # the parameter is n itself
        low, high, value = n - 1, n + 1, n
    while high - low > 1:
        if sif := attempt(value):
            return sif
        # A value that fails is too small if nothing smaller has worked, and otherwise too large.
        too_small = sizes[value] < n if value in sizes else all(k > value for k in sizes)
        low, high = (value, high) if too_small else (low, value)
        value = min(2 * low, (low + high) // 2) or 1
    # Some values fail, and very small ones give odd sizes, so bisection can just miss.
    for value in range(max(1, high - _NEAR), high + _NEAR + 1):
        if value not in sizes and (sif := attempt(value)):
            return sif
    if not sizes:
        _construct(source, given)  # raises if the other parameters are at fault
    below, above = [k for k in sizes.values() if k < n], [k for k in sizes.values() if k > n]
    nearest = " or ".join(map(str, [*sorted(below)[-1:], *sorted(above)[:1]]))
    raise InputError(f"{source.name} cannot have n = {n}." + (f" Try {nearest}." * bool(nearest)))
