"""What to tell someone whose declaration does not parse. The parser's token names stay in here."""

from __future__ import annotations

from collections.abc import Sequence, Set

from lark import Token

from ..diagnostics import Diagnostic, Span
from .lines import ENDS_VALUE

_STRAY = {
    "&": "write `and`",
    "|": "write `or`",
    "!": "write `not`",
    "~": "write `not`",
    "^": "write `xor` for the gate, or `pow(x, y)` for a power",
    ";": "a declaration or a field ends at the end of its line",
    "'": 'text goes in double quotes: "…"',
    "‘": 'text goes in double quotes: "…"',
    "±": "write a range as `lr(mode, left, right)` or `tri(low, mode, high)`",
    ".": "a name with a `.` in it goes in backticks",
}
_STARTS_VALUE = frozenset({"NAME", "QUOTED_NAME", "NUMBER", "STRING", "BOOLEAN", "NOT", "LPAREN", "LBRACKET"})
_RESERVED = frozenset({"AND", "OR", "XOR", "NOT", "PER", "BOOLEAN"})
_SHAPE = 'a declaration reads `kind name "label" = expression { field = value }`'


def explain(tokens: Sequence[Token], at: int, expected: Set[str]) -> Diagnostic:
    """The error for `tokens[at]`, or for the declaration's end if `at` is past the last token."""
    if comma := _decimal_comma(tokens, at):
        return comma
    before = tokens[at - 1] if at else None
    if at == len(tokens) or tokens[at] == "\n":
        return _error(
            f"expected {_wanted(expected)} after `{before}`", tokens[at - 1].value, _unfinished(expected)
        )
    token = tokens[at]
    span: Span = token.value
    if token.type == "STRAY" or (token.type == "_BAR" and "OR" in expected):
        return _stray(token)
    if span.source.text.startswith(("//", "/*"), span.start) or (token == "/" and before == "/"):
        return _error("`//` does not start a comment", span, "a comment starts with `#`")
    if before is None:
        return _error(f"a declaration cannot start with `{token}`", span, _SHAPE)
    if token.type == "_COLON" and "_EQUALS" in expected:
        return _error("a field takes `=`, not `:`", span, f"write `{before} = …`")
    if token.type == "_EQUALS" and "_COLON" in expected:
        return _error("an entry of a map takes `:`, not `=`", span, f"write `{before}: …`")
    if (
        token.type == "_EQUALS"
        and _inside(tokens, at) == "LBRACE"
        and before.type == "NAME"
        and "OR" in expected
    ):
        return _error(f"a comma is missing before `{before}`", before.value, "put each field on its own line")
    if "QUOTED_NAME" in expected and "NUMBER" not in expected and token.type in {*_RESERVED, "NUMBER"}:
        why = (
            "a name cannot start with a digit" if token.type == "NUMBER" else f"`{token}` is a reserved word"
        )
        return _error(why, span, "to use it as a name, put the name in backticks")
    if before.type in ENDS_VALUE and token.type in _STARTS_VALUE and "_COMMA" in expected:
        return _error(f"a comma is missing before `{token}`", span, f"write `{before},`", "missing-comma")
    if before.type == "NAME" and token.type in ("PER", "PERCENT") and "OR" in expected:
        return _error(
            "a unit cannot follow a name", span, f"put the name in brackets: `({before}) {token} …`"
        )
    if before.type in ENDS_VALUE and token.type in _STARTS_VALUE and "OR" in expected:
        hint = "join inputs with `and` or `or`; a name with a space goes in backticks"
        return _error(f"an operator is missing before `{token}`", span, hint)
    if token.type == "_COMMA" and "OR" in expected:
        return _error("a comma cannot stand here", span, "a list of inputs needs a gate, such as `or(a, b)`")
    return _error(f"expected {_wanted(expected)}, but found `{token}`", span, _unfinished(expected))


def _error(message: str, span: Span, hint: str, code: str = "syntax") -> Diagnostic:
    return Diagnostic("error", code, message, span, hint)


def _wanted(expected: Set[str]) -> str:
    if "LBRACKET" in expected:
        return "a value or a name"
    if "QUOTED_NAME" in expected:
        return "a name"
    if "NAME" in expected and "OR" not in expected:
        return "a unit"
    if "_COLON" in expected:
        return "`:`"
    return "`=`" if expected == {"_EQUALS"} else "the end of the declaration"


def _unfinished(expected: Set[str]) -> str:
    if "LBRACKET" in expected:
        return "complete the expression, or remove what is left over"
    if "NAME" in expected and not {"OR", "QUOTED_NAME"} & set(expected):
        return "a rate reads `per h` or `per 1e6 h`"
    return "a map reads `{ name: value }`" if "_COLON" in expected else _SHAPE


def _inside(tokens: Sequence[Token], at: int) -> str:
    """The innermost bracket that is open at a token."""
    open_ = [""]
    for token in tokens[:at]:
        if token.type in ("LPAREN", "LBRACKET", "LBRACE"):
            open_.append(token.type)
        elif token.type in ("RPAREN", "RBRACKET", "RBRACE") and len(open_) > 1:
            open_.pop()
    return open_[-1]


def _decimal_comma(tokens: Sequence[Token], at: int) -> Diagnostic | None:
    for start in (at - 2, at - 1):
        three = tokens[max(start, 0) : start + 3]
        if [t.type for t in three] == ["NUMBER", "_COMMA", "NUMBER"]:
            whole, _, fraction = three
            if (whole.end_pos or 0) + 1 == fraction.start_pos and three[1] == ",":
                hint = f"write `{whole}.{fraction}`"
                if len(fraction) == 3 and whole != "0":
                    hint += f", or `{whole}{fraction}` if the comma groups thousands"
                span = whole.value.to(fraction.value)
                return _error("a number cannot hold a comma", span, hint, "decimal-comma")
    return None


def _stray(token: Token) -> Diagnostic:
    if token in ('"', "“", "„", "”", "«", "`"):
        what = "name" if token == "`" else "text"
        return _error(
            f"this {what} is never closed", token.value, "close it on the same line", "unclosed-text"
        )
    shown = f"`{token}`" if token.isprintable() else f"the character U+{ord(token):04X}"
    hint = _STRAY.get(token, "remove it; a name that holds it goes in backticks")
    return _error(f"{shown} has no meaning here", token.value, hint)
