"""Each law against its own formula or Markov chain, written here afresh, at points inside the cuts."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, optimize, stats

import ftdsl

T = 1000.0


def since(tau, first=None):
    first = tau if first is None else first
    return T if first >= T else (T - first) % tau or tau


def repaired(rate, repair, on_demand=0.0):
    chain = linalg.expm(np.array([[-rate, rate], [1 / repair, -1 / repair]]) * T)
    return (np.array([1 - on_demand, on_demand]) @ chain)[1]


def inspected(
    rate, tau, repair, first=None, length=0.0, in_test=None, harm=0.0, finds=1.0, badly=0.0, out=False
):
    """States: working, failed unseen, in repair, and under test while working or failed."""
    mu, in_test = 1 / repair, rate if in_test is None else in_test
    rates = np.zeros((5, 5))
    rates[0, 1], rates[2, 0], rates[2, 1], rates[3, 4] = rate, mu * (1 - badly), mu * badly, in_test
    rates -= np.diag(rates.sum(axis=1))
    now, test, state = 0.0, tau if first is None else first, np.eye(5)[0]
    while test < T:
        working, unseen, mending, _, _ = state @ linalg.expm(rates * (test - now))
        now = min(test + length, T)
        state = np.array([0, 0, mending, working * (1 - harm), unseen + working * harm]) @ linalg.expm(
            rates * (now - test)
        )
        if now == T:
            return 1 - state[0] - (0 if out else state[3])
        state = np.array(
            [state[0] + state[3], state[1] + state[4] * (1 - finds), state[2] + state[4] * finds, 0, 0]
        )
        test += tau
    return 1 - (state @ linalg.expm(rates * (T - now)))[0]


def fails(hazard):
    return -math.expm1(-hazard)


RATE, SHARE, SHAPE, SCALE, REPAIR = (1e-5, 2e-3), (0.01, 0.5), (0.5, 4), (300, 3000), (2, 200)
LAWS = {
    "rate = {} per h, on_demand = {}": (lambda r, g: g + (1 - g) * fails(r * T), RATE, SHARE),
    "rate = {} per h, repair = {} h": (repaired, RATE, REPAIR),
    "rate = {} per h, repair = {} h, on_demand = {}": (repaired, RATE, (50, 2000), SHARE),
    "rate = {} per h, test_interval = {} h": (lambda r, tau: fails(r * since(tau)), RATE, (201, 1507)),
    "rate = 1e-3 per h, test_interval = {} h, first_test = {} h": (
        lambda tau, first: fails(1e-3 * since(tau, first)),
        (301, 507),
        (3, 1203),
    ),
    "rate = {} per h, test_interval = 300 h, repair = {} h": (
        lambda r, m: inspected(r, 300, m),
        RATE,
        REPAIR,
    ),
    "rate = {} per h, test_interval = 120 h, first_test = 30 h, repair = 40 h, test_duration = 4 h, "
    "rate_in_test = 0.01 per h, test_failure = 0.02, detection = {}, restart_failure = 0.1": (
        lambda r, finds: inspected(r, 120, 40, 30, 4, 0.01, 0.02, finds, 0.1),
        RATE,
        (0.5, 1),
    ),
    "rate = {} per h, test_interval = 330 h, repair = 400 h, test_duration = 20 h, "
    "available_in_test = false": (
        lambda r: inspected(r, 330, 400, length=20, out=True),
        RATE,
    ),
    "rate = {} per h, test_interval = 300 h, detection = {}": (
        lambda r, finds: inspected(r, 300, 1e-5, finds=finds),
        RATE,
        (0.5, 1),
    ),
    "lifetime = weibull({}, {} h, start = {} h)": (
        lambda k, scale, start: stats.weibull_min.cdf(T, k, start, scale),
        SHAPE,
        SCALE,
        (0, 1200),
    ),
    "lifetime = gamma({}, {} h)": (lambda k, scale: stats.gamma.cdf(T, k, scale=scale), SHAPE, SCALE),
    "lifetime = lognormal({} h, {})": (
        lambda m, sigma: stats.lognorm.cdf(T, sigma, scale=m),
        SCALE,
        (0.2, 2),
    ),
    "rate = {} per h, units = 5, needed = 3": (lambda r: stats.binom.sf(2, 5, fails(r * T)), RATE),
    "rate = {} per h, units = 5, needed = 3, standby = true": (
        lambda r: stats.poisson.sf(2, 3 * r * T),
        RATE,
    ),
}


def analysed(fields, **options):
    model = ftdsl.loads(f'model "M" {{ mission = {T} h }}\ncomponent a {{ {fields} }}')
    return ftdsl.analyze(model, alphas=2, **options).nodes["a"]


def extreme(function, box, sign, jumps):
    """The best of a grid, then polished."""
    if jumps:
        return sign * min(
            sign * function(*point) for point in product(*(np.linspace(*side, 150) for side in box))
        )
    grid = list(product(*(np.linspace(*side, 7 if len(box) > 2 else 13) for side in box)))
    start = min(grid, key=lambda point: sign * function(*point))
    found = optimize.minimize(lambda point: sign * function(*point), start, bounds=box, method="Powell")
    return sign * min(found.fun, sign * function(*start))


@pytest.mark.parametrize("fields", LAWS, ids=lambda fields: fields[:70])
@settings(max_examples=4)
@given(data=st.data())
def test_a_law_gives_its_true_range(fields, data):
    function, *domains = LAWS[fields]
    three = st.lists(st.integers(0, 97), min_size=3, max_size=3, unique=True).map(sorted)
    numbers = [[low + (high - low) * n / 97 for n in data.draw(three)] for low, high in domains]
    text = fields.format(*(f"tri({a!r}, {b!r}, {c!r})" for a, b, c in numbers))
    node, working = analysed(text), analysed(text, reliability=True)
    assert node.bounds == "exact"
    assert node.core == pytest.approx([function(*(n[1] for n in numbers))] * 2, rel=2e-6)
    box = [(n[0], n[2]) for n in numbers]
    jumps = "test_interval = {}" in fields
    least, most = extreme(function, box, 1, jumps), extreme(function, box, -1, jumps)
    assert node.lower[0] <= least * (1 + 2e-6)
    assert node.upper[0] >= most * (1 - 2e-6)
    # Beside a test instant the ends are limits, which a search by points only comes near.
    slack = 0.05 * most if jumps else 0
    assert node.support == pytest.approx((least, most), rel=1e-4, abs=slack)
    assert working.support == pytest.approx((1 - node.upper[0], 1 - node.lower[0]), abs=1e-9)


def test_an_instant_is_the_moment_before_the_test_despite_rounding():
    model = ftdsl.loads(
        'model "M" { mission = 0.3 h }\ncomponent a { rate = 1 per h, test_interval = 0.1 h }'
    )
    assert ftdsl.analyze(model).nodes["a"].upper[0] == pytest.approx(fails(0.1))


@pytest.mark.parametrize(
    ("gate", "support"),
    [("a and b", (0, fails(0.05) ** 2)), ("a and not b", (0, fails(0.05) * math.exp(-0.05)))],
)
def test_a_shared_test_interval_jumps_for_all_its_components_at_once(gate, support):
    model = ftdsl.loads(
        f"""model "M" {{ mission = 1000 h }}
        param tau = interval(240, 260) h
        gate top = {gate}
        component a, b {{ rate = 2e-4 per h, test_interval = tau }}"""
    )
    node = ftdsl.analyze(model, alphas=2).nodes["top"]
    assert (node.inner or node).upper[0] == pytest.approx(support[1], rel=1e-6)
    assert node.lower[0] == 0
    assert node.upper[0] >= support[1] * (1 - 1e-9)


def test_an_endless_rate_with_repair_reaches_1():
    assert analysed("rate = quantiles(lognormal(1e-3, 1)) per h, repair = 10 h").support == pytest.approx(
        (0, 1)
    )


@pytest.mark.parametrize(
    ("factors", "shares"),
    [
        ("beta = interval(0, 0.9)", lambda x: (1 - 0.9 * x, 0, 0.9 * x)),
        ("mgl = [0.2, interval(0, 1)]", lambda x: (0.8, 0.1 * (1 - x), 0.2 * x)),
        (
            "alpha = [0.8, interval(0, 0.4), 0.05]",
            lambda x: np.array([0.8, 0.4 * x, 0.15]) / (0.95 + 0.8 * x),
        ),
        ("phi = [0.7, interval(0.1, 0.3), 0.1]", lambda x: (0.7, 0.1 + 0.2 * x, 0.1)),
    ],
)
def test_common_cause_against_enumeration(factors, shares):
    model = ftdsl.loads(
        f"""gate top = atleast(2, a, b, c)
        component a, b, c {{ probability = interval(0.3, 0.45) }}
        common_cause g {{ members = [c, a, b], {factors} }}"""
    )
    sets = [{0}, {1}, {2}, {0, 1}, {0, 2}, {1, 2}, {0, 1, 2}]
    states = np.array(list(product([False, True], repeat=7)))
    down = np.array(
        [len(set().union(*(s for s, hit in zip(sets, row, strict=True) if hit))) > 1 for row in states]
    )

    def top(total, x):
        p = np.array([shares(x)[len(s) - 1] * total for s in sets])
        return np.where(states, p, 1 - p).prod(axis=1) @ down

    values = [top(total, x) for total in (0.3, 0.45) for x in np.linspace(0, 1, 1001)]
    node = ftdsl.analyze(model, alphas=2).nodes["top"]
    assert (node.bounds, node.support) == ("exact", pytest.approx((min(values), max(values)), rel=1e-6))
