"""The papers' examples in models/. `PUBLISHED` holds what they print, and nothing that ftdsl computed."""

from pathlib import Path

import pytest
from scipy.special import expn

import ftdsl

MODELS = Path(__file__).parents[2] / "models"
PUBLISHED = {
    # Shahrokhi 2018: slope and intercept of the three-point lines.
    "lines": {"left": (46.42, -37.96), "right": (-45.22, 38.96)},
    # Zarei's survey: the reliability of the series, by α.
    "series": {0.0: (0.168, 0.486), 0.8: (0.254, 0.315)},
    # Mozafari et al. 2022, read off its figures; times in 1,000 h.
    "density": {20: 0.0155, 60: 0.004},
    "hazard": {70: 0.02, 80: 0.035},
}


def test_shahrokhi_three_point_lines():
    result = ftdsl.analyze(ftdsl.load(MODELS / "fuzzy_rate.ft"), reliability=True, approximate=True)
    for side, printed in PUBLISHED["lines"].items():
        line = getattr(result.approximations["part"].three_point, side)
        assert (line.slope, line.intercept) == pytest.approx(printed, abs=0.005)


def test_the_surveys_series():
    node = ftdsl.analyze(ftdsl.load(MODELS / "fuzzy_series.ft"), reliability=True).nodes["system"]
    for alpha, printed in PUBLISHED["series"].items():
        level = node.alphas.index(alpha)
        assert (node.lower[level], node.upper[level]) == pytest.approx(printed, abs=0.001)


def test_mozafari_scaled_example_against_its_closed_form():
    node = ftdsl.analyze(ftdsl.load(MODELS / "scaled_lifetime.ft"), reliability=True).nodes["part"]
    # With λt = 1, the mean of exp(-1/u) over (0, 1) and over (1, 2).
    assert node.support == pytest.approx((expn(2, 1), 2 * expn(2, 0.5) - expn(2, 1)), rel=1e-6)


def transistors(quantity):
    model = ftdsl.load(MODELS / "transistors" / "transistors.ft")
    curves = ftdsl.curve(model, at=[1000 * time for time in PUBLISHED[quantity]], alphas=2)
    return [1000 * cuts.core[0] for cuts in getattr(curves.nodes["transistor"], quantity).cuts]


def test_mozafari_densities_agree_as_far_as_a_figure_can_be_read():
    assert transistors("density") == pytest.approx(list(PUBLISHED["density"].values()), rel=0.05)


def test_mozafari_hazards_are_not_reproduced_as_the_docs_say():
    ours = transistors("hazard")
    assert ours == pytest.approx([0.034, 0.041], abs=0.0005)
    assert all(own > 1.1 * read for own, read in zip(ours, PUBLISHED["hazard"].values(), strict=True))
