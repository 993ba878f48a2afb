"""Results against values worked out on paper."""

import math

import networkx as nx
import pytest

import ftdsl
from ftdsl.fuzzy import search


def result(text, name="a", **options):
    return ftdsl.analyze(ftdsl.loads(text), **{"alphas": 3, **options}).nodes[name]


def relative(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=0)


@pytest.mark.parametrize(
    ("law", "support"),
    [
        ("reliability = 0.999999999999999999", (1e-18, 1e-18)),
        ("reliability = 99.9999999999%", (1e-12, 1e-12)),
        ("reliability = tri(0.999999999997, 0.999999999998, 0.999999999999)", (1e-12, 3e-12)),
        ("reliability = lr(0.999999999998, 1e-12, 1e-12)", (1e-12, 3e-12)),
        ("reliability = 1 - interval(1e-18, 1e-17)", (1e-18, 1e-17)),
        ("reliability = exp(-interval(1e-18, 1e-17))", (1e-18, 1e-17)),
        ("probability = 1 - exp(-interval(1e-18, 1e-17))", (1e-18, 1e-17)),
        ("probability = interval(1e-18, 1)", (1e-18, 1)),
        ("probability = tri(1e-18, 1e-3, 0.99999)", (1e-18, 0.99999)),
    ],
)
def test_small_probabilities_keep_their_digits(law, support):
    assert result(f"component a {{ {law} }}").support == relative(support)


def test_a_small_reliability_keeps_its_digits():
    text = "gate a = b or c\ncomponent b, c { rate = interval(20, 25) per h, exposure = 1 h }"
    assert result(text, reliability=True).support == relative((math.exp(-50), math.exp(-40)))
    assert result(text.replace("b or c", "not (b or c)")).support == relative((math.exp(-50), math.exp(-40)))


@pytest.mark.parametrize(
    ("value", "support"),
    [
        ("p - p + 0.5", (0.5, 0.5)),
        ("p * (1 - p)", (0.09, 0.25)),
        ("p / (1 + p)", (1 / 6, 9 / 19)),
        ("(p - 0.5) * (p - 0.5) + 1e-15", (1e-15, 0.16)),
        ("abs(p - 0.5)", (0, 0.4)),
        ("min(p, 1 - p)", (0.1, 0.5)),
        ("pow(p, p)", (math.exp(-1 / math.e), 0.9**0.9)),
        ("-p * log(p)", (-0.9 * math.log(0.9), 1 / math.e)),
    ],
)
def test_a_param_used_twice_is_one_unknown(value, support):
    node = result(f"param p = tri(0.2, 0.4, 0.9)\ncomponent a {{ probability = {value} }}")
    assert (node.bounds, node.support) == ("exact", relative(support, 1e-6))


def test_many_two_way_params_are_many_small_searches():
    lines = [f"gate a = or({', '.join(f'b{i} and not c{i}' for i in range(12))})"]
    for i in range(12):
        lines += [f"param p{i} = tri(0.2, 0.4, 0.9)", f"component b{i}, c{i} {{ probability = p{i} }}"]
    node = result("\n".join(lines))
    assert (node.bounds, node.support) == ("exact", relative((1 - 0.91**12, 1 - 0.75**12), 1e-6))


def test_a_search_that_runs_out_says_so(monkeypatch):
    monkeypatch.setattr(search, "_MOST_BOXES", 1)
    model = ftdsl.loads(
        """param p = tri(0.2, 0.4, 0.9)
        gate a = b and not c
        component b, c { probability = p }
        require close = a <= 0.2501
        require broken = a <= 0.1
        require loose = a <= 0.9"""
    )
    found = ftdsl.analyze(model, alphas=2)
    node = found.nodes["a"]
    assert node.bounds == "outer"
    assert (
        node.lower[0]
        <= 0.09 + 1e-15
        <= node.inner.lower[0] + 1e-14
        <= node.inner.upper[0]
        <= 0.25
        < node.upper[0]
    )
    assert {name: r.holds for name, r in found.requirements.items()} == {
        "close": None,
        "broken": False,
        "loose": True,
    }
    assert [d.code for d in found.diagnostics] == ["undecided-requirement"]
    assert not found.passed


@pytest.mark.parametrize(
    ("value", "centroid", "alpha_mean"),
    [
        ("tri(0.1, 0.2, 0.6, height = 0.5)", 0.3, 0.1375),
        ("lr(0.3, 0.1, 0.2, shape = quadratic)", 0.3 + 0.1 * 3 / 8, 0.3 + 0.1 / 3),
        ("lr(0.5, 0.001, 0.003, shape = exponential)", 0.502, 0.501),
        ("lr(0.5, 0.01, 0.03, shape = gaussian)", 0.5 + 0.02 / math.pi**0.5, 0.5 + 0.005 * math.pi**0.5),
        ("quantiles(lognormal(1e-6, 0.5))", None, 1e-6 * math.exp(0.125)),
        ("quantiles(gamma(2, 1e-3))", None, 2e-3),
        ("quantiles(beta(2, 6))", None, 0.25),
        ("tri(1e-200, 2e-200, 6e-200)", 3e-200, 2.75e-200),
    ],
)
def test_centroid_and_alpha_mean_do_not_depend_on_the_levels(value, centroid, alpha_mean):
    node = result(f"component a {{ probability = {value} }}", alphas=2)
    assert node.alpha_mean == relative(alpha_mean, 1e-6)
    assert centroid is None or node.centroid == relative(centroid, 1e-6)


def test_endless_tails_are_clipped_to_the_range():
    node = result('model "M" { mission = 10 h }\ncomponent a { mttf = quantiles(normal(100, 20)) h }')
    assert node.support == (0, 1)
    assert node.lower[1] == relative(-math.expm1(-10 / (100 + 20 * 0.6744897501960817)))


@pytest.mark.parametrize(
    ("condition", "holds", "possibility", "necessity"),
    [
        ("a <= 0.4", True, 1, 1),
        ("a < 0.4", False, 1, 1),
        ("a <= 0.1 + 0.2 { alpha = 0.5 }", True, 1, 0.5),
        ("a >= 0.125", False, 1, 0.75),
        ("a > 0.35", False, 0.25, 0),
        ("0.3 >= a", False, 1, 0.5),
        ("reliability(a) >= 0.65", False, 1, 0.75),
    ],
)
def test_requirements(condition, holds, possibility, necessity):
    model = ftdsl.loads(f"component a {{ probability = tri(0.1, 0.2, 0.4) }}\nrequire r = {condition}")
    found = ftdsl.analyze(model).requirements["r"]
    assert found.holds is holds
    assert (found.possibility, found.necessity) == pytest.approx((possibility, necessity), abs=1e-6)


@pytest.mark.parametrize(
    ("probability", "limit", "holds"),
    [
        ("2e-13", "0.9999999999999", False),
        ("2e-18", "1", False),
        ("2e-18", "1 - 1e-18", False),
        ("5e-19", "1 - 1e-18", True),
    ],
)
def test_a_reliability_near_1_is_judged_by_its_distance_from_1(probability, limit, holds):
    model = ftdsl.loads(
        f"component a {{ probability = {probability} }}\nrequire r = reliability(a) >= {limit}"
    )
    assert ftdsl.analyze(model).requirements["r"].holds is holds


def test_a_verdict_never_rests_on_the_shortcut():
    text = "gate t = (a or b) and (a or c)\ncomponent a, b, c { probability = 0.1 }\nrequire r = t <= 0.05"
    assert ftdsl.analyze(ftdsl.loads(text), method="bottom-up").requirements["r"].holds is False


def test_spread_widens_a_crisp_rate_as_its_probability():
    node = result('model "M" { mission = 2 h }\ncomponent a { rate = 1 per h }', spread=0.5)
    p = -math.expm1(-2)
    assert (*node.lower, *node.upper) == relative((p / 2, 0.75 * p, p, 1, (1 + p) / 2, p))


def test_a_chain_deeper_than_the_stack():
    depth, lines, expected = 3000, ["gate g0 = c0", "component c0 { probability = 0.5 }"], 0.5
    for i in range(1, depth):
        p = 0.9 if i % 2 else 0.1
        lines += [
            f"gate g{i} = g{i - 1} {'and' if i % 2 else 'or'} c{i}",
            f"component c{i} {{ probability = {p} }}",
        ]
        expected = expected * p if i % 2 else expected + p - expected * p
    assert result("\n".join(lines), f"g{depth - 1}", all_nodes=True).support == relative((expected, expected))


def test_the_model_is_a_frozen_dag():
    graph = ftdsl.loads("gate t = (a or b) and a\ncomponent a, b { probability = 0.1 }").graph
    assert nx.is_frozen(graph)
    assert sorted(graph.edges(data="uses")) == [("t", "a", 2), ("t", "b", 1)]
