"""The curves of a report, at times that keep a sawtooth true. It goes on without one that a limit stops."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..diagnostics import LimitError
from ..fuzzy.numbers import Array
from .bounds import levels
from .curve import trace
from .evaluator import Compiled, Evaluator
from .integral import instants
from .results import Dossier

_MOST_TOPS, _LEVELS, _STEPS = 8, 3, 80
_MOST_INSTANTS = 250  # more teeth than this cannot be told apart
_JUST_AFTER = 1 + 1e-9


def with_history(dossier: Dossier, evaluator: Evaluator) -> Dossier:
    """For the worst of the tops that depend on time."""
    analysis, model = dossier.analysis, evaluator.model
    if not model.mission_hours:
        return dossier

    def safety(top: str) -> float:
        node = analysis.nodes[top]
        return node.lower[0] if analysis.quantity == "reliability" else -node.upper[0]

    timed = [top for top in model.tops if any(e.probability.timed for e in evaluator.alone(top).tree.events)]
    curves, stopped = {}, {}
    for top in timed if len(timed) <= _MOST_TOPS else sorted(timed, key=safety)[:_MOST_TOPS]:
        try:
            times = _times(evaluator.alone(top), levels(_LEVELS, model.heights[top]), model.mission_hours)
            curves[top] = trace(evaluator, [top], times, _LEVELS)
        except LimitError as limit:
            stopped[top] = limit.diagnostics[0]
    graded = {}
    for name in list(analysis.graded)[:_MOST_TOPS]:
        if any(event.probability.timed for event in evaluator.alone(name).tree.events):
            try:
                grid = levels(_LEVELS, analysis.graded[name].height)
                times = _times(evaluator.alone(name), grid, model.mission_hours)
                graded[name] = trace(evaluator, [], times, _LEVELS, [name])
            except LimitError as limit:
                stopped[name] = limit.diagnostics[0]
    return replace(dossier, timed_tops=tuple(timed), curves=curves, graded_curves=graded, no_curves=stopped)


def _times(compiled: Compiled, alphas: Array, end: float) -> Array:
    """With too many jumps, they stop short of `end`: skipping jumps would draw a false curve."""
    jumps = instants(compiled, alphas, end / _JUST_AFTER**2)
    if jumps.size > _MOST_INSTANTS:  # so many steps of a sample look like a smooth curve
        jumps = instants(compiled, alphas, end / _JUST_AFTER**2, steps=False)
    if jumps.size > _MOST_INSTANTS:
        jumps, end = jumps[: _MOST_INSTANTS - 1], jumps[_MOST_INSTANTS - 1]
    edges = np.r_[0.0, jumps, end]
    # Closer together after each jump, where a repair or an early failure bends the curve most.
    shares = np.array([0.003, 0.01, 0.03, 0.1, 0.5] if jumps.size < 40 else [0.3])
    between = edges[:-1, None] + np.diff(edges)[:, None] * shares
    times = np.r_[np.linspace(0.0, end, _STEPS + 1), edges, jumps * _JUST_AFTER, between.ravel()]
    return np.unique(np.minimum(times, end))
