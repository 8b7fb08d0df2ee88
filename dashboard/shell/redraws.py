"""Changes to several charts, made in one pass.

Bokeh walks every model of the page after each change to a chart, which costs four times the change itself.
"""

from collections import deque
from collections.abc import Callable
from contextlib import nullcontext

from .state import Part, State


class Redraws(Part):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._waiting: deque[Callable[[], object]] = deque()

    def add(self, redraw: Callable[[], object]) -> None:
        """As `State.on_loop`. An error that escaped `redraw` would leave the page frozen, so none may."""
        self._waiting.append(redraw)
        self.state.on_loop(self._run)

    def _run(self) -> None:
        if self._waiting:
            with self.state.document.models.freeze() if self.state.document else nullcontext():
                while self._waiting:
                    self._waiting.popleft()()
