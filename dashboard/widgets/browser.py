"""What belongs to the browser's window and to no page: its address, its theme and passing messages."""

from typing import Any

import param

from ..shell.state import State
from .component import Component, read_asset

FLOATING = {
    "position": "fixed",
    "bottom": "16px",
    "right": "22px",
    "max-width": "min(480px, 100vw - 44px)",
    "z-index": "1500",
}


class Browser(Component):
    address = param.String()
    dark = param.Boolean()

    _esm = read_asset("browser.js")
    _stylesheets = [read_asset("text.css")]

    def __init__(self, state: State) -> None:
        super().__init__(styles=FLOATING)
        state.watch(
            lambda: self.param.update(address=_address(state, state.key, state.page), dark=state.dark),
            "key",
            "page",
            "dark",
        )
        state.param.watch(self._show_notice, "notice")
        state.param.watch(
            lambda event: self._send_msg({"go": _address(state, event.new[0], "Tune")}), "successor"
        )

    def _show_notice(self, event: Any) -> None:
        self._send_msg({"text": event.new[0], "kind": event.new[1]})


def _address(state: State, key: str, page: str) -> str:
    return f"?page={page}&work={key}" + ("&theme=dark" if state.dark else "")
