"""A map of one post-fire domain, with its own plots and those that it borrows."""

from typing import Any

import numpy as np
import shapely
from bokeh.models import ColumnDataSource

from ....core.model.window import Window
from ....core.stand.inventory import PostfireData
from ...charts.chart import scale_axis
from ...charts.disk_map import DiskMap
from ...charts.palette import GENERATED, HIGHLIGHT, NEUTRAL, OBSERVED, PRIOR
from ...shell.state import State
from ...shell.units import DISTANCE
from .state import Borrowing

METHOD_COLOURS = {"direct": OBSERVED, "time": GENERATED, "space": PRIOR}
METHOD_MARKERS = {"direct": "circle", "time": "triangle", "space": "square"}
MOST_BACKGROUND_PLOTS = 20_000


class BorrowingMap(DiskMap):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        looks: dict[str, dict[str, Any]] = {
            "burns": {"fill_color": NEUTRAL, "fill_alpha": 0.13, "line_color": None},
            "regions": {"fill_color": None, "line_color": NEUTRAL, "line_width": 1.5},
            "extent": {"fill_color": HIGHLIGHT, "fill_alpha": 0.4, "line_color": HIGHLIGHT},
            "buffer": {"fill_color": None, "line_color": PRIOR, "line_dash": "dashed", "line_width": 1.5},
        }
        self.shapes = {name: ColumnDataSource({"xs": [], "ys": []}) for name in looks}
        for name, look in looks.items():
            self.figure.multi_polygons("xs", "ys", source=self.shapes[name], **look)
        self.plots = {
            name: ColumnDataSource({"x": [], "y": []}) for name in ("all", "space", "time", "direct")
        }
        for name, source in self.plots.items():
            look = {"size": 2, "color": NEUTRAL, "line_color": None}
            if name != "all":
                look = {
                    "size": 9,
                    "fill_color": METHOD_COLOURS[name],
                    "line_color": "white",
                    "marker": METHOD_MARKERS[name],
                }
            self.figure.scatter("x", "y", source=source, **look)
        self._data: PostfireData | None = None

    def draw(self, borrowing: Borrowing) -> None:
        data, samples = borrowing.study.data, borrowing.samples
        x, y = data.inventory.x, data.inventory.y
        if x is None or y is None:
            return
        if data is not self._data:
            self._data = data
            margin = 0.04 * max(np.ptp(x), np.ptp(y), 100.0)
            self.frame(
                Window(np.ptp(x) + 2 * margin, np.ptp(y) + 2 * margin, x.min() - margin, y.min() - margin)
            )
            for name, outlines in (("burns", data.burns), ("regions", data.regions)):
                self._fill(name, outlines.shapes() if outlines else None)
            every = 1 + len(x) // MOST_BACKGROUND_PLOTS
            self.plots["all"].data = {"x": x[::every], "y": y[::every]}
        self._fill("extent", borrowing.extent)
        self._fill("buffer", borrowing.buffer)
        for method, rows in samples._asdict().items():
            rows = (
                samples.direct[:0]
                if rows is None
                else rows
                if method == "direct"
                else np.setdiff1d(rows, samples.direct)
            )
            self.plots[method].data = {"x": x[rows], "y": y[rows]}

    def _fill(self, name: str, shapes: Any) -> None:
        assert self.window
        parts = shapely.get_parts(shapely.simplify(shapes, self.window.width / 1500))
        rings = [
            [shapely.get_coordinates(ring) for ring in shapely.get_rings(part)] for part in parts if part.area
        ]
        self.shapes[name].data = {
            key: [[[ring[:, axis].tolist() for ring in polygon]] for polygon in rings]
            for axis, key in enumerate(("xs", "ys"))
        }

    def _label_axes(self) -> None:
        corner = self.window.bounds[:2] if self.window else (0.0, 0.0)
        for axis, origin in zip((self.figure.xaxis[0], self.figure.yaxis[0]), corner, strict=True):
            scale_axis(self.state, axis, "", DISTANCE, origin)
