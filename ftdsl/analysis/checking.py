"""One file's diagnostics and verdicts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..diagnostics import Diagnostic, LimitError, ModelError, in_order
from ..loading import load
from ..model.model import Model
from .results import RequirementResult


@dataclass(frozen=True)
class Outcome:
    file: str
    model: Model | None  # None if it has errors
    requirements: Mapping[str, RequirementResult]
    diagnostics: tuple[Diagnostic, ...]
    status: int  # the exit status that it earns


def check_file(path: Path, max_nodes: int, **reading: Any) -> Outcome:
    try:
        model = load(path, **reading)
        if not model.requirements:
            return Outcome(str(path), model, {}, model.diagnostics, 0)
        from .evaluator import Evaluator
        from .requirements import judge_all, undecided

        evaluator = Evaluator(model, max_nodes)
        results = judge_all(evaluator)
    except ModelError as problem:
        return Outcome(str(path), None, {}, problem.diagnostics, 3 if isinstance(problem, LimitError) else 2)
    found = in_order([*model.diagnostics, *undecided(evaluator, results)])
    return Outcome(
        str(path), model, results, found, int(not all(result.holds for result in results.values()))
    )
