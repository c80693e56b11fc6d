"""`load_problem`, which builds a test problem from its name, and the `Problem` that it returns."""

import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seqdfo._errors import InputError, ProblemWarning, suggestion
from seqdfo._problems import sizing, users
from seqdfo._problems.compiler.expression import Untranslatable
from seqdfo._problems.compiler.interpreter import interpreted
from seqdfo._problems.compiler.program import Program, translate
from seqdfo._problems.formulas import FORMULAS
from seqdfo._problems.s2mpj import Source, sources
from seqdfo._problems.simulation import Simulation, replicate
from seqdfo._problems.users import ExactFunction

LARGEST_SIZE = 10_000
_BUDGET = 10_000  # the config's default, used to score a simulation outside a study


@dataclass(frozen=True, eq=False)
class Problem:
    """An unconstrained test problem without noise, as `load_problem` returns it.

    Attributes:
        name: The problem's name, such as "ARGLINA".
        x0: The starting point.
        n: The number of variables.
        source: Where the definition comes from: "S2MPJ", "formula" or "user".
    """

    name: str
    x0: np.ndarray = field(repr=False)
    n: int
    source: str
    _evaluate: ExactFunction = field(repr=False)
    _load: Callable[[], "Problem"] = field(repr=False)
    _simulation: Simulation | None = field(default=None, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the call that loads the problem, since machine code cannot be pickled."""
        return self._load, ()

    def f(self, x: ArrayLike) -> float:
        """Return the objective's value at x, which must hold n numbers."""
        point = np.asarray(x, dtype=float)
        if point.size != self.n:
            raise InputError(f"{self.name} has {self.n} variables, but x has {point.size}.")
        return self._evaluate(point)


class Assembly(NamedTuple):
    """A problem together with what it was built from, so that checking it builds nothing twice."""

    problem: Problem
    sif: Any = None  # the S2MPJ object
    program: Program | None = None


def load_problem(
    name: str,
    n: int | None = None,
    *,
    parameters: Mapping[str, float] | None = None,
    s2mpj: str | os.PathLike[str] | None = None,
) -> Problem:
    """Load a CUTEst problem from S2MPJ and compile it.

    Args:
        name: The problem's name, in any case; or ``module:function`` for one of your own.
        n: The number of variables; by default, S2MPJ's.
        parameters: Further SIF parameters by name, such as ``{"M": 50}``.
        s2mpj: The folder of an S2MPJ checkout, to use in place of the packaged copy.

    Raises:
        ValueError: The problem is unknown, has constraints, or cannot have this size.
    """
    return assemble(name, n, dict(parameters or {}), os.fspath(s2mpj) if s2mpj else None).problem


def assemble(
    name: str, n: int | None, parameters: dict[str, float], checkout: str | None
) -> Assembly:
    """Build a problem as `load_problem` does, and keep its S2MPJ object and its program."""
    name = canonical_name(name, checkout)
    source, n = source_of(name, checkout), _checked_size(name, n)
    load = partial(load_problem, name, n, parameters=parameters, s2mpj=checkout)
    if source is None:
        f, x0, simulation = _written_in_python(name, n, parameters)
        kind = "user" if users.is_users(name) else "formula"
        return Assembly(Problem(name, x0, len(x0), kind, f, load, simulation))
    sif = _built(source, n, parameters)
    x0 = np.array(sif.x0, dtype=float).ravel()
    f, program = _evaluator(source, sif)
    return Assembly(Problem(name, x0, sif.n, "S2MPJ", f, load), sif, program)


def size_of(name: str, n: int | None, parameters: Mapping[str, float], checkout: str | None) -> int:
    """Return the n that `load_problem` would give, or raise its error, without compiling."""
    source, n = source_of(name, checkout), _checked_size(name, n)
    if source is None:
        return len(_written_in_python(name, n, parameters)[1])
    return _built(source, n, parameters).n


def canonical_name(name: str, checkout: str | None = None) -> str:
    """Return a problem's name as it is properly spelled. Raise InputError if it is unknown."""
    if users.is_users(name):
        return users.canonical_name(name)
    known = {known.upper(): known for known in (*FORMULAS, *sources(checkout))}
    if (key := name.strip().upper()) not in known:
        raise InputError(f"There is no problem {name!r}.{suggestion(key, known.values())}")
    return known[key]


def source_of(name: str, checkout: str | None = None) -> Source | None:
    """Return the problem's S2MPJ file, or None if it is a formula or a user's problem."""
    return sources(checkout).get(name)


def has_bounds(sif: Any) -> bool:
    """Return whether an S2MPJ problem has a finite bound on any variable."""
    limits = np.array([*getattr(sif, "xlower", []), *getattr(sif, "xupper", [])], dtype=float)
    return bool((np.abs(limits) < 1e20).any())


def _built(source: Source, n: int | None, parameters: Mapping[str, float]) -> Any:
    """Return the problem's S2MPJ object, with a warning if it has bounds, which we ignore."""
    sif = sizing.build(source, n, parameters)
    if has_bounds(sif):
        message = f"{source.name} has bounds on its variables; they are ignored."
        warnings.warn(message, ProblemWarning, stacklevel=4)
    return sif


def _checked_size(name: str, n: Any) -> int | None:
    if n is not None and not (isinstance(n, Real) and n in range(1, LARGEST_SIZE + 1)):
        raise InputError(f"n of {name} must be an integer from 1 to {LARGEST_SIZE}, not {n!r}.")
    return None if n is None else int(float(n))


def _written_in_python(
    name: str, n: int | None, parameters: Mapping[str, float]
) -> tuple[ExactFunction, np.ndarray, Simulation | None]:
    """Return f and x0 of a formula or a user's problem, and its `Simulation` if it is one."""
    if parameters:
        raise InputError(f"{name} takes no parameters. Leave out {', '.join(parameters)}.")
    if users.is_users(name):
        if n is None:
            raise InputError(f"{name} has no default size, so give it one.")
        if isinstance(built := users.checked(name, n), Simulation):
            return partial(_mean, built), np.asarray(built.x0), built
        return *built, None
    formula = FORMULAS[name]
    if n is not None and n < formula.least_size:
        raise InputError(f"{name} cannot have n = {n}: it needs at least {formula.least_size}.")
    return _quiet(formula.f), formula.start(n or formula.default_size), None


def _mean(simulation: Simulation, x: np.ndarray) -> float:
    """Return a simulation's true f at x: the mean of its scoring replications."""
    return float(replicate(simulation, x, _BUDGET).mean())


def _evaluator(source: Source, sif: Any) -> tuple[ExactFunction, Program | None]:
    """Return a fast f for an S2MPJ problem and its program, or S2MPJ's own f and None."""
    try:
        program = translate(sif, source.methods)
        return _fastest(program), program
    except Untranslatable as reason:
        message = f"{source.name} cannot be compiled ({reason}); using S2MPJ's much slower fx."
        warnings.warn(message, ProblemWarning, stacklevel=4)
        return _quiet(sif.fx), None


def _fastest(program: Program) -> ExactFunction:
    """Return the program compiled by LLVM, or interpreted in NumPy where LLVM cannot run."""
    try:
        from seqdfo._problems.compiler.native import NativeFunction  # loads LLVM

        return NativeFunction(program)
    except (ImportError, OSError, RuntimeError) as reason:
        message = f"LLVM cannot compile here ({reason}); using a slower evaluator in NumPy."
        warnings.warn(message, ProblemWarning, stacklevel=5)
        return interpreted(program)


def _quiet(f: ExactFunction) -> ExactFunction:
    """Wrap f so that, like compiled code, it returns inf or NaN and never warns or raises."""

    def evaluate(x: np.ndarray) -> float:
        try:
            with np.errstate(all="ignore"):
                return float(f(x.ravel()))
        except ArithmeticError:
            return np.nan

    return evaluate
