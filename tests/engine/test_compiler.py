from collections import Counter

import numpy as np
from engine.circuit_oracle import assert_holds, cases, examples, run, true_box, truth_tables
from hypothesis import given
from hypothesis import strategies as st

from ftdsl.engine.compiler import compile_plan


@examples(400)
@given(cases(), st.sampled_from([0, 1, 3]))
def test_plan_agrees_with_enumeration(case, stride):
    circuit, boxes = case
    root = len(circuit) - 1
    plan = compile_plan(circuit, root, range(0, root, stride) if stride else ())
    slots, exact = run(plan, boxes)
    tables = truth_tables(circuit)
    assert exact
    assert root in plan.slots
    for node, slot in plan.slots.items():
        np.testing.assert_allclose(slots[slot], true_box(tables[node], boxes), rtol=2e-8, atol=0)
    read = Counter(slot for step in plan.steps for slot in step.inputs)
    assert set(read.values()) <= {1}
    assert not any(slot in read for step in plan.steps for slot in step.outputs[1:])


@examples(200)
@given(cases(), st.sampled_from([0, 1, 4, 12, 40]), st.booleans())
def test_past_the_node_limit_the_truth_is_enclosed(case, max_nodes, keep):
    circuit, boxes = case
    root = len(circuit) - 1
    plan = compile_plan(circuit, root, range(root) if keep else (), max_nodes)
    slots, exact = run(plan, boxes)
    tables = truth_tables(circuit)
    for node, slot in plan.slots.items():
        truth = true_box(tables[node], boxes)
        assert_holds(slots[slot], truth)
        if exact:
            np.testing.assert_allclose(slots[slot], truth, rtol=1e-7, atol=0)
