"""Opens a file under an exclusive lock, which the operating system frees if the process dies."""

import os
import sys
import warnings
import weakref
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

# On Windows nobody can read a locked byte, so we lock one far beyond the end of the text.
_FAR_BYTE = 2**31 - 2
_OPEN: "weakref.WeakSet[BinaryIO]" = weakref.WeakSet()


def open_locked(path: Path) -> BinaryIO:
    """Open a file to read and append, creating it and its folders if need be, and lock it.

    Raises BlockingIOError if the file is locked already. Warns if the file system has no locks.
    """
    new = [entry for entry in (path, *path.parents) if not entry.exists()]
    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("a+b", buffering=0)  # NFS locks only files that are open for writing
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
    """Take an exclusive lock on the file, or raise OSError at once."""
    if sys.platform == "win32":
        import msvcrt

        file.seek(_FAR_BYTE)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _sync_folder(folder: Path) -> None:
    """Write a folder's entries to disk, so that a power cut cannot lose a new file's name."""
    with suppress(OSError):  # Windows cannot open a folder, and some file systems cannot sync one
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _close_inherited_files() -> None:
    """Close all locked files in a forked child, which would otherwise keep a killed run's lock."""
    for file in _OPEN:
        file.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_inherited_files)
