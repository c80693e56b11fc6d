"""Finds the runs of a study in the store, and deals the missing ones out to jobs."""

import hashlib
from collections.abc import Iterator
from functools import cached_property
from itertools import count
from pathlib import Path

from seqdfo._experiment.solvers import ALGORITHM_1, OURS
from seqdfo._experiment.store import kept_runs
from seqdfo._experiment.store.reads import Places, changed
from seqdfo._experiment.study import PLAIN, Run, Study
from seqdfo._problems.formulas import FORMULAS


class Batches:
    """A batch is the runs of one job, and has the name of that job's file in the store."""

    def __init__(self, folder: Path, places: Places, slots: int) -> None:
        """`slots` is how many jobs can run at once."""
        self.folder, self._places, self._slots = folder, places, slots
        self.runs: dict[str, dict[str, Run]] = {}  # by batch and identity: those that are needed

    @cached_property
    def _homes(self) -> dict[str, str]:
        """The batch that holds each run, or will."""
        kept = kept_runs.find(self.folder.glob("*.jsonl*"), lambda r: not changed(r, self._places))
        return {identity: found.file.name for identity, found in kept.items()}

    def of(self, study: Study) -> list[str]:
        runs = {r.identity: r for _, r in study.runs(study.instances, study.settings.solvers)}
        missing = {identity: run for identity, run in runs.items() if identity not in self._homes}
        for batch in self._dealt(missing, study):
            self._homes.update(dict.fromkeys(batch, self._unused_name(batch)))
        for identity, run in runs.items():
            self.runs.setdefault(self._homes[identity], {})[identity] = run
        return sorted({self._homes[identity] for identity in runs})

    def minutes(self, batch: str) -> int:
        """A time limit, several times what the slowest problem of Table 4.1 needs."""
        seconds = 0.0
        for run in self.runs.get(batch, {}).values():
            each = 5e-5 if run.solver in OURS else 5e-3
            seconds += each * run.settings.budget * (1 + (run.instance.n / 100) ** 2)
        return 5 + round(seconds / 60)

    def describe(self, batch: str) -> str:
        runs = self.runs.get(batch, {}).values()
        solvers, names = sorted({r.label for r in runs}), sorted({r.instance.name for r in runs})
        size = f"{len(runs)} run{'s' * (len(runs) != 1)}"
        return f"{', '.join(solvers)} on {', '.join(names)} ({size})"

    def _dealt(self, runs: dict[str, Run], study: Study) -> Iterator[dict[str, Run]]:
        """A run depends on all that its job reads, so a job keeps to one kind of code.

        Building a problem takes longer than many runs on it, so those stay together. Only a
        simulation's are spread.
        """
        kinds: dict[tuple[str, str], dict[tuple[int, str, int], dict[str, Run]]] = {}
        for identity, run in runs.items():
            name = run.instance.name
            ours = "formula" if name in FORMULAS else "S2MPJ"
            source = name.partition(":")[0] if ":" in name else ours
            kind = PLAIN if run.solver in ALGORITHM_1 else run.solver, source
            unit = -run.instance.n, name, run.seed * (str(run.instance) in study.simulations)
            kinds.setdefault(kind, {}).setdefault(unit, {})[identity] = run
        for units in kinds.values():
            ordered = [units[unit] for unit in sorted(units)]
            for k in range(min(self._slots, len(ordered))):
                yield {key: run for unit in ordered[k :: self._slots] for key, run in unit.items()}

    def _unused_name(self, batch: dict[str, Run]) -> str:
        """An existing file of these runs is out of date, and Snakemake would take it as it is."""
        digest = hashlib.sha256("".join(batch).encode()).hexdigest()[:12]
        names = (f"{digest}-{k}.jsonl" for k in count(1))
        return next(name for name in names if not (self.folder / name).exists())
