"""One number for a fuzzy one: the centroid and Yager's α-mean, by adaptive quadrature over α."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from .expression import Const, Expr, Unknown
from .numbers import Array, Trapezoid
from .ranges import Tape

Ends = Callable[[Array], tuple[Array, Array]]  # levels -> lower and upper, each (numbers, levels)

_POINTS, _WEIGHTS = leggauss(12)
# The last two Legendre coefficients of the interpolant tell how well a piece is resolved.
_TAIL = legvander(_POINTS, 11)[:, 10:] * _WEIGHTS[:, None] * np.array([10.5, 11.5])
_PIECES_A_ROUND = 4
_NONE = np.empty(0)


class Summary(NamedTuple):
    centroid: Array
    alpha_mean: Array


def first_levels(height: float, jumps: Array = _NONE) -> Array:
    """The levels that `summarise` asks for first, for a caller who can get them in passing."""
    return _levels(_first_pieces(height, jumps))


def _first_pieces(height: float, jumps: Array) -> Array:
    return np.column_stack([np.r_[0.0, jumps], np.r_[jumps, height]])


def summarise(
    ends: Ends, height: float, rounds: int = 30, tolerance: float = 1e-7, jumps: Array = _NONE
) -> Summary:
    """centroid = ∫(U² - L²)/2 dα ÷ ∫(U - L) dα, the value itself if crisp; α-mean = ∫(L + U)/2 dα.

    Pieces end at the levels in `jumps`. Those that resolve worst (kinks, endless tails) are halved,
    at most `rounds` times.
    """
    pieces = _first_pieces(height, jumps)
    lower, upper = ends(_levels(pieces))
    # Squares of 1e-200 would vanish, so each number is measured by its own size.
    size = np.maximum(np.abs(lower), np.abs(upper)).max(axis=1, keepdims=True)
    size = np.where((size > 0) & np.isfinite(size), size, 1.0)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        integrals, errors = _integrate(lower / size, upper / size, pieces)
        for _ in range(rounds):
            total = np.abs(integrals).sum(axis=2, keepdims=True)
            blame = np.nan_to_num(errors / np.maximum(total, 1e-9)).max(axis=(0, 1))
            if blame.sum() <= tolerance:
                break
            worst = np.argsort(-blame, kind="stable")[:_PIECES_A_ROUND]
            worst = worst[blame[worst] >= blame.max() / 10]
            middle = pieces[worst].mean(axis=1)
            halves = np.concatenate([np.c_[pieces[worst, 0], middle], np.c_[middle, pieces[worst, 1]]])
            lower, upper = ends(_levels(halves))
            fresh, fresh_errors = _integrate(lower / size, upper / size, halves)
            pieces = np.concatenate([np.delete(pieces, worst, axis=0), halves])
            integrals = np.concatenate([np.delete(integrals, worst, axis=2), fresh], axis=2)
            errors = np.concatenate([np.delete(errors, worst, axis=2), fresh_errors], axis=2)
        middle, width, moment = integrals.sum(axis=2)
        centroid = np.where(width > 1e-12 * height, moment / width, middle / height)
    return Summary(centroid * size[:, 0], middle * size[:, 0])


def _levels(pieces: Array) -> Array:
    start, end = pieces[:, :1], pieces[:, 1:]
    levels: Array = (start + (end - start) * (_POINTS + 1) / 2).ravel()
    return levels


def _integrate(lower: Array, upper: Array, pieces: Array) -> tuple[Array, Array]:
    """Integrals of the middle, the width and their product, and errors: (3, numbers, pieces)."""
    middle, width = (lower + upper) / 2, upper - lower
    values = np.stack([middle, width, middle * width]).reshape(3, len(lower), len(pieces), -1)
    half = (pieces[:, 1] - pieces[:, 0]) / 2
    return (values * _WEIGHTS).sum(axis=-1) * half, np.abs(values @ _TAIL).sum(axis=-1) * half


def defuzzify(expression: Expr, how: str, time: float = np.nan) -> float:
    """The `centroid` or the `alpha_mean` of one expression."""
    if isinstance(expression, Const):
        return expression.value
    if (
        isinstance(expression, Unknown)
        and isinstance(number := expression.number, Trapezoid)
        and how != "centroid"
    ):
        return number.height * (number.a + number.b + number.c + number.d) / 4
    tape = Tape([expression])

    def ends(levels: Array) -> tuple[Array, Array]:
        low, high = tape.cuts(levels, time).outer
        return low[None], high[None]

    return float(getattr(summarise(ends, expression.height), how)[0])
