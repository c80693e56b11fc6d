"""Chooses the engine that the argument `workers` of `minimize` asks for."""

from importlib.util import find_spec
from typing import Any

from seqdfo._errors import InputError
from seqdfo._solver.inputs.arguments import is_integer
from seqdfo._solver.inputs.options import Options
from seqdfo._solver.workers.engines import MapEngine, ParallelEngine, SerialEngine, SubmitEngine


def engine_for(
    fun_and_args: tuple[Any, ...], workers: Any, options: Options
) -> SerialEngine | ParallelEngine:
    """Return the engine for a number of processes, an executor or a function like `map`."""
    owner = getattr(workers, "__self__", None)
    if hasattr(owner, "submit") and workers == getattr(owner, "map", None):
        workers = owner  # an executor's map would hold finished values back behind a slow call
    if hasattr(workers, "submit") or callable(workers):
        if options.timeout:
            raise InputError(
                f"timeout needs workers to be a number, because seqdfo cannot end a call that runs "
                f"on {workers!r}. Leave timeout out, and let fun end its own work and return NaN."
            )
        engine = SubmitEngine if hasattr(workers, "submit") else MapEngine
        return engine(fun_and_args, workers, options)
    if workers != -1 and not is_integer(workers):
        raise InputError(
            "workers must be a number of processes, -1 for all cores, an object with a submit "
            f"method or a function like map, but got {workers!r}."
        )
    if workers == 1 and not options.timeout:
        return SerialEngine(fun_and_args)
    if not (find_spec("loky") and find_spec("psutil")):
        raise InputError(
            "Calls in other processes need loky and psutil. Run: pip install loky psutil"
        )
    from seqdfo._solver.workers.pool import PoolEngine  # only here, as it imports those two

    return PoolEngine(fun_and_args, int(workers), options)
