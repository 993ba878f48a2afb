"""Importance against plain enumeration of states and corners."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_trees import EVERY_GATE, MONOTONE, cut, trees, tri, triangles

import ftdsl
from ftdsl.analysis import fuzzy_importance

ALPHAS = (0, 0.5, 1)
ANY_TREE = st.sampled_from([MONOTONE, EVERY_GATE]).flatmap(lambda gates: trees(gates, 5, 7))
NUMBERS = st.lists(triangles, min_size=5, max_size=5)


def ranked(text):
    return ftdsl.analyze(ftdsl.loads(text, top="top"), alphas=3, importance=True).importance["top"]


def written(tree, numbers):
    laws = (f"component {e} {{ probability = {tri(t)} }}" for e, t in zip(tree.events, numbers, strict=False))
    return "\n".join([*tree.lines(), *laws, f"gate top = {tree.top}"])


def pinned(values, i, value):
    return [*values[:i], value, *values[i + 1 :]]


def distance(first, second):
    return np.hypot(*(np.array(first) - second).T).mean()


def fuzzy_truth(tree, numbers, i):
    def cuts(given):
        corners = (list(product(*(cut(t, alpha) for t in given))) for alpha in ALPHAS)
        return [(p.min(), p.max()) for p in (tree.probabilities(c)[tree.top] for c in corners)]

    numbers = numbers[: len(tree.events)]
    failed, working, crisp = (cuts(pinned(numbers, i, [x] * 3)) for x in (1, 0, numbers[i][1]))
    return distance(failed, working), distance(cuts(numbers), crisp)


@settings(max_examples=150)
@given(ANY_TREE, NUMBERS)
def test_against_enumeration(tree, numbers):
    middle = [t[1] for t in numbers[: len(tree.events)]]
    for event, found in ranked(written(tree, numbers)).items():
        i = tree.events.index(event)
        p, p1, p0 = tree.probabilities([middle, pinned(middle, i, 1), pinned(middle, i, 0)])[tree.top]
        ratios = [(p - p0) / p, middle[i] * p1 / p, p1 / p, p / p0 if p0 else math.inf] if p else [None] * 4
        ratios[3] = 0 if p0 and not p else ratios[3]
        assert [found.fussell_vesely, found.diagnosis, found.raw, found.rrw] == pytest.approx(
            ratios, abs=1e-9
        )
        assert found.birnbaum == pytest.approx(p1 - p0, abs=1e-12)
        assert found.bounds == "exact"
        assert (found.fim, found.fuim) == pytest.approx(fuzzy_truth(tree, numbers, i), abs=1e-7)


@settings(max_examples=100)
@given(trees(EVERY_GATE, 5, 7), NUMBERS)
def test_what_is_not_solved_again_is_enclosed(tree, numbers):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fuzzy_importance, "AFFORDABLE", 0)
        events = ranked(written(tree, numbers))
    for event, found in events.items():
        truths = fuzzy_truth(tree, numbers, tree.events.index(event))
        ranges = found.fim_range, found.fuim_range
        for truth, value, limits in zip(truths, (found.fim, found.fuim), ranges, strict=True):
            assert (limits is None) == (found.bounds == "exact")
            low, high = limits or (value, value)
            assert low <= value <= high
            assert low - 1e-9 <= truth <= high + 1e-9


def test_a_tiny_remainder_does_not_cancel():
    events = ranked(
        "gate top = (a and b) or (b and c) or (c and d)\n"
        "component a, b { probability = 0.5 }\ncomponent c, d { probability = 1e-15 }"
    )
    assert events["b"].rrw == pytest.approx(0.25 / 1e-30, rel=1e-9)


def test_a_tiny_slope_does_not_cancel():
    events = ranked(
        "gate top = (a and b) or (b and c) or (a and c)"
        " or (a and x and y) or (b and y and z) or (c and z and x)\n"
        "component a, b, c { probability = 0.5 }\ncomponent x, y, z { probability = 1e-30 }"
    )
    # x matters when a or c alone has failed, and y or z with it.
    assert [events[e].birnbaum for e in "xyz"] == pytest.approx([0.25e-30] * 3, rel=1e-9, abs=0)


def test_an_absorbed_event_has_no_effect():
    b = ranked("gate top = a or (a and b)\ncomponent a, b { probability = tri(0.1, 0.2, 0.3) }")["b"]
    assert (b.birnbaum, b.fussell_vesely, b.raw, b.rrw, b.fim, b.fuim) == (0, 0, 1, 1, 0, 0)


def test_a_two_way_param_is_solved_again():
    a = ranked("param p = interval(0.2, 0.9)\ngate top = a and not b\ncomponent a, b { probability = p }")[
        "a"
    ]
    # p(1 − p) lies in [0.09, 0.25]; with a at 0.55, 0.55(1 − p) lies in [0.055, 0.44].
    assert (a.fim, a.fuim) == pytest.approx((math.hypot(0.1, 0.8), math.hypot(0.035, 0.19)), rel=1e-5)
    assert a.bounds == "exact"


def test_the_report_says_where_to_act(tmp_path):
    model = ftdsl.loads(
        "gate top = big or vague\ncomponent big { probability = 0.1 }\n"
        "component vague { probability = tri(0.001, 0.01, 0.05) }"
    )
    ftdsl.write_report(model, tmp_path / "r.html")
    first = (tmp_path / "r.html").read_text().partition("Where to act")[2].partition("</div>")[0]
    places = [
        first.index(words) for words in ("Improve", "big", "Measure better", "vague", "2 single points")
    ]
    assert places == sorted(places)
