"""A scale fuzzy random lifetime (Mozafari, Khanjari Sadegh, Akbari and Hesamian 2022)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ...fuzzy import intervals as iv
from ...fuzzy import turning
from ...fuzzy.arithmetic import clip, complement
from ...fuzzy.expression import TIME, Expr, Operation, Unknown, signature
from ...fuzzy.intervals import Interval
from ...fuzzy.numbers import Array, Trapezoid
from ...fuzzy.pointwise import NEAR_ZERO, adapt
from ...fuzzy.ranges import Tape
from ...fuzzy.search import Columns
from .law import Lifetime

Spread = tuple[float, float]  # the ends of a uniform distribution


def optimism() -> Unknown:
    """2β - 1 for the β-pessimistic value. Its α-cut is that of β from α/2 to 1 - α/2."""
    return Unknown(Trapezoid(-1.0, 0.0, 0.0, 1.0))


@dataclass(frozen=True)
class Scaled(Lifetime):
    """The lifetime T·(1 + w·U), with w the optimism and U uniform: `left` where w < 0, else `right`."""

    title = "scale fuzzy random lifetime"
    assumption = (
        "A scaled lifetime is a random lifetime times a triangle around 1, "
        "whose spreads are uniform and independent of it. It is not repaired."
    )

    base: Lifetime
    left: Spread
    right: Spread
    optimism: Unknown = field(default_factory=optimism)

    def failure(self, time: Expr) -> Expr:
        return clip(self._mean(lambda t, factor: self.base.failure(t / factor), time, True), 0.0, 1.0)

    def density(self, time: Expr) -> Expr:
        return self._over_optimism(self._density, time)

    def hazard(self, time: Expr) -> Expr:
        return self._over_optimism(lambda t: self._density(t) / self.survival(t), time)

    def _density(self, time: Expr) -> Expr:
        return self._mean(lambda t, factor: self.base.density(t / factor) / factor, time, False)

    def _over_optimism(self, formula: Callable[[Expr], Expr], time: Expr) -> Expr:
        """With a crisp base law, the range is that of one curve: far quicker to trace than to bound."""
        tape, guide = Tape([formula(TIME)]), Tape([self.failure(TIME)])
        if len(tape.unknowns) > 1:
            return formula(time)

        def at(tape: Tape, w: Array, t: Array) -> Array:
            point = w[None]
            values: Array = tape.enclose(Interval(point, point), Interval(t, t))[tape.outputs[0]].low
            return values

        def image(w: Interval, t: Interval) -> Interval:
            if not np.array_equal(*t):
                return iv.RISING
            return turning.extremes(partial(at, tape), partial(at, guide), w, t.low)

        return Operation("traced", image, lambda w, t: (iv.ANYTHING, iv.ANYTHING))(self.optimism, time)

    def _mean(self, formula: Callable[[Expr, Expr], Expr], time: Expr, probability: bool) -> Expr:
        holes = optimism(), optimism()
        mean = _Mean(self, formula(*holes), *holes, probability)
        return mean.operation(self.optimism, time, *mean.others)


class _Mean:
    """The mean of an expression over the random factor: an operation of (optimism, time, other unknowns)."""

    def __init__(self, law: Scaled, inside: Expr, time: Unknown, factor: Unknown, probability: bool) -> None:
        self.law, self.inside, self.probability = law, inside, probability
        self.tape = Tape([inside])
        self.others = [u for u in self.tape.unknowns if u not in (time, factor)]
        self.rows = [[factor, time, *self.others].index(u) for u in self.tape.unknowns]

        def rest(*arguments: Expr) -> Expr:
            other = _Mean(law, complement(inside), time, factor, probability)
            given = dict(zip(self.others, arguments[2:], strict=True))
            return other.operation(*arguments[:2], *(given[u] for u in other.others))

        # A distribution function is monotone in the factor, so one end serves for every value of U.
        exact = probability and not self.others
        name = f"scaled {law.left} {law.right} {signature(inside)}"
        self.operation = Operation(
            name,
            self._image,
            self._slopes,
            rest if probability else None,
            exact,
            cost=100 * len(self.tape.nodes),
        )

    def _spread(self, w: Array, place: Array) -> tuple[Array, Array]:
        """The widest spread and how far below it U is. Counting down keeps a factor near 0 exact."""
        low, high = (
            np.where(w < 0, left, right) for left, right in zip(self.law.left, self.law.right, strict=True)
        )
        return high, (high - low) * place

    def _values(self, box: Interval, owners: Columns, place: Array) -> dict[Expr, Interval]:
        # At a point, both ends are one array, which halves the arithmetic.
        ends = [end[:, owners] for end in (box[:1] if np.array_equal(*box) else box)]
        for end in ends:
            widest, below = self._spread(end[0], place)
            end[0] = np.maximum((1 + end[0] * widest) - end[0] * below, NEAR_ZERO**2)
        rows, times = [list(end[self.rows]) for end in ends], [end[1] for end in ends]
        return self.tape.enclose(Interval(rows[0], rows[-1]), Interval(times[0], times[-1]))

    def _integrand(self, box: Interval) -> Callable[[Columns, Array], Array]:
        return lambda owners, place: np.array(
            np.broadcast_arrays(*self._values(box, owners, place)[self.inside])
        )

    def _image(self, *arguments: Interval) -> Interval:
        box, shape = _stacked(arguments)
        count, integrand = box.low.shape[1], self._integrand(box)
        ends = adapt(integrand, count, 1 if self.probability else 4)[1]
        # What has not died away where the factor vanishes has no finite mean.
        last = integrand(np.arange(count), np.full(count, NEAR_ZERO)) * NEAR_ZERO
        low, high = np.where((last > 1e-6 * ends) & (not self.probability), np.inf, ends)
        return Interval(np.fmax(low, 0).reshape(shape), np.fmin(high, np.inf).reshape(shape))

    def _slopes(self, *arguments: Interval) -> list[Interval]:
        box, _ = _stacked(arguments)
        count = box.low.shape[1]
        rule = adapt(self._integrand(box), count, 1 if self.probability else 4)[0]
        owners, place = np.repeat(rule.owners, rule.points.shape[1]), rule.points.ravel()
        by_row = self.tape.slopes(self._values(box, owners, place), [(self.inside, iv.UNIT)], place.size)
        inner = [Interval(by_row.low[i], by_row.high[i]) for i in np.argsort(self.rows)]
        spreads = (np.subtract(*self._spread(end[0, owners], place)) for end in box)
        inner[0] = iv.times(inner[0], iv.hull(*spreads))
        means = rule.sums(np.array(inner), count)
        return [Interval(np.fmax(low, -np.inf), np.fmin(high, np.inf)) for low, high in means]


def _stacked(arguments: tuple[Interval, ...]) -> tuple[Interval, tuple[int, ...]]:
    ends = np.array(np.broadcast_arrays(*(end for x in arguments for end in x)), float)
    flat = ends.reshape(len(ends), -1)
    return Interval(flat[0::2], flat[1::2]), ends.shape[1:]
