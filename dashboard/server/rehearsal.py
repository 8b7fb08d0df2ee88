"""Making each page's first visit quick, by building it once unseen while the server is idle.

That imports its libraries and loads its kernels, which is most of a first visit.
"""

import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import panel as pn

from ..shell.demo import demo_project
from ..shell.page import PAGES, page_class
from ..shell.state import State
from .compiling import COMPILER
from .data_folder import DataFolder

# The likeliest next page comes first.
ORDER = ("Calibrate", "Landscape", "Observe", "Tune")
IDLE_SECONDS = 1.5


class Rehearsal:
    def __init__(self) -> None:
        self._thread = threading.Thread(target=self._run, name="rehearsal", daemon=True)
        self._visited: set[str] = set()
        self._active = time.monotonic()

    def note(self, page: str) -> None:
        """Someone is at work on `page`, so hold back. The first call starts the rehearsal."""
        self._visited.add(page)
        self._active = time.monotonic()
        if self._thread.ident is None:
            self._thread.start()

    def _run(self) -> None:
        titles = dict.fromkeys((*ORDER, *PAGES))
        self._when_idle(_import_charts, "")
        for step in (page_class, _build):
            for title in titles:
                self._when_idle(step, title)

    def _when_idle(self, step: Callable[[str], object], title: str) -> None:
        while COMPILER.busy or time.monotonic() - self._active < IDLE_SECONDS:
            time.sleep(0.1)
        if title not in self._visited:
            with suppress(Exception), COMPILER.declined():  # a real visit meets the same error, and shows it
                step(title)


def _import_charts(_: str) -> None:
    """Before any page is built in this thread, where Panel would otherwise meet HoloViews half imported."""
    import_module("..charts.posterior", __package__)


def _build(title: str) -> None:
    """A state with no browser tab does its work at once."""
    with tempfile.TemporaryDirectory() as empty:
        state = State(demo_project(), DataFolder(Path(empty)))
        state.page = title
        try:
            pn.panel(page_class(title)(state))
        finally:
            state.close()


REHEARSAL = Rehearsal()
