"""Any tree without negation: branch and bound over boxes of designs, many boxes to a sweep.

More units never lower the reliability, so a box's top corner bounds every design in it.
"""

from __future__ import annotations

import numpy as np

from ...engine import progress
from ...fuzzy.numbers import Array
from .knapsack import ROUNDING, Found, Knapsack, Patience, Units

_CELLS = 40_000  # boxes times stages in one batch


def solve(problem: Knapsack, start: Units, patience: Patience) -> Found:
    """`start` is a design that meets every condition."""
    best, value = start, problem.value(start)
    batch = max(min(_CELLS // start.size, 200_000_000 // max(problem.cost * start.size, 1)), 4)
    # Depth first, to keep memory small; each entry is lows, highs and bounds.
    stack = [(problem.least[None], problem.most[None], np.zeros(1))]
    work = 0
    while stack and value > 0:
        if patience.over(work):
            bound = min(float(bounds.min()) for _, _, bounds in stack)
            return Found(best, bound if bound < value else problem.value(best))
        low, high, bounds = stack.pop()
        while stack and len(low) < batch // 2:
            low, high, bounds = (
                np.concatenate(pair) for pair in zip((low, high, bounds), stack.pop(), strict=True)
            )
        if len(low) > batch:
            order = np.argsort(bounds, kind="stable")
            stack.append((low[order[batch:]], high[order[batch:]], bounds[order[batch:]]))
            low, high = low[order[:batch]], high[order[:batch]]
        work += low.size * max(problem.cost, 1)
        low, high, losses = _narrow(problem, low, high, value)
        if problem.price is None:
            bounds, corner, solved = losses, high, problem.within_limits(high)
        else:
            bounds, corner = low @ problem.price, low
            solved = problem.within_limits(low) & (problem.loss(low) <= problem.allowed)
        if solved.any() and bounds[solved].min() < value:
            best, value = corner[solved][np.argmin(bounds[solved])], float(bounds[solved].min())
        open_ = ~solved & (low < high).any(axis=1)
        if open_.any():
            stack.append(_halve(problem, low[open_], high[open_], bounds[open_]))
        progress.report(f"searching designs: {sum(len(entry[0]) for entry in stack):,} boxes open")
    return Found(best, problem.value(best))


def _narrow(problem: Knapsack, low: Units, high: Units, value: float) -> tuple[Units, Units, Array]:
    """Drop the counts that cannot be afforded, and those too few to beat `value` whatever the rest get."""
    uses, limits, allowed = problem.uses, problem.limits * (1 + ROUNDING), value * (1 - ROUNDING)
    if problem.price is not None:
        uses, limits, allowed = np.vstack([uses, problem.price]), np.r_[limits, allowed], problem.allowed
    for use, limit in zip(uses, limits, strict=True):
        room = (limit - low @ use)[:, None]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            affordable = np.where(room < 0, -1, np.where(use > 0, np.floor(room / use), np.inf))
        high = np.minimum(high, low + affordable).astype(np.int64)
    low, high = (ends[(low <= high).all(axis=1)] for ends in (low, high))
    losses = problem.loss(high)
    good = losses <= allowed
    low, high, losses = low[good], high[good], losses[good]
    boxes, stages = np.nonzero(low < high)
    trials = high[boxes]
    trials[np.arange(boxes.size), stages] = low[boxes, stages]
    low[boxes, stages] += problem.loss(trials) > allowed
    return low, high, losses


def _halve(problem: Knapsack, low: Units, high: Units, bounds: Array) -> tuple[Units, Units, Array]:
    """Across the stage whose choice moves the most resources."""
    weight = (problem.uses / np.maximum(problem.limits, 1e-100)[:, None]).sum(axis=0)
    if problem.price is not None:
        weight = weight + problem.price / max(float(problem.price @ problem.least), 1e-100)
    at = np.arange(len(low)), np.argmax((high - low) * (weight + 1e-100), axis=1)
    fewer, more = high.copy(), low.copy()
    fewer[at] = (low[at] + high[at]) // 2
    more[at] = fewer[at] + 1
    return np.r_[low, more], np.r_[fewer, high], np.r_[bounds, bounds]
