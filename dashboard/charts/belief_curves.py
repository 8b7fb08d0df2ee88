"""Experts' beliefs about one quantity as a HoloViews chart, for the page and the report alike."""

from collections.abc import Sequence

import numpy as np

from ...core.elicitation.pooling import Opinion
from ...core.elicitation.quantities import QUANTITIES, QuantityName
from ..shell.units import Units
from .beliefs import SHOWN_AS, comparison, span
from .palette import NEUTRAL, series_colour
from .rendering import GROUP, MARKS, Chart, hv


def belief_chart(
    quantity: QuantityName, heard: Sequence[Opinion], units: Units, colour: str = ""
) -> Chart | None:
    """A curve for each belief, over their shaded pool. None if nobody has judged the quantity."""
    axis, curves, pooled = comparison(quantity, heard)
    if not curves:
        return None
    drawn = [] if pooled is None else [(pooled, NEUTRAL, 0.4, "Linear pool")]
    for turn, curve in curves.items():
        label, belief = heard[turn].label, heard[turn].belief
        assert belief is not None
        likely = span(quantity, belief.draws.interval(quantity), units)
        tip = f"{label or 'This answer'}: {likely}, 9 chances in 10"
        drawn.append((curve, colour or series_colour(turn), 0.15, tip))
    shown, top = SHOWN_AS[quantity].shown(axis, units), max(curve.max() for curve in curves.values())
    # Each outline closes below the axis, out of sight.
    x = np.concatenate([shown[:1], shown, shown[-1:]])
    shapes = [
        {
            "x": x,
            "y": np.pad(curve / top, 1, constant_values=-0.1),
            "colour": shade,
            "alpha": alpha,
            "tip": tip,
        }
        for curve, shade, alpha, tip in drawn
    ]
    title = SHOWN_AS[quantity].title(QUANTITIES[quantity].label, units)
    return Chart(
        hv.Polygons(shapes, vdims=MARKS, group=GROUP), title, (shown[1], shown[-2]), (0, 1.05), title
    )
