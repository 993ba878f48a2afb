"""Standard streams that survive a console without α, a pipe that closes and a disk that fills."""

from __future__ import annotations

import codecs
import errno
import io
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Literal, TextIO, cast

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_SPELT = {
    "α": "alpha",
    "β": "beta",
    "→": "->",
    "…": "...",
    "−": "-",
    "×": "x",
    "≤": "<=",
    "≥": ">=",
    "±": "+/-",
}


def _spell(problem: UnicodeError) -> tuple[str, int]:
    assert isinstance(problem, UnicodeEncodeError)
    missing = problem.object[problem.start : problem.end]
    return "".join(
        _SPELT.get(c) or c.encode("ascii", "backslashreplace").decode() for c in missing
    ), problem.end


class Outlet(io.BufferedIOBase):
    """Never raises, so that a command gets to its exit status. `lost` says why output went missing."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._open, self.lost = stream, True, ""

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._stream.fileno()

    def isatty(self) -> bool:
        return self._stream.isatty()

    def write(self, data: ReadableBuffer) -> int:
        whole = rest = memoryview(data)
        try:
            while rest and self._open:  # with `python -u`, a write may take only a part
                rest = rest[self._stream.buffer.write(rest) :]
                self._stream.buffer.flush()
        except OSError as problem:
            self._open = False
            # A reader that has left has all that it wants. Windows tells of that with EINVAL.
            if problem.errno not in (errno.EPIPE, errno.EINVAL):
                self.lost = problem.strerror or str(problem)
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())  # for the flush at exit
        return len(whole)


def guard() -> Outlet:
    """Replace the standard streams, and return what is beneath stdout."""
    codecs.register_error("ftdsl-spell", _spell)
    sys.stdin = sys.stdin or _nowhere("r")
    sys.stdout, outlet = _guarded(sys.stdout or _nowhere("w"))
    sys.stderr, _ = _guarded(sys.stderr or _nowhere("w"))
    return outlet


def _nowhere(mode: Literal["r", "w"]) -> TextIO:
    """For a stream that was closed from the start."""
    return Path(os.devnull).open(mode, encoding="utf-8")


def _guarded(stream: TextIO) -> tuple[TextIO, Outlet]:
    # Only a terminal has a say in the encoding: a file or a pipe gets the same bytes in every locale.
    encoding = stream.encoding if stream.isatty() or os.environ.get("PYTHONIOENCODING") else "utf-8"
    outlet = Outlet(stream)
    return io.TextIOWrapper(cast(BinaryIO, outlet), encoding, "ftdsl-spell", write_through=True), outlet
