"""A gate's logic. Inputs are kept sorted, so the order in which they were written leaves no trace."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from .names import natural, written

Operator = Literal["and", "or", "not", "xor", "nand", "nor", "atleast", "atmost"]


@dataclass(frozen=True, slots=True)
class Connective:
    """An operator over failed inputs; `k` is the count of `atleast` and `atmost`."""

    operator: Operator
    inputs: tuple[Formula, ...]
    k: int = 0


Formula = str | bool | Connective  # a node's name, a constant, or logic over further formulas


def connect(operator: Operator, inputs: Iterable[Formula], k: int = 0) -> Connective:
    def key(formula: Formula) -> tuple[bool, tuple[str, str]]:
        return (False, natural(formula)) if isinstance(formula, str) else (True, natural(text(formula)))

    return Connective(operator, tuple(sorted(inputs, key=key)), k)


def references(formula: Formula) -> Iterator[str]:
    """Every name in the formula, once for each time it is written."""
    if isinstance(formula, str):
        yield formula
    elif isinstance(formula, Connective):
        for part in formula.inputs:
            yield from references(part)


def text(formula: Formula, nested: bool = False) -> str:
    """The formula in the language."""
    if isinstance(formula, bool):
        return "true" if formula else "false"
    if isinstance(formula, str):
        return written(formula)
    operator, inputs = formula.operator, formula.inputs
    if operator == "not":
        return f"not {text(inputs[0], True)}"
    if operator in ("and", "or", "xor") and len(inputs) > 1:
        infix = f" {operator} ".join(text(part, True) for part in inputs)
        return f"({infix})" if nested else infix
    count = [str(formula.k)] if operator in ("atleast", "atmost") else []
    return f"{operator}({', '.join([*count, *map(text, inputs)])})"
