"""Integrals over time of many functions at once, with an estimate of the error."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import Legendre, legvander

from .numbers import Array

# Lobatto's rule holds a piece's ends, so a quick repair at the start of a long piece is noticed.
POINTS = 9
_ABSCISSAE = np.r_[-1.0, np.sort(Legendre.basis(POINTS - 1).deriv().roots().real), 1.0]
_COEFFICIENTS = np.linalg.inv(legvander(_ABSCISSAE, POINTS - 1))
_WEIGHTS = _COEFFICIENTS[0]  # they sum to 1
_JUST_AFTER = 4e-12  # a piece starts just after its edge, where the function may have jumped
TOLERANCE = 2e-7
_ROUNDS, _MOST_PIECES, _BATCH = 40, 60_000, 2000


class Integral(NamedTuple):
    value: Array
    error: Array
    edges: Array  # of the pieces that it took


def nodes(starts: Array, ends: Array) -> tuple[Array, Array]:
    """Times and weights, with one more axis than the edges."""
    starts, ends = starts[..., None], ends[..., None]
    times = starts + (ends - starts) * ((_ABSCISSAE + 1) / 2)
    earliest = np.minimum(starts * (1 + _JUST_AFTER) + (ends - starts) * 1e-15, ends)
    return np.clip(times, earliest, ends), (ends - starts) * _WEIGHTS


def error_of(values: Array, weights: Array) -> Array:
    """An estimate for each piece, from its values at `nodes`."""
    sizes = np.abs(values @ _COEFFICIENTS.T)
    tail, before = sizes[..., -2:].sum(axis=-1), sizes[..., -4:-2].sum(axis=-1)
    # The rule is exact far past the last coefficient, which helps where they fall quickly.
    decay = np.minimum(8 * tail / np.maximum(before, 1e-300), 1.0)
    return np.asarray(tail * decay**2 * weights.sum(axis=-1))


def integrate(function: Callable[[Array], Array], edges: Array) -> Integral:
    """`function` maps times to values, with time as the last axis. It may jump at `edges`.

    Pieces are halved until the last Legendre coefficients say that every function is resolved.
    """

    def on(starts: Array, ends: Array) -> tuple[Array, Array]:
        sums, errors = [], []
        for i in range(0, starts.size, _BATCH):
            times, weights = nodes(starts[i : i + _BATCH], ends[i : i + _BATCH])
            values = function(times.ravel())
            values = values.reshape(*values.shape[:-1], *times.shape)
            sums.append((values * weights).sum(axis=-1))
            errors.append(error_of(values, weights))
        return np.concatenate(sums, axis=-1), np.concatenate(errors, axis=-1)

    starts, ends = edges[:-1], edges[1:]
    sums, errors = on(starts, ends)
    for _ in range(_ROUNDS):
        share = (errors / np.maximum(np.abs(sums.sum(axis=-1, keepdims=True)), 1e-300)).reshape(
            -1, starts.size
        )
        unresolved = share[share.sum(axis=1) > TOLERANCE]
        if not unresolved.size:
            break
        split = (
            unresolved > np.maximum(TOLERANCE / starts.size, unresolved.max(axis=1, keepdims=True) / 50)
        ).any(axis=0)
        if starts.size + split.sum() > _MOST_PIECES or sums.size > 20_000_000:
            break
        middles = (starts[split] + ends[split]) / 2
        new_starts, new_ends = np.r_[starts[split], middles], np.r_[middles, ends[split]]
        new_sums, new_errors = on(new_starts, new_ends)
        starts, ends = np.r_[starts[~split], new_starts], np.r_[ends[~split], new_ends]
        sums = np.concatenate([sums[..., ~split], new_sums], axis=-1)
        errors = np.concatenate([errors[..., ~split], new_errors], axis=-1)
    return Integral(sums.sum(axis=-1), errors.sum(axis=-1), np.unique(np.r_[starts, ends]))
