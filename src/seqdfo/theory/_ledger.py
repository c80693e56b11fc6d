"""Collects the notebook's checks, and turns them into one verdict for each statement."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd
import sympy

from seqdfo.theory._statements import STATEMENTS

CONFIRMED, FAILS, NOT_REFUTED = "confirmed", "FAILS", "not refuted"


class CheckFailed(AssertionError):
    """Something that should hold does not."""


@dataclass(frozen=True)
class Row:
    """One line of verification.csv."""

    claim: str
    paper: str
    ours: str
    verdict: str
    source: str
    statement: str
    method: str
    repair: str = ""
    key: str = ""  # names a number that the report quotes
    value: float = math.nan
    place: str = ""  # in the paper
    correction: str = ""  # names the matter, which several statements' repairs may share


class Statement:
    """The evidence on one statement of the paper, or, without a name, on our own results."""

    def __init__(self, name: str = "") -> None:
        self.name = name
        self.checks: list[Row] = []
        self._conclusion: dict[str, Any] = {}

    def note(
        self,
        method: str,
        what: str,
        paper: Any,
        ours: Any,
        verdict: str = "measured",
        key: str = "",
    ) -> None:
        claim = f"{self.name}: {what}" if self.name else what
        value = float(ours) if key else math.nan
        texts = claim, _text(paper), _text(ours), verdict
        self.checks.append(Row(*texts, "ours", self.name, method, key=key, value=value))

    def check(
        self, method: str, what: str, paper: Any, ours: Any, holds: Any, key: str = ""
    ) -> None:
        """Something that should hold."""
        self.note(method, what, paper, ours, CONFIRMED if holds else FAILS, key)

    def doubt(
        self, method: str, what: str, paper: Any, ours: Any, refuted: Any, key: str = ""
    ) -> None:
        """A counterexample that we expect. Either outcome is a finding, not a failure."""
        self.note(method, what, paper, ours, CONFIRMED if refuted else NOT_REFUTED, key)

    def identity(self, what: str, printed: Any, derived: Any, values: dict[Any, float]) -> None:
        """The two must agree for all parameters. The table shows them at `values`."""
        same = sympy.simplify(printed - derived) == 0
        shown = float(printed.subs(values)), float(derived.subs(values))
        self.check("symbolic", what, *shown, same)

    def conclude(
        self,
        finding: str,
        verdict: str = "holds",
        correction: str = "",
        repair: str = "",
        *,
        argued: bool = False,
    ) -> None:
        """The verdict, should every check come out as expected.

        `argued` says that it also rests on an argument in the text, which no code checks.
        """
        self._conclusion = {"ours": finding, "verdict": verdict}
        self._conclusion |= {"correction": correction, "repair": repair}
        self._argued = argued

    def summary(self) -> Row:
        methods = [row.method for row in self.checks] + ["argument"] * self._argued
        conclusion = self._conclusion
        for verdict in (NOT_REFUTED, FAILS):
            if against := [row.claim for row in self.checks if row.verdict == verdict]:
                conclusion = {"ours": f"See the check on {against[0]}.", "verdict": verdict}
        place, says = STATEMENTS[self.name]
        return Row(
            claim=f"{self.name}: {says}",
            place=place,
            paper="",
            source="paper",
            statement=self.name,
            method=", ".join(dict.fromkeys(methods)),
            **conclusion,
        )

    @property
    def concluded(self) -> bool:
        return bool(self._conclusion)


class Ledger:
    def __init__(self) -> None:
        self._statements = {name: Statement(name) for name in STATEMENTS}
        self.ours = Statement()

    def __getitem__(self, name: str) -> Statement:
        return self._statements[name]

    def checks(self) -> list[Row]:
        return [row for s in (*self._statements.values(), self.ours) for row in s.checks]

    def table(self) -> pd.DataFrame:
        """The paper's statements first, then the checks behind them."""
        verdicts = [s.summary() for s in self._statements.values() if s.concluded]
        return pd.DataFrame(verdicts + self.checks())

    def close(self) -> None:
        if failed := [row for row in self.checks() if row.verdict == FAILS]:
            lines = (f"{row.claim} (paper: {row.paper}; ours: {row.ours})" for row in failed)
            raise CheckFailed("These checks failed: " + "; ".join(lines))
        if missing := [name for name, s in self._statements.items() if not s.concluded]:
            raise CheckFailed("These statements have no verdict: " + ", ".join(missing))


def _text(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)
