"""The values of the field `lifetime`."""

from __future__ import annotations

from ..diagnostics import did_you_mean, error, listing
from ..model.laws.exponential import Exponential
from ..model.laws.gamma import Gamma
from ..model.laws.law import Law
from ..model.laws.lognormal import Lognormal
from ..model.laws.weibull import Weibull
from . import syntax as s
from .forms import Function, option
from .scope import Scope
from .values import DURATION, RATE, Domain

_SHAPE = Domain("a shape", above_low=True)
_SCALE = Domain("a scale", 1, above_low=True)


def _weibull(scope: Scope, call: s.Call) -> Law:
    (shape, scale), start = call.arguments, option(call, "start")
    return Weibull(_SHAPE(scope, shape), _SCALE(scope, scale), DURATION(scope, start) if start else None)


def _gamma(scope: Scope, call: s.Call) -> Law:
    return Gamma(_SHAPE(scope, call.arguments[0]), _SCALE(scope, call.arguments[1]))


def _lognormal(scope: Scope, call: s.Call) -> Law:
    median, sigma = call.arguments
    return Lognormal(
        Domain("a median", 1, above_low=True)(scope, median), Domain("sigma", above_low=True)(scope, sigma)
    )


LIFETIMES: dict[str, Function[Law]] = {
    "exponential": Function(
        ("rate",), "A constant rate.", lambda scope, call: Exponential(RATE(scope, call.arguments[0]))
    ),
    "weibull": Function(
        ("shape", "scale"),
        "Wear-out if the shape is above 1; no failure before `start`.",
        _weibull,
        ("start",),
    ),
    "gamma": Function(("shape", "scale"), "`shape` exponential phases, each of mean `scale`.", _gamma),
    "lognormal": Function(
        ("median", "sigma"), "A lifetime whose logarithm is normal, with deviation sigma.", _lognormal
    ),
}


def read_lifetime(scope: Scope, node: s.Expression) -> Law:
    call = s.bare(node)
    name = call.function.name.lower() if isinstance(call, s.Call) else ""
    if isinstance(call, s.Call) and name in LIFETIMES:
        return LIFETIMES[name](scope, call)
    hint = did_you_mean(name, LIFETIMES, f"use {listing(LIFETIMES)}, with units on the arguments")
    raise error("wrong-value", "expected a lifetime law", node.span, hint)
