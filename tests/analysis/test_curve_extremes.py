"""Curves on odd data, against independent formulas, and PFDavg against SCRAM."""

import math
import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from scipy import stats

import ftdsl

HIPPS = Path("/usr/share/scram/input/HIPPS/HIPPS.xml")


def traced(text, **options):
    model = ftdsl.loads(f'model "M" {{ mission = 1000 h }}\n{text}')
    result = ftdsl.curve(model, alphas=2, steps=1, **options)
    return result.nodes[model.tops[0]], [d.code for d in result.diagnostics]


@pytest.mark.skipif(not (shutil.which("scram") or os.environ.get("CI")), reason="needs scram")
def test_hipps_has_scrams_average():
    command = ["scram", "--probability", "true", "--sil", "true", "--time-step", "0.1", HIPPS]
    report = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
    theirs = float(next(report.iter("safety-integrity-levels")).attrib["PFD-avg"])
    (node,) = ftdsl.curve(ftdsl.load(HIPPS, mission="8760 h"), steps=1, alphas=2).nodes.values()
    assert (node.average.bounds, node.average.support) == ("exact", pytest.approx((theirs, theirs), rel=1e-4))


@pytest.mark.parametrize(
    ("rest", "spread"), [("common_cause c { members = [a, b], beta = 0.1 }", 0), ("", 0.5)]
)
def test_a_scaled_probability_gives_no_mean_time_rather_than_an_infinite_one(rest, spread):
    node, codes = traced(f"gate g = a and b\ncomponent a, b {{ rate = 1e-3 per h }}\n{rest}", spread=spread)
    assert (node.mttf, codes) == (None, ["no-mttf"])


@pytest.mark.parametrize(
    ("law", "mean"),
    [("lognormal(500 h, 8)", 500 * math.exp(32)), ("weibull(0.02, 500 h)", 500 * math.gamma(51))],
)
def test_a_long_tail_is_not_an_endless_life(law, mean):
    mttf = traced(f"component a {{ lifetime = {law} }}")[0].mttf
    assert (mttf.bounds, mttf.support) == ("exact", pytest.approx((mean, mean), rel=1e-6))


def test_a_tail_too_long_to_follow_is_outer():
    mttf = traced("component a { lifetime = lognormal(500 h, 20) }")[0].mttf
    assert mttf.bounds == "outer"
    assert mttf.lower[0] <= 500 * math.exp(200) <= mttf.upper[0]


def test_the_density_of_a_large_stage_does_not_underflow():
    node, _ = traced("component a { rate = 1.3e-3 per h, units = 1000, needed = 500 }")
    working = math.exp(-1.3)
    density = 500 * 1.3e-3 * stats.binom.pmf(500, 1000, working)
    assert node.density.cuts[1].lower[0] == pytest.approx(density, rel=1e-9, abs=0)
    assert node.hazard.cuts[1].lower[0] == pytest.approx(density / stats.binom.sf(499, 1000, working))


def test_zero_times_infinity_in_a_stages_density_is_not_called_zero():
    node, codes = traced("component a { lifetime = weibull(0.5, 500 h), units = 2 }")
    assert math.isnan(node.density.cuts[0].upper[0])
    assert codes == ["undefined-hazard"]


@pytest.mark.parametrize("law", ["weibull({}, 500 h)", "lognormal(500 h, {})", "gamma({}, 500 h)"])
def test_nothing_has_failed_at_the_start_whatever_an_endless_shape_is(law):
    text = f"component a {{ lifetime = {law.format('quantiles(lognormal(2, 0.2))')} }}"
    model = ftdsl.loads(f'model "M" {{ mission = 0 h }}\n{text}')
    assert ftdsl.analyze(model, alphas=2).nodes["a"].support == (0, 0)
