"""Warns of a requirement that is judged when its tested components are well below their peak."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..fuzzy.expression import TIME, Const, Expr
from ..fuzzy.ranges import cuts
from ..model.graded import Graded
from ..model.laws.imperfect_test import ImperfectTest
from ..model.laws.periodic import Periodic
from ..model.laws.schedule import wait
from ..model.model import Model
from ..model.names import written
from ..model.parts import Component, Requirement
from .scope import Scope

_NEAR_PEAK = 0.9  # of the longest wait; monthly tests and a year's mission need not meet exactly


def warn(scope: Scope, model: Model) -> None:
    if not any(component.law.tested for component in model.components.values()):
        return  # spares a walk over the tree for each requirement
    mission = model.mission_hours or 0.0
    waits = cache(_waits)  # components share their schedules
    for requirement in filter(_limits_an_instant, model.requirements.values()):
        subject = model.declarations[requirement.node]
        early = []
        for name in model.beneath(subject.members if isinstance(subject, Graded) else [subject.name]):
            part = model.declarations[name]
            if not isinstance(part, Component) or part.exposure:
                continue
            if isinstance(law := part.law, Periodic | ImperfectTest):
                last, longest = waits(law.test_interval, law.first_test, mission, requirement.alpha)
                if last < _NEAR_PEAK * longest:
                    early.append((last / longest, name, last, longest))
        if not early:
            continue
        _, name, last, longest = min(early)
        more = f" (and {len(early) - 1:,} more are short of their peak)" if early[1:] else ""
        message = (
            f"`{requirement.name}` is judged only at the mission's end, when `{name}` was tested "
            f"{_duration(last)} ago; earlier it goes untested for {_duration(longest)}{more}"
        )
        mean = "" if isinstance(subject, Graded) else f"limit `average({written(subject.name)})`, or "
        hint = (
            f"{mean}end the mission at a test to judge the peak; "
            "if the last instant is meant, give the requirement `at_end = true`"
        )
        related = [(model.declarations[name].span, "tested periodically")]
        scope.report("warning", "off-peak-requirement", message, requirement.span, hint, related)


def _limits_an_instant(requirement: Requirement) -> bool:
    """Whether it is an upper limit on failure, which a low instant makes easier to meet."""
    if requirement.quantity == "average" or requirement.fields.get("at_end", "").strip("()") == "true":
        return False
    return requirement.comparison.startswith("<") == (requirement.quantity == "probability")


def _waits(interval: Expr, first: Expr | None, mission: float, alpha: float) -> tuple[float, float]:
    """The longest that the last test may lie back at the end, and a wait that the mission surely holds."""

    def ends(value: Expr) -> tuple[float, float]:
        if isinstance(value, Const):
            return value.value, value.value
        low, high = cuts(value, np.array([min(alpha, value.height)]), mission).outer
        return float(low[0]), float(high[0])

    period, (earliest, latest) = ends(interval)[0], ends(first or interval)
    last = ends(wait(TIME if interval.timed else Const(mission), interval, first))[1]
    return last, max(min(earliest, mission), min(period, mission - latest))


def _duration(hours: float) -> str:
    return f"{hours / 8760:.3g} yr" if hours >= 8760 else f"{hours:.4g} h"
