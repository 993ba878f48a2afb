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


def densities(model, time):
    cuts = ftdsl.curve(model, at=[time], alphas=2).nodes["a"].density.cuts[0]
    assert cuts.bounds == "exact"
    return cuts.support


def test_a_random_spread_smooths_an_infinite_density_and_a_fixed_one_does_not():
    base = "weibull(0.5, 60 h, start = 50 h)"
    # The peak is where the widest stretch, 1.6, just reaches the start: E[1/T; T < 80 h]/0.6.
    peak = integrate.quad(lambda z: np.exp(-z) / (50 + 60 * z**2), 0, 0.5**0.5)[0] / 0.6
    assert densities(load(base, "0, uniform(0, 1)"), 80)[1] == pytest.approx(peak, rel=1e-6)
    assert densities(load(base, "0.7, 0.7"), 80) == (0, np.inf)


def test_a_lifetime_that_can_shrink_to_nothing_has_no_greatest_density():
    assert densities(load("exponential(0.01 per h)", "1, 0"), 0) == pytest.approx((0.01, np.inf))


def test_a_stage_shares_one_beta():
    part = f"component a {{ lifetime = scaled(weibull(3, 100 h), {SPREADS}), units = 2, needed = 1 }}"
    law, shares = BASES["weibull(3, 100 h)"], (np.arange(1000) + 0.5) / 1000
    factors = np.array([factor(beta, shares) for beta in np.linspace(0, 1, 401)])
    both = 2 * law.cdf(80 / factors).mean(axis=1) * (law.pdf(80 / factors) / factors).mean(axis=1)
    model = ftdsl.loads(f'model "M" {{ mission = 80 h }}\n{part}')
    assert densities(model, 80) == pytest.approx((both.min(), both.max()), rel=1e-4)


def test_the_density_of_a_fuzzy_base_law_is_enclosed():
    shares = (np.arange(300) + 0.5) / 300
    factors = np.array([factor(beta, shares) for beta in np.linspace(0, 1, 41)])
    rates = np.linspace(0.005, 0.02, 31)[:, None, None] / factors
    true = (rates * np.exp(-rates * MISSION)).mean(axis=-1)
    law = load("exponential(tri(0.005, 0.01, 0.02) per h)").components["a"].law
    outer, inner = ranges.cuts(law.density(TIME), np.zeros(1), np.full(1, MISSION))
    attained = inner or outer
    assert outer.low <= true.min() * 1.0001 and true.max() <= outer.high * 1.0001
    assert true.min() * 0.999 <= attained.low <= attained.high <= true.max() * 1.001
