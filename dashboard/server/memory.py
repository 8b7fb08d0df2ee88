"""Giving back the memory of closed tabs."""

import asyncio
import ctypes
import gc
import sys
from typing import Any

WAIT_SECONDS = 3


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


SWEEPER = Sweeper()
