"""All that a report can say of a study, read from the tables in its folder."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from seqdfo._analysis import bootstrap, claims, gaps, plots
from seqdfo._analysis.csv_files import read_csv
from seqdfo._analysis.decision_cost import FITS
from seqdfo._analysis.typesetting import facts, records
from seqdfo._direct_search.hypothesis_tests import GAUSSIAN_FACTOR
from seqdfo._experiment.study import Study

PAYOFF_STUDY = "guarantee"
SLACK_STUDIES = {  # with what each one changes
    "slack_short": "Horizon 100",
    "slack_long": "Horizon 10,000",
    "slack_held_out": "Other problems",
    "slack_larger_budget": "Ten times the budget",
}


def section(study: Study, folder: Path) -> dict[str, Any]:
    summary, contrasts, duels, ratios, left = (
        read_csv(folder / f"{name}.csv")
        for name in ("summary", "contrasts", "duels", "cost_ratios", "gaps")
    )
    comparisons = claims.study_comparisons(study, contrasts)
    return {
        "study": study.name,
        "claim": study.claim or claims.default_claim(study),
        "verdict": claims.overall(comparisons["verdict"]),
        "supported": int((comparisons["verdict"] == "holds").sum()),
        "comparisons": len(comparisons),
        "crashed": int(summary.drop_duplicates(["variance", "solver"])["crashed"].sum()),
        "size": study.size,
        "instances": len(study.instances),
        "seeds": study.settings.seeds,
        "settings": facts(study),
        "figure_pages": plots.page_count(study),
        "margin": study.margin,
        "warnings": study.warnings,
        "adds_noise": study.adds_noise,
        "simulations": records(gaps.by_instance(left)),
        "summary": records(summary),
        "leads": records(comparisons),
        "duels": records(claims.judged(replace(study, margin=None), duels)),
        "cost_ratios": records(ratios),
    }


def stored_claims(stored: Path) -> pd.DataFrame:
    return read_csv(stored / "extended_claims.csv").set_index("study")


def stored_section(name: str, stored: Path) -> dict[str, Any]:
    """The part of `section` that the reference keeps."""
    (size,) = records(stored_claims(stored).loc[[name], ["instances", "seeds"]])
    return size | {"duels": records(read_csv(stored / name / "duels.csv"))}


def uphill(folder: Path) -> dict[str, int]:
    """Runs without a test that end above f0, and those of them where a test accepts no step."""
    runs = read_csv(folder / "runs.csv")
    ours, theirs = (runs[runs["solver"] == solver] for solver in ("single", "sequential"))
    both = ours[ours["final_f"] > ours["f0"]].merge(theirs, on=["name", "n", "variance", "seed"])
    return {"runs": len(both), "unmoved": int((both["accepted_y"] == 0).sum())}


def orders(results: Path) -> list[dict[str, Any]]:
    """The cost of a decision along runs: for each budget and phase, medians with intervals."""
    fits, rows = read_csv(results / "decision_phases.csv"), []
    for (budget, phase), own in fits.groupby(["budget", "phase"], sort=False):
        table = own.pivot(index=["name", "n"], columns=["variance", "seed"])
        row: dict[str, Any] = {key: bootstrap.median(table[key].to_numpy()) for key in FITS}
        row["gaussian_saving"] = [GAUSSIAN_FACTOR * value for value in row["saving"]]
        row |= {"runs": int(own["exponent"].count()), "instances": len(table)}
        rows.append(row | {"budget": budget, "phase": phase, "seeds": own["seed"].nunique()})
    return [row for row in rows if row["runs"]]
