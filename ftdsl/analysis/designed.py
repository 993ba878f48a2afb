"""The model as its design plans would build it, written to a file."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

from ..diagnostics import Diagnostic, error, listing, whole
from ..engine.plan import HIGH
from ..exchange.converting import convert
from ..exchange.phrases import digits
from ..model.design import Problem
from ..model.model import Model
from .design.results import AllocationPlan, Designs, RedundancyPlan
from .design.system import Crisp

_NOT_THE_LAW = ("consequence", "uses", "best", "feasibility")
_NEARLY_SURE = 1e-3  # below this, a reliability would lose digits that the probability keeps
Fields = dict[str, str]


def improved(model: Model, plan: AllocationPlan) -> list[str]:
    """The components that must become better than they are."""
    crisp = Crisp(model, model.of_kind(Problem)[plan.name])

    def moves(name: str) -> bool:
        if plan.reliabilities[name] != plan.present[name]:
            return True
        # Two reliabilities close to 1 can be one float while their complements differ.
        return plan.probabilities[name] < crisp.amount(model.components[name].probability, HIGH) * (1 - 1e-9)

    return [name for name in plan.reliabilities if moves(name)]


def _changes(model: Model, plan: RedundancyPlan | AllocationPlan) -> dict[str, Fields]:
    """All the fields of each component that the plan changes."""
    components = model.components
    if isinstance(plan, RedundancyPlan):
        return {
            name: {**components[name].fields, "units": str(units)}
            for name, units in plan.units.items()
            if units != components[name].stage.units
        }
    changes = {}
    for name in improved(model, plan):
        failed, working = plan.probabilities[name], plan.reliabilities[name]
        law = {"probability": digits(failed)} if failed < _NEARLY_SURE else {"reliability": digits(working)}
        changes[name] = law | {k: v for k, v in components[name].fields.items() if k in _NOT_THE_LAW}
    return changes


def check_target(path: Path) -> None:
    if path.suffix.lower() != ".ft":
        hint = "end its name with `.ft`; `ftdsl convert` makes the other formats from that"
        raise error("unknown-format", f"cannot write a designed model to `{path}`", whole(str(path)), hint)


def write(designs: Designs, path: Path) -> tuple[Diagnostic, ...]:
    """Plans go together only if each one's top then has the reliability that it promised."""
    assert designs.solved
    check_target(path)
    model = designs.model
    changes = {name: _changes(model, plan) for name, plan in designs.plans.items()}
    for name, plan in designs.plans.items():
        beneath = set(model.beneath([plan.top]))
        for other, theirs in changes.items():
            if clash := [c for c, new in theirs.items() if c in beneath and changes[name].get(c) != new]:
                message = f"{listing([name, other], 'and')} disagree on `{clash[0]}`"
                hint = f"choose the one to write, as in `--plan {name}`"
                raise error("conflicting-plans", message, model.declarations[other].span, hint)
    changed = {
        name: replace(model.components[name], fields=MappingProxyType(fields))
        for own in changes.values()
        for name, fields in own.items()
    }
    # Only the text of the fields is new, and that is all that the `.ft` writer reads.
    return convert(replace(model, declarations=MappingProxyType({**model.declarations, **changed})), path)
