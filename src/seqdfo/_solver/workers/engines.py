"""Who makes the calls: this process, a pool of processes, or the user's own engine."""

import threading
from abc import ABC, abstractmethod
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.util import find_spec
from itertools import islice
from queue import SimpleQueue
from typing import Any

from seqdfo._errors import InputError
from seqdfo._solver.inputs.arguments import is_whole
from seqdfo._solver.inputs.options import Options
from seqdfo._solver.methods.protocol import scalar
from seqdfo._solver.run.budget import Budget, PendingBatch
from seqdfo._solver.workers.calls import Call, Job, Outcome, Sent
from seqdfo._solver.workers.reseeding.noise_sources import NoiseSources, RepeatedNoise


def engine_for(code: tuple[Any, ...], workers: Any, options: Options) -> "Serial | Parallel":
    """`code` is the function, and then its further arguments."""
    owner = getattr(workers, "__self__", None)
    if hasattr(owner, "submit") and workers == getattr(owner, "map", None):
        workers = owner  # its map would hold finished values behind a slow call
    if hasattr(workers, "submit") or callable(workers):
        if options.timeout:
            raise InputError(
                "timeout needs workers to be a number: seqdfo cannot end a call on your engine. "
                "There, let fun end its own work and return NaN."
            )
        return (Submitted if hasattr(workers, "submit") else Mapped)(code, workers, options)
    if workers != -1 and not is_whole(workers):
        raise InputError(
            "workers must be a number of processes, -1, an object with submit or a function like "
            f"map, not {workers!r}."
        )
    if workers == 1 and not options.timeout:
        return Serial(code)
    if not (find_spec("loky") and find_spec("psutil")):
        raise InputError("Calls in other processes need two packages: pip install loky psutil.")
    from seqdfo._solver.workers.pool import Pooled

    return Pooled(code, int(workers), options)


class Serial:
    def __init__(self, code: tuple[Any, ...]) -> None:
        self._fun, *self._args = code

    def fill(self, pending: PendingBatch, budget: Budget) -> None:
        points, seeds = pending.batch
        for row in list(pending.missing):
            if not pending.in_time():
                return
            seed = {} if seeds is None else {"seed": int(seeds[row])}
            budget.lost += 1  # unless it gives a value
            value = scalar(self._fun(points[row].copy(), *self._args, **seed))
            budget.lost -= 1
            budget.record(pending, row, value, alone=True)

    def close(self) -> None:
        pass


class Parallel(ABC):
    """After an exception no call starts, but those under way are waited for and kept."""

    def __init__(self, code: tuple[Any, ...], workers: Any, options: Options) -> None:
        self._job, self._noise = Job(code), NoiseSources(code)
        self._workers, self._size = workers, options.batch_size
        self._repeats = None if options.paired else RepeatedNoise()
        self._errors: list[BaseException] = []
        self._running: dict[int, Any] = {}  # Dask forgets the work of a future that nobody holds
        self._finished: SimpleQueue[int] = SimpleQueue()

    def fill(self, pending: PendingBatch, budget: Budget) -> None:
        self._pending, self._budget = pending, budget
        try:
            self._evaluate()
        except KeyboardInterrupt:
            while not self._finished.empty():
                self._take()
            raise
        if self._errors:
            raise self._errors[0]

    def close(self) -> None:
        for future in self._running.values():
            with suppress(Exception):  # it must not hide why the run ended
                future.cancel()
        self._noise.close(self._job.reseeder.numbers)

    @abstractmethod
    def _evaluate(self) -> None:
        """Make the batch's calls."""

    @property
    def _at_once(self) -> int:
        is_safe = self._noise.are_known or isinstance(self._workers, ThreadPoolExecutor)  # no copy
        return (self._size or len(self._pending.values)) if is_safe else 1

    def _may_start(self) -> bool:
        return not self._errors and self._pending.in_time()

    def _call(self, row: int) -> Call:
        pending = self._pending
        self._budget.lost += 1  # unless it gives a value
        place = pending.position, int(pending.final), row
        return Call(pending.batch.points[row].copy(), pending.seed(row), place, self._noise.noisy)

    def _watch(self, future: Any) -> None:
        self._running[key := id(future)] = future
        if hasattr(future, "add_done_callback"):
            future.add_done_callback(lambda _: self._finished.put(key))
        else:
            threading.Thread(target=self._wait, args=(future,), daemon=True).start()

    def _wait(self, future: Any) -> None:
        with suppress(BaseException):  # `_take` meets it again
            future.result()
        self._finished.put(id(future))

    def _take(self) -> None:
        """The next future to finish."""
        future = self._running.pop(self._finished.get())
        try:
            outcome = future.result()
        except BaseException as error:  # a dead worker, for one
            self._errors.append(error)
        else:
            self._keep(outcome)

    def _keep(self, outcome: Any) -> None:
        if not isinstance(outcome, Outcome):
            raise InputError(f"workers(f, items) must give each f(item), but it gave {outcome!r}.")
        if (error := outcome.error) is not None:
            self._errors.append(error.received() if isinstance(error, Sent) else error)
            return
        self._budget.lost -= 1
        self._budget.record(self._pending, outcome.row, outcome.value)
        if outcome.used_job:
            self._job = self._job.succeeded_by(outcome.used_job)
        if outcome.draws:
            self._noise.add(outcome.draws)
        else:
            self._noise.add_hung()
        if self._repeats:
            x = self._pending.batch.points[outcome.row]
            self._repeats.add(x, outcome.value, outcome.worker, self._noise.some_are_spared)


class Submitted(Parallel):
    """A call starts as soon as another has finished."""

    def _evaluate(self) -> None:
        rows = list(reversed(self._pending.missing))
        while self._running or (rows and self._may_start()):
            if rows and len(self._running) < self._at_once and self._may_start():
                self._submit(rows.pop())
            else:
                self._take()

    def _submit(self, row: int) -> None:
        try:
            self._watch(self._workers.submit(self._job, self._call(row)))
        except Exception as error:  # a full queue, for one
            self._errors.append(error)


class Mapped(Parallel):
    """The map may give its results in any order, or give futures."""

    def _evaluate(self) -> None:
        while self._pending.missing and self._may_start():
            rows = list(islice(self._pending.missing, self._at_once))
            for outcome in self._workers(self._job, [self._call(row) for row in rows]):
                if hasattr(outcome, "add_done_callback"):
                    self._watch(outcome)
                else:
                    self._keep(outcome)
            while self._running:
                self._take()
            if not self._errors and any(row in self._pending.missing for row in rows):
                raise InputError("workers(f, items) must give each f(item), but it gave too few.")
