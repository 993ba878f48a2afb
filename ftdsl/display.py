"""Lets a notebook show models and results, though their layers cannot import the reports."""

from collections.abc import Callable

# The package's `__init__` sets this.
as_html: Callable[[object], str | None] | None = None


class Displayed:
    def _repr_html_(self) -> str | None:
        return as_html(self) if as_html else None
