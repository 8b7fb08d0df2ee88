"""Giving back the memory of closed tabs."""

import asyncio
import ctypes
import gc
import os
import sys
import tracemalloc
from functools import cache
from typing import Any

WAIT_SECONDS = 3
TRIED_PYTHONS = ("cpython-311", "cpython-312", "cpython-313")
RAW_DOMAIN, SMALL_DOMAINS = 0, (1, 2)


class Sweeper:
    """A page is full of reference cycles, so its scans and layers go only when garbage is collected."""

    def __init__(self) -> None:
        self._timer: asyncio.TimerHandle | None = None

    def sweep_soon(self) -> None:
        """Once for all the tabs that close together."""
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(WAIT_SECONDS, _sweep)


def _sweep() -> None:
    gc.collect()
    # glibc keeps what has been freed until it is asked for it.
    if trim := _malloc_trim():
        trim(0)


def _malloc_trim() -> Any:
    return getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


class _Allocator(ctypes.Structure):
    _fields_ = [(name, ctypes.c_void_p) for name in ("ctx", "malloc", "calloc", "realloc", "free")]


@cache
def allocate_for_return() -> bool:
    """From now on, take small objects from glibc, which can give their memory back page by page.

    Python's own allocator gives back only whole megabytes, and one surviving object holds on to each. It
    already takes large objects from glibc, so it frees these too. The price is a tenth of Python's speed.
    """
    usual = not (sys.flags.dev_mode or os.environ.get("PYTHONMALLOC") or tracemalloc.is_tracing())
    if not (usual and _malloc_trim() and sys.implementation.cache_tag in TRIED_PYTHONS and not sys.abiflags):
        return False
    system, own = _Allocator(), _Allocator()
    ctypes.pythonapi.PyMem_GetAllocator(RAW_DOMAIN, ctypes.byref(system))
    for domain in SMALL_DOMAINS:
        ctypes.pythonapi.PyMem_GetAllocator(domain, ctypes.byref(own))
        own.malloc, own.calloc = system.malloc, system.calloc
        ctypes.pythonapi.PyMem_SetAllocator(domain, ctypes.byref(own))
    return True


SWEEPER = Sweeper()
