"""The root of the checkout, and a way to run a command as a user would."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def run(command, folder, fails=False, timeout=900, variables=()):
    """Run a command in `folder`, check whether it fails, and return all that it printed."""
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment.update(variables)
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=timeout,
    )
    assert bool(done.returncode) == fails, done.stdout
    return done.stdout
