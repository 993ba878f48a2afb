"""Text with commas, semicolons or tabs between its cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ..diagnostics import Source, error
from .cells import HEADER_ROWS, Known, Rows, check_length, check_size, find_header, tidy

_SEPARATORS = ",;\t|،؛"
_DECLARED = re.compile(r'"?sep=([^\n"])"?[,;\t ]*(\n|$)', re.IGNORECASE)


def read(source: Source, known: Known) -> tuple[Rows, str]:
    """The rows and their separator, which is the one that makes the best header."""
    declared = _DECLARED.match(source.text)
    text = source.text[declared.end() :] if declared else source.text
    head = text[: 2**18]
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _fit(head, mark, known))
    check_size(text.count(separator) + text.count("\n"), source.name)
    reader = csv.reader(_lines(text, separator), delimiter=separator, skipinitialspace=True, strict=True)
    rows: Rows = []
    lines = 0
    try:
        for row in reader:
            check_length(row, len(rows) + 1, source.name)
            rows.append([tidy(cell) for cell in row])
            lines = reader.line_num
    except csv.Error:
        line = source.line_span(lines + 1 + bool(declared))
        check_length(line.text.split(separator), len(rows) + 1, source.name)  # `csv` has a limit too
        message = f"row {len(rows) + 1} has a quote that is not closed at the end of its cell"
        hint = 'close it; inside quotes, a quote is written twice: `"6"" valve"`'
        raise error("table-syntax", message, line, hint) from None
    return rows, separator


def _fit(text: str, separator: str, known: Known) -> tuple[int, int]:
    """Without a known name, the most cells of words in one row, so that the error can show that row."""
    if names := find_header(_loosely(text, separator), known).names:
        return names, 0
    rows = islice(_loosely(text, separator), HEADER_ROWS)
    return 0, max((sum(cell[:1].isalpha() for cell in row) for row in rows), default=0)


def _loosely(text: str, separator: str) -> Iterator[list[str]]:
    with suppress(csv.Error):
        yield from csv.reader(_lines(text, separator), delimiter=separator, skipinitialspace=True)


def _lines(text: str, separator: str) -> io.StringIO:
    """Curly quotes around a whole cell become plain, unless they are inside plain ones."""
    if "“" in text or "”" in text:
        end = re.escape(separator)
        cell = rf'(?<![^{end}\n]) *+(?:"(?:[^"]|"")*+"|[“”„]([^“”„"\n]*)[“”](?![^{end}\n]))'
        text = re.sub(cell, lambda match: match[0] if match[1] is None else f'"{match[1]}"', text)
    return io.StringIO(text)
