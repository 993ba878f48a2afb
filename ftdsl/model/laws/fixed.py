"""A probability that does not depend on time."""

from dataclasses import dataclass

from ...fuzzy.expression import Expr
from .law import Law


@dataclass(frozen=True)
class Fixed(Law):
    title = "fixed probability"
    assumption = "A fixed probability is the same whatever the mission time."

    probability: Expr

    def failure(self, time: Expr) -> Expr:
        return self.probability


@dataclass(frozen=True)
class Believed(Fixed):
    """The interval from the belief to the plausibility of `failed`, at every level."""

    title = "evidence"
    assumption = (
        "Evidence bounds a probability by the belief and the plausibility of failure; "
        "no value between them is preferred."
    )
