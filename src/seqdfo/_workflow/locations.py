"""Where the workflow's own files are, in a checkout and in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
_CHECKOUT = PACKAGE.parent.parent
ROOT = _CHECKOUT if (_CHECKOUT / "workflow" / "Snakefile").is_file() else PACKAGE / "_bundle"
REFERENCE = ROOT / "results" / "reference"
SCRATCH = Path(".snakemake/seqdfo")  # temporary files, which no later invocation needs
# A marker that is kept newer than every result. It is a folder, as Snakemake would compare a
# file's content and not its time.
NOW = SCRATCH / "now"


def shipped(path: str) -> str:
    """Return the path of one of the workflow's own files, for use in a rule.

    It is relative if possible, so that a checkout can be moved without its results going out of
    date.
    """
    file, here = ROOT / path, Path.cwd()
    return str(file.relative_to(here) if file.is_relative_to(here) else file)
