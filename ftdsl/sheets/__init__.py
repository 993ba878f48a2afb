"""Tables as people save them: the bytes of a .csv, .tsv or .xlsx to a header, rows and numbers."""

from .reading import read
from .sheet import Column, Sheet

__all__ = ["Column", "Sheet", "read"]
