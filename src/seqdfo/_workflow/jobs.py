"""How a rule's script is run."""

import json
import logging
import sys
import traceback
from collections.abc import Callable
from pathlib import Path

from seqdfo._errors import InputError

FAILURE_PREFIX = "This job failed. "


def job(work: Callable[..., None]) -> None:
    """Call `work` with the command line: a JSON description of the job, and then paths."""
    logging.basicConfig(format="%(message)s")
    logging.getLogger("seqdfo").setLevel(logging.INFO)
    try:
        work(json.loads(sys.argv[1]), *map(Path, sys.argv[2:]))
    except Exception as error:
        if not isinstance(error, InputError):
            traceback.print_exc()
        sys.exit(f"{FAILURE_PREFIX}{error}")
