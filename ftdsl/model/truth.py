"""Which nodes cannot fail, found by trying many states at once as the bits of an integer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from operator import and_, or_, xor

from ..fuzzy.expression import Const
from .formula import Connective, Formula
from .model import Model
from .parts import Component, Gate

_MOST_TWO_WAY = 12  # events that occur both negated and not; all their states are tried
_NEGATING = ("not", "nand", "nor", "atmost")


def impossible(model: Model, names: Iterable[str]) -> list[str]:
    """Those of `names` that are proven never to fail. Much negation can hide one."""
    names = list(names)
    all_failed = _evaluate(model, model.beneath(names), lambda name: 1, 1)
    return [name for name in names if not all_failed[name] and _never(model, name)]


def _never(model: Model, top: str) -> bool:
    order = model.beneath([top])
    ways: dict[str, set[bool]] = {name: set() for name in order} | {top: {True}}
    for name in reversed(order):
        if name in model.gates:
            _spread(model.gates[name].formula, ways[name], ways)
    two_way = [name for name in order if name in model.components and len(ways[name]) == 2]
    if len(two_way) > _MOST_TWO_WAY:
        return False
    every = (1 << (1 << len(two_way))) - 1
    # Dividing all ones by 2^(2^i) + 1 leaves alternating runs of 2^i ones: a truth table's column.
    columns = {name: every // ((1 << (1 << i)) + 1) for i, name in enumerate(two_way)}
    return not _evaluate(model, order, lambda name: columns.get(name, every * (True in ways[name])), every)[
        top
    ]


def _spread(formula: Formula, failing: set[bool], ways: dict[str, set[bool]]) -> None:
    if isinstance(formula, str):
        ways[formula] |= failing
    elif isinstance(formula, Connective):
        if formula.operator == "xor":
            failing = {True, False}
        elif formula.operator in _NEGATING:
            failing = {not way for way in failing}
        for part in formula.inputs:
            _spread(part, failing, ways)


def _evaluate(model: Model, order: list[str], states: Callable[[str], int], every: int) -> dict[str, int]:
    bits: dict[str, int] = {}
    for name in order:
        node = model.nodes[name]
        if isinstance(node, Gate):
            bits[name] = _bits(node.formula, bits, every)
        elif isinstance(node, Component):
            known = [e.probability for e in node.events if isinstance(e.probability, Const)]
            never = len(known) == len(node.events) and not any(p.value for p in known)
            bits[name] = 0 if never else every if any(not p.remainder for p in known) else states(name)
        else:
            bits[name] = every * node.state
    return bits


def _bits(formula: Formula, bits: Mapping[str, int], every: int) -> int:
    if not isinstance(formula, Connective):
        return bits[formula] if isinstance(formula, str) else every * formula
    operator, inputs = formula.operator, [_bits(part, bits, every) for part in formula.inputs]
    if operator in ("atleast", "atmost"):
        value = _at_least(formula.k + (operator == "atmost"), inputs, every)
    else:
        value = reduce(and_ if operator in ("and", "nand") else xor if operator == "xor" else or_, inputs)
    return every ^ value if operator in _NEGATING else value


def _at_least(k: int, inputs: list[int], every: int) -> int:
    k -= inputs.count(every)
    varying = [value for value in inputs if 0 < value < every]
    if not 0 < k <= len(varying):
        return every * (k <= 0)
    reached = [every] + [0] * k
    for value in varying:
        for count in range(k, 0, -1):
            reached[count] |= reached[count - 1] & value
    return reached[k]
