import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

from midstory.dashboard.server import imports


def test_a_workers_import_runs_on_the_event_loop(tmp_path, monkeypatch):
    source = "import threading\nTHREAD = threading.current_thread()\n"
    (tmp_path / "notes_its_thread.py").write_text(source, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)

    async def serve():
        monkeypatch.setattr(imports, "_loop", asyncio.get_running_loop())
        return threading.current_thread(), await asyncio.to_thread(imports.import_on_loop, "notes_its_thread")

    with ThreadPoolExecutor(1) as pool:
        loop_thread, module = pool.submit(asyncio.run, serve()).result()
    assert module.THREAD is loop_thread
