"""Design problems by the definitions, sharing no code with ftdsl."""

import itertools
import math

import numpy as np


def random_tree(draw, names, shape):
    """A name, or (k, inputs): failed if at least k inputs are."""
    if shape in ("series", "parallel"):
        return (1 if shape == "series" else len(names), list(names))
    if shape == "bridge":
        a, b, c, d, e = (names * 5)[:5]
        cuts = [list(dict.fromkeys(cut)) for cut in ([a, b], [c, d], [a, e, d], [b, e, c])]
        return (1, [*((len(cut), cut) for cut in cuts), *names[5:]])
    pool = list(names)
    while len(pool) > 1:
        draw.shuffle(pool)
        inputs, pool = pool[:2], pool[2:]
        if draw.random() < 0.6 and (again := draw.choice(names)) not in inputs:
            inputs.append(again)
        pool.append((draw.randint(1, len(inputs)), inputs))
    return (1, pool)


def formula(tree):
    if isinstance(tree, str):
        return tree
    k, inputs = tree
    inner = ", ".join(map(formula, inputs))
    if len(inputs) == 1:
        return inner
    return f"or({inner})" if k == 1 else f"and({inner})" if k == len(inputs) else f"atleast({k}, {inner})"


def fails(tree, state):
    return state[tree] if isinstance(tree, str) else sum(fails(t, state) for t in tree[1]) >= tree[0]


def failure_function(tree, names):
    """The top's probability from its components' (the last axis), summed over all their states."""
    states = itertools.product([False, True], repeat=len(names))
    failing = np.array([s for s in states if fails(tree, dict(zip(names, s, strict=True)))])

    def failure(probabilities):
        p = np.asarray(probabilities)[..., None, :]
        return np.where(failing, p, 1 - p).prod(axis=-1).sum(axis=-1)

    return failure


def stage_failure(exposure, units, needed, standby):
    """`exposure` is one unit's rate times the mission."""
    spares = units - needed
    if standby:
        mean = needed * exposure
        return sum(math.exp(-mean) * mean**j / math.factorial(j) for j in range(spares + 1, 100))
    p = -math.expm1(-exposure)
    return sum(math.comb(units, j) * p**j * (1 - p) ** (units - j) for j in range(spares + 1, units + 1))


def crisp(triangle, how, alpha, worst):
    """`worst` is the corner that hurts: 0 or 2."""
    low, mode, high, height = triangle
    if how == "centroid":
        return (low + mode + high) / 3
    if how == "alpha_mean":
        return height * (low + 2 * mode + high) / 4
    return triangle[worst] + (mode - triangle[worst]) * alpha / height
