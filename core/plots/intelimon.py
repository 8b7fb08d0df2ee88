"""What is known of every IntELiMon shrub list: the ground it covers, and what its detector cannot find."""

from collections.abc import Sequence

import numpy as np

from ..tables.columns import Table
from .ground import Ground
from .placing import Shrubs
from .request import PlotRequest

# From IntELiMon's processing: the scan is cut to this radius, and shrubs are the peaks of the points below
# TOP that are at least LOWEST tall and are the highest in a window of SPACING. All are metres.
PLOT_RADIUS = 15.0
LOWEST, TOP, SPACING = 1.3, 3.0, 3.0
LIMITS = (
    f"Its detector looks for peaks from {LOWEST:g} to {TOP:g} m tall, one in each {SPACING:g} m window, so "
    "lower, close-set and hidden shrubs are missing: density, cover and load are probably too low, "
    "and the shrubs seem more evenly spaced than they are."
)


def is_intelimon(table: Table) -> bool:
    return bool(table.find("convhull_area"))


def scanned_ground(request: PlotRequest, plots: Sequence[Shrubs]) -> Ground:
    """The circle about the scanner, or the part of a plot asked for that the scan is known to have held."""
    circle = PlotRequest(circle=PLOT_RADIUS).about((0, 0))
    if not (request.size or request.circle):
        return circle
    center = request.center or (0, 0)
    asked = request.about(center)
    reach = max(np.hypot(plot.x, plot.y).max(initial=0) for plot in plots)
    # A list that reaches farther was not cut to the usual circle, so the user's word is all there is.
    return asked if reach > 1.01 * PLOT_RADIUS else circle.cut(asked) or asked
