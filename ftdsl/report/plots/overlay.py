"""A result's membership function before and after a change."""

from collections.abc import Sequence

from ...analysis.results import Cuts
from .axis import ProbabilityAxis
from .canvas import BLUE, MUTED, PALE, VERMILION, canvas, shortened, svg
from .membership import Limit

_DASHES = ((5, 2), (1.5, 1.5))


def overlay(key: str, old: Cuts | None, new: Cuts | None, title: str, limits: Sequence[Limit] = ()) -> str:
    limits = limits[: len(_DASHES)]
    ends = [end for cuts in (old, new) if cuts for end in (*cuts.support, *cuts.core)]
    axis = ProbabilityAxis([*ends, *(limit.value for limit in limits)])
    lines, names = [], []
    with canvas(6.4, 3.6, top=0.55) as axes:
        for name, cuts, colour, fill, style in (
            ("Old", old, MUTED, "#dde1e5", "--"),
            ("New", new, BLUE, PALE, "-"),
        ):
            if cuts:
                levels = [*cuts.alphas, *reversed(cuts.alphas)]
                edge = axis.places([*cuts.lower, *reversed(cuts.upper)])
                axes.fill(edge, levels, color=fill, alpha=0.6, linewidth=0)
                lines += axes.plot(edge, levels, color=colour, linewidth=2, linestyle=style)
                names.append(name if cuts.bounds == "exact" else f"{name} (outer bound)")
        for limit, dashes in zip(limits, _DASHES, strict=False):
            place = axis.place(limit.value)
            lines.append(axes.axvline(place, color=VERMILION, linewidth=1.5, dashes=dashes))
            axes.plot(place, limit.alpha, "D", color=VERMILION, markersize=5, clip_on=False, zorder=4)
            names.append(f"Limit {shortened(limit.name, 18)}")
        axis.draw(axes, title)
        axes.set_ylim(0, 1.04)
        axes.set_ylabel("Plausibility level α")
        axes.grid(axis="y")
        axes.legend(lines, names, loc="lower left", bbox_to_anchor=(0, 1.02), ncols=3, borderaxespad=0)
        return svg(axes, key)
