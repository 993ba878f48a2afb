"""Design problems: how many units to buy, and how good each component must become."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..fuzzy.expression import Const, Expr
from .parts import Declared


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem(Declared):
    top: str | None  # None: the model's own
    goal: Const | None  # a reliability
    defuzzify: str  # `centroid`, `alpha_mean` or `worst_case`
    alpha: float  # the level of `worst_case`


@dataclass(frozen=True, eq=False, kw_only=True)
class Redundancy(Problem):
    stages: tuple[str, ...]
    max_units: int
    limits: Mapping[str, Expr]
    minimize: str | None  # a resource; None to make the reliability as high as the limits allow


@dataclass(frozen=True, eq=False, kw_only=True)
class Allocation(Problem):
    """Over every component beneath the top that has a `best`."""
