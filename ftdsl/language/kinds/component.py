"""`component` and `event`: a basic event with exactly one law."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...diagnostics import did_you_mean, error, listing
from ...fuzzy import arithmetic
from ...fuzzy.expression import TIME, Expr
from ...fuzzy.numbers import Trapezoid
from ...model.laws.exponential import Exponential
from ...model.laws.fixed import Believed, Fixed
from ...model.laws.law import Law
from ...model.parts import Component, Event
from .. import syntax as s
from ..forms import map_of
from ..scope import Draft, FieldRule, Kind, Scope
from ..values import DURATION, PROBABILITY, RATE, Domain

_STATES = ("failed", "working", "unknown")


def _evidence(scope: Scope, node: s.Expression) -> Expr:
    masses = map_of(Domain("a mass", high=1.0).crisp)(scope, node)
    assert isinstance(node, s.Map)
    for entry in node.entries:
        if (key := entry.keys[0]).name not in _STATES:
            hint = did_you_mean(key.name, _STATES, f"the states are {listing(_STATES, 'and')}")
            raise error("unknown-element", f"`{key.name}` is not a state of a component", key.span, hint)
    total = math.fsum(masses.values())
    if abs(total - 1) > 1e-9:
        hint = f"give the other {1 - total:.10g} to `unknown`" if total < 1 else "lower one of them"
        raise error("mass-sum", f"masses must sum to 1, but these sum to {total:.10g}", node.span, hint)
    belief = masses.get("failed", 0.0)
    plausibility = min(belief + masses.get("unknown", 0.0), 1.0)
    return arithmetic.unknown(Trapezoid(belief, belief, plausibility, plausibility))


_FIELDS = {
    "probability": FieldRule("The probability of being failed.", PROBABILITY),
    "reliability": FieldRule("The probability of working.", replace(PROBABILITY, noun="a reliability")),
    "rate": FieldRule("A constant failure rate.", RATE),
    "mttf": FieldRule(
        "The mean time to failure, at a constant rate.", Domain("a mean time to failure", 1, above_low=True)
    ),
    "evidence": FieldRule("Masses on `failed`, `working` and `unknown`.", _evidence),
    "exposure": FieldRule("The time for which it can fail, in place of the mission time.", DURATION),
}

# The field that chooses a law, and how the law is made from its value.
_LAWS: dict[str, Callable[[Any], Law]] = {
    "probability": Fixed,
    "reliability": lambda reliability: Fixed(arithmetic.complement(reliability)),
    "rate": Exponential,
    "mttf": lambda mttf: Exponential(arithmetic.divide(1.0, mttf)),
    "evidence": Believed,
}


def _law(draft: Draft) -> Law:
    given = [name for name in draft.values if name in _LAWS]
    if not given:
        hint = f"give it one of {listing(_LAWS)}, as in `{{ probability = 0.01 }}`"
        raise error(
            "missing-law", f"`{draft.name.name}` does not say how likely it is to fail", draft.name.span, hint
        )
    if len(given) > 1:
        first, second = (draft.written[name].name for name in given[:2])
        message = f"a component has one law, but this has `{first.name}` and `{second.name}`"
        hint = "keep one; for two ways of failing, declare two components and join them with `or`"
        raise error("two-laws", message, second.span, hint, [(first.span, "the first law")])
    return _LAWS[given[0]](draft.values[given[0]])


def _build(scope: Scope, draft: Draft) -> Component:
    law, exposure = _law(draft), draft.values.get("exposure")
    if exposure and isinstance(law, Fixed):
        hint = "remove it, or give a `rate`"
        raise error(
            "idle-field", "`exposure` does nothing to a fixed value", draft.written["exposure"].span, hint
        )
    event = Event(draft.name.name, law.failure(exposure or TIME))
    return Component(**draft.common(), law=law, exposure=exposure, events=(event,))


COMPONENT = Kind(
    "A part that can fail, with one law.", "component pump { rate = 2e-5 per h }", _build, _FIELDS
)
EVENT = replace(
    COMPONENT, meaning="A basic event that is not hardware.", example="event flood { probability = 1e-4 }"
)
