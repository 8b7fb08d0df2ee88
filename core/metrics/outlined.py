"""Measuring disks on a plot that is not an upright rectangle."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..model.observations import Mosaic

# Each cell's share of the plot is counted on this many points a side.
SAMPLES = 8
# Corners to a quarter circle. The polygons have their circles' areas, and 0.002% more outline.
QUARTER_CORNERS = 48


class Ground(NamedTuple):
    """A plot on a grid of unit cells from its window's corner.

    `shares` is how much of each cell is on the plot. `box` is the first row and column, and the numbers of
    rows and columns, of the largest block of whole cells: the statistics of a grid are taken there.
    """

    shares: Floats
    box: Ints


def plot_ground(plot: Mosaic, unit: float = 1.0) -> Ground:
    """Without an outline there are no `shares`, and the block is all the whole cells of the window."""
    window = plot.window
    height, width = window.height / unit, window.width / unit
    if plot.outline is None:
        return Ground(np.zeros((0, 0)), np.array([0, 0, int(height), int(width)]))
    samples = SAMPLES if height * width < 40_000 else 1
    rows, columns = math.ceil(height), math.ceil(width)
    x = window.x0 + (np.arange(columns * samples) + 0.5) * unit / samples
    y = window.y0 + (np.arange(rows * samples)[:, None] + 0.5) * unit / samples
    shares = plot.contains(x, y).reshape(rows, samples, columns, samples).mean(axis=(1, 3))
    return Ground(shares, _largest_block(shares == 1))


def _largest_block(whole: np.ndarray) -> Ints:
    """For each cell, the tallest block that ends on it is widened as far as it goes; the largest wins."""
    columns = np.arange(whole.shape[1])
    tall, west, east = np.zeros_like(columns), np.zeros_like(columns), np.full_like(columns, len(columns))
    best = np.zeros(4, np.int64)
    for row, line in enumerate(whole):
        tall = np.where(line, tall + 1, 0)
        west = np.where(line, np.maximum(west, np.maximum.accumulate(np.where(line, 0, columns + 1))), 0)
        ends = np.minimum.accumulate(np.where(line, len(columns), columns)[::-1])[::-1]
        east = np.where(line, np.minimum(east, ends), len(columns))
        at = np.argmax(tall * (east - west))
        if tall[at] * (east - west)[at] > best[2] * best[3]:
            best = np.array([row + 1 - tall[at], west[at], tall[at], (east - west)[at]])
    return best


def cover_and_perimeter(plot: Mosaic) -> tuple[float, float]:
    """The covered share, and the length of the crowns' outline, inside the plot's own."""
    import shapely

    assert plot.outline is not None
    west, south = plot.window.x0, plot.window.y0
    ground = shapely.make_valid(
        shapely.Polygon(np.column_stack([plot.outline.x - west, plot.outline.y - south]))
    )
    step = math.pi / 2 / QUARTER_CORNERS
    radii = plot.r * math.sqrt(step / math.sin(step))
    crowns = shapely.union_all(
        shapely.buffer(shapely.points(plot.x - west, plot.y - south), radii, quad_segs=QUARTER_CORNERS)
    )
    if crowns.is_empty:
        return 0.0, 0.0
    return min((crowns & ground).area / plot.area, 1.0), (crowns.boundary & ground).length
