"""The plot's ground on the map: its outline, and what the scanner saw of it."""

from typing import Any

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
        self._shown: Any = None

    def show(self, plot: Observation | None, has_points: bool, ink: str) -> None:
        """Where the points are not drawn, the foliage that was seen stands in for them."""
        self.map.edge.glyph.update(line_color=ink if isinstance(plot, Mosaic) else NEUTRAL, line_width=1.5)
        if not isinstance(plot, Mosaic):
            self._shown = None
            self.seen.clear()
            return
        if self._shown == (plot.window, plot.outline, plot.seen, has_points):
            return
        self._shown = plot.window, plot.outline, plot.seen, has_points
        west, south = plot.window.x0, plot.window.y0
        if plot.seen is None:
            self.seen.clear()
            return
        cells = plot.seen.cells
        rows, columns = cells.shape
        shown = cells * (cells == Cell.UNSEEN) if has_points else cells
        self.seen.show(shown, (west, south, west + columns * SEEN_CELL, south + rows * SEEN_CELL))
