"""Many integrals over [0, 1] at once, each with pieces of its own."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import Legendre, legvander

from .numbers import Array
from .search import Columns

_ABSCISSAE = np.r_[-1.0, np.sort(Legendre.basis(10).deriv().roots().real), 1.0]
_COEFFICIENTS = np.linalg.inv(legvander(_ABSCISSAE, 10))
NEAR_ZERO = 1e-40  # stands in for 0, where an integrand may have no value
_TOLERANCE, _ROUNDS = 2e-8, 70


class Rule(NamedTuple):
    """Points and weights, one row for each piece, with the integral that each piece belongs to."""

    owners: Columns
    points: Array
    weights: Array

    def sums(self, values: Array, count: int) -> Array:
        """`values` has a last axis with one entry for each point."""
        pieces = (values.reshape(-1, *self.points.shape) * self.weights).sum(axis=-1)
        return np.array([np.bincount(self.owners, row, count) for row in pieces], float).reshape(
            *values.shape[:-1], count
        )


def _rule(owners: Columns, starts: Array, ends: Array) -> Rule:
    width = (ends - starts)[:, None]
    return Rule(
        owners,
        np.maximum(starts[:, None] + width * (_ABSCISSAE + 1) / 2, NEAR_ZERO),
        width * _COEFFICIENTS[0],
    )


def adapt(function: Callable[[Columns, Array], Array], count: int, pieces: int = 2) -> tuple[Rule, Array]:
    """A rule that resolves each integrand, and the integrals: `function` gives (functions, points).

    Lobatto's points include the ends, so a steep rise anywhere is noticed. A peak narrower than
    the points' spacing is not, unless there are enough `pieces` to start with.
    """
    owners, starts = np.repeat(np.arange(count), pieces), np.tile(np.arange(pieces) / pieces, count)
    ends = starts + 1 / pieces
    kept: list[Rule] = []
    settled: Array | float = 0.0
    for round_ in range(_ROUNDS):
        rule = _rule(owners, starts, ends)
        values = function(np.repeat(owners, _ABSCISSAE.size), rule.points.ravel())
        shaped = values.reshape(len(values), *rule.points.shape)
        total = np.abs(settled + rule.sums(values, count))
        error = np.abs(shaped @ _COEFFICIENTS[-2:].T).sum(axis=-1) * (ends - starts)
        split = (
            (error > _TOLERANCE * total[:, owners]).any(axis=0) & (ends > NEAR_ZERO) & (round_ + 1 < _ROUNDS)
        )
        kept.append(Rule(*(part[~split] for part in rule)))
        settled = (
            settled + kept[-1].sums(shaped[:, ~split].reshape(len(values), -1), count)
            if (~split).any()
            else settled
        )
        if not split.any():
            break
        owners, starts, ends = owners[split], starts[split], ends[split]
        # Toward 0 the pieces shrink faster: that is where a scale factor vanishes.
        middles = np.where(starts == 0, ends / 6, (starts + ends) / 2)
        owners, starts, ends = np.r_[owners, owners], np.r_[starts, middles], np.r_[middles, ends]
    return Rule(*(np.concatenate(part) for part in zip(*kept, strict=True))), np.asarray(settled)
