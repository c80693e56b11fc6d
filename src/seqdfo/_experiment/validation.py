"""Checks a study's solvers, with their labels and options, before any run starts."""

from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from seqdfo._errors import InputError, suggestion
from seqdfo._experiment.outside import loading
from seqdfo._experiment.solvers import (
    ALGORITHM_1,
    CONFIRMED,
    OPTIONS,
    OURS,
    PARAMETERS,
    PEERS,
    address,
)
from seqdfo._experiment.study import Settings
from seqdfo._problems.simulation import Simulation

_BUILT_IN = [*OURS, *PEERS]
# Release 0.1.0 had no solvers named as in CONFIRMED, so its configs may use those names as labels.
_RESERVED_LABELS = set(_BUILT_IN) - set(CONFIRMED)


def solver_entries(
    keys: dict[str, Any], where: str, folders: list[Path], validated: Callable[..., Any]
) -> dict[str, Any]:
    """Check the config's list of solvers, and return the `solvers` and `definitions` of `Settings`.

    `keys` is the study's config, and `where` is the full name of its key `solvers`, for messages.
    Users' modules are looked for in `folders`. `validated` checks an option against the schema.
    """
    labels, definitions = list[str](), {}
    for entry in keys["solvers"]:
        entry = {"name": entry} if isinstance(entry, str) else entry
        name, options = entry["name"], dict(sorted(entry.get("options", {}).items()))
        try:
            _check(name, options, keys, folders)
        except InputError as error:
            raise InputError(f"Config key {where} names {name}, which {error}") from None
        if name in OURS:
            options = {k: validated(k, v, f"{where}.options.{k}") for k, v in options.items()}
        shown = ", ".join(f"{key}={value}" for key, value in options.items())
        label = entry.get("label", f"{name}({shown})" if options else name)
        if label != name or options:
            definitions[label] = {"name": name, "options": options}
        if label in labels or (label in definitions and label in _RESERVED_LABELS):
            raise InputError(
                f"Config key {where}: the label {label} is another solver's already. "
                "Give each solver a label of its own."
            )
        labels.append(label)
    return {"solvers": labels, "definitions": definitions}


def check_bounds(settings: Settings, simulations: dict[str, Simulation], where: str) -> None:
    """Raise InputError if one of the solvers cannot respect the bounds of a simulation."""
    bounded = [name for name, simulation in simulations.items() if simulation.bounds]
    fixed = [name for name in bounded if any(low == high for low, high in simulations[name].bounds)]
    for name, options in map(settings.definition, settings.solvers if bounded else ()):
        start = f"Config key {where} names {name}, which cannot"
        if name not in OURS and not loading.takes_bounds(resolve_name(address(name))):
            raise InputError(
                f"{start} keep to the bounds of {bounded[0]}: it has no argument bounds."
            )
        if name in PEERS and fixed:
            raise InputError(f"{start} fix a variable of {fixed[0]}: it needs low < high.")
        if "bounds" in options:
            raise InputError(f"{start} have the option bounds: {bounded[0]} has its own.")


def check_installed(settings: Settings) -> None:
    """Raise InputError if the package behind one of the peer solvers is missing."""
    for name, _ in map(settings.definition, settings.solvers):
        if name in PEERS and not find_spec(PEERS[name]):
            raise InputError(
                f"The solver {name} needs the package {PEERS[name]}, which is not installed. "
                'Install the extra: pip install ".[peers]"'
            )


def _check(name: str, options: dict[str, Any], keys: dict[str, Any], folders: list[Path]) -> None:
    """Raise InputError if the solver is unknown or cannot take these options.

    The message completes the sentence "The config names this solver, which ...".
    """
    if name not in _BUILT_IN and ":" not in name:
        hint = suggestion(name, _BUILT_IN) or " Name your own as module:function."
        raise InputError(f"is unknown.{hint}")
    if name not in ALGORITHM_1 and keys.get("evaluations_per_observation", 2) != 2:
        raise InputError(
            "cannot be used with evaluations_per_observation = 1, which is only for variants of "
            "Algorithm 1. Remove one of the two."
        )
    if name in OURS:
        known = PARAMETERS + OPTIONS.get(name, ())
        if unknown := [key for key in options if key not in known]:
            raise InputError(f"has no option {unknown[0]}. It has {', '.join(known)}.")
    else:
        solver = loading.imported(address(name), folders)
        loading.check_call(solver, options, strict=name in PEERS)
