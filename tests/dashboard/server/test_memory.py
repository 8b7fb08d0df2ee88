import asyncio
import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

from midstory.dashboard.server import memory


class Scan:
    """Held in a cycle, as a page holds its scans."""

    def __init__(self):
        self.page = self


def test_a_sweep_frees_what_a_closed_tab_held_in_cycles(monkeypatch):
    monkeypatch.setattr(memory, "WAIT_SECONDS", 0)

    async def close_tab():
        held = weakref.ref(Scan())
        before = held() is not None
        memory.Sweeper().sweep_soon()
        await asyncio.sleep(0.01)
        return before, held() is not None

    gc.disable()
    try:
        with ThreadPoolExecutor(1) as pool:  # this thread may already run the browser's event loop
            assert pool.submit(asyncio.run, close_tab()).result() == (True, False)
    finally:
        gc.enable()
