"""What identifies a report: the tool, the inputs and the options, and no time or place."""

from pathlib import PureWindowsPath

from ...analysis.results import Dossier
from ...diagnostics import Span
from ...model.model import Model
from ...version import VERSION
from .. import words
from ..document import Code, Facts, Paragraph, Quoted, Section, Text
from .phrases import counted


def file_name(path: str) -> str:
    """Without its folder, which depends on where the command ran."""
    return PureWindowsPath(path).name  # splits at either kind of slash


def place(span: Span) -> str:
    """A table's cell, or else a line."""
    return f"{file_name(span.file)}, {span.cell}" if span.cell else f"{file_name(span.file)}:{span.line}"


def stamp(model: Model) -> Facts:
    facts: list[tuple[str, Text]] = []
    if model.mission_hours is not None:
        facts.append(("Mission", words.duration(model.mission_hours)))
    size = f"{counted(len(model.components), 'component')}, {counted(len(model.gates), 'gate')}"
    return Facts([*facts, ("Model", size), ("Tool", f"ftdsl {VERSION}"), ("Inputs", Code(model.digest[:12]))])


def provenance(dossier: Dossier) -> Section:
    model = dossier.analysis.model
    facts: list[tuple[str, Text]] = [("Tool", f"ftdsl {VERSION}")]
    if model.source:
        facts.append(("Source of the model", Quoted(model.source)))
    if model.sources:
        facts.append(("Files", Code("\n".join(sorted(file_name(source.name) for source in model.sources)))))
    facts.append(("Changed by options", Code("\n".join(model.overrides)) if model.overrides else "nothing"))
    facts.append(("SHA-256 of the inputs", Code(model.digest)))
    why = Paragraph(
        "The hash covers the text of every file and the options, so any change to them changes it."
    )
    return Section("provenance", "About this report", [Facts(facts), why])
