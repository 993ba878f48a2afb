"""Builds a formula's diagram with oxidd, trying variable orders under a growing node budget."""

import contextvars
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from ftdsl.engine.dddmp import export
from ftdsl.engine.diagram import Diagram
from ftdsl.engine.graph import AND, XOR
from ftdsl.engine.modules import Formula
from ftdsl.engine.orders import candidate_orders

T = TypeVar("T")


def _attempt(formula: Formula, literals: Sequence[int], order: Sequence[int], budget: int) -> Diagram | None:
    manager = BDDManager(budget + budget // 4 + 1024, min(max(budget // 8, 1024), 1 << 22), 1)
    manager.add_vars(formula.variables)
    functions: dict[int, BDDFunction] = {}
    tops = [0] * formula.size

    def function(x: int) -> BDDFunction:
        if x not in functions:
            functions[x] = ~functions[x ^ 1]
        return functions[x]

    try:
        for level, variable in enumerate(order):
            functions[2 * variable] = manager.var(level)
            tops[variable] = level
        for node, (kind, inputs, k) in enumerate(formula.gates, formula.variables):
            ordered = sorted(inputs, key=lambda x: -tops[x >> 1])
            tops[node] = tops[ordered[-1] >> 1]
            flip = int(kind == AND and 2 * sum(x in functions for x in inputs) < len(inputs))
            operands = [function(x ^ flip) for x in ordered]
            if kind in (AND, XOR):
                result = operands[0]
                for f in operands[1:]:
                    result = result ^ f if kind == XOR else result | f if flip else result & f
            else:
                at_least = [manager.true()] + [manager.false()] * k
                for i, f in enumerate(operands):
                    for j in range(min(k, i + 1), max(0, k - len(operands) + i), -1):
                        at_least[j] = f.ite(at_least[j - 1], at_least[j])
                result = at_least[k]
            functions[2 * node + flip] = result
        roots = [function(x) for x in literals]
    except DDMemoryError:
        return None
    return export(manager, roots, order)


def _with_stack(variables: int, work: Callable[[], T]) -> T:
    """oxidd recurses once for each variable, on the caller's stack."""
    if variables < 1000:
        return work()
    results: list[T] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    previous = threading.stack_size((16 + variables // 1024) << 20)
    try:
        thread = threading.Thread(target=contextvars.copy_context().run, args=(run,), daemon=True)
        thread.start()
    finally:
        threading.stack_size(previous)
    thread.join()
    if errors:
        raise errors[0]
    return results[0]


def build_diagram(formula: Formula, literals: Sequence[int], max_nodes: int) -> Diagram | None:
    """The diagram with one root for each literal, or None if no order fits in `max_nodes`."""

    def search() -> Diagram | None:
        orders = list(candidate_orders(formula))
        budget = 64 * formula.size
        while True:
            for order in orders:
                diagram = _attempt(formula, literals, order, min(budget, max_nodes))
                if diagram is not None:
                    return diagram
            if budget >= max_nodes:
                return None
            budget *= 4

    return _with_stack(formula.variables, search)
