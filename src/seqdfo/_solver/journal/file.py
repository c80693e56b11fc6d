"""The journal on disk: a JSON Lines file that one process appends to, with a checksum on each line.

Each line's `check` is the CRC-32 of all lines up to that one, without their checks. A last line
that a crash has left incomplete is ignored, and is overwritten by the next line. Other damage is an
error.
"""

import codecs
import json
import os
import time
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from seqdfo._errors import InputError
from seqdfo._solver.journal.locking import open_locked

HEADER = {"format": "seqdfo journal", "version": 1}
_OPENING = b'{"format":"seqdfo journal",'
_CHECK = b',"check":'
_SECONDS_WORTH_SYNCING = 0.1  # Less work than this is not worth waiting for the disk.


class IntactEnd(NamedTuple):
    """Where the undamaged part of a journal ends, and so how the next line must continue it."""

    size: int = 0  # in bytes
    check: int = 0  # the checksum of the last line
    newline: bytes = b""  # a newline if the last line lacks one, and otherwise empty


class JournalFile:
    """A journal that this process has opened and locked. Read it to its end before appending."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._file = open_locked(path)
        except BlockingIOError:
            raise InputError(
                f"The journal {path} is in use by another process, "
                "or by an Optimizer that has not been closed. End that run, or give another file."
            ) from None
        except OSError as error:
            raise _open_error(path, error) from None
        self._end = IntactEnd()
        self._size: int | None = self._file.seek(0, os.SEEK_END)  # None after a torn write
        self._safe_at, self._synced = 0.0, False

    def read(self) -> Iterator[dict[str, Any]]:
        """Yield the record on each intact line, from the start of the file."""
        with open(self._file.fileno(), "rb", closefd=False) as file:
            file.seek(0)
            for record, end in _intact_lines(file, self.path):
                self._end = end
                yield record

    def append(self, record: dict[str, Any]) -> None:
        """Write a record as a new line, with its checksum."""
        # On a network file system, the lock may not keep other machines out.
        if self._size not in (None, self._file.seek(0, os.SEEK_END)):
            raise InputError(
                f"The journal {self.path} has been changed by another process. "
                "Give each run a journal of its own."
            )
        text = json.dumps(record, separators=(",", ":")).encode()[:-1]
        check = zlib.crc32(text, self._end.check)
        try:
            self._write(b"%b%b%b%d}\n" % (self._end.newline, text, _CHECK, check), check)
        except OSError as error:
            cause = f"The journal cannot be written: {error.strerror}"
            raise OSError(error.errno, cause, str(self.path)) from None

    def note_idle(self) -> None:
        """Note that no call is running. If the last line is on disk, all work so far is safe."""
        if self._synced:
            self._safe_at, self._synced = time.monotonic(), False

    def close(self) -> None:
        self._file.close()

    def _write(self, line: bytes, check: int) -> None:
        """Append a line, after dropping any half-written one, and sync if much work is at stake.

        `check` is the checksum of the file up to and including this line.
        """
        torn = self._size != self._end.size
        self._size = None  # It stays None if Ctrl-C or a full disk cuts this write short.
        if torn:
            self._file.truncate(self._end.size)
        written = 0
        while written < len(line):
            written += self._file.write(line[written:])
        self._synced = time.monotonic() - self._safe_at > _SECONDS_WORTH_SYNCING
        if self._synced:
            os.fsync(self._file.fileno())  # on NFS, a full disk may show only here
        self._end = IntactEnd(self._end.size + len(line), check)
        self._size = self._end.size


def read_records(path: Path) -> list[dict[str, Any]]:
    """Return the header and the calls of a journal, without locking or changing the file."""
    try:
        with path.open("rb") as file:
            records = [record for record, _ in _intact_lines(file, path)]
    except OSError as error:
        raise _open_error(path, error) from None
    if not records:
        raise InputError(f"The journal {path} is empty. Give one that holds calls.")
    return records


def _open_error(path: Path, error: OSError) -> InputError:
    return InputError(f"The journal {path} cannot be opened: {error.strerror}.")


def _intact_lines(file: BinaryIO, path: Path) -> Iterator[tuple[dict[str, Any], IntactEnd]]:
    """Yield each line's record, and where the line ends. Raise InputError at a damaged line.

    An incomplete last line is not an error, and is left out.
    """
    size = check = 0
    for number, line in enumerate(file, 1):
        size += len(line)
        text = line.removeprefix(codecs.BOM_UTF8).strip()
        if not text:
            continue
        record = _parsed(text)
        if not check:
            _check_format(text, record, path)
        if record is None and not (line.endswith(b"\n") and file.read().strip()):
            return
        check = zlib.crc32(text.rpartition(_CHECK)[0], check)
        if record is None or record.get("check") != check:
            raise InputError(
                f"The journal {path} is damaged at line {number}. "
                "To go on from the lines before it, delete that line and all after it."
            )
        yield record, IntactEnd(size, check, b"" if line.endswith(b"\n") else b"\n")


def _check_format(text: bytes, record: dict[str, Any] | None, path: Path) -> None:
    """Raise InputError unless this first line is the header of a journal that we can read."""
    if record is None and _OPENING.startswith(text[: len(_OPENING)]):
        return  # It is our header, but incomplete or damaged. The caller deals with that.
    if record is None or record.get("format") != HEADER["format"]:
        raise InputError(
            f"{path} is not a seqdfo journal, or is damaged at line 1. Give another file."
        )
    if record.get("version") != HEADER["version"]:
        raise InputError(
            f"The journal {path} has format version {record.get('version')}, "
            f"and this seqdfo reads version {HEADER['version']}. Upgrade seqdfo."
        )


def _parsed(text: bytes) -> dict[str, Any] | None:
    """Return the JSON object in `text`, or None if it is not one."""
    try:
        record = json.loads(text)
    except ValueError:
        return None
    return record if isinstance(record, dict) else None
