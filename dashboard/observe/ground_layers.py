"""The plot's ground on the map: its outline, and what the scanner saw of it."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource

from ...core.model.observations import Mosaic, Observation
from ...core.model.seen import SEEN_CELL, Cell
from ..charts.disk_map import DiskMap
from ..charts.palette import NEUTRAL, OBSERVED

UNSEEN = NEUTRAL + "70"
CELL_COLOURS = {Cell.UNSEEN: UNSEEN, Cell.FOLIAGE: OBSERVED + "b0"}


class GroundLayers:
    def __init__(self, disk_map: DiskMap) -> None:
        self.map = disk_map
        palette = [CELL_COLOURS.get(cell, "#0000") for cell in Cell]
        self.seen = disk_map.add_image(palette, -0.5, len(palette) - 0.5)
        self.edge = ColumnDataSource({"x": [], "y": []}, name="plot-outline")
        self._line = disk_map.figure.patch(
            "x", "y", source=self.edge, fill_color=NEUTRAL, fill_alpha=0.07, line_width=1.5
        )
        self._window = disk_map.figure.select_one({"data_source": disk_map.outline})
        self._shown: Any = None

    def show(self, plot: Observation | None, has_points: bool, ink: str) -> None:
        """Where the points are not drawn, the foliage that was seen stands in for them."""
        self._line.glyph.line_color = ink
        self._window.visible = not isinstance(plot, Mosaic)
        if not isinstance(plot, Mosaic):
            self._shown, self.edge.data = None, {"x": [], "y": []}
            self.seen.clear()
            return
        if self._shown == (plot.window, plot.outline, plot.seen, has_points):
            return
        self._shown = plot.window, plot.outline, plot.seen, has_points
        west, south, east, north = plot.window.bounds
        corners = [west, east, east, west], [south, south, north, north]
        x, y = (plot.outline.x, plot.outline.y) if plot.outline else corners
        self.edge.data = {"x": np.array(x), "y": np.array(y)}
        if plot.seen is None:
            self.seen.clear()
            return
        cells = plot.seen.cells
        rows, columns = cells.shape
        shown = cells * (cells == Cell.UNSEEN) if has_points else cells
        self.seen.show(shown, (west, south, west + columns * SEEN_CELL, south + rows * SEEN_CELL))
