"""Stages in series: -ln R is a sum, so an integer programme proves the optimum.

Each unit that a stage gives up from its most costs more than the one before, for parallel,
k-out-of-n and standby stages alike. So the units given up are free 0/1 choices: a knapsack.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from ...fuzzy.numbers import Array
from .knapsack import ROUNDING, Found, Knapsack, Patience, Units

_SCALE = 1e5  # the objective's size, so that HiGHS's absolute gap of 1e-6 is a relative 1e-11
_ROUNDS = 40


def solve(problem: Knapsack, start: Units, patience: Patience) -> Found:
    """`start` is a design that meets every condition."""
    assert problem.losses is not None
    stages = np.repeat(np.arange(start.size), problem.most - problem.least)
    kept = np.concatenate(
        [np.arange(least, most) for least, most in zip(problem.least, problem.most, strict=True)]
    )
    losses = np.maximum(problem.losses[stages, kept] - problem.losses[stages, kept + 1], 0.0)
    floor = float(problem.loss(problem.most[None])[0])
    # Rows say `row · given_up >= need`; each is scaled up, as the solver's tolerance is absolute.
    rows = [problem.uses[i, stages] for i in range(problem.limits.size)]
    needs = list(problem.uses @ problem.most - problem.limits * (1 + ROUNDING))
    sizes = list(problem.limits)
    if problem.price is not None:
        rows, needs, sizes = [*rows, -losses], [*needs, floor - problem.allowed], [*sizes, problem.allowed]
    scales = 1e6 / np.array([size or 1.0 for size in sizes])

    best, margin = start, 0.0
    for _ in range(_ROUNDS):
        value = problem.value(best)
        if not value or not stages.size:
            return Found(best, value)
        if problem.price is None:
            costs, offset, useful = losses, floor, losses <= value - floor + value * ROUNDING
        else:
            costs, offset, useful = (
                -problem.price[stages],
                float(problem.most @ problem.price),
                losses <= problem.allowed,
            )
        matrix = np.array(rows).reshape(-1, stages.size)[:, useful] * scales[:, None]
        wanted = np.array(needs) * scales + margin
        given_up, bound, proven = _run(costs[useful] * _SCALE / value, matrix, wanted, patience)
        if given_up is not None:
            design = problem.most - np.bincount(stages[useful][given_up], minlength=start.size)
            if not problem.within_limits(design) or problem.loss(design[None])[0] > problem.allowed:
                margin = 10 * margin or 2e-6  # it was let through by the solver's tolerance
                continue
            best = design if problem.value(design) < value else best
        reached = problem.value(best)
        if not proven:
            least = floor if problem.price is None else float(problem.least @ problem.price)
            return Found(best, min(max(offset + bound * value / _SCALE, least), np.nextafter(reached, 0)))
        if reached > value / 100:  # else the scale was too coarse to tell the best designs apart
            return Found(best, reached)
    return Found(best, None)


def _run(costs: Array, matrix: Array, wanted: Array, patience: Patience) -> tuple[Array | None, float, bool]:
    """The choices, a bound on the objective, and whether the search was completed."""
    if not costs.size:
        return None, 0.0, True
    options: dict[str, float] = {"mip_rel_gap": 0.0}
    if patience.seconds is not None:
        options["time_limit"] = max(patience.seconds, 1e-3)
    if patience.work is not None:
        options["node_limit"] = int(patience.work / 1e5) + 1
    result = milp(
        costs,
        constraints=[LinearConstraint(matrix, lb=wanted)] if wanted.size else [],
        integrality=np.ones(costs.size),
        bounds=Bounds(0, 1),
        options=options,
    )
    bound = result.get("mip_dual_bound")
    return (
        None if result.x is None else result.x > 0.5,
        -np.inf if bound is None else bound,
        result.status == 0,
    )
