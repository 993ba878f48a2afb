"""Random circuits, and their true ranges by enumeration. Shares no code with the engine's steps."""

from itertools import product

import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from ftdsl.engine.circuit import Circuit

OPERATORS = ["and", "or", "and", "or", "atleast", "xor", "not"]


def examples(count):
    return settings(
        max_examples=count,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


def random_circuit(rng, leaves, gates, operators=OPERATORS):
    """Inputs favour unused nodes, so that most of the circuit lies beneath its last gate."""
    circuit = Circuit(leaves)
    unused = list(range(leaves))
    fresh = rng.choice([0.3, 0.6, 0.9])
    for _ in range(gates):
        operator = operators[rng.integers(len(operators))]
        width = 1 if operator == "not" else rng.choice(5, p=[0.02, 0.03, 0.5, 0.3, 0.15])
        inputs = [
            unused.pop(rng.integers(len(unused)))
            if unused and rng.random() < fresh
            else int(rng.integers(len(circuit)))
            for _ in range(width)
        ]
        k = int(rng.integers(width + 2)) if rng.random() < 0.2 else 2
        unused.append(circuit.add(operator, inputs, k if operator == "atleast" else 0))
    circuit.add(rng.choice(["and", "or"]), unused)
    return circuit


def random_boxes(rng, leaves, columns=3):
    """Ordinary, tiny, almost certain, crisp and 0-to-1 ranges."""
    small = np.sort(rng.random((leaves, 2, columns)), axis=1)
    small *= rng.choice([1.0, 1.0, 1.0, 1e-2, 1e-18], size=(leaves, 1, 1))
    crisp = rng.random((leaves, columns)) < 0.15
    small[:, 1] = np.where(crisp, small[:, 0], small[:, 1])
    small[rng.random(leaves) < 0.05, 0] = 0.0
    small[rng.random(leaves) < 0.05, 1] = 1.0
    boxes = np.stack([small, 1 - small[:, ::-1]], axis=1)
    flipped = rng.random(leaves) < 0.3
    boxes[flipped] = boxes[flipped, ::-1]
    return boxes


@st.composite
def cases(draw, operators=OPERATORS):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    leaves = int(rng.integers(1, 8))
    return random_circuit(rng, leaves, int(rng.integers(1, 14)), operators), random_boxes(rng, leaves)


def truth_tables(circuit):
    """For each node, whether it has failed in each state of the leaves."""
    tables = list(np.array(list(product([False, True], repeat=circuit.leaves))).T)
    for operator, inputs, k in circuit.gates:
        count = sum((tables[i].astype(int) for i in inputs), np.zeros(2**circuit.leaves, dtype=int))
        tables.append(
            {
                "and": count == len(inputs),
                "or": count > 0,
                "not": count == 0,
                "xor": count % 2 == 1,
                "atleast": count >= k,
            }[operator]
        )
    return tables


def corner_values(table, boxes):
    """A table's expectation at every corner, of the shape (2,) * leaves + (columns,)."""
    leaves, columns = len(boxes), boxes.shape[-1]
    values = np.repeat(table.astype(float).reshape((2,) * leaves + (1,)), columns, axis=-1)
    for i, box in enumerate(boxes):
        works, fails = np.take(values, 0, axis=i), np.take(values, 1, axis=i)
        values = np.stack([fails * box[0, end] + works * box[1, 1 - end] for end in (0, 1)], axis=i)
    return values


def true_box(table, boxes):
    states = [corner_values(t, boxes).reshape(-1, boxes.shape[-1]) for t in (table, ~table)]
    return np.array([[values.min(axis=0), values.max(axis=0)] for values in states])


def run(plan, boxes):
    """Each slot's outer box, and whether every step was exact."""
    slots = dict(enumerate(boxes))
    exact = True
    for step in plan.steps:
        results = step.extremes(gather(step, slots, boxes.shape[-1]), range(len(step.outputs)))
        for slot, result in zip(step.outputs, results, strict=True):
            slots[slot] = result.outer
            exact &= result.inner is None
    return slots, exact


def gather(step, slots, columns):
    return np.array([slots[i] for i in step.inputs]).reshape(len(step.inputs), 2, 2, columns)


def assert_holds(outer, inner, slack=1e-9):
    assert (outer[:, 0] <= inner[:, 0] * (1 + slack)).all()
    assert (outer[:, 1] >= inner[:, 1] * (1 - slack)).all()
