"""One run of Snakemake: what the rules call to get their inputs, params and commands."""

import os
import shlex
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any
from zlib import crc32

from seqdfo._experiment.store import export
from seqdfo._experiment.store.batches import Batches
from seqdfo._experiment.study import Study
from seqdfo._experiment.validation import check_installed
from seqdfo._workflow.config import given_to
from seqdfo._workflow.job import Order
from seqdfo._workflow.locations import NOW, PACKAGE, ROOT, SCRATCH
from seqdfo._workflow.messages import refusing, say
from seqdfo._workflow.plan import Plan
from seqdfo._workflow.steps import Step

_RESULT_FILES = ("*", "*/*", "*/traces/*/*")


class Session:
    """The rules' input functions call it, as Snakemake skips the `onstart` of a module."""

    def __init__(self, config: dict[str, Any], workflow: Any) -> None:
        self.workflow = workflow
        folders = [Path(os.environ.get("SEQDFO_START", ".")).resolve(), Path.cwd()]
        folders += [Path(file).resolve().parent for file in workflow.overwrite_configfiles or []]
        if any(file.stem in sys.stdlib_module_names for file in Path.cwd().glob("*.py")):
            os.environ["PYTHONSAFEPATH"] = "1"  # a cluster job is `python -m snakemake`, run here
        with refusing():
            self.plan = Plan(given_to(workflow, config), folders)
        resources = workflow.resource_settings
        slots = resources.nodes or resources.cores or 1
        self.batches = Batches(Path(self.plan.results, ".runs"), self.plan.places, slots)
        self.kept_runs = cache(self._kept_runs)
        if workflow.is_main_process:
            for warning in self.plan.warnings:
                say(f"Warning: {warning}")
            _make_newest(NOW, Path(self.plan.results))
            if any(SCRATCH.parent.glob("locks/*")):
                say(
                    "Another run has locked this folder. If that run was killed, go on with "
                    "`make resume`, which is --unlock and then --rerun-incomplete."
                )

    @property
    def executing(self) -> bool:
        """Not in a dry run, nor for --unlock or --report, nor inside a cluster job."""
        workflow = self.workflow
        return workflow.is_main_process and bool(workflow.executor_plugin) and not workflow.dryrun

    def step(self, script: str, spec: Callable[[Any], Any] = lambda _: None) -> Step:
        return Step(self, script, spec)

    def traces_step(self, name: str) -> Step:
        study = replace(self.plan.studies[name], taus=[], unimproved="", claim="", margin=None)
        step = self.step(
            f"write_traces.{name}", lambda _: (study, [file.name for file in self.kept_runs(name)])
        )
        step.if_changed = partial(self._preserve, study)
        return step

    @refusing()
    def _preserve(self, study: Study) -> None:
        folder = Path(self.plan.results, study.name, "traces")
        for warning in sorted(export.preserve(study, folder, really=self.executing)):
            say(f"Warning: {warning}")

    @refusing()
    def _kept_runs(self, study: str) -> list[Path]:
        """The files of the store that hold a study's runs, or will."""
        check_installed(self.plan.studies[study].settings)
        files = [self.batches.folder / name for name in self.batches.of(self.plan.studies[study])]
        if self.executing:
            if not all(file.exists() for file in files):
                self.plan.check_instances(study)
            for file in files:  # Snakemake may be told to make any of them again
                runs = list(self.batches.runs[file.name].values())
                names = {name for run in runs for name in (run.solver, run.instance.name)}
                output = {"runs": file.absolute()}
                order = Order("simulate_runs", self.plan.places_of(names), {}, output)
                self.issue(file.name, order, runs)
        return files

    def issue(self, name: str, order: Order, spec: Any) -> None:
        order.write(self._order_file(name), spec, self.plan.folders)

    def _order_file(self, name: str) -> str:
        """Runs with different results may share a working folder."""
        return f"{crc32(self.plan.results.encode()):08x}.{name}"

    def command(self, name: str) -> str:
        """For `shell:`. Snakemake's `script:` fails when Python's path has a space."""
        methods = self.workflow.deployment_settings.deployment_method
        conda = any(method.name == "CONDA" for method in methods)
        python = "python" if conda else sys.executable
        command = shlex.join([python, "-P", "-m", "seqdfo._workflow.job", self._order_file(name)])
        installed = PACKAGE.parent.parent != ROOT
        if installed and not conda:
            return command
        # Set in the command, because Snakemake drops the variable when it activates conda.
        path = shlex.quote(str(_package_alone() if installed else PACKAGE.parent))
        return f'PYTHONPATH={path}"${{PYTHONPATH:+:$PYTHONPATH}}" {command}'


def _make_newest(marker: Path, results: Path) -> None:
    marker.mkdir(parents=True, exist_ok=True)
    os.utime(marker)
    now = marker.stat().st_mtime
    for file in (file for pattern in _RESULT_FILES for file in results.glob(pattern)):
        with suppress(OSError):
            if file.stat().st_mtime >= now:  # it comes from a machine whose clock is ahead
                os.utime(file, (now - 1, now - 1))


@cache
def _package_alone() -> Path:
    """A folder that offers this seqdfo, without the packages that are installed beside it."""
    folder = (SCRATCH / "path" / PACKAGE.relative_to(PACKAGE.anchor)).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        (folder / PACKAGE.name).symlink_to(PACKAGE)
    return folder
