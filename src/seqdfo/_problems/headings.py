"""Recognises the columns of a problem table by their headings."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from seqdfo._errors import InputError

# Headings are compared by their letters alone. If several columns fit, the earliest synonym wins.
_SYNONYMS = {
    "name": "name problem names problems problemname testproblem prob probname instance function "
    "testfunction functionname cutest cutestname cutestproblem",
    "dimensions": "dimensions dimension n sizes size dim dims d ndim ndims dimensionality nvar "
    "nvars vars variables numvars numvariables nvariables numberofvariables noofvariables "
    "problemsize problemsizes problemdimension dimensionn dimensionsn sizen",
    "parameters": "parameters parameter params param sifparameters sifparams arguments args",
}
_NOTES = re.compile("(note|comment|remark|description|source|reference)s?")
_SIZES = re.compile(r"\d+(\.0)?([\s,;]+\d+(\.0)?)*")
_SIMILAR = 0.8  # this similarity allows one typo in a word of five letters
ASSIGNMENT = r"([^\s=,;]+)\s*=\s*([^\s=,;]+)"


def known_columns(header: list[str]) -> dict[str, int]:
    """Return the positions of the columns name, dimensions and parameters that a header has."""
    words = [_letters(heading) for heading in header]
    return {
        meaning: words.index(found[0])
        for meaning, synonyms in _SYNONYMS.items()
        if (found := [word for word in synonyms.split() if word in words])
    }


def check_ignorable(heading: str, cell: str, sizes: str | None, sif_names: Collection[str]) -> None:
    """Raise InputError if ignoring a cell of an unknown column could lose sizes or parameters.

    `sizes` is the row's cell of sizes, or None if the table has no such column. `sif_names` are the
    names of the SIF parameters of the row's problem.
    """
    word = _letters(heading)
    if not cell or _NOTES.fullmatch(word):
        return
    column = f"The column {heading!r}" if heading else "A column without a heading"
    if sizes is None and re.search(r"\d", cell):
        raise InputError(
            f"{column} is not understood, and the table has no column of sizes. If it holds "
            "sizes, head it dimensions; if not, head it note."
        )
    if _resembles(word, "dimensions") and _SIZES.fullmatch(cell) and cell != sizes:
        raise InputError(f"{column} is a second column of sizes. Keep one, or head it note.")
    assigns = re.fullmatch(rf"({ASSIGNMENT}[\s,;]*)+", cell)
    names_parameter = heading.upper() in sif_names and cell != sizes
    if assigns or names_parameter or _resembles(word, "parameters"):
        raise InputError(
            f"{column} is not understood. Parameters go under the heading parameters, as in "
            "M=50; anything else can go under note."
        )


def _resembles(word: str, meaning: str) -> bool:
    """Return whether a word is close to one of the headings for the column `meaning`."""
    return bool(get_close_matches(word, _SYNONYMS[meaning].split(), cutoff=_SIMILAR))


def _letters(heading: str) -> str:
    """Return a heading in lower case, without spaces or punctuation: "Size(s)" gives "sizes"."""
    return re.sub(r"[\W_]", "", heading.lower())
