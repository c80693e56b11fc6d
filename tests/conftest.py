import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
import yaml
from hypothesis import settings

from seqdfo._analysis.csv_files import read_csv

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def made(output):
    """How many runs Snakemake says that it makes, by the solvers of their jobs."""
    counts = Counter()
    for solvers, runs in re.findall(r": Running (.*) on .* \((\d+) runs?\)", output):
        counts[solvers] += int(runs)
    return counts


def problems_run(output):
    return {
        p for names in re.findall(r": Running .* on (.*) \(", output) for p in names.split(", ")
    }


class Folder:
    def edit(self, path, old, new):
        file = self.folder / path
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))


class Checkout(Folder):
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

    def run(self, *arguments, fails=False, variables=(), **options):
        """Runs Snakemake with the smoke config and returns all that it printed."""
        return run(self.command(*arguments, **options), self.folder, fails, variables=variables)

    def pending(self, *arguments):
        """The problems that a run would simulate, and all that the dry run printed."""
        output = self.run("--dry-run", *arguments)
        return problems_run(output), output

    def data(self):
        """The bytes of every trace and CSV file of the smoke experiment."""
        files = [
            *self.results.glob("replication/**/*.parquet"),
            *self.results.glob("replication/*.csv"),
        ]
        return {file.relative_to(self.results): file.read_bytes() for file in files}


class Desk(Folder):
    """A user's folder with one small study, `mine`. It runs the workflow of this checkout."""

    SUMMARY = "results/mine/summary.csv"

    def __init__(self, folder):
        self.folder, self.results = folder, folder / "results"

    @classmethod
    def create(cls, folder):
        shutil.copytree(ROOT / "examples/own_study", folder)
        desk = cls(folder)
        desk.write("compass_problems.csv", "name,dimensions\nvalley:tilted,2 5\n")
        desk.configure()
        return desk

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def configure(self, solvers=("compass:solve", "sequential"), **keys):
        config = {"shipped_studies": False, "problems": "compass_problems.csv"}
        config |= {"seeds": 2, "budget": 300, "studies": {"mine": {"solvers": list(solvers)}}}
        self.write("config.yaml", yaml.safe_dump(config | keys))

    def run(self, *arguments, target=SUMMARY, **options):
        snakemake = [sys.executable, "-P", "-m", "snakemake", "--configfile", "config.yaml"]
        where = ["--snakefile", ROOT / "workflow/Snakefile", "--cores", "1"]
        return run([*snakemake, *where, target, *arguments], self.folder, **options)

    def table(self, name):
        return read_csv(self.results / f"mine/{name}.csv")


def run(command, folder, fails=False, timeout=900, variables=()):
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


@pytest.fixture(scope="session")
def smoke(tmp_path_factory):
    """A checkout after one smoke run, at an awkward path and beside another python3 kernel.

    Tests must not change it.
    """
    checkout = Checkout.create(tmp_path_factory.mktemp("smoke") / "my réplication")
    (kernel := checkout.folder.parent / "jupyter/kernels/python3").mkdir(parents=True)
    (kernel / "kernel.json").write_text('{"argv": ["false"], "display_name": "not ours"}')
    checkout.output = checkout.run(variables={"JUPYTER_PATH": str(kernel.parent.parent)})
    return checkout


@pytest.fixture
def built(smoke, tmp_path):
    return smoke.copy(tmp_path / "copy")


@pytest.fixture
def fresh(tmp_path):
    return Checkout.create(tmp_path / "fresh")


@pytest.fixture
def desk(tmp_path):
    return Desk.create(tmp_path / "my desk")
