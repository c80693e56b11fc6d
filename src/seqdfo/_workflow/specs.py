"""What each rule tells its script, as JSON. Snakemake reruns a job when its text changes."""

import json
from dataclasses import asdict
from typing import Any

from seqdfo._experiment.study import figure_name
from seqdfo._problems import s2mpj
from seqdfo._problems.instance import Instance
from seqdfo._workflow.plan import PAPER, Plan

SWEEP_PARTS = 16


def study(plan: Plan, name: str) -> str:
    return json.dumps(asdict(plan.studies[name]))


def instances(plan: Plan, listed: list[Instance]) -> str:
    return json.dumps({"instances": list(map(asdict, listed)), "s2mpj": plan.s2mpj})


def sweep(plan: Plan, part: str) -> str:
    names = s2mpj.unconstrained()[int(part) :: SWEEP_PARTS]
    return instances(plan, [Instance(name, int(s2mpj.index()[name]["dim"])) for name in names])


def notebook(plan: Plan) -> str:
    return json.dumps({key: plan.config[key] for key in ("c", "theta", "gamma", "base_seed")})


def report(plan: Plan, names: list[str]) -> str:
    # Folders are left out: they say nothing of the results, and the report may be passed on.
    shown: dict[str, Any] = {
        k: v for k, v in plan.config.items() if k not in ("studies", "results")
    }
    shown["s2mpj"] = "the user's checkout" if plan.s2mpj else "packaged"
    studies = [asdict(plan.studies[name]) for name in names]
    return json.dumps({"config": shown, "studies": studies})


def paper_figures(plan: Plan) -> list[str]:
    """The stems of the default target's figures."""
    variances = plan.studies[PAPER].settings.variances
    return [f"{plan.results}/figures/{name}" for name in map(figure_name, variances)]
