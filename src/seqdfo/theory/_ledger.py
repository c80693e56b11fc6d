"""Collects the notebook's verdicts."""

from typing import Any

import pandas as pd
import sympy

HOLDS, FAILS, REFUTED = "holds", "FAILS", "false as printed"


class CheckFailed(AssertionError):
    """Something that should hold does not."""


class Ledger:
    def __init__(self) -> None:
        self._rows: list[tuple[str, str, str, str]] = []

    def note(self, claim: str, paper: Any, ours: Any, verdict: str) -> None:
        self._rows.append((claim, _text(paper), _text(ours), verdict))

    def check(self, claim: str, paper: Any, ours: Any, holds: Any) -> None:
        """A claim that should hold."""
        self.note(claim, paper, ours, HOLDS if holds else FAILS)

    def doubt(self, claim: str, paper: Any, ours: Any, refuted: Any) -> None:
        """A claim that we suspect. Either outcome is a finding, not a failure."""
        self.note(claim, paper, ours, REFUTED if refuted else "not refuted")

    def identity(self, claim: str, printed: Any, derived: Any, values: dict[Any, float]) -> None:
        """The two must agree for all parameters. The table shows them at `values`."""
        same = sympy.simplify(printed - derived) == 0
        self.check(claim, float(printed.subs(values)), float(derived.subs(values)), same)

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._rows, columns=["claim", "paper", "ours", "verdict"])

    def close(self) -> None:
        if failed := [row for row in self._rows if row[-1] == FAILS]:
            lines = (f"{claim} (paper: {paper}; ours: {ours})" for claim, paper, ours, _ in failed)
            raise CheckFailed("These checks failed: " + "; ".join(lines))


def _text(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)
