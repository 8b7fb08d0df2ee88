"""Giving each thread its own switch for Bokeh's checking of values.

Bokeh has one for the whole process. HoloViews turns it off at each redraw, and so does importing
`bokeh.plotting`. Bokeh also uses those checks to tell a colour from a column and a list from a ticker, so
a figure that another thread makes in that moment is one that no browser can draw.
"""

import threading
from typing import Any

from bokeh.core.property import bases
from bokeh.core.property.validation import validate

_thread = threading.local()


def switch_validation_by_thread() -> None:
    bases.validation_on = _is_on
    validate.__init__, validate.__exit__ = _switch, _switch_back  # type: ignore[method-assign, assignment]


def _is_on() -> bool:
    return getattr(_thread, "on", True)


def _switch(block: Any, value: bool) -> None:
    block.old, _thread.on = _is_on(), value


def _switch_back(block: Any, *_: object) -> None:
    _thread.on = block.old
