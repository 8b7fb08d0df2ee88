"""Layouts to look at: what a prior or a fit implies."""

from contextlib import suppress

from ..errors import ParameterError
from ..model.observations import Mosaic
from ..model.placement import generate_plot
from ..model.window import Window
from ..priors.priors import Priors
from .fit import Fit

MAX_PICTURE_SHRUBS = 4000


def gallery(source: Priors | Fit, window: Window, count: int = 5, seed: int = 0) -> list[Mosaic]:
    """`count` layouts, each from its own draw. One with too many shrubs to show gets a smaller window."""
    layouts: list[Mosaic] = []
    for k, parameters in enumerate(source.draw_parameters(3 * count, seed)):
        shrink = min(1.0, (MAX_PICTURE_SHRUBS / max(parameters.density * window.area, 1)) ** 0.5)
        part = Window(window.width * shrink, window.height * shrink)
        with suppress(ParameterError):  # a draw near jamming may find no room on this one plot
            layouts.append(generate_plot(parameters, part, (seed * 1009 + k) % 2**63))
        if len(layouts) == count:
            break
    return layouts
