"""Stands between a run and a solver from outside, which may misbehave."""

import faulthandler
import mmap
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from seqdfo._box import Box
from seqdfo._direct_search.oracle import BudgetSpent, Oracle
from seqdfo._errors import FAILURE_PREFIX, InputError
from seqdfo._experiment.oracles import ReplicationOracle
from seqdfo._experiment.recorder import Recorder

_ENDLESS = 1_000_000  # calls in a row that get nothing: seconds' worth, and no sane loop makes them
_WAKE_UPS, _PAUSE = 20, 0.1  # signals from a child, and the seconds between them
_ONE_PROCESS = (
    "Its calls could not be counted there. Call it in the solver's own process, as with "
    "workers=1: the workflow uses the other cores for other runs."
)
_GRACE_SECONDS = 5  # for the timer's thread to speak first
_FRAMES_SHOWN = 3


class _RunOver(BaseException):
    """Gets past `except Exception`."""


class Supervisor:
    def __init__(
        self, title: str, oracle: Oracle, recorder: Recorder, x0: np.ndarray, box: Box | None
    ) -> None:
        self._title, self._oracle, self._recorder = title, oracle, recorder
        self._x0, self._box = x0, box
        self._process, self._lock = os.getpid(), threading.Lock()
        self._refusals = 0  # calls of `fun` beyond the budget
        self._idle_callbacks = 0  # since the last evaluation
        self._last_word: np.ndarray | None = None  # its answer since the last refusal
        self._fatal: BaseException | None = None  # no run can be scored after this
        self._used_in_a_child = mmap.mmap(-1, 1)  # a flag that forked processes share
        self._solving = False

    def watch(self, solve: Callable[..., Any]) -> tuple[str, str | None]:
        """Run a solver. Returns why it stopped and, if it crashed, the traceback."""
        crash = None
        signal.signal(signal.SIGUSR1, self._wake_up)
        try:
            answer = self._solve(solve)
            if (x := getattr(answer, "x", answer)) is not None:
                self._answer(x)
        except KeyboardInterrupt:
            raise
        except BaseException:  # sys.exit, too
            crash = traceback.format_exc().encode(errors="replace").decode()
        if self._used_in_a_child[0]:
            raise InputError(f"{self._title} uses fun in a child process. {_ONE_PROCESS}")
        if self._fatal:
            raise self._fatal
        if self._refusals:  # whatever the solver made of that
            if self._last_word is not None:
                self._recorder.recommend(self._last_word)
            return "budget", None
        return ("crashed", crash) if crash else ("returned", None)

    def _solve(self, solve: Callable[..., Any]) -> Any:
        self._solving = True
        try:
            return solve(self._fun, self._x0.copy(), callback=self._callback)
        finally:
            self._solving = False

    def _fun(self, x: ArrayLike, seed: int | None = None) -> float:
        """Added noise is independent between calls, so only a simulation has a use for `seed`."""
        self._require_own_process()
        with self._lock:
            if self._oracle.evaluations >= self._oracle.budget:
                self._refuse()
            self._idle_callbacks = 0
            if seed is not None and isinstance(self._oracle, ReplicationOracle):
                return self._with_problem(self._oracle.with_seed, self._point(x), seed)
            return self._with_problem(self._oracle, self._point(x))

    def _refuse(self) -> NoReturn:
        self._refusals += 1
        self._last_word = None
        # A solver that swallows the exception may be on its way to returning an answer.
        if (excess := self._refusals - self._oracle.budget) <= 0:
            raise BudgetSpent
        if excess > _ENDLESS:
            abort(
                f"{self._title} goes on calling fun after the budget is spent. "
                "Let the exception from fun through: do not catch it with a bare `except:`."
            )
        raise _RunOver

    def _callback(self, x: Any, *_: Any, **__: Any) -> None:
        """Some of SciPy's methods pass more than x, or a result that holds it."""
        self._require_own_process()
        if self._refusals > 1:  # it has lost its function, and does not know
            return
        self._idle_callbacks += 1
        if self._idle_callbacks > _ENDLESS:  # its trace would fill the memory
            abort(f"{self._title} goes on calling callback without calling fun.")
        self._answer(getattr(x, "x", x))

    def _answer(self, x: ArrayLike) -> None:
        with self._lock:
            if self._refusals:
                self._last_word = self._point(x).copy()
            else:
                self._with_problem(self._recorder.recommend, self._point(x))

    def _point(self, x: ArrayLike) -> np.ndarray:
        point = np.asarray(x, dtype=float).reshape(self._x0.shape)
        if self._box and not self._box.holds(point):
            raise ValueError(f"The point {point.tolist()} is outside the bounds {self._box.pairs}.")
        return point

    def _with_problem(self, call: Callable[..., Any], *arguments: Any) -> Any:
        """An error in f is not the solver's crash, nor is it the solver's to swallow."""
        try:
            return call(*arguments)
        except (Exception, SystemExit) as error:
            self._fatal = error
            raise _RunOver from error

    def _require_own_process(self) -> None:
        """A forked child has a copy of the count and of the noise."""
        if os.getpid() == self._process:
            return
        self._used_in_a_child[0] = 1
        # The solver may be waiting for this child, and Python can lose one signal's exception.
        with suppress(ProcessLookupError):
            for _ in range(_WAKE_UPS):
                os.kill(self._process, signal.SIGUSR1)
                time.sleep(_PAUSE)
        os._exit(1)

    def _wake_up(self, *_: Any) -> None:
        if self._solving and self._used_in_a_child[0]:
            raise _RunOver

    def __reduce__(self) -> NoReturn:
        raise InputError(f"fun cannot be sent to another process. {_ONE_PROCESS}")

    def __deepcopy__(self, _: Any) -> Self:
        """A solver may copy an object that holds `fun`. All copies share the one count."""
        return self


def abort(message: str) -> NoReturn:
    """End the job. An exception would not do: a solver can catch it."""
    os.write(2, f"{FAILURE_PREFIX}{message}\n".encode(errors="replace"))
    os._exit(1)


@contextmanager
def time_limit(seconds: float, title: str) -> Iterator[None]:
    """A run that is cut short is not scored, or results would depend on the machine's speed."""
    runner = threading.get_ident()

    def expire() -> None:
        place = "".join(traceback.format_stack(sys._current_frames()[runner], _FRAMES_SHOWN))
        abort(
            f"{title} did not end within the time limit of {seconds:g} s. If it is only slow, "
            f"raise the config key time_limit. It was at:\n{place}"
        )

    timer = threading.Timer(seconds, expire)
    timer.start()
    # Compiled code that holds the interpreter's lock stops that thread, but not this one.
    faulthandler.dump_traceback_later(seconds + _GRACE_SECONDS, exit=True, file=2)
    try:
        yield
    finally:
        timer.cancel()
        faulthandler.cancel_dump_traceback_later()
