"""What `check` found, for people and for programs."""

from __future__ import annotations

from collections.abc import Sequence

from click import style

from ..analysis.checking import Outcome
from . import as_json
from .terminal.analysis import requirements
from .terminal.layout import plural
from .words import printable


def terminal_text(outcome: Outcome) -> str:
    counts = {word: sum(d.severity == word for d in outcome.diagnostics) for word in ("error", "warning")}
    parts = [plural(count, word) for word, count in counts.items() if count]
    if outcome.requirements:
        holding = sum(bool(result.holds) for result in outcome.requirements.values())
        parts.insert(0, f"{holding} of {plural(len(outcome.requirements), 'requirement')} met")
    verdict = style("failed", fg="red", bold=True) if outcome.status else style("ok", fg="green", bold=True)
    summary = f"{printable(outcome.file)}: {verdict}" + (f" ({', '.join(parts)})" if parts else "")
    return "\n".join([*requirements(outcome.requirements), summary]) + "\n"


def json_text(outcomes: Sequence[Outcome]) -> str:
    """With several files, a requirement's key is `file::name`."""
    first, alone = outcomes[0], len(outcomes) == 1
    verdicts = {
        n if alone else f"{o.file}::{n}": result for o in outcomes for n, result in o.requirements.items()
    }
    return as_json.dumps(
        {
            **(as_json.heading(first.model) if alone and first.model else {}),
            "passed": not any(outcome.status for outcome in outcomes),
            "files": [{"file": outcome.file, "passed": not outcome.status} for outcome in outcomes],
            "requirements": as_json.requirements(verdicts),
            "diagnostics": as_json.diagnostics(d for outcome in outcomes for d in outcome.diagnostics),
        }
    )
