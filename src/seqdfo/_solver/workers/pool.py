"""A pool of local worker processes, which are ended with the run or when a call takes too long."""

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
from seqdfo._solver.workers.calls import Call, CallResult, PortableFunction
from seqdfo._solver.workers.engines import SubmitEngine

_THREAD_LIMITS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
_PARENT_CHECK_SECONDS = 0.2  # The time between a worker's checks that the main process is alive.

_function: PortableFunction | None = None  # In a worker process, the user's function once loaded.


class PoolEngine(SubmitEngine):
    """Makes the calls in a pool of its own, for a number of `workers` or a `timeout`."""

    def __init__(self, fun_and_args: tuple[Any, ...], workers: int, options: Options) -> None:
        try:
            cloudpickle.dumps(fun_and_args)
        except Exception as error:
            raise InputError(
                f"fun and args cannot be sent to other processes: {error}. Create that object "
                "inside fun, or leave out timeout and give a ThreadPoolExecutor as workers."
            ) from error
        wanted = loky.cpu_count() if workers == -1 else workers
        size = min(wanted, options.batch_size or wanted)
        super().__init__(fun_and_args, Pool(size, options.timeout), options)
        self._size = size

    def close(self) -> None:
        self._workers.close()
        super().close()


class Pool:
    """An executor for calls of the user's function, with `size` worker processes.

    One thread waits for each worker. A process starts only when it gets its first call.
    """

    def __init__(self, size: int, timeout: float | None) -> None:
        threads = str(max(1, loky.cpu_count() // size))  # the share of the cores for each worker
        limits = {name: os.environ.get(name, threads) for name in _THREAD_LIMITS}
        self._workers = [Worker(limits, timeout) for _ in range(size)]
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size)

    def submit(self, function: PortableFunction, call: Call) -> "Future[CallResult]":
        """Schedule a call on the next idle worker, and return its future."""
        return self._threads.submit(self._run, function, call)

    def close(self) -> None:
        """Kill all workers, and wait for their threads to end."""
        for worker in self._workers:  # Kill all first, as a second Ctrl-C may cut the rest short.
            worker.kill()
        for worker in self._workers:
            worker.close()
        self._threads.shutdown()

    def _run(self, function: PortableFunction, call: Call) -> CallResult:
        """Wait for an idle worker, make the call on it, and return the result."""
        worker = self._idle.get()
        try:
            return worker.run(function, call)
        finally:
            self._idle.put(worker)


class Worker:
    """One worker process, which can be killed and restarted without harm to the others."""

    def __init__(self, environment: dict[str, str], timeout: float | None) -> None:
        self._environment, self._timeout = environment, timeout
        self._executor: Any = None
        self._function: PortableFunction | None = None
        self._pid: int | None = None
        self._lock, self._is_closed = threading.Lock(), False

    def run(self, function: PortableFunction, call: Call) -> CallResult:
        """Make one call in the process. If it times out, kill the process and return a NaN result.

        Starting the process and loading the function do not count against the timeout.
        """
        if function is not self._function:
            self._pid = self._submit(_load_function, cloudpickle.dumps(function)).result()
            self._function = function
        future = self._submit(_make_call, call)
        if not wait([future], self._timeout).done:
            self._end()
            return CallResult(call.place[-1])
        if result := future.result():
            return result
        self._function = None  # loky has replaced the process, so load the function again
        return self.run(function, call)

    def kill(self) -> None:
        """Kill the process, and every program that it has started."""
        if pid := self._pid:
            _kill_process_tree(pid)

    def close(self) -> None:
        """End the process, and refuse all further calls."""
        self._is_closed = True
        self._end()

    def _submit(self, *task: Any) -> Future:
        """Submit a function and its arguments to the process, which is started if need be."""
        with self._lock:
            if self._is_closed:
                raise RuntimeError("The run is over, so its workers take no more calls.")
            self._executor = self._executor or loky.ProcessPoolExecutor(
                1, initializer=_start_worker, initargs=(os.getpid(),), env=self._environment
            )
            return self._executor.submit(*task)

    def _end(self) -> None:
        """End the process. The next call starts a new one."""
        with self._lock:
            self.kill()
            if self._executor:
                self._executor.shutdown(kill_workers=True)
            self._executor = self._function = self._pid = None


def _start_worker(parent: int) -> None:
    """Prepare a new worker process to ignore Ctrl-C, and to exit when the process `parent` does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process handles it, and ends us
    if sys.platform != "win32":
        os.setsid()
    threading.Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()


def _exit_with_parent(parent: int) -> None:
    """Wait until the process `parent` has died, and then kill this worker and its programs.

    A main process that is killed has no chance to end its workers itself.
    """
    with suppress(psutil.NoSuchProcess):
        run = psutil.Process(parent)
        while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_PARENT_CHECK_SECONDS)
    _kill_process_tree(os.getpid())


def _kill_process_tree(worker: int) -> None:
    """Kill the worker with this process id, its descendants and its process group.

    The group includes programs that were left in the background, and so are no longer descendants.
    """
    with suppress(psutil.Error):
        for child in psutil.Process(worker).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(worker, signal.SIGTERM)
        else:
            os.killpg(worker, signal.SIGKILL)


def _load_function(function: bytes) -> int:
    """Unpickle the user's function in this worker, and return the worker's process id.

    This runs as a task and not as the initializer, so that an error in loading reaches the user.
    """
    global _function
    _function = loaded = pickle.loads(function)
    loaded.load()
    return os.getpid()


def _make_call(call: Call) -> CallResult | None:
    """Make the call in this worker. Return None if the worker has not loaded the function."""
    return _function(call) if _function else None
