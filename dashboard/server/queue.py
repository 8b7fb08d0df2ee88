"""The line in which all tabs' heavy jobs wait their turn."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ...core.threads import core_count

WAIT_SECONDS = 0.15


class Queue:
    """Lets a few heavy jobs run at once, in the order in which they came."""

    def __init__(self, places: int) -> None:
        self._places = places
        self._line: list[object] = []
        self._changed = threading.Condition()

    @contextmanager
    def turn(self, waiting: Callable[[int], None]) -> Iterator[None]:
        """Wait for a place. `waiting` hears the position in the line, and leaves it by raising."""
        ticket = object()
        try:
            with self._changed:
                self._line.append(ticket)
                while (position := self._line.index(ticket) - self._places + 1) > 0:
                    waiting(position)
                    self._changed.wait(WAIT_SECONDS)
            yield
        finally:
            with self._changed:
                self._line.remove(ticket)
                self._changed.notify_all()


# Each heavy job uses every core, so more at once would only make all of them late.
HEAVY_JOBS = Queue(max(1, core_count() // 4))
