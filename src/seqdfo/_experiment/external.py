"""Other people's solvers: loading one, and checking that a study can call it."""

import inspect
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from seqdfo._errors import InputError, suggestion

_PROVIDED = ("budget", "noise_variance", "rng", "callback")  # by the run


def fresh(address: str) -> Callable[..., Any]:
    """The solver at module:function, without any state that an earlier run left in it."""
    name = address.partition(":")[0]
    folders = set(Path(getattr(sys.modules.get(name), "__file__", None) or "").parts)
    if name.partition(".")[0] != "seqdfo" and not folders & {"site-packages", "dist-packages"}:
        sys.modules.pop(name, None)  # a user's module is run anew
    solver = resolve_name(address)
    with suppress(Exception):  # an object may come from elsewhere; not every one can be copied
        solver = deepcopy(solver)
    return solver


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
