"""Pooled opinions against sums worked out by hand."""

import pytest

import ftdsl

PANEL = "panel p { weights = { x: 2, y: 1, z: 1 }, convert = none }\n"


def support(text):
    return ftdsl.analyze(ftdsl.loads(text)).nodes["a"].support


def test_agreement_adds_to_standing(cli, tmp_path):
    # Similarities: x and y 1, either and z 0.4. Agreements 0.7, 0.7, 0.4, which sum to 1.8.
    path = tmp_path / "m.ft"
    path.write_text(PANEL + "event a { panel = p, opinions = { x: low, y: low, z: high } }")
    found = cli("analyze", path, "--format", "json").json
    z = 0.25 / 2 + 0.4 / 1.8 / 2
    assert found["experts"]["a"]["opinions"]["z"]["consensus"] == pytest.approx(z)
    assert found["experts"]["a"]["disagree"] is True
    assert found["nodes"]["a"]["lower"][0] == pytest.approx(0.1 + 0.6 * z)
    cli("report", path, "-o", tmp_path / "m.html")
    assert "strong disagreement" in (tmp_path / "m.html").read_text(encoding="utf-8")


def test_a_missing_opinion_renormalises_the_weights():
    y = (1 / 3 + 1 / 2) / 2
    found = support(PANEL + "event a { panel = p, opinions = { x: low, y: medium } }")
    assert found == pytest.approx((0.1 + 0.3 * y, 0.3 + 0.3 * y))


@pytest.mark.parametrize(
    ("opinions", "expected"),
    [("x: interval(0, 1)", (0, 1)), ("x: 0.5", (10**-2.301,) * 2), ("x: 0, y: 1", (10**-2.301,) * 2)],
)
def test_onisawa_at_its_fixed_points(opinions, expected):
    text = f"panel p {{ weights = {{ x: 1, y: 1 }} }}\nevent a {{ panel = p, opinions = {{ {opinions} }} }}"
    assert support(text) == pytest.approx(expected)
