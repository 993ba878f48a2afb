"""Rauzy's minimal solutions, as one loop that runs both as plain Python and compiled."""

from typing import Any

# Positions in `state`, which lets the loop stop and go on.
NODE, DEPTH, SIZE, HASHED, RESULT = range(5)
# What is taken out of a node's high family: the low one's sets, their supersets too, or everything.
EQUALS, SUPERSETS, EVERYTHING = range(3)
FRAME = 4


def advance(
    turns: int,
    state: Any,
    layers: Any,
    flipped: Any,
    kept: Any,
    removals: Any,
    families: Any,
    level: Any,
    high: Any,
    low: Any,
    table: Any,
    cache: Any,
    stack: Any,
) -> int:
    """Work until every decision node has its family, the arrays are full, or `turns` are used; count those.

    Decision node n is in `layers[n]`, with the children `flipped[n]` and `kept[n]`. Its family is
    node(family(flipped) without family(kept), family(kept)), held in `level`, `high` and `low`.
    `table` finds equal nodes, and `cache` holds recent results as (f, g and removal, result).
    A frame of `stack` is (f, g, stage, the high part so far).
    """
    node, depth, size, result = state[NODE], state[DEPTH], state[SIZE], state[RESULT]
    mask, lines = len(table) - 1, len(cache) // 3 - 1
    for old in range(state[HASHED], size):
        place = ((level[old] * 12582917 + high[old] * 741457 + low[old] * 1618033989) >> 4) & mask
        while table[place]:
            place = (place + 1) & mask
        table[place] = old

    used = 0
    while node < len(layers) and size < len(level) and used < turns:
        used += 1
        removal = removals[layers[node]]
        at = FRAME * depth
        f, g, stage = stack[at], stack[at + 1], stack[at + 2]
        call_f = call_g = -1
        if depth == 0:
            if stage == 0 and removal != EVERYTHING:
                call_f, call_g = families[flipped[node]], families[kept[node]]
            layer, above, below = layers[node], result if stage else 0, families[kept[node]]
        else:
            layer, above, below = level[f], stack[at + 3], result
            same = level[g] == layer
            if stage == 0 and not same and removal == EQUALS:
                stage, result = 2, high[f]
            elif stage == 1 and not (same and removal == SUPERSETS):
                stage = 2
            if stage == 0:
                call_f, call_g = high[f], high[g] if same else g
            elif stage == 1:
                call_f, call_g = result, low[g]
            elif stage == 2:
                stack[at + 3] = result
                call_f, call_g = low[f], low[g] if same else g

        if call_f >= 0:
            stack[at + 2] = stage + 1
            # No set of a family holds another, so only the terminal 1 has the empty set.
            while call_f > 1 and level[call_g] > level[call_f]:
                call_g = low[call_g]
            if call_f == call_g or (call_g == 1 and removal == SUPERSETS):
                result = 0
            elif call_f <= 1 or call_g <= 1:
                result = call_f
            else:
                line = 3 * (((call_f * 1618033989 + call_g * 12582917) >> 4) & lines)
                if cache[line] == call_f and cache[line + 1] == 2 * call_g + removal:
                    result = cache[line + 2]
                else:
                    depth += 1
                    stack[at + FRAME], stack[at + FRAME + 1], stack[at + FRAME + 2] = call_f, call_g, 0
            continue

        result = below
        if above:
            place = ((layer * 12582917 + above * 741457 + below * 1618033989) >> 4) & mask
            result = table[place]
            while result and (high[result] != above or low[result] != below or level[result] != layer):
                place = (place + 1) & mask
                result = table[place]
            if not result:
                result = table[place] = size
                level[size], high[size], low[size] = layer, above, below
                size += 1
        if depth:
            line = 3 * (((f * 1618033989 + g * 12582917) >> 4) & lines)
            cache[line], cache[line + 1], cache[line + 2] = f, 2 * g + removal, result
            depth -= 1
        else:
            families[node], stack[2] = result, 0
            node += 1
    state[NODE], state[DEPTH], state[SIZE], state[HASHED], state[RESULT] = node, depth, size, size, result
    return used
