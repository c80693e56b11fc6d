"""Finds the random generators that a function holds, and reads or changes their states."""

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

GLOBALS = 2  # Every list of generators begins with the two global ones, `np.random` and `random`.
# The search stops after this many objects, so it takes milliseconds however large the user's data.
_MOST_OBJECTS = 20_000
# The search does not enter these packages, because no generator of the user's is stored in them.
_LIBRARIES = {"numpy", "scipy", "seqdfo", *sys.stdlib_module_names}
_PLAIN = str, bytes, int, float, complex, np.ndarray, ModuleType, CodeType
_NUMBERS = int, float, np.ndarray, np.number


class Reachable(NamedTuple):
    """The random generators that a function can reach, and the size of the data that it holds."""

    generators: list[Any]
    data_size: int  # The count of numbers and arrays. It grows when a model builds its data.


def find_generators(*roots: Any) -> Reachable:
    """Return the random generators that `roots` refer to, directly or through other objects.

    The search is breadth-first, through closures, attributes, containers and global names.
    """
    kinds = np.random.Generator, np.random.BitGenerator, np.random.RandomState, random.Random
    found, data_size, queue = [], 0, deque(roots)
    seen = {id(root): root for root in roots}
    while queue:
        if isinstance(thing := queue.popleft(), kinds):
            found.append(thing)
            continue
        for part in _referents(thing):
            if len(seen) >= _MOST_OBJECTS:
                break
            data_size += isinstance(part, _NUMBERS)
            if not isinstance(part, _PLAIN) and id(part) not in seen:
                seen[id(part)] = part
                queue.append(part)
    # A subclass of Random has its own rules for seeds, or no state at all.
    own = [g for g in found if type(g) is random.Random or not isinstance(g, random.Random)]
    return Reachable([np.random, random, *own], data_size)


def _referents(thing: Any) -> Iterator[Any]:
    """Yield the objects that `thing` refers to, including the globals that a function uses."""
    if isinstance(thing, FunctionType):
        yield from (thing.__closure__, thing.__defaults__, thing.__kwdefaults__, vars(thing))
        if not _is_library(thing.__module__):
            yield from _looked_up(thing.__globals__, list(_names_in(thing.__code__)), depth=2)
    elif not (isinstance(thing, type) and _is_library(thing.__module__)):
        yield from gc.get_referents(thing)


def _names_in(code: CodeType) -> Iterator[str]:
    """Yield the global and attribute names that the code uses, also in its nested functions."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _looked_up(scope: dict[str, Any], names: list[str], depth: int) -> Iterator[Any]:
    """Yield the objects that `names` have in `scope`, and in its modules to the given depth.

    The modules are searched so that a generator is found when it is written `package.module.rng`.
    """
    for value in (scope[name] for name in names if name in scope):
        yield value
        if depth and isinstance(value, ModuleType) and not _is_library(value.__name__):
            yield from _looked_up(vars(value), names, depth - 1)


def _is_library(module: Any) -> bool:
    """Return whether a module's name is within NumPy, SciPy, seqdfo or the standard library."""
    return str(module).partition(".")[0] in _LIBRARIES


def state_digest(generator: Any) -> int:
    """Return a hash of the generator's state. It changes when the generator draws or spawns."""
    seed = getattr(getattr(generator, "bit_generator", generator), "seed_seq", None)
    state = _state(generator), getattr(seed, "n_children_spawned", 0)
    return int.from_bytes(hashlib.sha256(pickle.dumps(state, protocol=4)).digest()[:16])


def advance(generator: Any, builds_data: bool) -> None:
    """Change the generator's state digest, by drawing one number from it.

    With `builds_data`, the generator has yet to build the user's data and must keep its stream. It
    then spawns a child instead, if it can.
    """
    if not builds_data:
        (getattr(generator, "random", None) or generator.random_raw)()
    elif hasattr(generator, "spawn"):
        generator.spawn(1)


def _state(generator: Any) -> Any:
    """Return the state of a generator of NumPy or of the standard library."""
    if hasattr(generator, "getstate"):
        return generator.getstate()
    if hasattr(generator, "get_state"):
        return generator.get_state(legacy=False)
    return getattr(generator, "bit_generator", generator).state


def reseed(generator: Any, seed: "np.random.SeedSequence") -> None:
    """Seed a generator of NumPy or of the standard library again, in place."""
    if hasattr(generator, "getstate"):
        generator.seed(seed.generate_state(4).tobytes())
    elif hasattr(generator, "get_state"):
        try:
            generator.seed(seed.generate_state(4))
        except TypeError:  # this quick way is only for the Mersenne Twister
            generator.set_state(getattr(np.random, _state(generator)["bit_generator"])(seed).state)
    else:
        bits = getattr(generator, "bit_generator", generator)
        # Assigning to `state` would not do: the children from `spawn` would keep their old seeds.
        bits.__setstate__(type(bits)(seed).__getstate__())
