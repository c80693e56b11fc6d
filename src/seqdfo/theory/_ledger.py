"""Collects the notebook's checks, and turns them into one verdict for each statement."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd
import sympy

from seqdfo.theory._statements import STATEMENTS

CONFIRMED, FAILS, NOT_REFUTED = "confirmed", "FAILS", "not refuted"


class CheckFailed(AssertionError):
    """A check of the notebook failed, or a statement of the paper has no verdict."""


@dataclass(frozen=True)
class VerificationRow:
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
    place: str = ""  # where the statement stands in the paper
    correction: str = ""  # the correction's title, which several statements may share


class Statement:
    """The checks made on one statement of the paper or, if unnamed, on our own results."""

    def __init__(self, name: str = "") -> None:
        self.name = name
        self.checks: list[VerificationRow] = []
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
        """Record a measurement that can neither pass nor fail.

        `method` says how it was made, and `what` describes it. `paper` is the paper's value and
        `ours` is the one that we found. A `key` lets the report quote our value.
        """
        claim = f"{self.name}: {what}" if self.name else what
        value = float(ours) if key else math.nan
        texts = claim, _text(paper), _text(ours), verdict
        self.checks.append(VerificationRow(*texts, "ours", self.name, method, key=key, value=value))

    def check(
        self, method: str, what: str, paper: Any, ours: Any, holds: Any, key: str = ""
    ) -> None:
        """Record a check, as in `note`, that fails the notebook unless `holds` is true."""
        self.note(method, what, paper, ours, CONFIRMED if holds else FAILS, key)

    def doubt(
        self, method: str, what: str, paper: Any, ours: Any, refuted: Any, key: str = ""
    ) -> None:
        """Record an attempt at a counterexample, which never fails the notebook."""
        self.note(method, what, paper, ours, CONFIRMED if refuted else NOT_REFUTED, key)

    def identity(self, what: str, printed: Any, derived: Any, values: dict[Any, float]) -> None:
        """Check that two SymPy expressions are identical, and record their values at `values`."""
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
        """Set the statement's verdict, which stands if every check comes out as expected.

        `argued` says that the verdict also rests on an argument in the notebook's text, which no
        code checks.
        """
        self._conclusion = {"ours": finding, "verdict": verdict}
        self._conclusion |= {"correction": correction, "repair": repair}
        self._argued = argued

    def summary(self) -> VerificationRow:
        """Return the row with the statement's verdict, which an unexpected check overrides."""
        methods = [row.method for row in self.checks] + ["argument"] * self._argued
        conclusion = self._conclusion
        for verdict in (NOT_REFUTED, FAILS):
            if against := [row.claim for row in self.checks if row.verdict == verdict]:
                conclusion = {"ours": f"See the check on {against[0]}.", "verdict": verdict}
        place, says = STATEMENTS[self.name]
        return VerificationRow(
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
    """All the checks of the notebook, indexed by the name of the paper's statement."""

    def __init__(self) -> None:
        self._statements = {name: Statement(name) for name in STATEMENTS}
        self.ours = Statement()

    def __getitem__(self, name: str) -> Statement:
        return self._statements[name]

    def checks(self) -> list[VerificationRow]:
        """Return every check that has been recorded, with those on our own results last."""
        return [row for s in (*self._statements.values(), self.ours) for row in s.checks]

    def table(self) -> pd.DataFrame:
        """Return verification.csv: a verdict on each statement, and then the checks behind them."""
        verdicts = [s.summary() for s in self._statements.values() if s.concluded]
        return pd.DataFrame(verdicts + self.checks())

    def close(self) -> None:
        """Raise CheckFailed if any check failed, or if any statement has no verdict."""
        if failed := [row for row in self.checks() if row.verdict == FAILS]:
            lines = (f"{row.claim} (paper: {row.paper}; ours: {row.ours})" for row in failed)
            raise CheckFailed("These checks failed: " + "; ".join(lines))
        if missing := [name for name, s in self._statements.items() if not s.concluded]:
            raise CheckFailed("These statements have no verdict: " + ", ".join(missing))


def _text(value: Any) -> str:
    """Format a value for the table, with four significant digits for a float."""
    return f"{value:.4g}" if isinstance(value, float) else str(value)
