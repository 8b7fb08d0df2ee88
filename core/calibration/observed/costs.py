"""Roughly how many microseconds one simulation takes, from the data alone.

Costs set how many simulations a fit runs. A clock would do that differently on each machine, and the same
seed must give the same fit. The constants are rough fits to timings of the kernels on one core.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...metrics.pairs import closest_gaps
from ...model.observations import Mask, Mosaic
from .scan_view import View

PLOT = 20
GRID_CELL = 0.04
SHRUB = 0.4
# For each shrub: its neighbours within the largest radius, those within the distance bands, and its overlaps.
NEAR_NEIGHBOUR, BANDED_NEIGHBOUR, CROWN_LAYER = 0.04, 0.2, 0.06
# Spacing a shrub costs this, and more with the square of the share of ground reserved, up to jamming.
SETTLING, CROWDING, JAMMED = 0.3, 14, 0.5
# This quantile of the closest gaps stands in for κ.
TIGHT_GAPS = 0.05
MASK, PIXEL, CLUMP = 60, 0.004, 2
INTERCEPT = 4
SCAN_CELL, RAY_STEP, SCAN_SHRUB = 0.012, 0.002, 0.8


def disk_cost(plots: Sequence[Mosaic], unit: float, side: float, spaced: bool) -> float:
    """Each shrub costs more the more neighbours it has, and as the ground nears jamming."""
    grid = GRID_CELL * (side / unit) ** 2
    plot = max(plots, key=lambda each: each.count)
    if plot.count == 0:
        return PLOT + grid
    density, layers = plot.count / plot.window.area, np.pi * (plot.r**2).sum() / plot.window.area
    neighbours = density * (NEAR_NEIGHBOUR * plot.r.max() ** 2 + BANDED_NEIGHBOUR * unit**2)
    each = SHRUB + neighbours + CROWN_LAYER * layers
    if spaced:
        spacing = np.quantile(closest_gaps(plot.x.copy(), plot.y.copy(), plot.r.copy()), TIGHT_GAPS)
        each += SETTLING + CROWDING * min(layers * spacing**2, JAMMED) ** 2
    count = np.average([one.count for one in plots], weights=[one.window.area for one in plots])
    return PLOT + each * float(count) + grid


def mask_cost(masks: Sequence[Mask], clumps: Floats) -> float:
    work = [mask.pixels.size * PIXEL + CLUMP * count for mask, count in zip(masks, clumps, strict=True)]
    return MASK + float(np.average(work, weights=[mask.window.area for mask in masks]))


def transect_cost(intercepts: Floats) -> float:
    return PLOT + INTERCEPT * float(intercepts.mean())


def scan_cost(views: Sequence[View], cover: float, radius: float) -> float:
    return PLOT + float(
        np.mean(
            [
                SCAN_CELL * view.foliage.size
                + RAY_STEP * len(view.sight.stations) * view.sight.rays.size / 2
                + SCAN_SHRUB * view.window.area * cover / radius**2 / 2
                for view in views
            ]
        )
    )
