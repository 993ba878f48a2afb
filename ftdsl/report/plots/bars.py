"""A ranking as horizontal bars, each with its value written beside it."""

from collections.abc import Sequence
from typing import NamedTuple

from ..words import number
from .canvas import BLUE, INK, PALE, canvas, shortened, svg


class Bar(NamedTuple):
    label: str
    value: float  # positive
    estimated: bool = False


def _width(label: str) -> int:
    return sum(2 if letter >= "\u2e80" else 1 for letter in label)


def bars(key: str, rows: Sequence[Bar], title: str) -> str:
    """One row for each bar, from the top down."""
    most = max(row.value for row in rows)
    labels = [shortened(row.label, 30) for row in rows]
    left = 0.25 + 0.08 * max(map(_width, labels))
    height = 0.45 + 0.26 * len(rows)
    with canvas(5, height, left, top=0.4, bottom=0.05) as axes:
        for place, row in enumerate(rows):
            length = row.value / most
            colour, hatch = (PALE, "///") if row.estimated else (BLUE, None)
            axes.barh(place, length, 0.62, facecolor=colour, edgecolor=BLUE, hatch=hatch, linewidth=0.6)
            axes.text(length + 0.025, place, "≈ " * row.estimated + number(row.value, 3), va="center")
        axes.set_xlim(0, 1 + 0.6 / (4.1 - left))
        axes.set_xticks([])
        axes.figure.suptitle(title, x=0.005, y=1 - 0.08 / height, ha="left", size=11, weight="bold")
        axes.set_yticks(range(len(rows)), labels, color=INK)
        axes.set_ylim(len(rows) - 0.4, -0.6)
        axes.tick_params(axis="y", length=0)
        axes.spines["bottom"].set_visible(False)
        return svg(axes, key)
