"""The state of one browser tab: what all pages share, and the way to each page's own part."""

import asyncio
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import param
from bokeh.document import Document
from panel.io import hold
from panel.io.state import set_curdoc

from ...core.project import Project
from ..server.autosaves import Autosaves
from ..server.data_folder import DataFolder
from .flush import Flush

SomePart = TypeVar("SomePart", bound="Part")


class Watchable(param.Parameterized):
    def watch(self, callback: Callable[[], object], *names: str) -> None:
        """Call back now, and whenever one of the named parameters changes."""
        self.param.watch(lambda *_: callback(), list(names))
        callback()


class State(Watchable):
    """Values are frozen: to change one, set a new one. Only the event loop may set them."""

    title = param.String()
    observations = param.Parameter(doc="A tuple of the observed plots.")
    parameters = param.Parameter(doc="The `Parameters` on the sliders.")
    seed = param.Integer(bounds=(0, None))
    priors = param.Parameter(doc="The `Priors` that a calibration starts from; None for the defaults.")
    fit = param.Parameter(doc="The latest `Fit`, or None.")
    scenarios = param.Parameter(doc="A tuple of the kept `Scenario` values.")
    units: Any = param.Selector(objects=["metric", "us"])

    page = param.String(default="Tune", doc="The page in view. Set it to go to another.")
    dark = param.Boolean()
    key = param.String(doc="The name of this tab's autosave, which its address carries.")
    successor = param.Parameter(doc="Set it to a key and a project to leave this state for a new one.")
    notice = param.Parameter(default=("", "info"))
    used_fit = param.Parameter(doc="The `Fit` that was last put on the sliders in this tab.")
    exported = param.Parameter(doc="The `Project` that the landscape was last exported from in this tab.")
    revision = param.Integer(doc="Counts the changes to anything that is saved.")

    saved = ("title", "observations", "parameters", "seed", "priors", "fit", "scenarios", "units")

    def __init__(
        self,
        project: Project | None = None,
        folder: DataFolder | None = None,
        document: Document | None = None,
        autosaves: Autosaves | None = None,
    ) -> None:
        self.opened = project or Project()
        super().__init__(**{name: getattr(self.opened, name) for name in self.saved})
        self.folder = folder or DataFolder(Path.cwd())
        self.document = document
        self.autosaves = autosaves or Autosaves()
        self.closed = False
        self._parts: dict[type, Any] = {}
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self.param.watch(self.touch, list(self.saved))
        # Panel drops changes made while the browser is still drawing the page, so those wait here.
        self._early: list[Callable[[], object]] | None = []
        if document:
            self._loop = asyncio.get_running_loop()
            self._flush = Flush(document)
            document.on_event("document_ready", self._run_early)

    def part(self, kind: type[SomePart]) -> SomePart:
        """This tab's one instance of a page's state, made and restored on first use."""
        if kind not in self._parts:
            part = kind(self)
            part.restore(self.opened)
            self._parts[kind] = part
            if part.saved:
                part.param.watch(self.touch, list(part.saved))
        return self._parts[kind]

    def project(self) -> Project:
        """All the work as it stands. What belongs to a page not yet visited stays as it was opened."""
        fields = {name: getattr(self, name) for name in self.saved}
        for part in self._parts.values():
            fields |= part.save()
        return replace(self.opened, **fields)

    def change(self, **fields: Any) -> None:
        """Set `Project` fields that another page looks after, whether or not it has been visited."""
        self.opened = replace(self.opened, **fields)
        for part in self._parts.values():
            part.param.update({name: value for name, value in fields.items() if name in part.saved})
        self.touch()

    def touch(self, *_: object) -> None:
        """Note that there is something new to autosave."""
        self.revision += 1

    def notify(self, message: str, kind: str = "success") -> None:
        """Show a short message over whichever page is in view."""
        self.notice = (message, kind, object())

    def scratch(self) -> Path:
        """A new empty folder, removed when the tab closes."""
        if self._scratch is None:
            self._scratch = tempfile.TemporaryDirectory(prefix="midstory-", ignore_cleanup_errors=True)
        return Path(tempfile.mkdtemp(dir=self._scratch.name))

    def in_background(self, work: Callable[[], object]) -> None:
        if self.document is None:
            work()
        elif self._early is None:
            threading.Thread(target=work, daemon=True).start()
        else:
            # Loading kernels holds the interpreter, so that is left until the browser has its page to draw.
            self._loop.call_later(0.02, threading.Thread(target=work, daemon=True).start)

    def on_loop(self, callback: Callable[[], object]) -> None:
        """From any thread: run `callback` where it may change the state and the page."""
        if self.document is None:
            callback()
        elif not self.closed:
            # The document can lose a callback that another thread adds while it is holding changes.
            with suppress(RuntimeError):  # the server has stopped
                self._loop.call_soon_threadsafe(self._schedule, callback)

    def _schedule(self, callback: Callable[[], object]) -> None:
        if self.document and not self.closed:
            self.document.add_next_tick_callback(lambda: self._run(callback))

    def _run(self, callback: Callable[[], object]) -> None:
        if self._early is not None:
            self._early.append(callback)
        elif not self.closed:
            with set_curdoc(self.document), hold(self.document):
                callback()
            self._flush.soon()

    def _run_early(self, _: object) -> None:
        early, self._early = self._early or [], None
        for callback in early:
            self.on_loop(callback)

    def close(self) -> None:
        """Stop this tab's jobs and remove its uploads."""
        self.closed = True
        if self._scratch:
            self._scratch.cleanup()


class Part(Watchable):
    """The state of one page, reached through `state.part(...)`.

    A change to a parameter named in `saved` is autosaved. Each goes to the `Project` field of the same name,
    unless `save` and `restore` are overridden. Opening a project starts a new state, so `restore` runs once.
    """

    saved: ClassVar[tuple[str, ...]] = ()

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state

    def save(self) -> dict[str, Any]:
        """The `Project` fields that this part looks after."""
        return {name: getattr(self, name) for name in self.saved}

    def restore(self, project: Project) -> None:
        self.param.update({name: getattr(project, name) for name in self.saved})
