"""The data for a warm start: points and values from earlier work, given as the argument `prior`."""

import hashlib
import reprlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from seqdfo._errors import InputError
from seqdfo._solver.journal.file import read_records


class Prior(NamedTuple):
    """Earlier evaluations. Failed ones are left out, as the user may have mended the cause."""

    points: np.ndarray
    values: np.ndarray
    seeds: np.ndarray  # 0 for a call that had no seed
    best: np.ndarray | None = None  # the last iterate of the run that made them, if known

    @property
    def digest(self) -> str:
        """A hash of the points and values, by which a journal recognises its prior."""
        return hashlib.sha256(self.points.tobytes() + self.values.tobytes()).hexdigest()


def _finite(points: Any, values: Any, seeds: Any) -> Prior:
    """Return a prior with only the rows whose point and value are finite."""
    kept = np.isfinite(points).all(axis=1) & np.isfinite(values)
    return Prior(points[kept], values[kept], seeds[kept])


def _floats(given: Any) -> np.ndarray:
    """Return an array of floats, with NaN for masked entries."""
    return np.ma.filled(np.ma.array(given, dtype=float), np.nan)


def prior_of(given: Any, n: int) -> Prior:
    """Return the prior for the user's pair (points, values), which must fit n variables."""
    try:
        points, values = map(_floats, given)
    except (TypeError, ValueError):
        raise InputError(
            "prior must be a pair of arrays of numbers, (points, values), or the path of a "
            f"journal, but got {reprlib.repr(given)}."
        ) from None
    if points.ndim == 1 and (n == 1 or len(points) in (0, n)):
        points = points.reshape(-1, n)
    if points.shape != (values.size, n):
        raise InputError(
            f"prior has {values.size} values, so its points must have the shape "
            f"{(values.size, n)}, not {points.shape}."
        )
    return _finite(points, values.ravel(), np.zeros(values.size, int))


def read_prior(path: Path, n: int) -> Prior:
    """Return the calls in a journal as a prior. Its own run may still be writing to it."""
    header, *calls = read_records(path)
    if (size := len(header["problem"]["x0"])) != n:
        raise InputError(f"The journal {path} has {size} variables, but x0 has {n}.")
    bests = [call["best"] for call in calls if "best" in call]
    rows = [(call["x"], call["seed"], call["value"]) for call in calls]
    return prior_from_calls(rows, n)._replace(best=np.array(bests[-1]) if bests else None)


def prior_from_calls(calls: Sequence[tuple[Any, int | None, float | None]], n: int) -> Prior:
    """Return the prior for a list of (x, seed, value) calls in n variables."""
    points = np.array([x for x, _, _ in calls], dtype=float).reshape(-1, n)
    seeds = np.array([seed or 0 for _, seed, _ in calls], dtype=int)
    return _finite(points, np.array([value for _, _, value in calls], dtype=float), seeds)


def joined(first: Prior, second: Prior) -> Prior:
    """Return one prior with the rows of both, and without a `best` point."""
    points, values, seeds = map(np.concatenate, zip(first[:3], second[:3], strict=True))
    return Prior(points, values, seeds)
