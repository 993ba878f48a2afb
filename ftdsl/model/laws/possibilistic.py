"""Laws that say how possible a failure is, not how probable.

In a probability analysis each bounds the probability: at least the necessity, at most the possibility.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...fuzzy.arithmetic import unknown
from ...fuzzy.expression import Expr, Unknown, monotone, signature
from ...fuzzy.intervals import RISING, Interval, Number
from ...fuzzy.numbers import Array, Trapezoid
from ...fuzzy.ranges import Tape
from .fixed import Fixed
from .law import Law

_TIE = 1 + 1e-12  # a lifetime that equals the time on paper is over


@dataclass(frozen=True)
class Possible(Fixed):
    title = "possibility"
    assumption = "A failure of possibility x has no necessity, so its probability lies between 0 and x."

    possibility: float

    @classmethod
    def of(cls, possibility: float) -> Possible:
        return cls(unknown(Trapezoid(0.0, 0.0, possibility, possibility)), possibility)


@dataclass(frozen=True)
class FuzzyLife(Law):
    """The lifetime X is a fuzzy duration. P lies between N(X <= t) and Π(X <= t) at every level."""

    title = "fuzzy lifetime"
    assumption = (
        "A fuzzy lifetime is one unknown duration, not a random one. "
        "Its probability of failure lies between the necessity and the possibility that it is over."
    )

    duration: Expr
    place: Unknown = field(default_factory=lambda: Unknown(Trapezoid(0.0, 0.0, 1.0, 1.0)))

    @cached_property
    def _tape(self) -> Tape:
        return Tape([self.duration])

    def possibilities(self, times: Number) -> tuple[Array, Array]:
        """Π(X <= t) and Π(X > t): the highest levels whose cuts reach down to t, and up past it."""
        distinct, which = np.unique(times, return_inverse=True)
        count, limit = distinct.size, distinct * _TIE

        def reaches(alphas: Array) -> Number:
            low, high = self._tape.cuts(alphas).outer
            return np.r_[low[:count] <= limit, high[count:] > limit]

        # Positive floats sort as their bits do, so halving those finds even a level of 1e-300.
        top = np.full(2 * count, self.duration.height)
        yes, no = np.zeros(2 * count, np.int64), top.view(np.int64).copy()
        yes = np.where(reaches(top), no, yes)
        while (no - yes > 256).any():
            middle = yes + (no - yes) // 2
            hit = reaches(middle.view(np.float64))
            yes, no = np.where(hit, middle, yes), np.where(hit, no, middle)
        levels = yes.view(np.float64)
        # The allowance for a tie must not show as a possibility of its own.
        support = np.array(self._tape.cuts(np.zeros(1)).outer)
        at_edge = (np.abs(support - distinct) <= limit - distinct).ravel()
        levels = np.where(at_edge & (levels < top), 0.0, levels)
        core = np.array(self._tape.cuts(top[:1]).outer)
        levels = np.where(
            (np.abs(core - distinct) <= limit - distinct).ravel() & (levels > top * (1 - 1e-6)), top, levels
        )
        return levels[:count][which].reshape(np.shape(times)), levels[count:][which].reshape(np.shape(times))

    def failure(self, time: Expr) -> Expr:
        def between(place: Number, t: Number) -> Number:
            over, running = self.possibilities(t)
            return (1 - place) * (self.duration.height - running) + place * over

        def rest(place: Number, t: Number) -> Number:
            over, running = self.possibilities(t)
            return (1 - place) * (1 - self.duration.height + running) + place * (1 - over)

        name = f"fuzzy life {signature(self.duration)}"
        working = monotone(
            f"not {name}", rest, [False, False], lambda *_: (Interval(-1.0, 0.0), Interval(-np.inf, 0.0))
        )
        return monotone(name, between, [True, True], lambda *_: (Interval(0.0, 1.0), RISING), working)(
            self.place, time
        )

    def kinks(self, alphas: Array) -> Array:
        return np.ravel(self._tape.cuts(np.array([0.0, self.duration.height])).outer)
