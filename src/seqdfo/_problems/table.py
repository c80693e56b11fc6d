"""Reads a problem table, as an editor or a spreadsheet may have saved it."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from seqdfo._errors import InputError
from seqdfo._problems.headings import ASSIGNMENT, check_ignorable, known_columns
from seqdfo._problems.instance import Instance
from seqdfo._problems.problem import LARGEST_SIZE, canonical_name, size_of, source_of
from seqdfo._problems.users import is_users


def read_table(path: Path, checkout: str | None = None, *, build: bool = True) -> list[Instance]:
    """Return the instances in a problem table, each once, in order of first mention.

    Only building an instance shows for certain that it can have the size asked for. With
    `build=False`, an instance is built only if its size cannot be known otherwise. `checkout` is
    the folder of an S2MPJ checkout, or None for the packaged copy.
    """
    instances: dict[tuple[str, int], Instance] = {}
    for line, cells, others in _records(path):
        try:
            name = canonical_name(cells["name"], checkout)
            source = source_of(name, checkout)
            for heading, cell in others:
                sif_names = source.defaults if source else ()
                check_ignorable(heading, cell, cells.get("dimensions"), sif_names)
            parameters = _parameters(cells.get("parameters", ""))
            for size in _sizes(cells.get("dimensions", "")) or [None]:
                instance = Instance(
                    name, _size(name, size, parameters, checkout, build), parameters
                )
                if instances.setdefault((name, instance.n), instance) != instance:
                    raise InputError(f"{instance} is listed already, with other parameters.")
        except InputError as error:
            raise InputError(f"{path}, row {line}: {error}") from None
    if not instances:
        raise InputError(f"{path} lists no problems. Add a row such as ARGLINA,10 50 100.")
    return list(instances.values())


def _size(
    name: str, n: int | None, parameters: dict[str, float], checkout: str | None, build: bool
) -> int:
    """Return an instance's number of variables: n if it is given, or else the default."""
    if not build and not parameters and n and is_users(name):
        return n
    source = source_of(name, checkout)
    if not build and not parameters and source and source.facts.get("ptype") == "u":
        default = int(source.facts["dim"])
        if n is None or n == default or source.defaults:
            return n or default
    return size_of(name, n, parameters, checkout)


def _records(path: Path) -> Iterator[tuple[int, dict[str, str], list[tuple[str, str]]]]:
    """Yield each row below the header, as its line number, its known cells and its other cells.

    The known cells are keyed by "name", "dimensions" and "parameters". The others are (heading,
    cell) pairs. The delimiter is the one under which most headings are recognised.
    """
    text = _text(path)
    if not text.strip():
        return
    readings = [(_header(rows), rows) for rows in (_rows(path, text, mark) for mark in ",;\t|")]
    (start, columns), rows = max(readings, key=lambda reading: len(reading[0][1]))
    if not columns:
        raise InputError(f"{path} has no header row. It should read: name,dimensions")
    header = rows[start]
    width = max(k for k, cell in enumerate(header) if cell) + 1
    for line, row in enumerate(rows[start + 1 :], start + 2):
        if not any(row) or row[0].startswith("#") or row == header:
            continue
        after_sizes = columns.get("dimensions", width) + 1
        if after_sizes < width and any(row[width:]) and row[after_sizes].isdigit():
            raise InputError(
                f"{path}, row {line}: there are more cells than headings. Put spaces between sizes."
            )
        # Commas without quotes, as in ARGLINA,10,50,100, spill the last column into further cells.
        if columns["name"] != width - 1:
            row = [*row[: width - 1], ",".join(filter(None, row[width - 1 :]))]
        row += [""] * width
        headings = header + [""] * len(row)
        others = [(headings[k], cell) for k, cell in enumerate(row) if k not in columns.values()]
        yield line, {meaning: row[k] for meaning, k in columns.items()}, others


def _header(rows: list[list[str]]) -> tuple[int, dict[str, int]]:
    """Return the index of the header row, and the positions of its known columns.

    The header is the first row with the most known headings, since a title above it may look like
    one.
    """
    found = [
        (k, columns) for k, row in enumerate(rows) if "name" in (columns := known_columns(row))
    ]
    return max(found, key=lambda header: len(header[1]), default=(0, {}))


def _rows(path: Path, text: str, delimiter: str) -> list[list[str]]:
    """Parse CSV text into rows of stripped cells. `path` is for the error message."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        return [[cell.strip() for cell in row] for row in reader]
    except csv.Error as error:
        raise InputError(f"{path} is not a CSV file: {error}.") from None


def _text(path: Path) -> str:
    """Read a table's file as text. Raise InputError if it is unreadable or is a workbook.

    UTF-16 and UTF-32 are recognised. Any other file is read as UTF-8, with a space for each byte
    that cannot be decoded.
    """
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the problem table {path}: {error.strerror}.") from None
    if data.startswith(b"PK\x03\x04"):
        raise InputError(f"{path} is a workbook. Save it as CSV.")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    else:
        encoding = "utf-8"
    # Names and numbers are ASCII, so a legacy code page can spoil only titles and notes.
    return re.sub("[\ufeff\ufffd\u200b\x1a]", " ", data.decode(encoding, errors="replace"))


def _sizes(cell: str) -> list[int | None]:
    """Return the sizes in a cell such as "10 50 100"."""
    if re.search(r"(?<![\d,])\d,\d{3}(?![\d,])|\d\.\d{3}\b|\d[\s,']0\d", cell):
        raise InputError(
            f"{cell!r} could be one size or several. Write sizes without a thousands "
            "separator and put spaces between them."
        )
    sizes: list[int | None] = []
    for word in re.findall(r"[^\s,;]+", cell):
        if not 1 <= (size := _number(word)) <= LARGEST_SIZE or size % 1:
            raise InputError(f"A size must be an integer from 1 to {LARGEST_SIZE}, not {word}.")
        sizes.append(int(size))
    return sizes


def _parameters(cell: str) -> dict[str, float]:
    """Return the SIF parameters in a cell such as "M=50 ALPHA=0.5"."""
    if re.sub(ASSIGNMENT, "", cell).strip(" ,;"):
        raise InputError(f"Parameters should look like M=50 ALPHA=0.5, not {cell!r}.")
    return {key.upper(): _number(value) for key, value in re.findall(ASSIGNMENT, cell)}


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise InputError(f"{word!r} is not a number.") from None
