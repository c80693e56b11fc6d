"""From a config to studies, and from studies to the jobs and files of the workflow."""

import json
import re
from dataclasses import asdict, dataclass, fields, replace
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from typing import Any

from seqdfo._errors import InputError, suggestion
from seqdfo._experiment.settings import Settings
from seqdfo._experiment.solvers import ALGORITHM_1, OURS, PEERS, external
from seqdfo._experiment.study import Study
from seqdfo._problems.instance import Instance
from seqdfo._problems.problem import source_of
from seqdfo._problems.s2mpj import sources
from seqdfo._problems.table import read_table
from seqdfo._workflow.config import validated
from seqdfo._workflow.locations import REFERENCE, ROOT, modules, named

PAPER = "replication"
RESEEDED = [f"base_seed_{k}" for k in range(1, 11)]  # these set the tolerances of `check`
_RESERVED = {PAPER, *RESEEDED, "benchmarks", "figures", "logs", "reference", "smoke", "sweep"}
PROBLEM_CODE = [f"_problems/{m}" for m in ("appending", "formulas", "instance", "problem")]
PROBLEM_CODE += ["_problems/s2mpj", "_problems/sizing", "_problems/compiler/*"]
RUN_CODE = [f"_experiment/{m}" for m in ("recorder", "runs", "settings", "solvers", "traces")]
RUN_CODE += ["_sampling/*", "_solver/box", "_solver/direct_search", "_solver/parameters"]


@dataclass(frozen=True)
class Batch:
    """The runs of one job: all sizes of one problem, for Algorithm 1 or for one other solver."""

    instances: list[Instance]
    settings: Settings

    @property
    def spec(self) -> str:
        return json.dumps(asdict(self))

    @property
    def weight(self) -> int:
        """A rough measure of its length, so that long jobs can start first."""
        return sum(instance.n for instance in self.instances)

    @property
    def minutes(self) -> int:
        """A time limit, several times what the slowest problem of Table 1 needs."""
        settings = self.settings
        runs = len(settings.variances) * settings.seeds * len(settings.solvers)
        evaluations = runs * settings.budget * sum(1 + (i.n / 100) ** 2 for i in self.instances)
        seconds_each = 5e-5 if settings.solvers[0] in OURS else 5e-3
        return 5 + round(evaluations * seconds_each / 60)

    def code(self) -> list[str]:
        """The source files that its results depend on, besides those that all batches share."""
        files, solver = list[str](), self.settings.solvers[0]
        if source := source_of(self.instances[0].name, self.settings.s2mpj):
            files += [named(source.path), named(source.library)]
        if solver == "search":
            files += modules("_solver/search/*")
        elif solver in PEERS:
            if not find_spec(PEERS[solver]):
                raise InputError(f'The solver {solver} needs the extra: pip install ".[peers]"')
            files += modules("_experiment/peers")
        elif solver not in OURS and (spec := find_spec(solver.partition(":")[0])) and spec.origin:
            files.append(named(Path(spec.origin)))
        return files


class Plan:
    """Raises InputError for any fault in the config that shows without building a problem."""

    def __init__(self, config: dict[str, Any], folders: list[Path]) -> None:
        """A relative path in the config is looked for in each of `folders`, then among ours."""
        self.config = validated(config)
        self._folders = [*folders, ROOT]
        self._tables: dict[Path, list[Instance]] = {}
        self.results = str(Path(self.config["results"]).expanduser())
        if Path(self.results).resolve().is_relative_to(REFERENCE):
            raise InputError("Config key results must not point at the reference results.")
        self.s2mpj = (
            str(self._find("s2mpj", self.config["s2mpj"])) if self.config["s2mpj"] else None
        )
        sources(self.s2mpj)
        self.extended = list(self.config["studies"])
        if taken := _RESERVED.intersection(self.extended):
            raise InputError(f"Config key studies.{min(taken)}: that name is reserved.")
        reseeded = {
            name: {"base_seed": self.config["base_seed"] + k} for k, name in enumerate(RESEEDED, 1)
        }
        changes = {PAPER: {}} | self.config["studies"] | reseeded
        self.studies = {name: self._study(name, change) for name, change in changes.items()}
        self.table = str(self._find("problems", self.config["problems"]))
        self.batches: dict[tuple[str, str, str], Batch] = {}  # by study, group and problem
        self.traces: dict[str, list[str]] = {}
        paths: dict[str, str] = {}  # a batch that an earlier study runs is not run again
        for study in self.studies.values():
            self.traces[study.name] = []
            for (group, problem), batch in _batches(study).items():
                self.batches[study.name, group, problem] = batch
                path = f"{self.results}/{study.name}/traces/{group}/{problem}.parquet"
                self.traces[study.name].append(paths.setdefault(batch.spec, path))

    def batch(self, wildcards: Any) -> Batch:
        return self.batches[wildcards.study, wildcards.group, wildcards.problem]

    def listing(self, study: str) -> str:
        """The list of problems whose making checks this study's evaluators."""
        checked = self.studies[PAPER].instances
        own = any(instance not in checked for instance in self.studies[study].instances)
        return f"{self.results}/{study}/problems.csv" if own else f"{self.results}/problems.csv"

    def build_instances(self) -> None:
        """The slower check, that every instance can have its size."""
        for path in self._tables:
            read_table(path, self.s2mpj)

    def _study(self, name: str, change: dict[str, Any]) -> Study:
        keys = self.config | {"solvers": ["sequential", "fixed"], "s2mpj": self.s2mpj} | change
        prefix = f"studies.{name}." if change else ""
        settings = Settings(**{f.name: keys[f.name] for f in fields(Settings) if f.name in keys})
        _check_solvers(settings, prefix)
        table = self._find(f"{prefix}problems", keys["problems"])
        if table not in self._tables:
            self._tables[table] = read_table(table, self.s2mpj, build=False)
        instances = [i for i in self._tables[table] if i.n <= keys.get("max_n", i.n)]
        if not instances:
            raise InputError(f"Config key {prefix}max_n leaves no instance of {table}.")
        return Study(
            name,
            sorted(instances, key=lambda instance: (instance.name, instance.n)),
            settings,
            keys["tau"] if isinstance(keys["tau"], list) else [keys["tau"]],
            **{key: keys[key] for key in ("unimproved", "claim", "margin") if key in keys},
        )

    def _find(self, key: str, path: str) -> Path:
        for folder in self._folders:
            if (candidate := folder / Path(path).expanduser()).exists():
                return Path(named(candidate))
        raise InputError(f"Config key {key} names {path}, which does not exist.")


def _check_solvers(settings: Settings, prefix: str) -> None:
    for solver in settings.solvers:
        start, known = f"Config key {prefix}solvers names {solver}, which", [*OURS, *PEERS]
        if solver not in ALGORITHM_1 and settings.evaluations_per_observation != 2:
            raise InputError(f"{start} cannot be used with evaluations_per_observation.")
        if solver in known:
            continue
        if ":" not in solver:
            hint = suggestion(solver, known) or " Name your own as module:function."
            raise InputError(f"{start} is unknown.{hint}")
        try:
            if not callable(external(solver)):
                raise TypeError("it is not a function")
        except Exception as error:
            raise InputError(f"{start} cannot be imported: {error}.") from None


def _batches(study: Study) -> dict[tuple[str, str], Batch]:
    groups: dict[str, list[str]] = {}
    for solver in study.settings.solvers:
        group = "algorithm1" if solver in ALGORITHM_1 else re.sub(r"\W", "-", solver)
        groups.setdefault(group, []).append(solver)
    return {
        (group, problem): Batch(list(sizes), replace(study.settings, solvers=sorted(solvers)))
        for group, solvers in groups.items()
        for problem, sizes in groupby(study.instances, key=lambda instance: instance.name)
    }
