"""`ftdsl check`"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from . import console, options


@click.command("check")
@options.paths
@options.reading
@options.form("table", "json")
@options.max_nodes
def command(paths: tuple[Path, ...], form: str, max_nodes: int, **reading: Any) -> int:
    """Look for mistakes and judge the requirements, for CI.

    Each file is a model of its own. The exit status is 0 if all is well, 1 if a requirement fails
    or cannot be decided, 2 if a model has errors, and 3 if one is past a limit.
    """
    from ..analysis.checking import check_file
    from ..report import checks

    outcomes = [check_file(path, max_nodes, **reading) for path in paths]
    if form == "json":
        console.data(checks.json_text(outcomes))
    else:
        for outcome in outcomes:
            console.remarks(outcome.diagnostics)
            console.show(checks.terminal_text(outcome))
    return max(outcome.status for outcome in outcomes)
