"""How hot loops are compiled."""

import hashlib
import os
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from platformdirs import user_cache_dir

from .arrays import Floats, Ints

Function = TypeVar("Function", bound=Callable[..., Any])

_DECORATING = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the GIL so that threads and the page keep running."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """As `kernel`, for a small helper of an inner loop, where a call would cost more than the work."""
    return _compile(function, inline="always")


def _compile(function: Function, **options: Any) -> Function:
    with _DECORATING:
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_folder()  # type: ignore[attr-defined]
        try:
            compiled = numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
        except RuntimeError:  # no folder is writable
            compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
        finally:
            numba.config.CACHE_DIR = theirs  # type: ignore[attr-defined]
    return cast(Function, compiled)


@cache
def _cache_folder() -> str:
    """A folder named for the source of all the kernels.

    numba watches only a kernel's own file. After an upgrade it would run a caller with its callee's old code.
    """
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if any(mark in source for mark in (b"@kernel", b"@inlined", b"numba")):
            digest.update(source)
    base = os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("midstory", appauthor=False)
    return str(Path(base) / digest.hexdigest()[:12])


@kernel
def take(values: Floats, order: Ints) -> Floats:
    """`values[order]`, which numba compiles far sooner written out."""
    taken = np.empty(len(order))
    for i in range(len(order)):
        taken[i] = values[order[i]]
    return taken
