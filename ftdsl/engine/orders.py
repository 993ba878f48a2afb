"""Variable orders from a formula's structure. Each lists the variables from the top of the diagram."""

from collections.abc import Iterator, Sequence

from ftdsl.engine.modules import Formula


def depth_first(formula: Formula, rank: Sequence[float]) -> list[int]:
    """The variables as a walk meets them that takes each gate's inputs by rising rank."""
    order = []
    seen = [False] * formula.size
    stack = [formula.size - 1]
    while stack:
        node = stack.pop()
        if seen[node]:
            continue
        seen[node] = True
        if node < formula.variables:
            order.append(node)
        else:
            inputs = [x >> 1 for x in formula.gates[node - formula.variables][1]]
            stack += sorted(inputs, key=rank.__getitem__)[::-1]
    return order


def tree_sizes(formula: Formula) -> list[float]:
    """How many leaves each node would have if nothing were shared."""
    sizes = [1.0] * formula.variables
    for _, inputs, _ in formula.gates:
        sizes.append(sum(sizes[x >> 1] for x in inputs))
    return sizes


def candidate_orders(formula: Formula) -> Iterator[list[int]]:
    sizes = tree_sizes(formula)
    yield depth_first(formula, sizes)
    yield depth_first(formula, [-size for size in sizes])
