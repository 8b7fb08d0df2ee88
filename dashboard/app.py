"""The frame around the pages: the header, the navigation and the theme."""

from importlib.resources import files
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from .jobs import explain
from .pages.page import PAGES, page_class
from .state.shared import State
from .theme import FRAME, HEADER_LABEL, MENU, THEMES

# A browser learns the widget types when it connects, so these cannot wait for the first page that uses them.
from .widgets import download, file_source, scenery, slider  # noqa: F401
from .widgets.browser import Browser
from .widgets.layout import stack
from .widgets.text import Text

ASSETS = files("midstory.assets")
PREPARING = "Preparing Midstory for this computer. This happens once; pictures follow in a moment."
STATUS = {"position": "fixed", "bottom": "16px", "left": "30vw", "max-width": "44vw", "z-index": "1400"}


class App:
    def __init__(self, state: State) -> None:
        self._state = state
        self._slots = {title: stack() for title in PAGES}
        self._status = Text(styles=STATUS)
        self._menu = pmui.TabMenu(
            items=list(PAGES),
            active=PAGES.index(state.page),
            variant="scrollable",
            sizing_mode="stretch_width",
            margin=0,
            sx=MENU,
        )
        units = pmui.Switch(
            label="Feet and acres",
            value=state.units == "us",
            size="small",
            width=150,
            margin=0,
            align="center",
            stylesheets=[HEADER_LABEL],
        )
        self.view = pmui.Page(
            title="Midstory",
            logo=str(ASSETS / "logo.svg"),
            favicon=str(ASSETS / "logo.svg"),
            site_url="",
            busy_indicator=None,
            header=[self._menu, units],
            main=[*self._slots.values(), self._status, Browser(state)],
            dark_theme=state.dark,
            theme_config=THEMES,
            sx=FRAME,
            raw_css=[(ASSETS / "page.css").read_text(encoding="utf-8")],
        )
        # Page follows a server-wide busy flag. That link would walk every open tab's models twice at each
        # event in any of them, and would keep closed tabs in memory.
        with edit_readonly(self.view):
            self.view.busy = False
        self._menu.param.watch(lambda event: setattr(state, "page", PAGES[event.new]), "active")
        units.param.watch(lambda event: setattr(state, "units", "us" if event.new else "metric"), "value")
        self.view.param.watch(lambda event: setattr(state, "dark", event.new), "dark_theme")
        state.watch(self._show_page, "page")

    def show_status(self, preparing: bool, problem: str) -> None:
        self._status.show(problem or (PREPARING if preparing else ""), "warning" if problem else "info")

    def _show_page(self) -> None:
        title = self._state.page
        self._menu.active = PAGES.index(title)
        for name, slot in self._slots.items():
            slot.visible = name == title
        if not self._slots[title].objects:
            self._slots[title].objects = [self._build(title)]

    def _build(self, title: str) -> Any:
        try:
            return pn.panel(page_class(title)(self._state))
        except Exception as error:
            return stack(
                Text(f"The {title} page could not be shown. {explain(error)}", "error"), padding="24px"
            )
