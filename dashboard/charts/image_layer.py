"""A grid of values drawn on a Bokeh figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, LinearColorMapper
from numpy.typing import NDArray

from ...core.model.window import Bounds


class ImageLayer:
    """A grid of values under the disks. Row 0 is south and NaN is clear."""

    def __init__(self, plot: Any, palette: Sequence[str], low: float, high: float, alpha: float) -> None:
        self.source = ColumnDataSource({key: [] for key in ("image", "x", "y", "dw", "dh")})
        options = {"source": self.source, "global_alpha": alpha, "level": "image"}
        options |= {key: key for key in self.source.data}
        self.mapper = LinearColorMapper(palette=palette, low=low, high=high, nan_color="#0000")
        self.renderer = plot.image(color_mapper=self.mapper, **options)

    def show(self, values: NDArray[Any], bounds: Bounds) -> None:
        west, south, east, north = bounds
        image = np.ascontiguousarray(values, None if values.dtype == np.uint8 else np.float32)
        self.source.data = {
            "image": [image],
            "x": [west],
            "y": [south],
            "dw": [east - west],
            "dh": [north - south],
        }

    def clear(self) -> None:
        self.source.data = {key: [] for key in self.source.data}
