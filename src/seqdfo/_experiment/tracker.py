"""Records what this process reads, from Python's audit events."""

import os
import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from seqdfo._experiment.reads import Places, Reads, absolute, fingerprint, name_of

_EVENTS = {"open", "import", "ctypes.dlopen", "sqlite3.connect", "os.rename"}
_EVENTS |= {"os.listdir", "os.scandir", "os.system", "subprocess.Popen"}
_TICK = 0.01  # seconds by which the clock of file times can lag
_MODULE_FINDERS = re.compile("importlib|pkgutil|pkg_resources")  # they list all of sys.path


class Tracker:
    """What the job or its programs write is no input of it, even if it is then read."""

    def __init__(self, places: Places) -> None:
        self._places, self._started = places, time.time() - _TICK
        self._read: dict[Path, tuple[str, str | None]] = {}  # the name and the fingerprint
        self._written: set[Path] = set()
        self._undecided: set[Path] = set()  # only later will it show whether these are written
        self._busy = threading.local()
        sys.addaudithook(self._hear)

    def add(self, path: str | Path) -> None:
        """Count a file, whatever was done with it."""
        with self._unheard():
            if absolute(path) not in self._read and (name := name_of(path, self._places)):
                self._read[absolute(path)] = name, fingerprint(name, self._places)

    def so_far(self) -> Reads:
        while self._undecided:
            self._reading(self._undecided.pop())
        return dict(list(self._read.values()))

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in _EVENTS or getattr(self._busy, "now", False):
            return
        caller = sys._getframe().f_back
        with self._unheard(), suppress(TypeError, ValueError):  # not a path: a descriptor, or None
            match event, *arguments:
                case "open", path, _, flags:
                    self._opening(os.fsdecode(path), flags)
                case ("import", _, path, *_) | ("ctypes.dlopen", path):  # compiled code
                    self._reading(os.fsdecode(path))
                case (("os.listdir" | "os.scandir"), path):
                    if caller and not _MODULE_FINDERS.search(caller.f_code.co_filename):
                        self._reading(os.fsdecode(path or "."))
                case "os.rename", _, path, *_:
                    self._writing(absolute(os.fsdecode(path)))
                case "sqlite3.connect", path:
                    self._undecided.add(absolute(os.fsdecode(path)))
                case "os.system", command:
                    self._starting([command], None)
                case "subprocess.Popen", _, words, folder, _:
                    self._starting(words, folder)

    def _opening(self, path: str, flags: int) -> None:
        if flags & (os.O_WRONLY | os.O_CREAT):
            self._writing(absolute(path))
        elif path.endswith(".pyc") and "__pycache__" in path:
            self._reading(source := source_from_cache(path))
            if ":" in (name_of(source, self._places) or ""):
                # Python would trust the bytecode of any source of the same size and time.
                raise FileNotFoundError(path)
        elif flags & os.O_RDWR or not Path(path).exists():
            self._undecided.add(absolute(path))
        else:
            self._reading(path)

    def _starting(self, words: list[Any], folder: Any) -> None:
        """Of another program, we see only the files that its command names."""
        whole = list(map(os.fsdecode, words))
        paths = [Path(os.fsdecode(folder or ""), w) for w in (*whole, *" ".join(whole).split())]
        self._undecided.update(map(absolute, filter(os.path.isfile, paths)))

    def _reading(self, path: str | Path) -> None:
        file = absolute(path)
        with suppress(OSError):
            if file.suffix != ".py" and file.stat().st_ctime > self._started:
                return  # a program has written it
        if file not in self._written:
            self.add(path)

    def _writing(self, file: Path) -> None:
        self._written.add(file)
        if file.suffix != ".py":
            self._read.pop(file, None)

    @contextmanager
    def _unheard(self) -> Iterator[None]:
        before, self._busy.now = getattr(self._busy, "now", False), True
        try:
            yield
        finally:
            self._busy.now = before
