"""Making sure that the last change to a page is sent.

Panel 1.9 queues a change while it is writing a large one. If that write ends before the queue is looked at,
as it does during a long callback, the queue waits for the next change. So one that shows nothing follows.
"""

import asyncio

from bokeh.document import Document
from panel.io import hold
from panel.io.state import set_curdoc

# Seconds without a change. Longer than a slider's step, so that a drag is followed once.
QUIET = 0.15


class Flush:
    def __init__(self, document: Document) -> None:
        self._document, self._count = document, 0
        self._timer: asyncio.TimerHandle | None = None

    def soon(self) -> None:
        """Call on the event loop, after a change."""
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(QUIET, self._schedule)

    def _schedule(self) -> None:
        if self._document.session_context:  # the tab may have closed
            self._document.add_next_tick_callback(self._send)

    def _send(self) -> None:
        self._count += 1
        with set_curdoc(self._document), hold(self._document):
            for root in self._document.roots[:1]:
                root.tags = [*(tag for tag in root.tags if not isinstance(tag, int)), self._count]
