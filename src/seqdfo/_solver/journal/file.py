"""A JSON Lines file that one process appends to, and in which any damage shows."""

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
_CHEAP = 0.1  # seconds of work that are not worth a wait for the disk


class End(NamedTuple):
    """Of the sound part of a file."""

    size: int = 0
    check: int = 0  # each line ends with the CRC-32 of all lines up to there, their checks left out
    newline: bytes = b""  # that it lacks


class JournalFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._file = open_locked(path)
        except BlockingIOError:
            raise InputError(
                f"The journal {path} is in use by another process, "
                "or by an Optimizer that has not been closed."
            ) from None
        except OSError as error:
            raise _unopened(path, error) from None
        self._end = End()
        self._size: int | None = self._file.seek(0, os.SEEK_END)  # None after a torn write
        self._safe_at, self._synced = 0.0, False

    def read(self) -> Iterator[dict[str, Any]]:
        with open(self._file.fileno(), "rb", closefd=False) as file:
            file.seek(0)
            for record, end in _sound_lines(file, self.path):
                self._end = end
                yield record

    def append(self, record: dict[str, Any]) -> None:
        if self._size not in (None, self._file.seek(0, os.SEEK_END)):  # a lock may be local
            raise InputError(f"The journal {self.path} has been changed by another process.")
        text = json.dumps(record, separators=(",", ":")).encode()[:-1]
        check = zlib.crc32(text, self._end.check)
        try:
            self._write(b"%b%b%b%d}\n" % (self._end.newline, text, _CHECK, check), check)
        except OSError as error:
            cause = f"The journal cannot be written: {error.strerror}"
            raise OSError(error.errno, cause, str(self.path)) from None

    def note_idle(self) -> None:
        """No call is under way. A power cut can take only work begun since `_safe_at`."""
        if self._synced:
            self._safe_at, self._synced = time.monotonic(), False

    def close(self) -> None:
        self._file.close()

    def _write(self, line: bytes, check: int) -> None:
        torn, self._size = self._size != self._end.size, None  # in case of Ctrl-C or a full disk
        if torn:
            self._file.truncate(self._end.size)
        written = 0
        while written < len(line):
            written += self._file.write(line[written:])
        self._synced = time.monotonic() - self._safe_at > _CHEAP
        if self._synced:
            os.fsync(self._file.fileno())  # on NFS, a full disk may show only here
        self._end = End(self._end.size + len(line), check)
        self._size = self._end.size


def read_records(path: Path) -> list[dict[str, Any]]:
    """Of a journal that is only read, and so needs no lock."""
    try:
        with path.open("rb") as file:
            records = [record for record, _ in _sound_lines(file, path)]
    except OSError as error:
        raise _unopened(path, error) from None
    if not records:
        raise InputError(f"The journal {path} is empty.")
    return records


def _unopened(path: Path, error: OSError) -> InputError:
    return InputError(f"The journal {path} cannot be opened: {error.strerror}.")


def _sound_lines(file: BinaryIO, path: Path) -> Iterator[tuple[dict[str, Any], End]]:
    """Only the last line may be torn."""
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
        yield record, End(size, check, b"" if line.endswith(b"\n") else b"\n")


def _check_format(text: bytes, record: dict[str, Any] | None, path: Path) -> None:
    if record is None and _OPENING.startswith(text[: len(_OPENING)]):
        return  # torn or damaged
    if record is None or record.get("format") != HEADER["format"]:
        raise InputError(f"{path} is not a seqdfo journal, or is damaged at line 1.")
    if record.get("version") != HEADER["version"]:
        raise InputError(
            f"The journal {path} has format version {record.get('version')}, "
            f"and this seqdfo reads version {HEADER['version']}. Upgrade seqdfo."
        )


def _parsed(text: bytes) -> dict[str, Any] | None:
    try:
        record = json.loads(text)
    except ValueError:
        return None
    return record if isinstance(record, dict) else None
