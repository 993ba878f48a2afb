"""Results to files and text, for the command line and for Python alike."""

from __future__ import annotations

import os
from collections.abc import Collection
from pathlib import Path
from typing import Literal

from .. import files, limits
from ..analysis.analyze import prepare
from ..analysis.dossier import compile_dossier, whole_tree
from ..analysis.results import Analysis
from ..diagnostics import error, listing, whole
from ..model.model import Model

DRAWINGS = (".svg", ".png", ".pdf", ".dot")
REPORTS = (".html", ".htm")


def suffix_of(path: Path, known: Collection[str]) -> str:
    if path.suffix.lower() not in known:
        hint = f"end its name with {listing(known)}"
        raise error("unknown-format", f"cannot tell what to write to `{path}`", whole(str(path)), hint)
    return path.suffix.lower()


def write_report(
    model: Model,
    path: str | os.PathLike[str],
    *,
    alphas: int = 11,
    reliability: bool = False,
    spread: float = 0.0,
    max_nodes: int = limits.DIAGRAM_NODES,
    approximate: bool = False,
    method: Literal["exact", "anneal"] = "exact",
    seed: int = 0,
) -> Analysis:
    """Write the report on a model, and return the analysis that it shows."""
    from .html import render

    suffix_of(Path(path), REPORTS)
    dossier = compile_dossier(
        model,
        alphas=alphas,
        reliability=reliability,
        spread=spread,
        max_nodes=max_nodes,
        approximate=approximate,
        method=method,
        seed=seed,
    )
    files.write(Path(path), render(dossier).encode(), [source.name for source in model.sources])
    return dossier.analysis


def draw(
    model: Model,
    path: str | os.PathLike[str],
    *,
    reliability: bool = False,
    spread: float = 0.0,
    max_nodes: int = limits.DIAGRAM_NODES,
) -> list[Path]:
    """Draw the tree, and return the files written: further pages are `tree-2.svg` and so on."""
    from . import drawing

    first = Path(path)
    suffix = suffix_of(first, DRAWINGS)
    pages = drawing.draw(
        whole_tree(prepare(model, spread, max_nodes), 2, reliability), suffix, stem=first.stem
    )
    paths = [first.with_stem(f"{first.stem}-{i + 1}") if i else first for i in range(len(pages))]
    for target, page in zip(paths, pages, strict=True):
        files.write(target, page, [source.name for source in model.sources])
    return paths
