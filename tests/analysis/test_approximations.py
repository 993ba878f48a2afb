import csv

import numpy as np
import pytest

import ftdsl

PAIR = "gate t = a and b\ncomponent a, b {{ probability = {} }}"


def fitted(text, name="t", **options):
    return ftdsl.analyze(ftdsl.loads(text), approximate=True, **options).approximations[name]


@pytest.mark.parametrize("scale", [0.1, 1e-9, 1e-100])
def test_lines_at_any_magnitude(scale):
    found = fitted(PAIR.format(f"tri({scale}, {2 * scale}, {4 * scale})"))
    alphas = np.linspace(0, 1, 11)
    edge = (1 + alphas) ** 2
    for line, (slope, intercept) in (
        (found.three_point.left, (1 / 3, -1 / 3)),
        (found.regression.left, np.polyfit(edge, alphas, 1)),
    ):
        assert (line.slope * scale**2, line.intercept) == pytest.approx((slope, intercept))
        assert line.errors == pytest.approx(slope * edge + intercept - alphas)
        assert (line.foot / scale**2, line.shoulder / scale**2) == pytest.approx(
            (-intercept / slope, (1 - intercept) / slope)
        )


@pytest.mark.parametrize("value", ["0", "0.1", "interval(0.1, 0.2)"])
def test_a_vertical_edge_has_no_slope_and_no_error(value):
    assert {(line.slope, line.max_error) for *_, line in fitted(PAIR.format(value)).lines} == {(None, None)}


def test_each_node_is_fitted_up_to_its_own_height():
    text = """gate t = a or b
        component a { probability = tri(0.1, 0.2, 0.4, height = 0.5) }
        component b { probability = tri(0.1, 0.2, 0.4) }"""
    for name, slope in (("a", 5), ("b", 10)):
        line = fitted(text, name, all_nodes=True).three_point.left
        assert (line.slope, line.shoulder, line.max_error) == pytest.approx((slope, 0.2, 0))


@pytest.mark.parametrize(
    ("options", "basis"),
    [([], "exact"), (["--max-nodes", 1], "outer"), (["--method", "bottom-up"], "approximate")],
)
def test_every_format_says_what_the_lines_follow(cli, tmp_path, options, basis):
    path = tmp_path / "m.ft"
    path.write_text(
        "gate t = (a and b) or (b and c) or (c and d) or (d and e) or (e and a)\n"
        "component a, b, c, d, e { probability = tri(0.1, 0.1, 0.3) }"
    )
    run = ["analyze", path, "--approximate", *options]
    lines = cli(*run, "--format", "json").json["nodes"]["t"]["approximations"]
    assert (lines["bounds"], lines["fitted_to"]) == ("approximate", basis)
    rows = [r for r in csv.DictReader(cli(*run, "--format", "csv").out.splitlines()) if r["side"]]
    assert [(r["bounds"], r["fitted_to"]) for r in rows] == [("approximate", basis)] * 44
    assert f"levels of the {basis}" in cli(*run).out
    if basis != "approximate":
        assert cli("report", *run[1:], "-o", tmp_path / "r.html").status == 0
        assert f"Both approximations over the {basis} result" in (tmp_path / "r.html").read_text("utf-8")
