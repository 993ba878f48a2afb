"""The report as one HTML file that needs nothing else."""

import re
from importlib.resources import files

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup, escape

from ..analysis.results import Dossier
from .document import (
    Aside,
    Badge,
    Code,
    Document,
    Inline,
    Interval,
    Link,
    Number,
    Quoted,
    Strong,
    Table,
    Text,
    runs,
)
from .sections import compose
from .words import printable

_EXPONENT = re.compile(r"\b[0-9.]{1,20}[eE]-[0-9]+")  # a browser would break the line at its minus


def render(dossier: Dossier) -> str:
    return page(compose(dossier))


def page(document: Document) -> str:
    return environment().get_template("report.html").render(document=document)


def environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(_template),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        text=_text,
        printable=printable,
        kind=lambda block: type(block).__name__.lower(),
        numeric_columns=_numeric_columns,
        natural_width=_natural_width,
    )
    return environment


def _template(name: str) -> str:
    return (files("ftdsl.report") / "templates" / name).read_text(encoding="utf-8")


def _text(text: Text) -> Markup:
    return Markup("".join(map(_inline, runs(text))))


def _inline(run: Inline) -> str:
    plain = run if isinstance(run, str) else run.text
    text = "<br>".join(escape(printable(line)) for line in plain.split("\n"))
    match run:
        case str():
            return text
        case Code():
            whole = _EXPONENT.sub(r"<span>\g<0></span>", text)
            return f'<code dir="ltr">{whole}</code>'
        case Quoted():
            return f'<bdi dir="auto">{text}</bdi>'
        case Strong():
            return f"<strong>{text}</strong>"
        case Aside():
            return f'<small dir="auto">{text}</small>'
        case Badge():
            return f'<span class="badge {run.tone}">{text}</span>'
        case Link():
            return f'<a href="#{escape(run.key)}">{text}</a>'
        case Number():
            return f'<data value="{_datum(run.value)}">{text}</data>'
        case Interval():
            # A line may break between the ends, never inside one.
            ends = "<span>" + text.replace(" to ", "</span> <span>to ") + "</span>"
            return f'<data class="interval" value="{_datum(run.lower)} {_datum(run.upper)}">{ends}</data>'


def _datum(value: float | None) -> str:
    """Without the last digits, in which processors differ."""
    return "" if value is None else f"{value:.10g}"


def _numeric_columns(table: Table) -> list[bool]:
    return [
        any(isinstance(row[column], Number | Interval) for row in table.rows)
        for column in range(len(table.columns))
    ]


def _natural_width(svg: str) -> int:
    """In CSS pixels, so that a picture is neither blown up nor shrunk past reading."""
    width = re.search(r' width="([0-9.]+)(pt)?', svg)
    return round(float(width[1]) * (4 / 3 if width[2] else 1)) if width else 600
