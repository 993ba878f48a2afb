"""What an analysis returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ..diagnostics import Diagnostic
from ..model.model import Model
from ..model.parts import Quantity

Bounds = Literal["exact", "outer", "approximate"]


@dataclass(frozen=True)
class Inner:
    """A range that lies inside the true one; None at a level where none is known."""

    lower: tuple[float | None, ...]
    upper: tuple[float | None, ...]


@dataclass(frozen=True, kw_only=True)
class Cuts:
    """A fuzzy result: one interval for each of `alphas`.

    `exact`: each is the true range, to a relative 1e-6. `outer`: the true range lies inside it
    and holds `inner`. `approximate`: a shortcut that was asked for, with no guarantee.
    """

    alphas: tuple[float, ...]
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    bounds: Bounds
    inner: Inner | None = None

    @property
    def support(self) -> tuple[float, float]:
        """The widest cut."""
        return self.lower[0], self.upper[0]

    @property
    def core(self) -> tuple[float, float]:
        """The cut at the highest level."""
        return self.lower[-1], self.upper[-1]


@dataclass(frozen=True, kw_only=True)
class NodeResult(Cuts):
    """A node's cuts. `centroid` and `alpha_mean` sum up the cuts as given, up to the node's `height`."""

    name: str
    kind: str
    label: str
    height: float
    centroid: float
    alpha_mean: float


@dataclass(frozen=True, kw_only=True)
class RequirementResult:
    """`holds` is None where the bounds cannot decide; `lower` and `upper` are the cut that was judged.

    With `outer` bounds, `possibility` is at least the true one and `necessity` at most.
    """

    name: str
    label: str
    node: str
    quantity: Quantity
    comparison: str
    limit: float
    alpha: float
    holds: bool | None
    lower: float
    upper: float
    bounds: Bounds
    possibility: float
    necessity: float
    credibility: float


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """The results for a model. `nodes` has the tops first, then the others by name."""

    model: Model = field(repr=False)
    quantity: Quantity
    alphas: tuple[float, ...]
    tops: tuple[str, ...]
    nodes: Mapping[str, NodeResult]
    requirements: Mapping[str, RequirementResult]
    diagnostics: tuple[Diagnostic, ...]

    @property
    def passed(self) -> bool:
        """Whether every requirement is known to hold."""
        return all(requirement.holds for requirement in self.requirements.values())


@dataclass(frozen=True, kw_only=True)
class Dossier:
    """Everything that a report shows."""

    analysis: Analysis  # of the tops and every node beneath them
    outlines: Mapping[str, Cuts]  # each top at enough levels to plot its curved edges
    shortcuts: Mapping[str, Cuts]  # gate-by-gate results, for the tops where they differ
