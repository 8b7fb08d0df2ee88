"""A strip across a plot, which is seen from the side."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.model.observations import Mosaic
from ...core.model.window import Bounds, Pair


@dataclass(frozen=True)
class Strip:
    """From `start` to `end` on the map, in metres. It is seen with its start on the left."""

    start: Pair
    end: Pair
    width: float

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def corners(self) -> Floats:
        """Rows x and y."""
        east, north = self._heading
        aside = np.array([-north, east]) * self.width / 2
        return np.array([self.start + aside, self.end + aside, self.end - aside, self.start - aside]).T

    @property
    def bounds(self) -> Bounds:
        (west, south), (east, north) = self.corners.min(axis=1).tolist(), self.corners.max(axis=1).tolist()
        return west, south, east, north

    def along_and_aside(self, x: Floats, y: Floats, origin: Pair = (0, 0)) -> tuple[Floats, Floats]:
        """How far places, counted from `origin`, are along the strip and from its middle line."""
        east, north = self._heading
        x, y = x - (self.start[0] - origin[0]), y - (self.start[1] - origin[1])
        return x * east + y * north, np.abs(y * east - x * north)

    def crowns(self, plot: Mosaic) -> dict[str, Floats]:
        """The `left`, `right` and `top` of the part of each disk that lies in the strip."""
        along, aside = self.along_and_aside(plot.x, plot.y)
        squared = plot.r**2 - np.maximum(aside - self.width / 2, 0) ** 2
        heights = np.full(plot.count, np.nan) if plot.h is None else plot.h
        half = np.sqrt(np.maximum(squared, 0))
        met = (squared > 0) & (along + half > 0) & (along - half < self.length) & np.isfinite(heights)
        return {"left": (along - half)[met], "right": (along + half)[met], "top": heights[met]}

    @property
    def _heading(self) -> Pair:
        return (self.end[0] - self.start[0]) / self.length, (self.end[1] - self.start[1]) / self.length
