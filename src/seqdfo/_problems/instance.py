"""A problem at one size, as plain data that can travel from the workflow to a job."""

from dataclasses import dataclass, field

from seqdfo._problems.problem import Problem, load_problem


@dataclass(frozen=True)
class Instance:
    """A problem's name, its number of variables, and any further SIF parameters."""

    name: str
    n: int
    parameters: dict[str, float] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.name} (n = {self.n})"

    def load(self, checkout: str | None = None) -> Problem:
        """Build the problem, from this S2MPJ checkout or from the packaged copy."""
        return load_problem(self.name, self.n, parameters=self.parameters, s2mpj=checkout)
