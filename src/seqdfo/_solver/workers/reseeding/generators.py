"""Finding the random generators that a function holds, and reading or setting their states."""

import gc
import hashlib
import pickle
import random
import sys
from collections import deque
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

GLOBALS = 2  # `np.random` and `random`, which come first among a function's generators
_REACH = 20_000  # objects to look at, nearest first: some milliseconds, however large the data
_LIBRARIES = {"numpy", "scipy", "seqdfo", *sys.stdlib_module_names}  # no user's generator is here
_PLAIN = str, bytes, int, float, complex, np.ndarray, ModuleType, CodeType
_NUMBERS = int, float, np.ndarray, np.number


class Holdings(NamedTuple):
    generators: list[Any]
    numbers: int  # or arrays of them; a model that builds its data comes to hold more


def holdings(*roots: Any) -> Holdings:
    """What `roots` can reach: by closures, attributes, containers and global names."""
    kinds = np.random.Generator, np.random.BitGenerator, np.random.RandomState, random.Random
    found, numbers, queue = [], 0, deque(roots)
    seen = {id(root): root for root in roots}
    while queue:
        if isinstance(thing := queue.popleft(), kinds):
            found.append(thing)
            continue
        for part in _parts(thing):
            if len(seen) >= _REACH:
                break
            numbers += isinstance(part, _NUMBERS)
            if not isinstance(part, _PLAIN) and id(part) not in seen:
                seen[id(part)] = part
                queue.append(part)
    # A subclass of Random has its own rules for seeds, or no state at all.
    own = [g for g in found if type(g) is random.Random or not isinstance(g, random.Random)]
    return Holdings([np.random, random, *own], numbers)


def _parts(thing: Any) -> Iterator[Any]:
    if isinstance(thing, FunctionType):
        yield from (thing.__closure__, thing.__defaults__, thing.__kwdefaults__, vars(thing))
        if not _is_library(thing.__module__):
            yield from _named(thing.__globals__, list(_names(thing.__code__)), depth=2)
    elif not (isinstance(thing, type) and _is_library(thing.__module__)):
        yield from gc.get_referents(thing)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _named(scope: dict[str, Any], names: list[str], depth: int) -> Iterator[Any]:
    """What `names` stand for, as in `rng` or `package.module.rng`."""
    for value in (scope[name] for name in names if name in scope):
        yield value
        if depth and isinstance(value, ModuleType) and not _is_library(value.__name__):
            yield from _named(vars(value), names, depth - 1)


def _is_library(module: Any) -> bool:
    return str(module).partition(".")[0] in _LIBRARIES


def mark(generator: Any) -> int:
    """Changes when it draws, or spawns others."""
    seed = getattr(getattr(generator, "bit_generator", generator), "seed_seq", None)
    state = _state(generator), getattr(seed, "n_children_spawned", 0)
    return int.from_bytes(hashlib.sha256(pickle.dumps(state, protocol=4)).digest()[:16])


def move_on(generator: Any, builds_data: bool) -> None:
    """Change its mark. One that has yet to build data keeps its stream, and only spawns."""
    if not builds_data:
        (getattr(generator, "random", None) or generator.random_raw)()
    elif hasattr(generator, "spawn"):
        generator.spawn(1)


def _state(generator: Any) -> Any:
    if hasattr(generator, "getstate"):
        return generator.getstate()
    if hasattr(generator, "get_state"):
        return generator.get_state(legacy=False)
    return getattr(generator, "bit_generator", generator).state


def reseed(generator: Any, seed: "np.random.SeedSequence") -> None:
    if hasattr(generator, "getstate"):
        generator.seed(seed.generate_state(4).tobytes())
    elif hasattr(generator, "get_state"):
        try:
            generator.seed(seed.generate_state(4))
        except TypeError:  # this quick way is only for the Mersenne Twister
            generator.set_state(getattr(np.random, _state(generator)["bit_generator"])(seed).state)
    else:
        bits = getattr(generator, "bit_generator", generator)
        bits.__setstate__(type(bits)(seed).__getstate__())  # `state` would leave `spawn` as it was
