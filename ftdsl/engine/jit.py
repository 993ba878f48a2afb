"""numba as the kernels use it. Importing this costs about half a second."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Compile on first use and cache on disk. No fast-math: the bits are those of the NumPy code."""
    try:
        return cast(F, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder for the cache is writable
        return cast(F, numba.njit(nogil=True)(function))
