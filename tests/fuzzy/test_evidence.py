"""The rules of evidence against fractions on every subset of a frame."""

from fractions import Fraction
from itertools import combinations, product
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ftdsl
from ftdsl.fuzzy.evidence import Body, TotalConflict, dempster, discount, yager

FRAME = frozenset(range(4))
SUBSETS = [frozenset(chosen) for size in range(5) for chosen in combinations(FRAME, size)]
SOURCES = st.dictionaries(st.sampled_from(SUBSETS[1:]), st.integers(1, 50), min_size=1, max_size=5).map(
    lambda weights: {subset: Fraction(w, sum(weights.values())) for subset, w in weights.items()}
)


def mask(subset):
    return sum(2**element for element in subset)


def body(masses):
    return Body.of(mask(FRAME), {mask(subset): float(mass) for subset, mass in masses.items()})


def agree(found, masses):
    assert found.masses == pytest.approx({mask(a): float(m) for a, m in masses.items() if m}, rel=1e-12)
    for a in SUBSETS:
        assert found.belief(mask(a)) == pytest.approx(float(sum(m for b, m in masses.items() if b <= a)))
        assert found.plausibility(mask(a)) == pytest.approx(float(sum(m for b, m in masses.items() if b & a)))


@settings(max_examples=120)
@given(st.lists(SOURCES, min_size=2, max_size=4))
def test_combination(sources):
    joint = dict.fromkeys(SUBSETS, Fraction(0))
    for choice in product(*(source.items() for source in sources)):
        joint[FRAME.intersection(*(subset for subset, _ in choice))] += prod(mass for _, mass in choice)
    conflict, bodies = joint.pop(frozenset()), [body(source) for source in sources]
    agree(yager(bodies).body, joint | {FRAME: joint[FRAME] + conflict})
    assert yager(bodies).conflict == pytest.approx(float(conflict))
    if conflict == 1:
        with pytest.raises(TotalConflict):
            dempster(bodies)
    else:
        agree(dempster(bodies).body, {subset: mass / (1 - conflict) for subset, mass in joint.items()})
        assert dempster(bodies).conflict == pytest.approx(float(conflict))


@settings(max_examples=40)
@given(SOURCES, st.integers(0, 10))
def test_discount(source, tenths):
    share = Fraction(tenths, 10)
    masses = {a: source.get(a, 0) * (1 - share) + share * (a == FRAME) for a in SUBSETS[1:]}
    agree(discount(body(source), tenths / 10), masses)


def test_all_but_total_conflict_has_an_answer():
    sources = [Body.of(7, {1: 1e-200, other: 1.0}) for other in (2, 4)]
    assert dempster(sources).body.masses == {1: 1.0}


def test_near_certain_failure_keeps_the_digits_of_its_reliability():
    text = "evidence a, b, c { masses = { failed: 0.9999999, unknown: 1e-7 } }\n"
    model = ftdsl.loads(text + "evidence e = dempster(a, b, c)\ncomponent x { evidence = e }")
    assert ftdsl.analyze(model, reliability=True).nodes["x"].support == pytest.approx((0, 1e-21), abs=1e-30)


def excluding(count):
    """Sources on a frame of 30, of which each rules out one element: 2^count focal sets together."""
    names = [f"e{i}" for i in range(30)]
    lines = [f"frame f = [{', '.join(names)}]", "component x { probability = 0.1, consequence = all }"]
    for i in range(count):
        rest = "|".join(names[:i] + names[i + 1 :])
        lines.append(f"evidence s{i} {{ frame = f, masses = {{ {rest}: 0.5, unknown: 0.5 }} }}")
    return "\n".join([*lines, f"evidence all = dempster({', '.join(f's{i}' for i in range(count))})"])


def test_a_large_frame_lists_elements_and_focal_sets():
    found = ftdsl.analyze(ftdsl.loads(excluding(5))).evidence["all"]
    assert (len(found.masses), len(found.belief)) == (32, 62)
    assert (found.plausibility["e0"], found.plausibility["e29"]) == (0.5, 1)


def test_focal_sets_have_a_limit():
    with pytest.raises(ftdsl.LimitError, match="limit-focal-sets"):
        ftdsl.loads(excluding(25))
