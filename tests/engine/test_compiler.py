import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from engine.circuit_oracle import assert_holds, cases, examples, run, true_box, truth_tables
from hypothesis import given
from hypothesis import strategies as st

from ftdsl.engine.circuit import Circuit
from ftdsl.engine.compiler import compile_plan, gate_by_gate_plan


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


@examples(150)
@given(cases(["and", "or", "or", "and", "not"]), st.sampled_from([0, 4]))
def test_rewrites_of_and_and_or_keep_the_function(case, stride):
    test_plan_agrees_with_enumeration.hypothesis.inner_test(case, stride)


def crisp(*probabilities):
    failed = np.array(probabilities)[:, None, None].repeat(2, axis=1)
    return np.stack([failed, 1 - failed], axis=1)


def result(plan, node, boxes):
    return run(plan, boxes)[0][plan.slots[node]][:, 0, 0]


def test_a_repeated_event_is_not_taken_as_independent():
    circuit = Circuit(3)
    top = circuit.add("and", [circuit.add("or", [0, 1]), circuit.add("or", [0, 2])])
    boxes = crisp(0.1, 0.1, 0.1)
    assert result(compile_plan(circuit, top), top, boxes)[0] == pytest.approx(0.109)
    assert result(gate_by_gate_plan(circuit, top), top, boxes)[0] == pytest.approx(0.0361)


def test_the_root_may_be_a_leaf_or_a_constant():
    circuit = Circuit(2)
    never = circuit.add("and", [1, circuit.add("not", [1])])
    always = circuit.add("and", [])
    for root, failed in ((1, 0.25), (never, 0.0), (always, 1.0)):
        assert result(compile_plan(circuit, root), root, crisp(0.5, 0.25)).tolist() == [failed, 1 - failed]


def test_a_plain_tree_loads_no_diagram_library():
    script = """
import sys
from ftdsl.engine.circuit import Circuit
from ftdsl.engine.circuit import Circuit
from ftdsl.engine.compiler import compile_plan, gate_by_gate_plan
circuit = Circuit(3)
compile_plan(circuit, circuit.add("xor", [0, circuit.add("or", [1, 2])]))
assert not [name for name in sys.modules if name.startswith(("oxidd", "numba", "networkx"))]
circuit.add("or", [circuit.add("and", pair) for pair in ((0, 1), (1, 2), (0, 2))])
compile_plan(circuit, len(circuit) - 1)
assert "oxidd._oxidd" in sys.modules and "numba" not in sys.modules
import oxidd.bdd
oxidd.bdd.BDDManager(16, 16, 1)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(("depth", "repeated"), [(5000, False), (50_000, True)])
def test_a_deep_chain_needs_no_recursion(depth, repeated):
    circuit = Circuit(depth + 2)
    node, failed, working = 0, 1.0, 0.0  # the chain's probability with event 0 failed, and working
    probabilities = [0.5]
    for leaf in range(1, depth + 1):
        p = 1e-5 if leaf % 2 else 1 - 1e-5
        probabilities.append(p)
        node = circuit.add("or" if leaf % 2 else "and", [leaf, node])
        failed, working = (x + p * (1 - x) if leaf % 2 else x * p for x in (failed, working))
    top = circuit.add("xor", [node, 0 if repeated else depth + 1])
    expected = (1 - failed + working) / 2 if repeated else (failed + working) / 2
    plan = compile_plan(circuit, top)
    assert result(plan, top, crisp(*probabilities, 0.0))[0] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("operator", "k"), [("or", 0), ("atleast", 2), ("xor", 0)])
def test_a_wide_gate_keeps_the_digits_of_tiny_probabilities(operator, k):
    width, p = 5000, 1e-18
    circuit = Circuit(width)
    top = circuit.add(operator, range(width), k)
    plan = compile_plan(circuit, top)
    expected = width * (width - 1) / 2 * p * p if k else width * p
    assert len(plan.steps) == 1
    assert result(plan, top, crisp(*[p] * width))[0] == pytest.approx(expected, rel=1e-10, abs=0)
