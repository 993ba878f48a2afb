"""Frames, the evidence on them, and the risks that put a price on their elements."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..fuzzy.evidence import Body
from ..fuzzy.expression import Expr
from .model import Model
from .parts import Component, Declared

STATES = ("failed", "working")  # the frame of evidence that names none


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame(Declared):
    """Outcomes of which exactly one is true. Element i is bit i of a set."""

    elements: tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence(Declared):
    frame: str | None  # None for `STATES`
    elements: tuple[str, ...]
    body: Body
    conflict: float | None  # None unless its own expression combines sources
    origins: frozenset[str]  # the evidence with written masses that it rests on


@dataclass(frozen=True, eq=False, kw_only=True)
class Risk(Declared):
    frame: str
    losses: Mapping[str, Expr]  # in the frame's order
    bands: Mapping[str, float]  # upper edges, rising to 1; or none
    tolerable: Expr | None


def consequences(model: Model, risk: Risk) -> list[tuple[Component, Evidence]]:
    """The components that a risk covers: those whose consequence is on its frame."""
    on_frame = {name: e for name, e in model.of_kind(Evidence).items() if e.frame == risk.frame}
    return [(c, on_frame[c.consequence]) for c in model.components.values() if c.consequence in on_frame]
