"""Posbist and posfust results against enumeration, and what they refuse."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_trees import EVERY_GATE, MONOTONE, trees

import ftdsl

MODEL = Path(__file__).parents[2] / "models" / "posbist.ft"
HEAD = 'model "m" { mission = 100 h }\n'
tenths = st.integers(0, 10).map(lambda n: n / 10)


@st.composite
def laws(draw):
    """A law, with its possibilities of failed and working at 100 h, and its height."""
    x, height = draw(tenths), draw(st.sampled_from([1, 1, 1, 0.8]))
    if draw(st.booleans()):
        return f"possibility = {x}", x, 1, 1
    late = draw(st.booleans())
    mode = round(100 + 50 * (1 - x) * (1 if late else -1))
    law = f"lifetime = tri({mode - 50}, {mode}, {mode + 50}, height = {height}) h"
    return law, *((x * height, height) if late else (height, x * height)), height


def drawn(data, tree):
    """The model's text, each state's possibility, and each node's height."""
    each = {event: data.draw(laws()) for event in tree.events}
    text = HEAD + "\n".join([*tree.lines(), *(f"event {e} {{ {law[0]} }}" for e, law in each.items())])
    heights = {event: law[3] for event, law in each.items()}
    beneath = {event: {event} for event in each}
    for name, (_, _, inputs) in tree.gates.items():
        beneath[name] = set().union(*(beneath[i] for i in inputs))
    levels = np.where(tree.states(), *([law[i] for law in each.values()] for i in (1, 2)))

    def of(names):
        own = set().union(*(beneath[name] for name in names))
        return levels[:, [e in own for e in each]].min(axis=1), min(heights[e] for e in own)

    return text, of


@settings(max_examples=50)
@given(st.sampled_from([MONOTONE, EVERY_GATE]).flatmap(lambda ops: trees(ops, most_gates=4)), st.data())
def test_posbist_is_the_enumeration_or_is_refused(tree, data):
    text, of = drawn(data, tree)
    for name, failed in tree.truth().items():
        try:
            found = ftdsl.possibility(ftdsl.loads(text, top=[name])).nodes[name]
        except ftdsl.ModelError as problem:
            assert "min and max would not be exact" in str(problem)
            assert any(operator not in MONOTONE for operator, _, _ in tree.gates.values())
            return
        levels, height = of([name])
        assert found.possibility == pytest.approx(levels[failed].max(initial=0), abs=1e-11)
        assert found.necessity == pytest.approx(height - levels[~failed].max(initial=0), abs=1e-11)


@settings(max_examples=40)
@given(trees(), st.data())
def test_posfust_is_the_enumeration(tree, data):
    text, of = drawn(data, tree)
    truth = tree.truth()
    members = data.draw(st.lists(st.sampled_from(list(truth)), min_size=1, max_size=4, unique=True))
    success = [data.draw(tenths) for _ in range(len(members) + 1)]
    text += f"\ngraded g {{ members = [{', '.join(members)}], success = {success} }}"
    found = ftdsl.possibility(ftdsl.loads(text, top=["e0"])).graded["g"]
    (levels, height), working = of(members), sum(~truth[member] for member in members)
    states = np.array([levels[working == j].max(initial=0) for j in range(len(success))])
    weights = np.maximum(success[-1] - np.array(success), 0)
    assert found.states == pytest.approx(states, abs=1e-11)
    assert found.possibility == pytest.approx(np.minimum(states, 1 - weights).max(), abs=1e-11)
    assert found.necessity == pytest.approx(height - np.minimum(states, weights).max(), abs=1e-11)


def test_many_members_on_one_supply():
    """Losing m < 30 takes the m most possible; losing all takes only the supply."""
    lines = [f"event e{i} {{ possibility = {i / 40} }}\ngate g{i} = e{i} or s" for i in range(1, 31)]
    members, success = ", ".join(f"g{i}" for i in range(1, 31)), [j / 30 for j in range(31)]
    lines += ["event s { possibility = 0.5 }", f"graded t {{ members = [{members}], success = {success} }}"]
    model = ftdsl.loads("\n".join(lines))
    states = ftdsl.possibility(model).graded["t"].states
    assert states == pytest.approx([0.5, *((j + 1) / 40 for j in range(1, 30)), 1])
    with pytest.raises(ftdsl.LimitError, match="max-nodes"):
        ftdsl.possibility(model, max_nodes=5)


def degrees(text, name="t"):
    found = ftdsl.possibility(ftdsl.loads(HEAD + text))
    found = {**found.nodes, **found.graded}[name]
    return pytest.approx((found.possibility, found.necessity), abs=1e-11)


SHARED = "param p = tri(80, 120, 160) h\nevent a, b { lifetime = p }\nevent c { lifetime = 210 h - p }\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SHARED + "gate t = a and b", (0.5, 0)),
        (SHARED + "gate t = a and not c", (0.5, 0)),
        (SHARED + "graded t { members = [a, b], success = [0, 0.9, 1] }", (1, 0.5)),
        ("event t { lifetime = tri(40, 60, 80) h, exposure = 70 h }", (1, 0.5)),
        ("event t { lifetime = tri(40, 60, 80) h, exposure = tri(30, 40, 60) h }", (0.5, 0)),
        ("event t { lifetime = tri(99.99, 100, 100.01) h }", (1, 0)),
        ("event t { lifetime = interval(100, 120) h }", (1, 0)),
        ("event t { possibility = 0.3, units = 3, needed = 2 }", (0.3, 0)),
        ("house h = true\nevent a { possibility = 0.3 }\ngate t = a or h", (1, 1)),
        ("house h = true\ngate u = h\ngraded t { members = [h], success = [0.25, 1] }", (0.25, 0.25)),
    ],
)
def test_by_hand(text, expected):
    assert expected == degrees(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SHARED + "gate t = a and c", "in `t`, `p`, which"),
        (SHARED + "gate t = a and not b", "in `t`, `p`, which"),
        (SHARED + "graded t { members = [a, b], success = [1, 0, 1] }", "`a` and `b` share"),
        ("event a, b { possibility = 0.3 }\ngate t = a and not (a and b)", "in `t`, `a` can fail"),
        ("event a, b { possibility = 0.3 }\ngate t = a xor (a and b)", "`a` is in two inputs"),
        ("event a { probability = 0.3 }", "`a` has no possibility"),
        ("event a { rate = 1 per yr }", "`a` has no possibility"),
        ("event a, b { possibility = 0.3 }\ncommon_cause g { members = [a, b], beta = 0.1 }", "common-cause"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(ftdsl.ModelError, match=words):
        degrees(text)


def test_the_example_follows_the_definition():
    """R(t) = sup over u > t of the membership; the least in series and the greatest in parallel."""
    found = ftdsl.possibility_curve(ftdsl.load(MODEL), at=[500, 1050, 1200, 1600], reliability=True)
    for i, t in enumerate(found.times_hours):
        each = min(1, math.exp((1000 - t) / 200)), min(1, max(0, (1500 - t) / 400))
        assert found.nodes["series"][i].possibility == pytest.approx(min(each))
        assert found.nodes["parallel"][i].possibility == pytest.approx(max(each))


@pytest.mark.parametrize(
    "option", ["--alphas=11", "--spread=5%", "--importance", "--cut-sets=1", "--method=exact"]
)
def test_options_about_probability_are_refused(cli, option):
    ran = cli("analyze", MODEL, "--measure", "possibility", option)
    assert ran.status == 2
    assert f"{option.partition('=')[0]} means nothing" in ran.err


@pytest.mark.parametrize("command", [["analyze"], ["curve", "--at", "1200 h"]])
def test_formats_agree(cli, command):
    arguments = [*command, MODEL, "--measure", "possibility", "--all", "--reliability", "--format"]
    data = cli(*arguments, "json").json
    rows = {row["node"]: row for row in csv.DictReader(cli(*arguments, "csv").out.splitlines())}
    assert set(rows) == {"series", "parallel", "inner", "outer", "sealing"}
    for name, found in (data["nodes"] | data["graded"]).items():
        assert np.ravel(found["possibility"]).tolist() == [float(rows[name]["possibility"])]
    assert "0.367879" in cli(*arguments, "table").out


def test_the_report_shows_what_it_can(tmp_path):
    text = "event a, b { lifetime = tri(50, 90, 150) h }\ngate t = a or b\ngate u = a xor t"
    ftdsl.write_report(ftdsl.loads(HEAD + text, top=["t", "u"]), tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "possibility-1" in page
    assert "No possibility for u" in page
