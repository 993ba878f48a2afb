"""A module with repeated events, evaluated on its decision diagram."""

from collections.abc import Callable, Sequence

import numpy as np

from ftdsl.engine.corners import best_corner
from ftdsl.engine.diagram import Diagram
from ftdsl.engine.modules import Formula
from ftdsl.engine.plan import BOTH, FALLS, HIGH, LOW, RISES, Array, Extremes
from ftdsl.engine.sweeps import ends_of, greatest, slope_bounds

# Up to here 1 − x keeps fourteen digits, so the working state needs no sweep of its own.
NEAR_ONE = 0.9


def both_states(boxes: Array, maximise: Callable[[Array, Array], Array]) -> Array:
    """Boxes from `maximise(ends, payoff)`, which gives a row of greatest payoffs for each box wanted."""
    columns = boxes.shape[-1]
    ends = np.tile(ends_of(boxes), 2)
    sense = np.repeat([-1.0, 1.0], columns)
    nothing = np.zeros(2 * columns)
    failed = np.abs(maximise(ends, np.stack([nothing, sense])))
    working = 1.0 - failed
    near = failed > NEAR_ONE
    again = np.flatnonzero(near.any(axis=0))
    if len(again):
        direct = np.abs(maximise(ends[..., again], np.stack([-sense, nothing])[:, again]))
        working[:, again] = np.where(near[:, again], direct, working[:, again])
        failed = np.where(working < 1.0 - NEAR_ONE, 1.0 - working, failed)
    shape = (len(failed), 2, columns)
    return np.clip(np.stack([failed.reshape(shape), working.reshape(shape)[:, ::-1]], axis=1), 0.0, 1.0)


class DiagramStep:
    """`diagram.roots[i]` and `literals[i]` of `formula` are the function of `outputs[i]`."""

    def __init__(
        self,
        inputs: Sequence[int],
        outputs: Sequence[int],
        formula: Formula,
        literals: Sequence[int],
        diagram: Diagram,
    ) -> None:
        self.inputs = inputs
        self.outputs = outputs
        self.formula = formula
        self.literals = literals
        self.diagram = diagram
        self._polarity = formula.polarity(literals[0])
        self._part: tuple[int, Diagram] | None = None

    def part(self, output: int) -> Diagram:
        """The diagram of one output alone."""
        if self._part is None or self._part[0] != output:
            self._part = output, self.diagram.only(output)
        return self._part[1]

    def polarity(self, output: int) -> Sequence[int]:
        return self.formula.polarity(self.literals[output]) if output else self._polarity

    def extremes(self, boxes: Array, outputs: Sequence[int]) -> list[Extremes]:
        moving = (boxes[:, :, LOW] != boxes[:, :, HIGH]).any(axis=(1, 2))
        hard = set()
        # Every output lies beneath the first, so it is unate wherever the first is.
        if (np.array(self._polarity)[moving] == BOTH).any():
            hard = {o for o in outputs if (np.array(self.polarity(o))[moving] == BOTH).any()}
        found = {output: self._search(boxes, output) for output in sorted(hard)}
        easy = [output for output in outputs if output not in hard]
        if easy:
            swept = both_states(boxes, lambda ends, payoff: greatest(self.diagram, ends, payoff)[easy])
            found |= {output: Extremes(box, None) for output, box in zip(easy, swept, strict=True)}
        return [found[output] for output in outputs]

    def _search(self, boxes: Array, output: int) -> Extremes:
        diagram = self.part(output)
        polarity = np.array(self.polarity(output))
        signs = np.where(polarity == BOTH, 0, np.where(polarity == FALLS, -1, 1))

        def maximise(ends: Array, payoff: Array) -> Array:
            choices = np.outer(signs, payoff[1] - payoff[0]).astype(np.int8)
            return np.stack(best_corner(diagram, ends, payoff, choices))

        outer, inner = both_states(boxes, maximise)
        return Extremes(outer, None if np.allclose(outer, inner, rtol=1e-8, atol=0.0) else inner)

    def enclose(self, boxes: Array, output: int) -> Array:
        diagram = self.part(output)
        box: Array = both_states(boxes, lambda ends, payoff: greatest(diagram, ends, payoff))[0]
        return box

    def slopes(self, boxes: Array, output: int) -> Array:
        diagram, ends = self.part(output), ends_of(boxes)
        payoff = np.zeros((2, boxes.shape[-1]))
        payoff[1] = 1.0
        bound, slopes = slope_bounds(diagram, ends, payoff)
        near = np.flatnonzero(bound > NEAR_ONE)
        if len(near):
            # Differences between values near 1 are noise; those of the working state are not.
            slopes[..., near] = slope_bounds(diagram, ends[..., near], payoff[:, near] - 1.0)[1]
        polarity = np.array(self.polarity(output))[:, None, None]
        return np.clip(slopes, np.where(polarity & FALLS, -1.0, 0.0), np.where(polarity & RISES, 1.0, 0.0))
