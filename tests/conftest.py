import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


class Checkout:
    """A private copy of the project, whose files a test may edit."""

    def __init__(self, folder):
        self.folder = folder
        self.results = folder / "results/smoke"

    @classmethod
    def create(cls, folder):
        for name in ("config", "paper", "src", "workflow", "results/reference"):
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        for name in ("Snakefile", "environment.yml", "Makefile"):
            shutil.copy(ROOT / name, folder)
        return cls(folder)

    def copy(self, folder):
        shutil.copytree(self.folder, folder)
        return Checkout(folder)

    def command(self, *arguments, python=sys.executable, cores=2):
        smoke = ["--configfile", "config/smoke.yaml", "--cores", str(cores)]
        return [python, "-m", "snakemake", *smoke, *arguments]

    def run(self, *arguments, fails=False, **options):
        """Runs Snakemake with the smoke config and returns all that it printed."""
        return run(self.command(*arguments, **options), self.folder, fails=fails)

    def edit(self, path, old, new):
        file = self.folder / path
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def pending(self, *arguments):
        """The problems that a run would simulate, and all that the dry run printed."""
        output = self.run("--dry-run", *arguments)
        lines = [line for line in output.splitlines() if ": Running " in line]
        return {line.split(": Running ")[1].split()[0] for line in lines}, output

    def data(self):
        """The bytes of every trace and CSV file of the smoke experiment."""
        files = [
            *self.results.glob("replication/**/*.parquet"),
            *self.results.glob("replication/*.csv"),
        ]
        return {file.relative_to(self.results): file.read_bytes() for file in files}


def run(command, folder, fails=False, timeout=900):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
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


@pytest.fixture(scope="session")
def smoke(tmp_path_factory):
    """A checkout after one smoke run, at an awkward path. Tests must not change it."""
    checkout = Checkout.create(tmp_path_factory.mktemp("smoke") / "my réplication")
    checkout.output = checkout.run()
    return checkout


@pytest.fixture
def built(smoke, tmp_path):
    return smoke.copy(tmp_path / "copy")


@pytest.fixture
def fresh(tmp_path):
    return Checkout.create(tmp_path / "fresh")
