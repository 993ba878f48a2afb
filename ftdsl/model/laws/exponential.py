"""A constant failure rate, without repair."""

from dataclasses import dataclass

from ...fuzzy.arithmetic import fails_after, multiply
from ...fuzzy.expression import Expr
from .law import Law


@dataclass(frozen=True)
class Exponential(Law):
    """P = 1 - e^(-λt): 0 at the start, and 1 at any later time if the rate is infinite."""

    title = "constant rate"
    assumption = "A component with a constant rate does not age, works at the start and is not repaired."

    rate: Expr

    def failure(self, time: Expr) -> Expr:
        return fails_after(multiply(self.rate, time))
