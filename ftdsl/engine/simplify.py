"""Rewrites that keep every node's function and leave smaller modules."""

from collections.abc import Callable, Mapping

from ftdsl.engine.graph import AND, Graph
from ftdsl.engine.modules import private_groups, visit_dates


class Rewrite:
    """One pass from a graph to a new one. Pinned gates are wanted as results, so they stay whole."""

    def __init__(self, graph: Graph, root: int, kept: Mapping[int, int]) -> None:
        self.old = graph
        self.new = Graph(graph.leaves)
        self.root = root
        self.gates = graph.gates_beneath(root)
        self.uses = graph.uses(self.gates)
        self.pinned = {x >> 1 for x in kept.values()}
        self.images = {node: 2 * node for node in range(graph.leaves + 1)}

    def image(self, literal: int) -> int:
        return self.images[literal >> 1] ^ (literal & 1)

    def copy(self, gate: int, inputs: list[int]) -> int:
        return self.new.gate(self.old.kinds[gate], inputs, self.old.ks[gate])

    def dissolves(self, node: int) -> bool:
        """Whether this is an `and` that only its one parent needs."""
        return self.old.kinds[node] == AND and self.uses[node] == 1 and node not in self.pinned


def coalesce(rewrite: Rewrite) -> None:
    """a and (b and c) is one gate."""
    old = rewrite.old
    absorbed = {
        x
        for gate in rewrite.gates
        if old.kinds[gate] == AND
        for x in old.inputs[gate]
        if not x & 1 and rewrite.dissolves(x >> 1)
    }
    for gate in rewrite.gates:
        if 2 * gate in absorbed:
            continue
        inputs = []
        stack = list(old.inputs[gate])
        while stack:
            x = stack.pop()
            if x in absorbed:
                stack += old.inputs[x >> 1]
            else:
                inputs.append(rewrite.image(x))
        rewrite.images[gate] = rewrite.copy(gate, inputs)


def split_modules(rewrite: Rewrite) -> None:
    """The inputs that only one gate reaches become a gate of their own, which is a module."""
    dates = visit_dates(rewrite.old, rewrite.root, rewrite.gates)
    for gate in rewrite.gates:
        private, shared = private_groups(rewrite.old, dates, gate)
        inputs = [rewrite.image(x) for x in shared]
        if private:
            groups = [rewrite.copy(gate, [rewrite.image(x) for x in group]) for group in private]
            inputs.append(rewrite.copy(gate, groups))
        rewrite.images[gate] = rewrite.copy(gate, inputs)


PASSES: tuple[Callable[[Rewrite], None], ...] = (coalesce, split_modules)


def simplify(graph: Graph, root: int, kept: Mapping[int, int]) -> tuple[Graph, int, dict[int, int]]:
    """The new graph, root and kept literals. A kept gate that the root no longer needs is left out."""
    kept = dict(kept)
    for apply in PASSES:
        rewrite = Rewrite(graph, root, kept)
        if max(rewrite.uses) <= 1:
            break
        apply(rewrite)
        graph, root = rewrite.new, rewrite.image(root)
        kept = {key: rewrite.image(x) for key, x in kept.items() if x >> 1 in rewrite.images}
    return graph, root, kept
