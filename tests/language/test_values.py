"""What values, units and logic mean, against numbers worked out from their definitions."""

from math import exp, log, sqrt

import pytest

import ftdsl


def cuts(text):
    """The ends of the only top at α = 0, 0.5 and 1."""
    result = ftdsl.analyze(ftdsl.loads(text), alphas=3)
    (top,) = result.tops
    return list(result.nodes[top].lower), list(result.nodes[top].upper)


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("value", "lower", "upper"),
    [
        ("interval(0.1, 0.3)", [0.1] * 3, [0.3] * 3),
        ("tri(1, 2, 4)%", [0.01, 0.015, 0.02], [0.04, 0.03, 0.02]),
        ("trap(0.1, 0.2, 0.3, 0.7)", [0.1, 0.15, 0.2], [0.7, 0.5, 0.3]),
        ("factor(0.1, 4)", [0.025, 0.0625, 0.1], [0.4, 0.25, 0.1]),
        ("lr(0.3, 0.1, 0.2)", [0.2, 0.25, 0.3], [0.5, 0.4, 0.3]),
        ("lr(0.3, 0.1, 0, shape = quadratic)", [0.2, 0.3 - 0.1 * sqrt(0.5), 0.3], [0.3] * 3),
        (
            "lr(0.3, 0.1, 0.1, shape = exponential)",
            [0, 0.3 - 0.1 * log(2), 0.3],
            [1, 0.3 + 0.1 * log(2), 0.3],
        ),
        ("quantiles(uniform(0.2, 0.6))", [0.2, 0.3, 0.4], [0.6, 0.5, 0.4]),
        ("1 - tri(0.1, 0.2, 0.4)", [0.6, 0.7, 0.8], [0.9, 0.85, 0.8]),
    ],
)
def test_fuzzy_values(value, lower, upper):
    assert cuts(f"component a {{ probability = {value} }}") == (close(lower), close(upper))


@pytest.mark.parametrize(
    ("fields", "probability"),
    [
        ("probability = 0.1 + 0.2 * 3", 0.7),
        ("probability = 1 - 0.5 - 0.2", 0.3),
        ("probability = 1 / 4 / 2", 0.125),
        ("probability = 0.5 + -0.1", 0.4),
        ("probability = (1 + 2)%", 0.03),
        ("probability = 2 × 1e−3", 0.002),
        ("probability = ۰٫۲۵", 0.25),
        ("probability = 6 h / 1 d", 0.25),
        ("reliability = 99.9999999999%", 1e-12),
        ("rate = 20 per 1e6 h", 1 - exp(-0.1752)),
        ("rate = 1000 FIT", 1 - exp(-0.00876)),
        ("rate = 1 / 2 yr", 1 - exp(-0.5)),
        ("mttf = 730 days", 1 - exp(-0.5)),
        ("rate = 1 per d, exposure = 90 min + 1800 s", 1 - exp(-1 / 12)),
    ],
)
def test_crisp_values_and_units(fields, probability):
    assert cuts(f"model {{ mission = 1 yr }}\ncomponent a {{ {fields} }}") == (close([probability] * 3),) * 2


@pytest.mark.parametrize(
    ("logic", "probability"),
    [
        ("a or b and c", 0.154),
        ("not a and b", 0.18),
        ("a xor b and c", 0.148),
        ("a or b xor c", 0.442),
        ("xor(a, b, c)", 0.404),
        ("nand(a, b)", 0.98),
        ("nor(a, b)", 0.72),
        ("atleast(2, a, b, c)", 0.098),
        ("atmost(1, a, b, c)", 0.902),
    ],
)
def test_binding_and_gates(logic, probability):
    parts = "".join(f"component {name} {{ probability = 0.{n} }}\n" for n, name in enumerate("abc", 1))
    assert cuts(f"{parts}gate t = {logic}")[0] == close([probability] * 3)


@pytest.mark.parametrize(
    ("value", "lowest", "highest"), [("p", 0.09, 0.25), ("interval(0.1, 0.5)", 0.05, 0.45)]
)
def test_a_param_is_one_unknown_and_a_literal_one_for_each_name(value, lowest, highest):
    text = f"param p = interval(0.1, 0.5)\ncomponent a, b {{ probability = {value} }}\ngate t = a and not b"
    assert cuts(text) == (close([lowest] * 3), close([highest] * 3))


def test_a_brief_excursion_in_time_is_refused_and_not_clipped():
    spike = (
        'model "M" {{ mission = 1000 h }}\n'
        "component a {{ probability = max(0.1, {} - abs(time() - 333 h) / 1 h) }}"
    )
    assert cuts(spike.format(1))[1] == close([0.1] * 3)
    with pytest.raises(ftdsl.ModelError, match="lies between 0 and 1"):
        ftdsl.loads(spike.format(1.01))
