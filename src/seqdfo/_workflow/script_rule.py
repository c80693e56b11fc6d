"""The inputs, params and command of a Snakemake rule that runs one of our scripts."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from seqdfo._experiment.store.reads import changed, fingerprint
from seqdfo._workflow.job import Order, write_receipt
from seqdfo._workflow.launcher import Launcher
from seqdfo._workflow.locations import NOW


class ScriptRule:
    """Connects a rule to workflow/scripts/<script>.py, which gets `spec(wildcards)` as `job.spec`.

    `name` is the script's name, which may be followed by a dot and a suffix to keep rules apart.

    Snakemake notices changed params only through its notes in .snakemake/, which a copy of the
    results lacks, and it never notices changes to imported code. So each job leaves a receipt
    beside its results, with a digest of its spec (the recipe) and the fingerprints of what it read.
    A receipt that is out of date counts as a change of params or of code, subject to Snakemake's
    --rerun-triggers.
    """

    def __init__(self, launcher: Launcher, name: str, spec: Callable[[Any], Any]) -> None:
        self._launcher, self._stem, self._spec = launcher, name, spec
        self._due: dict[str, bool] = {}
        self.if_changed: Callable[[], None] = lambda: None

    def recipe(self, wildcards: Any) -> str:
        """Return a digest of the job's spec, for the rule's `params`."""
        return hashlib.sha256(repr(self._spec(wildcards)).encode()).hexdigest()[:16]

    def due(self, wildcards: Any) -> str:
        """Return an input for the rule that makes Snakemake redo the job if it is out of date.

        The input is a folder that is newer than every result. It is marked `ancient`, and so
        ignored, while the job's receipt is up to date.
        """
        if (name := self._name(wildcards)) not in self._due:
            self._due[name] = self._launcher.workflow.is_main_process and self._is_due(wildcards)
        return str(NOW) if self._due[name] else ancient(str(NOW))

    def command(self, wildcards: Any, input: Any, output: Any) -> str:
        """Issue the job's order and return its shell command, for the rule's `params`.

        Snakemake does not compare this param between invocations, because it takes `input` and
        `output`.
        """
        launcher, name = self._launcher, self._name(wildcards)
        if launcher.executing:
            order = Order(
                script=self._stem.partition(".")[0],
                places=launcher.plan.places,
                input=_absolute(input),
                output=_absolute(output),
                files=[Path(file).absolute() for file in (*input, *output) if file != str(NOW)],
                receipt=(self._receipt(wildcards), self.recipe(wildcards)),
            )
            launcher.issue(name, order, self._spec(wildcards))
        return launcher.command(name)

    def _is_due(self, wildcards: Any) -> bool:
        """Return whether the job's receipt is out of date. Under --touch, bring it up to date."""
        workflow, places = self._launcher.workflow, self._launcher.plan.places
        path, recipe = self._receipt(wildcards), self.recipe(wildcards)
        receipt: dict[str, Any] = {"recipe": None, "reads": {}}
        with suppress(OSError, ValueError):
            receipt |= json.loads(path.read_bytes())
        changes = {"PARAMS": receipt["recipe"] != recipe, "CODE": changed(receipt["reads"], places)}
        if self._launcher.executing and workflow.touch:
            write_receipt(path, recipe, {k: fingerprint(k, places) for k in receipt["reads"]})
        elif any(changes.values()):
            self.if_changed()
        return any(changes.get(trigger.name) for trigger in workflow.rerun_triggers)

    def _name(self, wildcards: Any) -> str:
        """Return a file name for one job of the rule, made from its wildcards."""
        return ".".join([self._stem, *(f"{key}-{value}" for key, value in wildcards.items())])

    def _receipt(self, wildcards: Any) -> Path:
        """Return the path of the file in which a job records its parameters and what it read."""
        folder = Path(self._launcher.plan.results, ".receipts").absolute()
        return folder / f"{self._name(wildcards)}.json"


def _absolute(files: Any) -> dict[str, Any]:
    """Return a rule's named files as absolute paths."""
    return {
        name: Path(one).absolute() if isinstance(one, str) else [Path(f).absolute() for f in one]
        for name, one in files.items()
    }
