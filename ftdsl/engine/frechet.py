"""Gate-by-gate bounds that hold however a gate's inputs depend on each other (Fréchet, Markov)."""

import numpy as np

from ftdsl.engine.gates import AndStep, VoteStep, XorStep
from ftdsl.engine.graph import AND, XOR
from ftdsl.engine.modules import Formula
from ftdsl.engine.plan import FAILED, HIGH, LOW, WORKING, Array

# Supports are bit masks of this width. Variables that share a bit only lose some tightness.
SUPPORT_BITS = 4096


def frechet_boxes(formula: Formula, boxes: Array) -> Array:
    """A box for every node. A gate whose inputs share no variable gets its exact formula."""
    found = np.empty((formula.size, *boxes.shape[1:]))
    found[: formula.variables] = boxes
    supports = [1 << variable % SUPPORT_BITS for variable in range(formula.variables)]
    for node, (kind, literals, k) in enumerate(formula.gates, formula.variables):
        support = shared = 0
        for x in literals:
            shared |= support & supports[x >> 1]
            support |= supports[x >> 1]
        supports.append(support)
        inputs = np.array([found[x >> 1, ::-1] if x & 1 else found[x >> 1] for x in literals])
        if not shared:
            step = (
                AndStep((), 0) if kind == AND else XorStep((), 0) if kind == XOR else VoteStep(literals, 0, k)
            )
            found[node] = step.enclose(inputs, 0)
        elif kind == XOR:
            found[node, :, LOW], found[node, :, HIGH] = 0.0, 1.0
        else:
            k = len(literals) if kind == AND else k
            found[node, FAILED] = _at_least(k, inputs[:, FAILED])
            found[node, WORKING] = _at_least(len(literals) - k + 1, inputs[:, WORKING])
            # Less a margin for rounding, which may be all that is left of 1 − x.
            np.maximum(found[node, :, LOW], 1.0 - found[node, ::-1, HIGH] - 1e-12, out=found[node, :, LOW])
    return found


def _at_least(k: int, ranges: Array) -> Array:
    """Bounds on k or more of the events: then one of any n − k + 1 of them occurs."""
    rarest = np.sort(ranges[:, HIGH], axis=0)[: len(ranges) - k + 1].sum(axis=0)
    high = np.minimum(np.minimum(rarest, ranges[:, HIGH].sum(axis=0) / k), 1.0)
    return np.stack([ranges[:, LOW].max(axis=0) if k == 1 else np.zeros(high.shape), high])
