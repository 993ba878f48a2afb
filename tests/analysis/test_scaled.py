"""`scaled` against its definition: by simulation, and by SciPy's quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats

import ftdsl
from ftdsl.fuzzy import ranges
from ftdsl.fuzzy.expression import TIME

LEFT, RIGHT, MISSION = (0.1, 0.7), (0.0, 1.5), 80.0
SPREADS = f"uniform{LEFT}, uniform{RIGHT}"
BASES = {
    "exponential(0.01 per h)": stats.expon(scale=100),
    "weibull(3, 100 h)": stats.weibull_min(3, scale=100),
    "weibull(2, 60 h, start = 50 h)": stats.weibull_min(2, loc=50, scale=60),
    "gamma(2.5, 40 h)": stats.gamma(2.5, scale=40),
    "lognormal(90 h, 0.3)": stats.lognorm(0.3, scale=90),
}


def load(base, spreads=SPREADS, more="", mission=MISSION):
    part = f"component a {{ lifetime = scaled({base}, {spreads}) }}"
    return ftdsl.loads(f'model "M" {{ mission = {mission} h }}\n{part}\n{more}')


def factor(beta, share):
    """The β-pessimistic value of the triangle around 1, with its spread at this share of its range."""
    low, high = LEFT if beta <= 0.5 else RIGHT
    return 1 + (2 * beta - 1) * (low + (high - low) * share)


def failure(law, beta):
    return integrate.quad(lambda u: law.cdf(MISSION / factor(beta, u)), 0, 1, epsabs=0, epsrel=1e-9)[0]


@pytest.mark.parametrize("base", BASES)
def test_failure_agrees_with_simulation_and_quadrature(base):
    law, random, count = BASES[base], np.random.default_rng(1), 200_000
    lives, shares = law.rvs(count, random_state=random), random.random(count)
    node = ftdsl.analyze(load(base), alphas=3).nodes["a"]
    assert node.bounds == "exact"
    for alpha, *ends in zip(node.alphas, node.lower, node.upper, strict=True):
        for end, beta in zip(ends, (1 - alpha / 2, alpha / 2), strict=True):
            assert end == pytest.approx(failure(law, beta), rel=1e-6)
            simulated = np.mean(lives * factor(beta, shares) < MISSION)
            assert end == pytest.approx(simulated, abs=4 * 0.5 / count**0.5)


@pytest.mark.parametrize("base", BASES)
def test_density_and_hazard_range_over_every_beta(base):
    law, shares = BASES[base], (np.arange(1500) + 0.5) / 1500
    factors = np.array([factor(beta, shares) for beta in np.linspace(0, 1, 201)])
    density = (law.pdf(MISSION / factors) / factors).mean(axis=1)
    hazard = density / law.sf(MISSION / factors).mean(axis=1)
    ours = load(base).components["a"].law
    for formula, expected in ((ours.density, density), (ours.hazard, hazard)):
        found = ranges.cuts(formula(TIME), np.array([0.0, 0.5]), np.full(2, MISSION)).outer
        assert found.low == pytest.approx([expected.min(), expected[50:151].min()], rel=3e-4)
        assert found.high == pytest.approx([expected.max(), expected[50:151].max()], rel=3e-4)


def test_fuzzy_parameters_inside_a_tree():
    more = "gate t = (a or b) and (a or c)\ncomponent b, c { probability = 0.2 }"
    node = ftdsl.analyze(load("weibull(3, tri(90, 100, 120) h)", more=more), alphas=2).nodes["t"]
    least, most = (failure(stats.weibull_min(3, scale=s), beta) for s, beta in ((120, 1), (90, 0)))
    assert node.bounds == "exact"
    assert node.support == pytest.approx((0.04 + 0.96 * least, 0.04 + 0.96 * most), rel=1e-6)


def test_one_number_is_a_spread_that_does_not_vary():
    node = ftdsl.analyze(load("exponential(0.01 per h)", "0.2, 0.6"), alphas=2).nodes["a"]
    assert node.support == pytest.approx((1 - np.exp(-0.8 / 1.6), 1 - np.exp(-0.8 / 0.8)), rel=1e-9)


def test_a_tiny_probability_keeps_its_digits():
    node = ftdsl.analyze(load("exponential(1e-20 per h)", "uniform(0, 0.5), uniform(0, 1)")).nodes["a"]
    assert node.support == pytest.approx((8e-19 * np.log(2), 16e-19 * np.log(2)), rel=1e-6, abs=0)
