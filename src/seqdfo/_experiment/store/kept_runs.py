"""The store's files, which keep finished runs for as long as nothing that they depend on changes.

A run depends on its settings, whose digest is its identity, and on what its job read.

Each job appends to a file of its own, so a job that is killed leaves its finished runs behind. A
line consists of a checksum, a key and a JSON value. If the key is a run's identity, the value is
the run's row of a trace file. If the key is "reads", the value lists what the job had read by the
end of the runs on the following lines.
"""

import json
import logging
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache, partial
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

from seqdfo._errors import InputError, is_disk_full
from seqdfo._experiment.outside import loading
from seqdfo._experiment.runs import run
from seqdfo._experiment.store.reads import Reads
from seqdfo._experiment.store.tracker import Tracker
from seqdfo._experiment.study import Run
from seqdfo._problems.instance import Instance
from seqdfo._problems.problem import Problem

_log = logging.getLogger(__name__)
# Limits on the cache of true values that the runs on one problem share.
_SHARED_POINTS = 20_000  # enough for several runs at the paper's budget
_SHARED_NUMBERS = 2_000_000  # the coordinates of all cached points, which bounds the memory


class KeptRun(NamedTuple):
    """Where in the store a finished run is, and what its job had read."""

    file: Path
    offset: int
    reads: Reads

    def row(self) -> dict[str, Any]:
        """Read the run's row of a trace file from the store."""
        with self.file.open("rb") as stream:
            stream.seek(self.offset)
            return json.loads(stream.readline().split(b" ", 2)[2])


def find(files: Iterable[Path], holds: Callable[[Reads], bool]) -> dict[str, KeptRun]:
    """Return the runs in these files, by identity, for which `holds(reads)` is true."""
    kept: dict[str, KeptRun] = {}

    @cache
    def current(text: bytes) -> Reads | None:
        return reads if holds(reads := json.loads(text)) else None

    for file in sorted(files):
        reads = None
        for offset, key, text in _lines(file):
            if key == "reads":
                reads = current(text)
            elif reads is not None:
                kept.setdefault(key, KeptRun(file, offset, reads))
    return kept


def make(runs: list[Run], file: Path, tracker: Tracker) -> None:
    """Perform the runs, and write each to the store's `file` as soon as it has finished."""
    draft, stated = file.with_name(f"{file.name}.part"), None

    def keep(problem: Problem, one: Run) -> None:
        nonlocal stated
        row = run(problem, *one[1:])
        if (reads := tracker.so_far()) != stated:
            stream.write(_line("reads", stated := reads))
        stream.write(_line(one.identity, row))
        stream.flush()

    with draft.open("wb") as stream:
        for (instance, checkout), own in groupby(runs, lambda r: (r.instance, r.settings.s2mpj)):
            with _failing_on(instance):
                started, problem = time.process_time(), instance.load(checkout)
                _log.info("Built %s in %.3f s", instance, time.process_time() - started)
                with _sharing_values(problem):
                    for one in own:
                        if ":" in one.solver:
                            loading.load(one.solver)  # import it once, not in each fork
                            loading.run_isolated(partial(keep, problem, one))
                        else:
                            keep(problem, one)
    draft.replace(file)


def _sharing_values(problem: Problem) -> AbstractContextManager[None]:
    """Return a context in which the problem caches its values between runs.

    The variants of Algorithm 1 get the same directions, so they try the same points until their
    decisions differ.
    """
    if remembering := getattr(problem._evaluate, "remembering", None):
        return remembering(min(_SHARED_POINTS, _SHARED_NUMBERS // problem.n))
    return nullcontext()


@contextmanager
def _failing_on(instance: Instance) -> Iterator[None]:
    """Add the instance's name to any error that is raised in this context."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if is_disk_full(error):
            raise
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise RuntimeError(f"The runs on {instance} failed: {cause}") from error


def _line(key: str, value: Any) -> bytes:
    """Return one line of a store's file, with its checksum."""
    body = f"{key} {json.dumps(value)}\n".encode()
    return b"%08x %s" % (crc32(body), body)


def _lines(file: Path) -> Iterator[tuple[int, str, bytes]]:
    """Yield the offset, key and JSON of each line, up to the first that is truncated or damaged."""
    with file.open("rb") as stream:
        offset = 0
        for line in stream:
            checksum, _, body = line.partition(b" ")
            if not body or checksum != b"%08x" % crc32(body):
                return
            key, _, text = body.partition(b" ")
            yield offset, key.decode(), text
            offset += len(line)
