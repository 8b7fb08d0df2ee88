"""What the Experts page shows of a belief: its ranges, its layouts and its curve."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource

from ...core.elicitation.pooling import Opinion
from ...core.elicitation.quantities import QUANTITIES, QuantityName
from ..charts.beliefs import SHOWN_AS, comparison, ranges
from ..charts.chart import chart, scale_axis
from ..charts.palette import NEUTRAL, PRIOR, series_colour
from ..shell.markup import bullets
from ..shell.state import State
from ..shell.wording import page_notes, page_words
from ..widgets.gallery import Gallery
from ..widgets.text import Text
from .state import Feedback


class FeedbackView:
    """A belief's ranges and gallery, or why there are none."""

    def __init__(self, columns: int, waiting: str) -> None:
        self.ranges, self.size, self.notes, self.blank = (
            Text(),
            Text(kind="hint"),
            Text(kind="warning"),
            Text(),
        )
        self.gallery, self._waiting = Gallery(columns), waiting
        self.parts = (self.blank, self.ranges, self.notes, self.gallery, self.size)

    def show(self, feedback: Feedback, state: State, problem_kind: Any) -> None:
        implied = feedback.implied
        self.blank.show(
            "" if implied else page_words(feedback.problem, state.units) or self._waiting,
            problem_kind if feedback.problem else "empty",
        )
        notes = page_notes(feedback.notes, state.units)
        self.notes.value = bullets(notes) if len(notes) > 1 else "".join(notes)
        self.ranges.value = ranges(implied.draws, state.units) if implied else ""
        self.size.value = f"Ranges hold 9 chances in 10. {implied.size(state.units)}" if implied else ""
        self.gallery.draw(implied.layouts if implied else [], PRIOR, implied.captions if implied else ())


class BeliefChart:
    """A line for each belief about one quantity, over their shaded pool."""

    def __init__(self, state: State, height: int | None = None) -> None:
        self.state = state
        self.lines = ColumnDataSource({"xs": [], "ys": [], "colour": []})
        self.area = ColumnDataSource({"x": [], "y": []})
        self.figure = plot = chart(height=height, x_range=(0, 1), y_range=(0, 1))
        plot.varea("x", 0, "y", source=self.area, color=NEUTRAL, alpha=0.35)
        plot.multi_line("xs", "ys", source=self.lines, color="colour", line_width=2.5)
        plot.yaxis.visible = plot.ygrid.visible = False

    def show(self, quantity: QuantityName, heard: Sequence[Opinion], colour: str = "") -> None:
        axis, curves, pooled = comparison(quantity, heard)
        colours = [colour or series_colour(turn) for turn in curves]
        self.lines.data = {"xs": [axis] * len(curves), "ys": list(curves.values()), "colour": colours}
        self.area.data = {"x": axis, "y": np.zeros_like(axis) if pooled is None else pooled}
        if curves:
            self.figure.x_range.end = axis[-1]
            self.figure.y_range.end = 1.05 * max(curve.max() for curve in curves.values())
        scale_axis(self.state, self.figure.xaxis[0], QUANTITIES[quantity].label, SHOWN_AS[quantity])
