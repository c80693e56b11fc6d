"""`Optimizer`: ask and tell, for simulations that run elsewhere."""

import threading
import uuid
import weakref
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from seqdfo._errors import InputError
from seqdfo._solver.inputs.options import Options
from seqdfo._solver.journal.replay import Entry
from seqdfo._solver.methods.protocol import scalar
from seqdfo._solver.run.budget import PendingBatch
from seqdfo._solver.run.driver import Run
from seqdfo._solver.status import Status

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


_NOT_OPEN = "This trial has been told already, or the run no longer asks for it."


@dataclass(frozen=True)
class Trial:
    """One call to make. It can be pickled, and a copy is as good as the original."""

    x: np.ndarray = field(compare=False)
    seed: int | None  # for the simulation's random numbers, if the run is paired
    _run: str = field(repr=False)
    _place: tuple[int, bool, int] = field(repr=False)  # its batch's position and kind, and its row
    _x: bytes = field(default=b"", repr=False)  # as it was handed out


class Optimizer:
    """The solver of `minimize`, for a function that you evaluate yourself.

    It takes the options of `minimize`, but for `args`, `workers` and `timeout`, and gives the same
    result::

        optimizer = Optimizer(x0, budget=1000)
        while trials := optimizer.ask():
            for trial in trials:
                optimizer.tell(trial, simulate(trial.x))
        print(optimizer.result)
    """

    def __init__(self, x0: ArrayLike, *, budget: int | None = None, **options: Any) -> None:
        if options.get("timeout") is not None:
            raise InputError(
                "An Optimizer cannot end your calls, so it takes no timeout. "
                "End a call that takes too long yourself, and tell NaN."
            )
        self._run = Run(Options(x0, budget=budget, **options))
        self._release = weakref.finalize(self, self._run.budget.close)
        self._lock = threading.RLock()
        self._batches = self._run.batches()
        self._pending: PendingBatch | None = None
        self._out: dict[int, None] = {}  # the rows that were handed out and are still open
        self._advance()
        # With a journal, a trial stays good for the Optimizer that takes over from this one.
        self._name = (self._run.journal and self._run.journal.run_id) or uuid.uuid4().hex

    def ask(self) -> list[Trial]:
        """Trials that may run at once: at most `batch_size`, and none when the run is over.

        Until all of them are told, it returns those that are still open.
        """
        with self._lock:
            while self._pending and not self._out:
                if self._pending.in_time():
                    self._out = dict.fromkeys(
                        islice(self._pending.missing, self._run.options.batch_size)
                    )
                else:
                    self._advance()
            return [self._trial(self._pending, row) for row in self._out] if self._pending else []

    def tell(self, trial: Trial, value: float) -> None:
        """Give a trial's value, in any order and from any thread. NaN says that the call failed."""
        with self._lock:
            pending, (position, final, row) = self._open_batch(trial), trial._place
            call = Entry(
                trial._x or trial.x.tobytes(), trial.seed, scalar(value, "A trial's value must be")
            )
            is_current = (position, final) == (pending.position, pending.final)
            if is_current and row in pending.missing and call.matches(pending.batch, row):
                self._run.budget.record(pending, row, call.value)
                self._out.pop(row, None)
                if not pending.missing:
                    self._advance()
            elif final and self._run.journal and not self._run.replay.has_final(row, call):
                self._run.budget.record_late_final(pending, row, call)
            else:
                raise InputError(_NOT_OPEN)

    @property
    def result(self) -> "OptimizeResult":
        """As from `minimize`. Until the run is over, its status is `Status.RUNNING`."""
        with self._lock:
            return self._run.result()

    def close(self) -> None:
        """End the run early, and let go of the journal. A `with` block does that too."""
        if self._run.status is Status.RUNNING:
            self._run.status = Status.INTERRUPTED
        self._pending = None
        self._release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("An Optimizer cannot be pickled or copied. To resume a run, use journal=.")

    def _advance(self) -> None:
        self._pending = None
        try:
            self._pending = next(self._batches, None)
        except Exception as error:
            self._run.failed(error)
            raise
        finally:
            if self._pending is None:
                self.close()

    def _open_batch(self, trial: Trial) -> PendingBatch:
        if not isinstance(trial, Trial):
            raise InputError(f"tell takes a trial from ask(), and then its value, not {trial!r}.")
        journal = self._run.journal
        if trial._run != self._name and not (journal and trial._run == journal.legacy_run_id):
            raise InputError("This trial is from another Optimizer.")
        if self._pending:
            return self._pending
        if self._run.status in (Status.INTERRUPTED, Status.FAILED):
            raise InputError("This run is over, and takes no more values.")
        raise InputError(_NOT_OPEN)

    def _trial(self, pending: PendingBatch, row: int) -> Trial:
        x, place = pending.batch.points[row], (pending.position, pending.final, row)
        return Trial(x.copy(), pending.seed(row), self._name, place, x.tobytes())
