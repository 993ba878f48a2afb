"""`ftdsl report`"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from . import console, options

if TYPE_CHECKING:
    from ..model.model import Model


@click.command("report")
@options.model
@options.output("The report to write. Default: the model's name with .html, in the current folder.")
@options.alphas
@options.reliability
@options.approximate
@options.spread
@options.design_method
@options.max_nodes
@options.form("table", "json")
def command(model: Model, output: Path | None, form: str, **settings: Any) -> None:
    """Write a report that a review board can read.

    It is one file that needs no network, and the same model always gives the same bytes.

    \b
    Example:
      ftdsl report plant.ft -o plant.html
    """
    from ..report.writing import write_report

    output = output or Path(f"{Path(model.sources[0].name).stem}.html")
    analysis = write_report(model, output, **settings)
    console.written([output], analysis.diagnostics, form == "json")
