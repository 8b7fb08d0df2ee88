"""Importing the plotting libraries that Panel looks out for.

Once their name is in `sys.modules`, Panel imports parts of them whenever it builds a pane. If a thread is
still halfway through the package, one of the two gets half a module. So they are imported on the event loop.
"""

import asyncio
from importlib import import_module
from types import ModuleType

_loop: asyncio.AbstractEventLoop | None = None


def use_loop(loop: asyncio.AbstractEventLoop) -> None:
    global _loop
    _loop = loop


def import_on_loop(name: str) -> ModuleType:
    """Call it from a worker thread. With no server, it is a plain import."""

    async def imported() -> ModuleType:
        return import_module(name)

    if _loop is None or not _loop.is_running():
        return import_module(name)
    return asyncio.run_coroutine_threadsafe(imported(), _loop).result()
