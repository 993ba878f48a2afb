"""Systems that degrade by steps, and the ordinary gate that each one amounts to."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from itertools import pairwise
from types import MappingProxyType
from typing import Any

from ..fuzzy.expression import Const
from .formula import Connective, Formula, references
from .laws.fixed import Fixed
from .laws.stage import Stage
from .model import Model
from .parts import Component, Declared, Event, Gate


@dataclass(frozen=True, eq=False, kw_only=True)
class Graded(Declared):
    """`success[j]` and `failure[j]` are the memberships of the state with j members working."""

    members: tuple[str, ...]
    success: tuple[float, ...]
    failure: tuple[float, ...]

    @property
    def weights(self) -> tuple[float, ...]:
        """c(m): how far the step from all working to m failed members counts as a failure."""
        shares = [f / (f + s) for f, s in zip(self.failure, self.success, strict=True)]
        return tuple(max(0.0, share - shares[-1]) for share in reversed(shares))

    @property
    def worsens(self) -> bool:
        """Whether a further failure never helps."""
        return all(before <= after for before, after in pairwise(self.weights))

    def at_least(self, failed: int) -> Connective:
        return Connective("atleast", self.members, failed)

    def exactly(self, failed: int) -> Connective:
        at_most = Connective("atmost", self.members, failed)
        return Connective("and", (self.at_least(failed), at_most)) if failed else at_most

    def height(self, model: Model) -> float:
        return min(model.heights[member] for member in self.members)


def as_gate(model: Model, graded: Graded) -> Model:
    """A model in which `graded` is a gate that fails with probability Σ c(m)·P(m members failed).

    Each step gets a crisp event that decides whether it counts. Where c never falls the gate is
    free of negation, which keeps its range cheap to find exactly.
    """
    common: dict[str, Any] = {field.name: getattr(graded, field.name) for field in fields(Declared)}
    added: dict[str, Declared] = {}
    terms: list[Formula] = []
    worsens = graded.worsens
    for failed, (before, weight) in enumerate(pairwise(graded.weights), 1):
        counted = before if worsens else 0.0
        if weight == counted:
            continue
        chance = Const((weight - counted) / (1 - counted), (1 - weight) / (1 - counted))
        name = f"{graded.name}\n{failed}"  # no declared name holds a line end
        own: dict[str, Any] = {**common, "name": name}
        added[name] = Component(
            **own,
            law=Fixed(chance),
            stage=Stage(),
            exposure=None,
            probability=chance,
            events=(Event(name, chance),),
            uses={},
            best=None,
            feasibility=0.0,
        )
        terms.append(Connective("and", (name, (graded.at_least if worsens else graded.exactly)(failed))))
    formula = Connective("or", tuple(terms))
    inputs = tuple(dict.fromkeys([*graded.members, *references(formula)]))
    added[graded.name] = Gate(**common, formula=formula, inputs=inputs)
    return replace(model, declarations=MappingProxyType({**model.declarations, **added}))
