"""One invocation of Snakemake: the object from which the rules get their inputs and params."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from seqdfo._experiment.store import export
from seqdfo._experiment.store.batches import Batches
from seqdfo._experiment.study import Study
from seqdfo._experiment.validation import check_installed
from seqdfo._workflow.config import given_to
from seqdfo._workflow.job import Order
from seqdfo._workflow.launcher import Launcher
from seqdfo._workflow.locations import NOW, SCRATCH
from seqdfo._workflow.messages import exiting_on_bad_input, say
from seqdfo._workflow.plan import Plan
from seqdfo._workflow.script_rule import ScriptRule

_RESULT_FILES = ("*", "*/*", "*/traces/*/*")


class Session:
    """Checks the config, plans the studies, and finds which of their runs are already kept.

    The Snakefile creates one. The work that must precede the jobs is done when the rules' input
    functions call it, because Snakemake skips `onstart` when our workflow is used as a module.
    """

    def __init__(self, config: dict[str, Any], workflow: Any) -> None:
        folders = [Path(os.environ.get("SEQDFO_START", ".")).resolve(), Path.cwd()]
        folders += [Path(file).resolve().parent for file in workflow.overwrite_configfiles or []]
        if any(file.stem in sys.stdlib_module_names for file in Path.cwd().glob("*.py")):
            os.environ["PYTHONSAFEPATH"] = "1"  # a cluster job is `python -m snakemake`, run here
        with exiting_on_bad_input():
            self.plan = Plan(given_to(workflow, config), folders)
        self.launcher = Launcher(workflow, self.plan)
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

    def script_rule(self, script: str, spec: Callable[[Any], Any] = lambda _: None) -> ScriptRule:
        """Return the inputs, params and command for a rule that runs this script on `spec`."""
        return ScriptRule(self.launcher, script, spec)

    def traces_rule(self, name: str) -> ScriptRule:
        """Return the `ScriptRule` that writes the trace files of the study with this name."""
        # How the runs are judged does not change their traces, so it is left out of the spec.
        study = replace(self.plan.studies[name], taus=[], unimproved="", claim="", margin=None)
        rule = self.script_rule(
            f"write_traces.{name}", lambda _: (study, [file.name for file in self.kept_runs(name)])
        )
        rule.if_changed = partial(self._preserve, study)
        return rule

    @exiting_on_bad_input()
    def _preserve(self, study: Study) -> None:
        """Back up the study's trace files if another release wrote them, and tell the user."""
        folder = Path(self.plan.results, study.name, "traces")
        for warning in sorted(export.preserve(study, folder, really=self.launcher.executing)):
            say(f"Warning: {warning}")

    @exiting_on_bad_input()
    def _kept_runs(self, study: str) -> list[Path]:
        """Return the store's files for a study's runs, and issue orders for the missing ones."""
        check_installed(self.plan.studies[study].settings)
        files = [self.batches.folder / name for name in self.batches.of(self.plan.studies[study])]
        if self.launcher.executing:
            if not all(file.exists() for file in files):
                self.plan.check_instances(study)
            for file in files:  # Snakemake may be told to make any of them again
                runs = list(self.batches.runs[file.name].values())
                names = {name for run in runs for name in (run.solver, run.instance.name)}
                output = {"runs": file.absolute()}
                order = Order("simulate_runs", self.plan.places_of(names), {}, output)
                self.launcher.issue(file.name, order, runs)
        return files


def _make_newest(marker: Path, results: Path) -> None:
    """Make the marker folder newer than every result, so that rules that list it rerun."""
    marker.mkdir(parents=True, exist_ok=True)
    os.utime(marker)
    now = marker.stat().st_mtime
    for file in (file for pattern in _RESULT_FILES for file in results.glob(pattern)):
        with suppress(OSError):
            if file.stat().st_mtime >= now:  # it comes from a machine whose clock is ahead
                os.utime(file, (now - 1, now - 1))
