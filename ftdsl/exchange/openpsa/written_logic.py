"""A gate's formula as Open-PSA, within the narrower forms that SCRAM accepts.

There, `xor` has two inputs, a vote is neither an `and` nor an `or`, and no list repeats an input.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

from ...diagnostics import error
from ...model.formula import Connective, Formula
from ...model.parts import Gate
from .elements import Element, element

_MOST_REPEATED = 10  # each input that a vote repeats doubles its formula


def accepted(gate: Gate) -> Formula:
    """The same logic; equal to the gate's own formula if that needed no change."""

    def rewrite(formula: Formula) -> Formula:
        if not isinstance(formula, Connective):
            return formula
        operator, inputs = formula.operator, [rewrite(part) for part in formula.inputs]
        if operator in ("and", "or"):
            return _joined(operator == "and", inputs)
        if operator in ("nand", "nor"):
            inner = _joined(operator == "nand", inputs)
            whole = isinstance(inner, Connective) and list(inner.inputs) == inputs
            return Connective(operator, tuple(inputs)) if whole else _negated(inner)
        if operator == "not":
            return _negated(inputs[0])
        counts = Counter(part for part in inputs if not isinstance(part, bool))
        certain = inputs.count(True)
        if operator == "xor":
            parity = _parity([part for part, count in counts.items() if count % 2])
            return _negated(parity) if certain % 2 else parity
        repeated = [(part, count) for part, count in counts.items() if count > 1]
        if len(repeated) > _MOST_REPEATED:
            message = f"a vote in `{gate.name}` repeats more than {_MOST_REPEATED} of its inputs"
            raise error("cannot-export", message, gate.span, "Open-PSA tools take each input once")
        once = [part for part, count in counts.items() if count == 1]
        vote = _vote(formula.k - certain + (operator == "atmost"), repeated, once)
        return _negated(vote) if operator == "atmost" else vote

    return rewrite(gate.formula)


def _negated(formula: Formula) -> Formula:
    if isinstance(formula, Connective) and formula.operator == "not":
        return formula.inputs[0]
    return not formula if isinstance(formula, bool) else Connective("not", (formula,))


def _joined(every: bool, inputs: Sequence[Formula]) -> Formula:
    if (not every) in inputs:
        return not every
    kept = tuple(dict.fromkeys(part for part in inputs if part is not every))
    return Connective("and" if every else "or", kept) if len(kept) > 1 else kept[0] if kept else every


def _parity(inputs: Sequence[Formula]) -> Formula:
    if len(inputs) < 2:
        return inputs[0] if inputs else False
    half = len(inputs) // 2
    return Connective("xor", (_parity(inputs[:half]), _parity(inputs[half:])))


def _vote(k: int, repeated: Sequence[tuple[Formula, int]], once: Sequence[Formula]) -> Formula:
    if k <= 0:
        return True
    if repeated:
        (part, count), *others = repeated
        return _joined(False, [_joined(True, [part, _vote(k - count, others, once)]), _vote(k, others, once)])
    if k > len(once):
        return False
    return _joined(k > 1, once) if k in (1, len(once)) else Connective("atleast", tuple(once), k)


def as_element(formula: Formula, reference: Callable[[str], Element]) -> Element:
    if isinstance(formula, bool):
        return element("constant", value=str(formula).lower())
    if isinstance(formula, str):
        return reference(formula)
    inputs = [as_element(part, reference) for part in formula.inputs]
    return element(formula.operator, *inputs, **({"min": str(formula.k)} if formula.k else {}))
