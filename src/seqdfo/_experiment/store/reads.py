"""What a job really read: files by their content, and installed packages by their version.

A file is named by the nearest of some `places`, as in "lab:data/k.txt", so that folders can move.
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

Places = dict[str, Path]  # a user's module stands for the folder that holds it
Reads = dict[str, str | None]  # None for what is missing
START = "."  # the place of relative paths

_OURS = Path(__file__).resolve().parent.parent
_INSTALLED = re.compile(r".*/(?:site|dist)-packages/((\w+).*)")
_SYSTEM = ["/dev", "/etc", "/lib", "/proc", "/sys", "/usr", "~/.cache", "~/.config"]
_NOT_THE_USERS = [Path(p).expanduser() for p in (*_SYSTEM, sys.prefix, sys.base_prefix)]


def absolute(path: str | Path) -> Path:
    return Path(os.path.normpath(Path(path).absolute()))


def name_of(path: str | Path, places: Places) -> str | None:
    """None for the system's files and Python's."""
    file = absolute(path)
    if file.resolve().is_relative_to(_OURS):  # installed or not, and under conda by way of a link
        path = file = file.resolve()
    elif installed := _INSTALLED.match(str(file)):
        inner, package = installed.groups()
        if "-info" in inner:  # whoever looks for plugins reads that of every package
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
    return [name for name, seen in reads.items() if fingerprint(name, places) != seen]


def fingerprint(name: str, places: Places) -> str | None:
    place, is_file, path = name.partition(":")
    if not is_file:
        return _version(name)
    if place not in places:
        return None
    if is_pattern(path) and not (places[place] / path).exists():
        return _matches(places[place], path)
    return _digest(absolute(places[place] / path))


def is_pattern(name: str) -> bool:
    """Such as "lab:data/*.csv", which stands for the names that match."""
    return bool(re.search(r"[*?[]", name))


@cache
def _matches(folder: Path, pattern: str) -> str:
    names = glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207, as it may hold ".."
    shown = sorted(name for name in names if "__pycache__" not in name)
    return hashlib.sha256(repr(shown).encode()).hexdigest()


@cache
def _digest(path: Path) -> str | None:
    with suppress(OSError):
        if path.suffix == ".py":
            with suppress(SyntaxError, ValueError, RecursionError):
                return hashlib.sha256(_without_comments(path.read_bytes())).hexdigest()
        if path.is_file():
            with path.open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return None


def _without_comments(source: bytes) -> bytes:
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = node.body[ast.get_docstring(node, clean=False) is not None :]
    return ast.dump(tree).encode()


@cache
def _version(package: str) -> str | None:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    owners = [found for found, files in _installed() if f"\n{package}" in files]
    return " ".join(sorted({found.version for found in owners})) or None


@cache
def _installed() -> list[tuple[metadata.Distribution, str]]:
    """Many times quicker than `metadata.packages_distributions`."""
    return [(found, f"\n{found.read_text('RECORD')}") for found in metadata.distributions()]
