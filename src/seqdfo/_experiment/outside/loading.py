"""Other people's solvers: loading one, keeping its runs apart, and checking its call."""

import inspect
import os
import random
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np

from seqdfo._errors import InputError, suggestion

_PROVIDED = ("budget", "noise_variance", "rng", "callback")  # by the run


def load(address: str) -> Callable[..., Any]:
    """The solver at module:function. Its module may draw random numbers while it is imported."""
    seed_globals(0)
    return resolve_name(address)


def seed_globals(seed: int) -> None:
    np.random.seed(seed)  # noqa: NPY002
    random.seed(seed)


def fresh(address: str) -> Callable[..., Any]:
    """A copy, if it is an object that can be copied, so that a run leaves no state in it."""
    solver = load(address)
    with suppress(Exception):
        return deepcopy(solver)
    return solver


def apart(work: Callable[[], None]) -> None:
    """Work in a copy of this process, so that no state at all is left for the next run.

    Threads do not survive a fork, so a process that may have others does the work itself.
    """
    if len(list(Path("/proc/self/task").glob("*"))) != 1:
        return work()
    sys.stdout.flush()
    if not (child := os.fork()):
        work()  # if it raises, the child goes on to report the job's failure
        sys.stdout.flush()
        os._exit(0)
    if os.waitpid(child, 0)[1]:
        os._exit(1)


def bounds_for(solver: Callable[..., Any], bounds: Any) -> dict[str, Any]:
    """Without bounds the keyword is left out, unless the solver requires it."""
    parameter = _parameters(solver).get("bounds")
    required = parameter is not None and parameter.default is parameter.empty
    return {"bounds": deepcopy(bounds)} if bounds or required else {}


def takes_bounds(solver: Callable[..., Any]) -> bool:
    """By name: `**kwargs` would take them and ignore them."""
    return "bounds" in _parameters(solver)


def imported(address: str, folders: list[Path]) -> Callable[..., Any]:
    """The errors from here on complete the sentence "The config names this solver, which"."""
    try:
        solver = resolve_name(address)
    except (Exception, SystemExit) as error:
        _refuse_hidden(address, folders)
        raise InputError(f"cannot be imported: {type(error).__name__}: {error}.") from None
    _refuse_hidden(address, folders)
    if not callable(solver):
        raise InputError("cannot be imported: it is not a function.")
    return solver


def check_call(solver: Callable[..., Any], options: dict[str, Any], *, strict: bool) -> None:
    """With `strict`, options must be named in the signature: the peers ignore any others."""
    if taken := [key for key in options if key in _PROVIDED]:
        raise InputError(f"cannot have the option {taken[0]}: the run provides that.")
    try:
        signature = inspect.signature(solver)
    except ValueError:  # a compiled function
        return
    known = signature.parameters
    open_ended = not strict and any(p.kind is p.VAR_KEYWORD for p in known.values())
    if not open_ended and (unknown := [key for key in options if key not in known]):
        raise InputError(f"has no option {unknown[0]}.{suggestion(unknown[0], known)}")
    try:
        signature.bind(None, None, **dict.fromkeys(_PROVIDED) | bounds_for(solver, None) | options)
    except TypeError as error:
        call = f"(fun, x0, *, {', '.join([*_PROVIDED, *options])})"
        raise InputError(f"cannot be called as {call}: {error}.") from None


def _parameters(solver: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    with suppress(ValueError):
        return inspect.signature(solver).parameters
    return {}


def _refuse_hidden(address: str, folders: list[Path]) -> None:
    """Python's own modules and installed ones come before a user's files."""
    module = address.partition(":")[0]
    if module not in sys.modules:
        return
    used = Path(getattr(sys.modules[module], "__file__", None) or module).resolve()
    own = [file for folder in folders if (file := (folder / f"{module}.py").resolve()).is_file()]
    if own and used not in own:
        raise InputError(f"is hidden by another module named {module}. Rename {own[0]}.")
