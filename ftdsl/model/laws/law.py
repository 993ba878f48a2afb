"""What every failure law offers."""

from abc import ABC, abstractmethod
from typing import ClassVar

from ...fuzzy.expression import Expr


class Law(ABC):
    """How one unit fails. Times are in hours and rates per hour."""

    title: ClassVar[str]  # what a report calls it
    assumption: ClassVar[str]  # what a report says that it takes for granted

    @abstractmethod
    def failure(self, time: Expr) -> Expr:
        """The probability of being failed at `time`, built from operations that know their range."""
