"""Local processes that end with their run, or when a call takes too long."""

import os
import pickle
import signal
import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from queue import LifoQueue
from typing import Any

import cloudpickle
import loky
import psutil

from seqdfo._errors import InputError
from seqdfo._solver.inputs.options import Options
from seqdfo._solver.workers.calls import Call, Job, Outcome
from seqdfo._solver.workers.engines import Submitted

_THREAD_LIMITS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
_WATCH = 0.2  # seconds between a worker's checks that the run is alive

_job: Job | None = None  # in a worker


class Pooled(Submitted):
    def __init__(self, code: tuple[Any, ...], workers: int, options: Options) -> None:
        try:
            cloudpickle.dumps(code)
        except Exception as error:
            raise InputError(f"fun and args cannot be sent to other processes: {error}") from error
        wanted = loky.cpu_count() if workers == -1 else workers
        size = min(wanted, options.batch_size or wanted)
        super().__init__(code, Pool(size, options.timeout), options)
        self._size = size

    def close(self) -> None:
        self._workers.close()
        super().close()


class Pool:
    """A thread waits for each worker. The processes start when their first call is due."""

    def __init__(self, size: int, timeout: float | None) -> None:
        threads = str(max(1, loky.cpu_count() // size))  # or each would take every core
        limits = {name: os.environ.get(name, threads) for name in _THREAD_LIMITS}
        self._workers = [Worker(limits, timeout) for _ in range(size)]
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size)

    def submit(self, job: Job, call: Call) -> "Future[Outcome]":
        return self._threads.submit(self._run, job, call)

    def close(self) -> None:
        for worker in self._workers:  # quickly, before a second Ctrl-C
            worker.kill()
        for worker in self._workers:
            worker.close()
        self._threads.shutdown()

    def _run(self, job: Job, call: Call) -> Outcome:
        worker = self._idle.get()
        try:
            return worker.run(job, call)
        finally:
            self._idle.put(worker)


class Worker:
    """One process, which can be ended without harm to the others."""

    def __init__(self, environment: dict[str, str], timeout: float | None) -> None:
        self._environment, self._timeout = environment, timeout
        self._executor: Any = None
        self._job: Job | None = None
        self._pid: int | None = None
        self._lock, self._is_closed = threading.Lock(), False

    def run(self, job: Job, call: Call) -> Outcome:
        """Starting the process and loading the function do not count against the timeout."""
        if job is not self._job:
            self._pid = self._submit(_load, cloudpickle.dumps(job)).result()
            self._job = job
        future = self._submit(_work, call)
        if not wait([future], self._timeout).done:
            self._end()
            return Outcome(call.place[-1])
        if outcome := future.result():
            return outcome
        self._job = None  # loky has replaced a process whose memory grew
        return self.run(job, call)

    def kill(self) -> None:
        if pid := self._pid:
            _kill_family(pid)

    def close(self) -> None:
        self._is_closed = True
        self._end()

    def _submit(self, *task: Any) -> Future:
        with self._lock:
            if self._is_closed:
                raise RuntimeError("The run is over.")
            self._executor = self._executor or loky.ProcessPoolExecutor(
                1, initializer=_start, initargs=(os.getpid(),), env=self._environment
            )
            return self._executor.submit(*task)

    def _end(self) -> None:
        with self._lock:
            self.kill()
            if self._executor:
                self._executor.shutdown(kill_workers=True)
            self._executor = self._job = self._pid = None


def _start(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run, which then ends us
    if sys.platform != "win32":
        os.setsid()
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A run that is killed cannot end its workers, or the programs that they have started."""
    with suppress(psutil.NoSuchProcess):
        run = psutil.Process(parent)
        while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH)
    _kill_family(os.getpid())


def _kill_family(worker: int) -> None:
    """Its group also holds programs that were left in the background, and are nobody's children."""
    with suppress(psutil.Error):
        for child in psutil.Process(worker).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(worker, signal.SIGTERM)
        else:
            os.killpg(worker, signal.SIGKILL)


def _load(job: bytes) -> int:
    """Within a task, so that an error in loading reaches the user."""
    global _job
    _job = loaded = pickle.loads(job)
    loaded.load()
    return os.getpid()


def _work(call: Call) -> Outcome | None:
    return _job(call) if _job else None
