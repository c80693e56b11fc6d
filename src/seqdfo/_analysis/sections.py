"""All that a report can say of a study, read from the tables in its folder."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from seqdfo._analysis import bootstrap, claims, gaps
from seqdfo._analysis.csv_files import read_csv
from seqdfo._analysis.typesetting import facts, records
from seqdfo._experiment.study import Study

PAYOFF_STUDIES = ["guarantee"]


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
        "settings": facts(study),
        "margin": study.margin,
        "warnings": study.warnings,
        "adds_noise": study.adds_noise,
        "simulations": records(gaps.by_instance(left)),
        "summary": records(summary),
        "leads": records(comparisons),
        "duels": records(claims.judged(replace(study, margin=None), duels)),
        "cost_ratios": records(ratios),
    }


def payoffs(results: Path, names: list[str] = PAYOFF_STUDIES) -> list[dict[str, Any]]:
    """The sequential test against one observation, by budget, tolerance and variance."""
    found = []
    for name in names:
        runs, duels = (read_csv(results / name / f"{table}.csv") for table in ("runs", "duels"))
        sizes = runs.drop_duplicates(["name", "n"])["n"].tolist()
        duels = duels[(duels["solver"] == "sequential") & (duels["rival"] == "single")].dropna()
        if len(duels):
            found.append({"instances": len(sizes), "largest": max(sizes), "duels": records(duels)})
    return found


def orders(results: Path) -> list[dict[str, Any]]:
    """The cost of a decision along runs: for each budget, medians with their intervals."""
    fits, rows = read_csv(results / "decision_cost.csv"), []
    for budget, own in fits.dropna().groupby("budget"):
        table = own.pivot(index=["name", "n"], columns="variance")
        medians = {k: bootstrap.median(table[k].to_numpy()) for k in ("exponent", "r", "saving")}
        rows.append({"budget": budget, "runs": len(own), "instances": len(table)} | medians)
    return rows
