"""A study: which runs to make, and how to judge them."""

from dataclasses import dataclass
from typing import Any, Self

from seqdfo._experiment.settings import Settings
from seqdfo._problems.instance import Instance


@dataclass(frozen=True)
class Study:
    name: str
    instances: list[Instance]
    settings: Settings
    taus: list[float]
    unimproved: str = "unsolved"
    claim: str = ""
    margin: float | None = None

    @property
    def size(self) -> str:
        """Stated on every figure and report, so that a small run cannot pass for the paper's."""
        counts = {"instance": len(self.instances), "seed": self.settings.seeds}
        parts = [f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items()]
        return f"{' × '.join(parts)}, budget {self.settings.budget:,}"

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`."""
        instances = [Instance(**instance) for instance in fields["instances"]]
        return cls(**fields | {"instances": instances, "settings": Settings(**fields["settings"])})


def figure_name(variance: float) -> str:
    """The paper's number for the figure of this variance, if it has one."""
    return {1.0: "figure_4_1", 0.01: "figure_4_2"}.get(variance, f"variance_{variance!r}")
