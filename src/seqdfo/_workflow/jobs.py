"""How a rule's script is run."""

import json
import logging
import os
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from resource import RUSAGE_CHILDREN, RUSAGE_SELF, getrusage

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
    seconds, megabytes = sum(os.times()[:4]), _peak_kilobytes() / 1024
    usage = f"CPU {seconds:.2f} s, start-up {start_up:.2f} s, memory {megabytes:.0f} MB"
    print(usage, file=sys.stderr)


def _peak_kilobytes() -> float:
    """Of this process, plus its largest child."""
    own, child = (getrusage(who).ru_maxrss for who in (RUSAGE_SELF, RUSAGE_CHILDREN))
    if sys.platform == "linux":  # where ru_maxrss starts from the size of the parent process
        own = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return (own + child) / (1024 if sys.platform == "darwin" else 1)
