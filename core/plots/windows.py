"""The ground that a list of shrubs stands for, where the file does not say, and whether they lie on it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import ParameterError
from ..model.observations import Mosaic
from ..model.window import Pair, Window


class PlotRequest(NamedTuple):
    """The size, in metres, and the centre, in the file's coordinates, that the user gave for the plots."""

    size: Pair | None = None
    center: Pair | None = None

    def window(self, center: Pair | None = None, metres_per_unit: float = 1.0) -> Window | None:
        """The window asked for. Without a centre from the user or the caller it starts at (0, 0)."""
        if self.size is None:
            return None
        width, height = self.size
        if self.center:
            center = self.center[0] * metres_per_unit, self.center[1] * metres_per_unit
        x, y = center or (width / 2, height / 2)
        Window(width, height)  # so that a bad size is named before the corner that follows from it
        return Window(width, height, x - width / 2, y - height / 2)


def describe(window: Window) -> str:
    x, y = window.x0 / window.metres_per_unit, window.y0 / window.metres_per_unit
    return f"{window.width:.6g} × {window.height:.6g} m from ({x:.10g}, {y:.10g})"


def guess_windows(plots: Sequence[tuple[Floats, Floats, Floats]]) -> list[Window]:
    """Windows in whole metres around each plot's x, y and r: one for all, unless the plots lie apart."""
    filled = [plot for plot in plots if len(plot[0])]
    if not filled:
        raise ParameterError("holds no shrubs and no plot size. Give the size (--size W H).")
    x, y, r = (np.concatenate(column) for column in zip(*filled, strict=True))
    if len(x) > 2 and 0 < max(np.ptp(x), np.ptp(y)) < 0.1 * np.median(r) and np.abs([x, y]).max() <= 180:
        raise ParameterError("x and y look like degrees. Give positions in metres, or load a GIS file.")
    shared = _around(x, y, r)
    own = [_around(*plot) if len(plot[0]) else None for plot in plots]
    largest = max(filter(None, own), key=lambda window: window.area)
    if shared.area <= 1.8 * largest.area or max(shared.width, shared.height) <= 30:
        return [shared] * len(plots)
    return [window or largest for window in own]


def _around(x: Floats, y: Floats, r: Floats) -> Window:
    (west, east), (south, north) = _span(x, r), _span(y, r)
    return Window(east - west, north - south, west, south)


def _span(centres: Floats, r: Floats) -> Pair:
    low, high = float(centres.min()), float(centres.max())
    if high - low < 2 * r.max():
        low, high = float((centres - r).min()), float((centres + r).max())
    if not max(-low, high) < 1e9:
        raise ParameterError("has coordinates that are no place on a map. Check their unit.")
    # A gap to the origin that chance could leave among this many shrubs is part of the plot.
    if 0 < low < (high - low) * min(0.25, 5 / len(centres)):
        low = 0.0
    return math.floor(low), max(math.ceil(high), math.floor(low) + 1)


def check_inside(plot: Mosaic, carried: bool) -> list[str]:
    """Refuse shrubs that lie off the window, and give notes on a doubtful fit.

    A window that the file itself `carried` is trusted unless most shrubs miss it.
    """
    if not plot.count:
        return []
    window, unit = plot.window, plot.window.metres_per_unit
    outside = plot.select(~window.contains(plot.x, plot.y))
    dx = outside.x - np.clip(outside.x, window.x0, window.x1)
    dy = outside.y - np.clip(outside.y, window.y0, window.y1)
    missing = int((np.hypot(dx, dy) > outside.r).sum())
    span = (
        f"x {plot.x.min() / unit:.1f} to {plot.x.max() / unit:.1f}, "
        f"y {plot.y.min() / unit:.1f} to {plot.y.max() / unit:.1f}"
    )
    if missing > (plot.count / 2 if carried else 0):
        fix = (
            "Correct the window's columns" if carried else "Correct the size or the centre, or leave them out"
        )
        raise ParameterError(
            f"{missing:,} of {plot.count:,} shrubs lie outside the plot, which is {describe(window)}; "
            f"the shrubs span {span}. {fix}."
        )
    if missing:
        return [f"{missing:,} shrubs lie wholly outside the plot, which is {describe(window)}."]
    if not carried and plot.count >= 30 and np.ptp(plot.x) * np.ptp(plot.y) < 0.3 * window.area:
        return [f"the shrubs span only {span} of a plot of {describe(window)}. Check the size and the unit."]
    return []
