"""A model as readable text in the language."""

from __future__ import annotations

from collections.abc import Mapping

from ..diagnostics import Diagnostic, Source
from ..language import syntax as s
from ..language.printer import function_name, quoted, render
from ..model.model import Model
from ..model.names import natural, written
from ..model.parts import Declared
from .phrases import call, digits

WIDTH = 100
_INDENT = "  "


def parsed(value: str) -> s.Expression:
    """A checked declaration holds its values as text."""
    from ..language.parser import parse_value

    return parse_value(Source("a value", value))


def one_line(declared: Declared) -> str:
    """The declaration without its label and remarks."""
    value = f" = {declared.expression}" if declared.expression else ""
    return f"{declared.kind} {written(declared.name)}{value}{_braces(declared.fields)}"


def block(declared: Declared, width: float = WIDTH) -> str:
    label = f" {quoted(declared.label)}" if declared.label else ""
    head = f"{declared.kind} {written(declared.name)}{label}"
    if declared.expression:
        head += f" = {_fitted(declared.expression, len(head) + 3, '', width)}"
    ordered = dict(sorted(declared.fields.items(), key=lambda field: _rank(declared.kind, field[0])))
    return _with_fields(head, {**ordered, **_remarks(declared)}, width)


def write(model: Model, found: list[Diagnostic]) -> str:
    fields = {}
    if (hours := model.mission_hours) is not None:
        fields["mission"] = (
            f"{digits(hours / 8760)} yr" if hours and not hours % 8760 else f"{digits(hours)} h"
        )
    if model.tops != usual_tops(model):
        tops = ", ".join(map(written, model.tops))
        fields["top"] = f"[{tops}]" if len(model.tops) > 1 else tops
    sections = {"model": [_with_fields(f"model {quoted(model.name)}", fields | _remarks(model), 0)]}
    sections |= {"param": [], "house": [], "gate": [block(model.gates[name]) for name in downward(model)]}
    sections["component"] = []
    for declared in model.declarations.values():
        if declared.kind != "gate":
            sections.setdefault(declared.kind, []).append(block(declared))
    return "\n".join("\n".join(lines) + "\n" for lines in sections.values() if lines)


def usual_tops(model: Model) -> tuple[str, ...]:
    """The tops that a file gets without naming any."""
    inputs = {name for gate in model.gates.values() for name in gate.inputs}
    return tuple(
        sorted((name for name in model.gates or model.components if name not in inputs), key=natural)
    )


def downward(model: Model) -> list[str]:
    """The gates as one reads a tree: each top, then what is beneath it."""
    done: dict[str, None] = {}
    stack = [*model.tops, *usual_tops(model)][::-1]
    while stack:
        if (name := stack.pop()) in model.gates and name not in done:
            done[name] = None
            stack += model.gates[name].inputs[::-1]
    return list(done)


def _rank(kind: str, field: str) -> int:
    from ..language.kinds import KINDS

    return list(KINDS[kind].fields).index(field)


def _remarks(owner: Declared | Model) -> dict[str, str]:
    return {key: quoted(value) for key, value in (("note", owner.note), ("source", owner.source)) if value}


def _braces(fields: Mapping[str, str]) -> str:
    return f" {{ {', '.join(f'{name} = {value}' for name, value in fields.items())} }}" if fields else ""


def _with_fields(head: str, fields: Mapping[str, str], width: float) -> str:
    if not fields or len(head.rpartition("\n")[2] + _braces(fields)) <= width:
        return head + _braces(fields)
    lines = [
        f"{_INDENT}{key} = {_fitted(value, len(key) + 5, _INDENT, WIDTH)}\n" for key, value in fields.items()
    ]
    return f"{head} {{\n{''.join(lines)}}}"


def _fitted(value: str, column: int, indent: str, width: float) -> str:
    return value if column + len(value) <= width else _broken(parsed(value), column, indent)


def _broken(node: s.Expression, column: int, indent: str) -> str:
    """A list that is too long gets a line for each item, so that a change to one is one line of a diff."""
    node = s.bare(node)
    if column + len(text := render(node)) <= WIDTH:
        return text
    if isinstance(node, s.Chain) and node.operators[0] in ("and", "or", "xor"):
        node = call(node.span, node.operators[0], *node.operands)
    inner = indent + _INDENT
    if (
        isinstance(node, s.Prefix)
        and isinstance(s.bare(node.operand), s.Chain | s.Call)
        and node.operator == "not"
    ):
        operand = _broken(node.operand, column + 4, indent)
        return f"not {operand}" if "\n" in operand else text
    if isinstance(node, s.Call) and node.arguments and not node.options:
        opening, items, closing = f"{function_name(node)}(", node.arguments, ")"
    elif isinstance(node, s.List):
        opening, items, closing = "[", node.items, "]"
    else:
        return text
    lines = [f"{inner}{_broken(item, len(inner) + 1, inner)},\n" for item in items]
    return f"{opening}\n{''.join(lines)}{indent}{closing}"
