"""Stages in series: -ln R is a sum, so an integer programme proves the optimum.

Each unit that a stage gives up from its most costs more than the one before, for parallel,
k-out-of-n and standby stages alike. So the units given up are free 0/1 choices: a knapsack.

The solver works to a tolerance, so it gets slightly wider limits, which lose no design. Its answer
is checked here, and one that breaks a true limit is cut off before it is asked again.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ...fuzzy.numbers import Array
from .knapsack import ROUNDING, Found, Knapsack, Patience, Units

_OBJECTIVE = 1e5  # its size, so that HiGHS's absolute gap of 1e-6 is a relative 1e-11
_ROW = 1e4  # a limit's size, so that HiGHS's tolerance of 1e-6 lies well inside `_WIDER`
_WIDER = 1e-9
_AGREED = 1e-6  # a design this close to the bound is optimal: HiGHS takes so small a fraction for 0
_CUTS = 30


class _Choices(NamedTuple):
    """One entry for each unit that may be given up."""

    stages: Units
    losses: Array
    most: Units  # of each stage, with nothing given up


def solve(problem: Knapsack, start: Units, patience: Patience) -> Found:
    """`start` is a design that meets every condition."""
    best = start
    while True:
        value = problem.value(best)
        best, bound = _improve(problem, best, patience)
        reached = problem.value(best)
        # After a large gain, the scale was too coarse to tell the best designs apart.
        if reached >= value / 100 or patience.over(0):
            proven = reached >= value / 100 and bound >= reached * (1 - _AGREED)
            return Found(best, reached if proven else max(min(bound, reached) - value * _AGREED, 0.0))


def _choices(problem: Knapsack, value: float) -> _Choices:
    """Leaves out what no design as good as `value` holds, which keeps all coefficients within scale."""
    assert problem.losses is not None
    ceiling, priced = value, problem
    if problem.price is not None:
        ceiling = problem.allowed
        priced = replace(
            problem, uses=np.vstack([problem.uses, problem.price]), limits=np.r_[problem.limits, value]
        )
    most = priced.affordable(problem.least)
    spare = ceiling * (1 + _WIDER) - problem.loss(most[None])[0]
    counts = np.arange(problem.losses.shape[1])
    stages, kept = np.nonzero(
        (problem.least[:, None] <= counts)
        & (counts < most[:, None])
        & (problem.losses - problem.losses[np.arange(most.size), most, None] <= spare)
    )
    losses = np.maximum(problem.losses[stages, kept] - problem.losses[stages, kept + 1], 0.0)
    return _Choices(stages, losses, most)


def _conditions(problem: Knapsack, choices: _Choices, wider: float) -> list[LinearConstraint]:
    stages, losses, most = choices
    conditions = [
        LinearConstraint(use[stages] / limit * _ROW, lb=(use @ most / limit - 1 - wider) * _ROW)
        for use, limit in zip(problem.uses, map(_on_grid, problem.uses, problem.limits), strict=True)
        if use @ most > limit > 0
    ]
    if 0 < problem.allowed < np.inf:
        spare = 1 + wider - problem.loss(most[None])[0] / problem.allowed
        conditions.append(LinearConstraint(losses / problem.allowed * _ROW, ub=spare * _ROW))
    # Where a reliability underflows, a later unit seems cheaper to give up: hold that stage to its order.
    alike = stages[:-1] == stages[1:]
    bent = stages[:-1][alike & (losses[:-1] < losses[1:])]
    if (first := np.flatnonzero(alike & np.isin(stages[:-1], bent))).size:
        each = sparse.identity(stages.size, format="csr")
        conditions.append(LinearConstraint(each[first] - each[first + 1], ub=0))
    return conditions


def _on_grid(use: Array, limit: float) -> float:
    """Where all uses are multiples of one step, so is the most that a design can take."""
    for scale in (1, 1e3, 1e6):
        steps = np.round(np.minimum(use, 1e15) * scale)
        if 0 < steps.max() < 1e15 and np.allclose(steps / scale, use, rtol=ROUNDING / 10, atol=0):
            step = float(np.gcd.reduce(steps.astype(np.int64))) / scale
            return min(limit, float(limit * (1 + 2 * ROUNDING) // step * step))
    return limit


def _improve(problem: Knapsack, best: Units, patience: Patience) -> tuple[Units, float]:
    """A design at least as good, and a value that none can beat."""
    value = problem.value(best)
    stages, losses, most = choices = _choices(problem, value)
    if not value or not stages.size:
        return best, value
    costs = losses if problem.price is None else -problem.price[stages]
    offset = problem.value(most)
    bound = offset if problem.price is None else problem.value(problem.least)
    conditions, cuts = _conditions(problem, choices, _WIDER), list[LinearConstraint]()
    for attempt in range(_CUTS + 1):
        if attempt == _CUTS:  # too many designs lie just over a limit: narrow it, which proves nothing
            conditions = _conditions(problem, choices, -1e-5)
        given_up, lowest = _run(costs / value * _OBJECTIVE, conditions + cuts, patience)
        if attempt < _CUTS:
            bound = max(bound, offset + lowest / _OBJECTIVE * value)
        if given_up is None:
            break
        design = most - np.bincount(stages[given_up], minlength=most.size)
        if not problem.within_limits(design):  # some stage must give up one more
            cuts.append(LinearConstraint(1.0 * _edge(stages, most - design, 0), lb=1))
            cuts.append(LinearConstraint(1.0 * ~given_up, lb=1))
        elif problem.loss(design[None])[0] > problem.allowed:  # some stage must keep one more
            last = _edge(stages, most - design, 1)
            cuts.append(LinearConstraint(1.0 * last, ub=last.sum() - 1))
        else:
            return design if problem.value(design) < value else best, bound
    return best, bound


def _edge(stages: Units, given_up: Units, back: int) -> NDArray[np.bool_]:
    """Marks the next unit that each stage would give up, or with `back` = 1 the last that it did."""
    turn = np.searchsorted(stages, stages, side="right") - 1 - np.arange(stages.size)
    return np.asarray(turn == given_up[stages] - back)


def _run(
    costs: Array, conditions: list[LinearConstraint], patience: Patience
) -> tuple[NDArray[np.bool_] | None, float]:
    """The choices, and a bound on the objective."""
    if patience.over(0):
        return None, -np.inf
    # Presolving would add its own tolerances, and is slow to heed the time limit.
    options: dict[str, float] = {"mip_rel_gap": 0.0, "presolve": False}
    if patience.seconds is not None:
        options["time_limit"] = max(patience.seconds, 1e-3)
    if patience.work is not None:
        options["node_limit"] = int(patience.work / 1e5) + 1
    with _silenced():
        result = milp(
            costs,
            constraints=conditions,
            integrality=np.ones(costs.size),
            bounds=Bounds(0, 1),
            options=options,
        )
    if result.x is None:
        return None, -np.inf
    return result.x > 0.5, float(result.mip_dual_bound)


@contextmanager
def _silenced() -> Iterator[None]:
    """HiGHS prints some notes from C whatever its options say, and stdout is for results."""
    try:
        saved = os.dup(1)
    except OSError:  # there is no stdout
        yield
        return
    nowhere = os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 1)
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
        os.close(nowhere)
