"""Names and fingerprints what a job read: files by their content, and packages by their version.

A file's name is its path relative to the nearest of some known folders, the "places". For example,
"lab:data/k.txt" is data/k.txt in the folder that holds the user's module `lab`. Kept runs therefore
stay valid when a folder is moved. An installed package's name has no colon.
"""

import ast
import hashlib
import os
import re
import sys
from contextlib import suppress
from functools import cache
from glob import glob
from importlib import metadata
from pathlib import Path

import seqdfo

Places = dict[str, Path]  # folders by name; a user's module names the folder that holds it
Reads = dict[str, str | None]  # fingerprints by name; None if the file or package is missing
START = "."  # the name of the working folder, from which relative paths start

_PACKAGE = Path(seqdfo.__file__).resolve().parent
_INSTALLED = re.compile(r".*/(?:site|dist)-packages/((\w+).*)")
_SYSTEM = ["/dev", "/etc", "/lib", "/proc", "/sys", "/usr", "~/.cache", "~/.config"]
_NOT_THE_USERS = [Path(p).expanduser() for p in (*_SYSTEM, sys.prefix, sys.base_prefix)]


def absolute(path: str | Path) -> Path:
    """Return the absolute, normalised path, without resolving symbolic links."""
    return Path(os.path.normpath(Path(path).absolute()))


def name_of(path: str | Path, places: Places) -> str | None:
    """Return the name under which a file is tracked, or None if it is not tracked.

    The system's files, Python's own and the metadata of installed packages are not tracked.
    """
    file = absolute(path)
    # seqdfo's own files count one by one, even when it is installed, or linked to under conda.
    if file.resolve().is_relative_to(_PACKAGE):
        path = file = file.resolve()
    elif installed := _INSTALLED.match(str(file)):
        inner, package = installed.groups()
        if "-info" in inner:  # a search for plugins reads the metadata of every package
            return None
        return f"{package}:{inner}" if package in places else package
    if not Path(path).is_absolute():
        return f"{START}:{os.path.relpath(file, places[START])}"
    around = [f for f in (*places.values(), *_NOT_THE_USERS) if file.is_relative_to(f)]
    if around and max(around, key=lambda folder: len(folder.parts)) not in places.values():
        return None
    ways = {place: os.path.relpath(file, places[place]) for place in places if place != START}
    nearest = min(ways, key=lambda place: (ways[place].count(".."), len(ways[place])))
    return f"{nearest}:{ways[nearest]}"


def changed(reads: Reads, places: Places) -> list[str]:
    """Return the names of the reads whose fingerprints differ now."""
    return [name for name, seen in reads.items() if fingerprint(name, places) != seen]


def fingerprint(name: str, places: Places) -> str | None:
    """Return what identifies the present content of a tracked name, or None if it is missing.

    For a package that is its version. For "place:path" it is a digest of the file or, if the path
    is a pattern, of the names that match.
    """
    place, is_file, path = name.partition(":")
    if not is_file:
        return _version(name)
    if place not in places:
        return None
    if is_pattern(path) and not (places[place] / path).exists():
        return _matches(places[place], path)
    return _digest(absolute(places[place] / path))


def is_pattern(name: str) -> bool:
    """Return whether a name is a glob pattern, such as "lab:data/*.csv"."""
    return bool(re.search(r"[*?[]", name))


@cache
def _matches(folder: Path, pattern: str) -> str:
    """Return a digest of the file names that match a pattern."""
    names = glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207, as it may hold ".."
    shown = sorted(name for name in names if "__pycache__" not in name)
    return hashlib.sha256(repr(shown).encode()).hexdigest()


@cache
def _digest(path: Path) -> str | None:
    """Return a hash of a file's content, or None if the file cannot be read.

    For a Python file, comments and docstrings are left out, so editing them repeats no runs.
    """
    with suppress(OSError):
        if path.suffix == ".py":
            with suppress(SyntaxError, ValueError, RecursionError):
                return hashlib.sha256(_without_comments(path.read_bytes())).hexdigest()
        if path.is_file():
            with path.open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return None


def _without_comments(source: bytes) -> bytes:
    """Return Python source as a dump of its syntax tree, without comments and docstrings."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = node.body[ast.get_docstring(node, clean=False) is not None :]
    return ast.dump(tree).encode()


@cache
def _version(package: str) -> str | None:
    """Return the version of the distribution that provides a top-level package, or None."""
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    owners = [found for found, files in _installed() if f"\n{package}" in files]
    return " ".join(sorted({found.version for found in owners})) or None


@cache
def _installed() -> list[tuple[metadata.Distribution, str]]:
    """Return each installed distribution with its list of files.

    Searching these is many times quicker than `metadata.packages_distributions`.
    """
    return [(found, f"\n{found.read_text('RECORD')}") for found in metadata.distributions()]
