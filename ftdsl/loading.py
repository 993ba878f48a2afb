"""Files or text to a checked model."""

from __future__ import annotations

import gc
import os
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from . import files
from .diagnostics import ModelError, Source, failure, whole
from .language import syntax as s
from .language.checker import Overrides, check
from .language.includes import Files, allowed_folders
from .model.model import Model

PathLike = str | os.PathLike[str]
Values = Mapping[str, str | float | bool]


def load(
    path: PathLike,
    *more: PathLike,
    mission: str | None = None,
    top: str | Sequence[str] = (),
    values: Values | None = None,
    root: PathLike | None = None,
) -> Model:
    """Read and check a model; several files make one.

    `mission` (such as "100 h"), `top` and `values` (for params and houses) replace what the
    files say. `root` is a further folder that `include` may read from. Raises `ModelError`.
    """
    return read_model([Path(p) for p in (path, *more)], overrides(mission, top, values), root)


def loads(
    text: str,
    *,
    name: str = "model.ft",
    mission: str | None = None,
    top: str | Sequence[str] = (),
    values: Values | None = None,
    root: PathLike | None = None,
) -> Model:
    """Like `load`, for the text of a file called `name`, which need not exist."""

    def fetch(path: Path) -> bytes:
        return text.encode("utf-8-sig", "replace") if path == Path(name) else files.read_bytes(path)

    return read_model([Path(name)], overrides(mission, top, values), root, fetch)


def read_model(
    paths: Sequence[Path],
    changes: Overrides,
    root: PathLike | None = None,
    fetch: Callable[[Path], bytes] = files.read_bytes,
) -> Model:
    """`fetch` gives a file's bytes, so that they can come from an editor or from git."""
    folders = [folder for path in paths for folder in allowed_folders(path)]
    inputs = Files(read_file, [*folders, *([Path(root).resolve()] if root else [])], fetch)
    with _no_collection():
        trees = []
        for path in [path for path in paths if inputs.is_new(path)]:
            try:
                trees += inputs.follow(read_file(inputs, path))
            except ModelError as problem:
                inputs.notes += problem.diagnostics
        if not trees:
            raise failure(inputs.notes)
        return check(trees, inputs, changes)


def read_file(inputs: Files, path: Path) -> s.SyntaxTree:
    from .language.parser import parse

    return parse(inputs.text(path))


def overrides(
    mission: str | None = None, top: str | Sequence[str] = (), values: Values | None = None
) -> Overrides:
    tops = [_name("--top", name) for name in dict.fromkeys([top] if isinstance(top, str) else top)]
    return Overrides(
        None if mission is None else read_value("--mission", str(mission)),
        s.List(tops[0].span, tuple(tops)) if tops else None,
        [
            s.Field(_name("--set", name), read_value("--set", str(value)))
            for name, value in (values or {}).items()
        ],
    )


def read_value(option: str, text: str) -> s.Expression:
    from .language.parser import parse_value

    return parse_value(Source(option, text))


def _name(option: str, text: str) -> s.Name:
    name = text[1:-1].replace("``", "`") if len(text) > 2 and text[0] == text[-1] == "`" else text
    return s.Name(whole(option, text), unicodedata.normalize("NFC", name))


@contextmanager
def _no_collection() -> Iterator[None]:
    """Reading makes many objects and no cycles; collecting meanwhile would double its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
