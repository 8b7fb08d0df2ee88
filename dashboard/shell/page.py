"""The base of every page, and the list of them."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import param
from panel.viewable import Viewer

from .state import State

# "Tune" is the class TunePage in tune/page.py, imported on its first visit.
PAGES = ("Observe", "Tune", "Calibrate", "Landscape", "Experts", "Tools", "Learn", "Project")


class Page(Viewer):
    """Built once for each tab, on its first visit. Subclasses build their view in `__panel__`."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._title = state.page
        self._stale: dict[Callable[[], object], None] = {}
        state.param.watch(self._catch_up, "page")

    def watch(self, callback: Callable[[], object], *parameters: param.Parameter) -> None:
        """Call back now and on each change. While the page is out of view, wait until it is back."""

        def changed(*_: Any) -> None:
            if self.state.page == self._title:
                callback()
            else:
                self._stale[callback] = None

        for owner in dict.fromkeys(parameter.owner for parameter in parameters):
            assert owner is not None
            owner.param.watch(
                changed, [parameter.name for parameter in parameters if parameter.owner is owner]
            )
        callback()

    def _catch_up(self, event: Any) -> None:
        while self._stale and event.new == self._title:
            callback = next(iter(self._stale))
            del self._stale[callback]
            callback()


def page_class(title: str) -> type[Page]:
    return getattr(import_module(f"..{title.lower()}.page", __package__), f"{title}Page")
