"""Takes a diagram out of oxidd through its DDDMP export, which is far quicker than walking nodes."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING

import numpy as np

from ftdsl.engine.diagram import Diagram

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction, BDDManager


@contextmanager
def _scratch_file() -> Iterator[tuple[IO[bytes], str]]:
    """An open file and a path to it. The system removes it even if the process is killed."""
    if sys.platform == "linux":
        with os.fdopen(os.memfd_create("diagram"), "rb") as memory:
            yield memory, f"/proc/self/fd/{memory.fileno()}"
        return
    import tempfile

    if os.name == "nt":
        with tempfile.NamedTemporaryFile() as named:
            yield named, named.name
    else:
        with tempfile.TemporaryFile() as file:
            yield file, f"/dev/fd/{file.fileno()}"


def export(manager: "BDDManager", roots: Sequence["BDDFunction"], order: Sequence[int]) -> Diagram:
    """`order[level]` is the variable that the manager's level stands for."""
    with _scratch_file() as (file, path):
        # With both constants among the roots, the terminals are always the first two nodes.
        manager.export_dddmp(path, [manager.false(), manager.true(), *roots], ascii=True)
        file.seek(0)
        header = {}
        while (line := file.readline().split())[0] != b".nodes":
            header[line[0]] = line[1:]
        file.readline(), file.readline()
        text = file.read()
    rows = np.fromstring(text[: text.rindex(b".end")], dtype=np.int32, sep=" ").reshape(-1, 4)
    ids = np.array([int(x) for x in header[b".rootids"]], dtype=np.int32) - np.int32(1)
    terminals = np.array([0, 1], dtype=np.int32)
    high, low = (np.concatenate([terminals, rows[:, i] - np.int32(1)]) for i in (2, 3))
    if ids[0] == 1:
        for nodes in (high[2:], low[2:], ids):
            nodes[nodes < 2] ^= 1
    support = np.array([order[int(x)] for x in header.get(b".ids", [])], dtype=np.int32)
    firsts = np.flatnonzero(np.diff(rows[:, 1], prepend=-1))
    starts = np.append(firsts, len(rows)).astype(np.int32) + np.int32(2)
    return Diagram(support[rows[firsts, 1]], starts, high, low, ids[2:])
