"""An order in which declarations can be built, and the cycles that prevent one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .scope import Scope

_LONGEST_SHOWN = 12


def inputs_first(scope: Scope, uses: Mapping[str, Sequence[str]]) -> list[str]:
    """Each name after all that it uses. Names on a cycle, or above one, come last and are reported."""
    users: dict[str, list[str]] = {name: [] for name in uses}
    waiting = {}
    for name, used in uses.items():
        waiting[name] = len(used)
        for other in used:
            users[other].append(name)
    order = [name for name, count in waiting.items() if not count]
    for name in order:
        for user in users[name]:
            waiting[user] -= 1
            if not waiting[user]:
                order.append(user)
    stuck = [name for name, count in waiting.items() if count]
    if stuck:
        _report_cycles(scope, {name: [other for other in uses[name] if waiting[other]] for name in stuck})
    return order + stuck


def _report_cycles(scope: Scope, uses: dict[str, list[str]]) -> None:
    import networkx as nx

    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_edges_from((name, other) for name, used in uses.items() for other in used)
    place = {name: i for i, name in enumerate(uses)}
    for knot in nx.strongly_connected_components(graph):
        first = min(knot, key=place.__getitem__)
        onward = [other for other in uses[first] if other in knot]
        if not onward:
            continue
        path = [first, *nx.shortest_path(graph, first if first in onward else onward[0], first)]
        shown = path if len(path) <= _LONGEST_SHOWN else [*path[:6], f"… ({len(path) - 9} more)", *path[-3:]]
        related = [(scope.declared[name][0].span, f"`{name}` is on the cycle") for name in path[1:-1][:5]]
        message = f"`{first}` depends on itself: {' → '.join(shown)}"
        scope.report(
            "error", "cycle", message, scope.declared[first][0].span, "remove one of these links", related
        )
