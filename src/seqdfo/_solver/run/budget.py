"""What a run has paid for, and what it can still afford."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seqdfo._errors import InputError
from seqdfo._solver.inputs.options import Options
from seqdfo._solver.journal.journal import Entry, Journal
from seqdfo._solver.methods.protocol import Batch, Seeds
from seqdfo._solver.status import Status, Stop

_FINAL_SHARE, _FINAL_MOST = 50, 1000  # the final estimate gets one call in 50, up to so many
_METHOD_TIME = 0.95  # of `max_time`; the rest is for the final estimate


@dataclass(slots=True, eq=False)
class PendingBatch:
    """A batch that is being evaluated."""

    batch: Batch
    position: int  # the number of calls that the method made before it
    final: bool  # it is for the final estimate
    deadline: float  # no call starts after this
    values: list[float]
    missing: dict[int, None]  # the rows that have no value yet, in order

    def seed(self, row: int) -> int | None:
        return None if self.batch.seeds is None else int(self.batch.seeds[row])

    def in_time(self) -> bool:
        return time.monotonic() < self.deadline


class Budget:
    """With a journal, it takes the method through the same budgets as before, and then on."""

    def __init__(self, options: Options, journal: Journal | None) -> None:
        self._options, self._journal = options, journal
        self._started = math.inf  # the first call starts the clock, so a replay is free
        self.paid = journal.calls if journal else 0  # every call that gave a value
        self.failures = journal.failures if journal else 0
        self.after_call: Callable[[], None] | None = None
        self.lost = 0  # calls that raised an exception or were interrupted
        self._bar = _progress_bar(options.budget, self.paid) if options.progress else None
        self.rewind()

    def rewind(self) -> None:
        """Go to where the method starts."""
        self.position = self._journal.start if self._journal else 0
        finals = self._journal.final_calls.items() if self._journal else ()
        self.spent = self.position + sum(count for at, count in finals if at < self.position)
        self._set_budget(self._options.budget)

    def left(self) -> int:
        """Calls that the method may still make."""
        return max(0, self.allowance - self.spent)

    def open(self, batch: Batch) -> PendingBatch:
        """For the method, if the budget can pay."""
        journal = self._journal if len(batch.points) else None
        known = journal.recall(self.position, batch) if journal else {}
        pending = self._pending(batch, known, final=False)
        if journal:
            self._set_budget(
                self._options.budget if pending.missing else journal.budgets[self.position]
            )
        if pending.missing and self.paid + len(pending.missing) > self.allowance:
            raise Stop(Status.BUDGET_SPENT)
        return pending

    def settle(self, pending: PendingBatch) -> np.ndarray:
        """The values of the method's batch, unless time ran out."""
        if pending.missing:
            raise Stop(Status.TIME_SPENT)
        if self._journal and pending.values:  # the run may once have ended here
            self.spent += self._journal.final_calls[self.position]
        self.spent += len(pending.values)
        self.position += len(pending.values)
        return np.array(pending.values)

    def final_batch(self, x: np.ndarray, seeds: Seeds | None, spend_all: bool) -> PendingBatch:
        """For the final estimate at x. One that was made here before is used again."""
        known = self._journal.recall_final(self.position, x) if self._journal else {}
        unspent = self._options.budget - self.paid
        wanted = unspent if spend_all else _reserve(self._options.budget) - len(known)
        new = max(0, min(wanted, unspent))
        size = max(len(known) + new, max(known, default=-1) + 1)
        points = np.broadcast_to(x, (size, len(x)))
        earlier = self._journal.final_calls.total() - len(known) if self._journal else 0
        batch = Batch(points, seeds.final(earlier, size) if seeds else None)
        pending = self._pending(batch, known, final=True)
        pending.missing = dict.fromkeys(list(pending.missing)[:new])
        return pending

    def record(self, pending: PendingBatch, row: int, value: float, alone: bool = False) -> None:
        """`alone` says that no other call is under way."""
        if self._journal:
            call = Entry(pending.batch.points[row].tobytes(), pending.seed(row), value)
            self._journal.write(pending.position, pending.final, self._options.budget, row, call)
            if alone:
                self._journal.file.work_starts()
        pending.values[row] = value
        del pending.missing[row]
        self._pay(value)
        if self.after_call:
            self.after_call()

    def record_put_off(self, pending: PendingBatch, row: int, call: Entry) -> None:
        """A call for the final estimate of a smaller budget, while `pending` is under way."""
        if self.paid + len(pending.missing) >= self._options.budget:
            raise InputError(
                "This trial is from a smaller budget, and this one has no room for it."
            )
        if self._journal:
            self._journal.write(pending.position, True, self._options.budget, row, call)
            self._journal.final_calls[pending.position] += 1
        self._pay(call.value)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        if self._journal:
            self._journal.close()

    def _pay(self, value: float) -> None:
        self.paid += 1
        if not math.isfinite(value):
            self.failures += 1
        if self._bar is not None:
            self._bar.update()

    def _pending(self, batch: Batch, known: dict[int, float], final: bool) -> PendingBatch:
        size = len(batch.points)
        values, missing = [math.nan] * size, dict.fromkeys(range(size))
        for row, value in known.items():
            values[row] = value
            del missing[row]
        if missing:
            self._started = min(self._started, time.monotonic())
        deadline = self._started + self._options.max_time * (1 if final else _METHOD_TIME)
        return PendingBatch(batch, self.position, final, deadline, values, missing)

    def _set_budget(self, budget: int) -> None:
        self.allowance = budget - _reserve(budget)  # the method's share


def _progress_bar(total: int, done: int) -> Any:
    """Only on request, since even a disabled bar starts a thread."""
    from tqdm import tqdm

    return tqdm(total=total, initial=done, unit="call")


def _reserve(budget: int) -> int:
    """For the final estimate: two values give an error, but the first call is the method's."""
    return min(budget - 1, max(2, min(budget // _FINAL_SHARE, _FINAL_MOST)))
