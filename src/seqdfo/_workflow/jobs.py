"""How a rule's script is run."""

import json
import logging
import resource
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path

from seqdfo._errors import InputError

FAILURE_PREFIX = "This job failed. "


def job(work: Callable[..., None]) -> None:
    """Call `work` with the command line: a JSON description of the job, and then paths."""
    logging.basicConfig(format="%(message)s")
    logging.getLogger("seqdfo").setLevel(logging.INFO)
    start_up = time.process_time()
    try:
        work(json.loads(sys.argv[1]), *map(Path, sys.argv[2:]))
    except Exception as error:
        if not isinstance(error, InputError):
            traceback.print_exc()
        sys.exit(f"{FAILURE_PREFIX}{error}")
    # Snakemake's benchmark files sample too seldom for jobs of a second or two.
    usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    seconds = sum(part.ru_utime + part.ru_stime for part in usage)
    megabytes = sum(part.ru_maxrss for part in usage) / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    print(
        f"CPU {seconds:.2f} s, start-up {start_up:.2f} s, memory {megabytes:.0f} MB",
        file=sys.stderr,
    )
