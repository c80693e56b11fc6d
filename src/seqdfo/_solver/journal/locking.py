"""A file that one process holds, by a lock that the system frees when that process dies."""

import os
import sys
import warnings
import weakref
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

_FAR_BYTE = 2**31 - 2  # Windows keeps readers from a locked byte, so it lies beyond the text
_OPEN: "weakref.WeakSet[BinaryIO]" = weakref.WeakSet()


def open_locked(path: Path) -> BinaryIO:
    """To read and append; NFS locks only files that are open for writing.

    Raises BlockingIOError if another holds it.
    """
    new = [entry for entry in (path, *path.parents) if not entry.exists()]
    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("a+b", buffering=0)
    _OPEN.add(file)
    try:
        _lock(file)
    except (BlockingIOError, PermissionError):
        file.close()
        raise BlockingIOError from None
    except OSError:
        warnings.warn(f"{path} cannot be locked here. Let only one run use it.", stacklevel=1)
    for entry in new:
        _sync_folder(entry.parent)
    return file


def _lock(file: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        file.seek(_FAR_BYTE)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _sync_folder(folder: Path) -> None:
    """Or a power cut could take the name of a file whose text is safe."""
    with suppress(OSError):  # Windows cannot open a folder, and some file systems cannot sync one
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _let_go() -> None:
    """A forked worker that outlived a killed run would keep the lock for ever."""
    for file in _OPEN:
        file.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_let_go)
