"""The best corner of a box, for a function that is not unate: sign proofs, then branch and bound."""

import numpy as np
from numpy.typing import NDArray

from ftdsl.engine.diagram import Diagram
from ftdsl.engine.plan import FAILED, HIGH, LOW, WORKING, Array
from ftdsl.engine.sweeps import greatest, slope_bounds

Choices = NDArray[np.int8]  # for each variable and column: -1 the low end, 1 the high end, 0 open

TOLERANCE = 1e-9
WORK = 40_000_000


def narrowed(ends: Array, choices: Choices) -> Array:
    low = np.where(choices[:, None] > 0, ends[:, HIGH], ends[:, LOW])
    high = np.where(choices[:, None] < 0, ends[:, LOW], ends[:, HIGH])
    return np.stack([low, high], axis=1)


def best_corner(diagram: Diagram, ends: Array, payoff: Array, choices: Choices) -> tuple[Array, Array]:
    """For each column a bound on the greatest payoff, and the best one found. Equal if it is proven."""
    columns = payoff.shape[1]
    widths = np.maximum(
        ends[:, HIGH, FAILED] - ends[:, LOW, FAILED], ends[:, LOW, WORKING] - ends[:, HIGH, WORKING]
    )
    choices = np.where(widths > 0, choices, np.int8(1))
    best = np.full(columns, -np.inf)
    owner = np.arange(columns)
    bounds = np.full(columns, np.inf)
    allowance = max(3 * columns, WORK // (len(diagram) + 8 * len(ends)))
    while len(owner) and allowance >= len(owner):
        allowance -= len(owner) + 8
        box = narrowed(ends[..., owner], choices)
        bounds, slopes = slope_bounds(diagram, box, payoff[:, owner])
        guess = np.where(slopes.sum(axis=1) >= 0, np.int8(1), np.int8(-1))
        np.maximum.at(best, owner, greatest(diagram, narrowed(box, guess), payoff[:, owner])[0])
        doubt = np.where(choices == 0, np.minimum(-slopes[:, LOW], slopes[:, HIGH]), 0.0)
        proven = (choices == 0) & (doubt <= 0)
        choices = np.where(proven, guess, choices)
        alive = (bounds - best[owner] > TOLERANCE * np.abs(best[owner])) & (choices == 0).any(axis=0)
        split = np.flatnonzero(alive & ~proven.any(axis=0))
        variable = np.where(choices == 0, doubt * widths[:, owner], -1.0)[:, split].argmax(axis=0)
        choices[variable, split] = -1
        others = choices[:, split]
        choices[variable, split] = 1
        choices = np.concatenate([choices[:, alive], others], axis=1)
        owner = np.concatenate([owner[alive], owner[split]])
        bounds = np.concatenate([bounds[alive], bounds[split]])
    outer = best.copy()
    np.maximum.at(outer, owner, bounds)
    return outer, best
