"""Sweeps over a diagram, for many columns at once and in bounded memory.

`ends[variable, end, state]` has the two points between which a variable moves. `payoff[terminal]`
is what reaching false or true is worth, so one maximising sweep serves both states and, with a
negative payoff, both ends.
"""

import numpy as np

from ftdsl.engine.diagram import Diagram, chunks
from ftdsl.engine.plan import FAILED, HIGH, LOW, WORKING, Array

SWEEP_BYTES = 2**28


def ends_of(boxes: Array) -> Array:
    """Each input's least and most failed point, as (failed, working)."""
    return np.stack([boxes[:, FAILED], boxes[:, WORKING, ::-1]], axis=2)


def node_values(diagram: Diagram, ends: Array, payoff: Array) -> Array:
    """Each node's greatest expected payoff if every node may choose its variable's end on its own."""
    values = np.empty((len(diagram), payoff.shape[1]))
    values[:2] = payoff
    for variable, start, end in diagram.layers():
        high, low = values.take(diagram.high[start:end], axis=0), values.take(diagram.low[start:end], axis=0)
        (p0, q0), (p1, q1) = ends[variable]
        np.maximum(p0 * high + q0 * low, p1 * high + q1 * low, out=values[start:end])
    return values


def greatest(diagram: Diagram, ends: Array, payoff: Array) -> Array:
    """For each root, a bound on the greatest payoff; it is attained if the root is unate."""
    result = np.empty((len(diagram.roots), payoff.shape[1]))
    for part in chunks(payoff.shape[1], max(1, SWEEP_BYTES // (8 * len(diagram)))):
        result[:, part] = node_values(diagram, ends[..., part], payoff[:, part])[diagram.roots]
    return result


def slope_bounds(diagram: Diagram, ends: Array, payoff: Array) -> tuple[Array, Array]:
    """`greatest` for the first root, and bounds on its slopes, of the shape (variables, 2, columns)."""
    bound = np.empty(payoff.shape[1])
    slopes = np.zeros((len(ends), 2, payoff.shape[1]))
    for part in chunks(payoff.shape[1], max(1, SWEEP_BYTES // (32 * len(diagram)))):
        bound[part] = _slopes(diagram, ends[..., part], payoff[:, part], slopes[..., part])
    return bound, slopes


def _slopes(diagram: Diagram, ends: Array, payoff: Array, slopes: Array) -> Array:
    """A slope is Σ P(reach the node)·(high − low) over its variable's nodes."""
    most, least = node_values(diagram, ends, payoff), -node_values(diagram, ends, -payoff)
    reach = np.zeros((len(diagram), 2, payoff.shape[1]))
    reach[diagram.roots[0]] = 1.0
    for variable, start, end in reversed(diagram.layers()):
        high, low = diagram.high[start:end], diagram.low[start:end]
        here = np.minimum(reach[start:end], 1.0)
        down, up = least[high] - most[low], most[high] - least[low]
        slopes[variable, LOW] = np.minimum(down * here[:, LOW], down * here[:, HIGH]).sum(axis=0)
        slopes[variable, HIGH] = np.maximum(up * here[:, LOW], up * here[:, HIGH]).sum(axis=0)
        np.add.at(reach, high, here * ends[variable, :, FAILED])
        np.add.at(reach, low, here * ends[variable, ::-1, WORKING])
    bound: Array = most[diagram.roots[0]]
    return bound
