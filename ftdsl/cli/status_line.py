"""A line on the terminal that tells what long work is doing."""

from __future__ import annotations

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..engine import progress

_PATIENCE, _TICK = 1.0, 0.2  # seconds before it first shows, and between updates

_lock = threading.Lock()
_width = 0  # of what is on the screen now


@contextmanager
def cleared() -> Iterator[None]:
    """Keeps the line off the screen while something else is printed."""
    with _lock:
        _write("")
        yield


def _write(text: str) -> None:
    global _width
    if text or _width:
        sys.stderr.write(f"\r{' ' * _width}\r{text}")
        sys.stderr.flush()
    _width = len(text)


@contextmanager
def shown() -> Iterator[None]:
    """Nothing is written unless stderr is a terminal, so logs stay clean."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    start, done = time.monotonic(), threading.Event()
    latest = [("working", start)]

    def tick() -> None:
        while not done.wait(_TICK):
            message, since = latest[0]
            if (elapsed := time.monotonic() - start) >= _PATIENCE:
                doing = message if time.monotonic() - since < 30 else "working"
                text = f"{elapsed:.0f} s  {doing} (Ctrl-C stops)"
                with _lock:
                    _write(text[: shutil.get_terminal_size().columns - 1])

    thread = threading.Thread(target=tick, daemon=True)
    thread.start()
    try:
        with progress.listening(lambda message: latest.__setitem__(0, (message, time.monotonic()))):
            yield
    finally:
        done.set()
        thread.join()
        _write("")
