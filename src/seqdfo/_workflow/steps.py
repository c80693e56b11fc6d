"""The inputs, params and command of a rule that runs a script."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from snakemake.io import ancient

from seqdfo._experiment.store.reads import changed, fingerprint
from seqdfo._workflow.job import Order, write_receipt
from seqdfo._workflow.locations import NOW

if TYPE_CHECKING:
    from seqdfo._workflow.session import Session


class Step:
    """Runs workflow/scripts/<script>.py on `spec(wildcards)`. `name` is the script's, or script.x.

    Snakemake sees changed params only through its notes in .snakemake/, which a copy of the results
    lacks, and it never sees imported code. So each job leaves a receipt beside its results. One
    that no longer holds counts as a change of params or of code, if Snakemake is to heed those.
    """

    def __init__(self, session: "Session", name: str, spec: Callable[[Any], Any]) -> None:
        self._session, self._stem, self._spec = session, name, spec
        self._due: dict[str, bool] = {}
        self.if_changed: Callable[[], None] = lambda: None

    def recipe(self, wildcards: Any) -> str:
        """A param."""
        return hashlib.sha256(repr(self._spec(wildcards)).encode()).hexdigest()[:16]

    def due(self, wildcards: Any) -> str:
        """An input that is newer than the outputs, or else ignored."""
        if (name := self._name(wildcards)) not in self._due:
            self._due[name] = self._session.workflow.is_main_process and self._is_due(wildcards)
        return str(NOW) if self._due[name] else ancient(str(NOW))

    def command(self, wildcards: Any, input: Any, output: Any) -> str:
        """A param that Snakemake does not compare, as it depends on the files."""
        session, name = self._session, self._name(wildcards)
        if session.executing:
            order = Order(
                script=self._stem.partition(".")[0],
                places=session.plan.places,
                input=_absolute(input),
                output=_absolute(output),
                files=[Path(file).absolute() for file in (*input, *output) if file != str(NOW)],
                receipt=(self._receipt(wildcards), self.recipe(wildcards)),
            )
            session.issue(name, order, self._spec(wildcards))
        return session.command(name)

    def _is_due(self, wildcards: Any) -> bool:
        workflow, places = self._session.workflow, self._session.plan.places
        path, recipe = self._receipt(wildcards), self.recipe(wildcards)
        receipt: dict[str, Any] = {"recipe": None, "reads": {}}
        with suppress(OSError, ValueError):
            receipt |= json.loads(path.read_bytes())
        changes = {"PARAMS": receipt["recipe"] != recipe, "CODE": changed(receipt["reads"], places)}
        if self._session.executing and workflow.touch:
            write_receipt(path, recipe, {k: fingerprint(k, places) for k in receipt["reads"]})
        elif any(changes.values()):
            self.if_changed()
        return any(changes.get(trigger.name) for trigger in workflow.rerun_triggers)

    def _name(self, wildcards: Any) -> str:
        return ".".join([self._stem, *(f"{key}-{value}" for key, value in wildcards.items())])

    def _receipt(self, wildcards: Any) -> Path:
        folder = Path(self._session.plan.results, ".receipts").absolute()
        return folder / f"{self._name(wildcards)}.json"


def _absolute(files: Any) -> dict[str, Any]:
    return {
        name: Path(one).absolute() if isinstance(one, str) else [Path(f).absolute() for f in one]
        for name, one in files.items()
    }
