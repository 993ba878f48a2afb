import pytest

import ftdsl

# L = (1 + α)²/100 and U = (4 - 2α)²/100.
SQUARE = "gate t = a and b\ncomponent a, b { probability = tri(0.1, 0.2, 0.4) }"


@pytest.mark.parametrize(
    ("alpha", "value"), [(0, 0.01), (0.123, 0.1246**2), (0.5, 0.04), (0.877, 0.3508**2), (1, 0.16)]
)
def test_a_pessimistic_value_has_the_credibility_asked_for(alpha, value):
    model = ftdsl.loads(SQUARE)
    found = ftdsl.pessimistic_value(model, "t", alpha)
    assert (found.value, found.bounds) == (pytest.approx(value, rel=1e-12), "exact")
    assert ftdsl.credibility(model, "t", "<=", value).credibility == pytest.approx(alpha, abs=1e-6)
    assert ftdsl.pessimistic_value(model, "t", 1 - alpha, reliability=True).value == pytest.approx(1 - value)


def test_a_height_is_the_greatest_credibility():
    model = ftdsl.loads("component a { probability = tri(0.1, 0.2, 0.4, height = 0.5) }")
    assert ftdsl.pessimistic_value(model, "a", 0.375).value == pytest.approx(0.3)
    assert ftdsl.credibility(model, "a", "<=", 0.3).credibility == pytest.approx(0.375)


def test_outer_answers_hold_the_true_ones():
    model = ftdsl.loads(
        "gate t = (a and b) or (b and c) or (c and d) or (d and e) or (e and a)\n"
        "component a, b, c, d, e { probability = tri(0.1, 0.2, 0.3) }"
    )
    for alpha in (0.2, 0.8):
        true, outer = (ftdsl.pessimistic_value(model, "t", alpha, max_nodes=n) for n in (1000, 1))
        assert outer.bounds == "outer"
        assert outer.within[0] <= true.value <= outer.within[1]
        measures = ftdsl.credibility(model, "t", "<=", true.value, max_nodes=1)
        assert measures.bounds == "outer"
        assert measures.necessity <= alpha <= measures.possibility


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (ftdsl.pessimistic_value, ("T", 0.5), "no node `T`"),
        (ftdsl.pessimistic_value, ("t", float("nan")), "between 0 and 1"),
        (ftdsl.credibility, ("t", "==", 0.5), "unknown comparison"),
        (ftdsl.credibility, ("t", "<", 5), "between 0 and 1"),
    ],
)
def test_bad_arguments(function, arguments, words):
    with pytest.raises(ftdsl.ModelError, match=words):
        function(ftdsl.loads(SQUARE), *arguments)
