"""Where the workflow's own files are, in a checkout and in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
_CHECKOUT = PACKAGE.parent.parent
ROOT = _CHECKOUT if (_CHECKOUT / "workflow" / "Snakefile").is_file() else PACKAGE / "_bundle"
REFERENCE = ROOT / "results" / "reference"
SCRATCH = Path(".snakemake/seqdfo")  # nothing in it is needed by a later run
NOW = SCRATCH / "now"  # newer than any result; a folder, as Snakemake compares a file's content


def shipped(path: str) -> str:
    """As a rule names it: relative where possible, so that a checkout can be moved."""
    file, here = ROOT / path, Path.cwd()
    return str(file.relative_to(here) if file.is_relative_to(here) else file)
