"""Profust reliability against enumeration and closed forms."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_trees import trees, tri, triangles

import ftdsl

MODEL = Path(__file__).parents[2] / "models" / "processors.ft"


@settings(max_examples=40)
@given(trees(most_events=5, most_gates=4), st.data())
def test_profust_is_the_enumeration(tree, data):
    truth = tree.truth()
    members = data.draw(st.lists(st.sampled_from(list(truth)), min_size=1, max_size=4, unique=True))
    count = len(members) + 1
    success = [data.draw(st.integers(0, 10)) / 10 for _ in range(count)]
    failure = [data.draw(st.integers(0 if s else 1, 10)) / 10 for s in success]
    if data.draw(st.booleans()):
        success.sort()
        failure = [1 - s for s in success]
    values = [data.draw(triangles) for _ in tree.events]
    lines = [f"event {e} {{ probability = {tri(v)} }}" for e, v in zip(tree.events, values, strict=True)]
    lines += [f"graded g {{ members = [{', '.join(members)}], success = {success}, failure = {failure} }}"]
    found = ftdsl.analyze(ftdsl.loads("\n".join([*tree.lines(), *lines]), top=["e0"]), alphas=2).graded["g"]

    shares = np.array(failure) / (np.array(failure) + success)
    weights = np.maximum(shares - shares[-1], 0)[sum(~truth[member] for member in members)]
    corners = np.array(list(product(*((v[0], v[2]) for v in values))))[:, None, :]
    reliability = 1 - np.where(tree.states(), corners, 1 - corners).prod(axis=2) @ weights
    assert found.bounds == "exact"
    assert found.support == pytest.approx((reliability.min(), reliability.max()), rel=1e-6, abs=1e-12)


def test_even_steps_give_the_reliability_of_one_processor():
    model = ftdsl.load(MODEL)
    found = ftdsl.curve(model, steps=4, alphas=2)
    for time, cuts in zip(found.times_hours, found.graded["throughput"].cuts, strict=True):
        assert cuts.support == pytest.approx(np.exp(-time * np.array([200e-6, 50e-6])))
    judged = ftdsl.analyze(model).requirements["R1"]
    assert (judged.holds, judged.lower) == (True, pytest.approx(np.exp(-0.2)))


def test_a_param_that_acts_both_ways_peaks_inside_its_range():
    text = "param p = interval(0.2, 0.9)\nevent a, b { probability = p }\n"
    model = ftdsl.loads(text + "graded g { members = [a, b], success = [1, 0, 1] }")
    assert ftdsl.analyze(model).graded["g"].support == pytest.approx((0.5, 0.82), rel=1e-6)


def test_spread_widens_the_members_and_not_the_weights():
    model = ftdsl.loads("event a { probability = 0.2 }\ngraded g { members = [a], success = [0.5, 1] }")
    assert ftdsl.analyze(model, spread=0.5).graded["g"].support == pytest.approx((0.85, 0.95))


@pytest.mark.parametrize("command", ["analyze", "curve"])
@pytest.mark.parametrize("form", ["table", "json", "csv"])
def test_every_output_has_it_and_no_auxiliary_name(cli, command, form):
    ran = cli(command, MODEL, "--all", "--format", form)
    assert ran.status == 0
    assert "throughput" in ran.out
    assert not any(f"throughput{gap}1" in ran.out for gap in ("\n", "\\n", " "))
