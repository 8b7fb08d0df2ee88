"""The ignition line and the wind on the Landscape map, and the clicks that draw the line."""

import math

import numpy as np
from bokeh.events import Tap
from bokeh.models import ColumnDataSource

from ...core.export.ignition import ignition_line
from ..charts.disk_map import DiskMap
from ..charts.palette import PRIOR
from .export import ExportState

# The wind's arrow is this share of the domain's shorter side.
ARROW = 0.12
CASING = "#3D2A00"


class IgnitionLine:
    def __init__(self, own: ExportState, map: DiskMap) -> None:
        self.own, figure = own, map.figure
        self.lines = ColumnDataSource({"xs": [], "ys": []}, name="ignition")
        self.marks = ColumnDataSource({"x": [], "y": [], "marker": [], "angle": [], "size": []})
        figure.multi_line("xs", "ys", source=self.lines, color=CASING, line_width=4.5, level="overlay")
        figure.multi_line("xs", "ys", source=self.lines, color=PRIOR, line_width=2.5, level="overlay")
        figure.scatter(
            "x", "y", size="size", marker="marker", angle="angle", source=self.marks,
            fill_color=PRIOR, line_color=CASING, level="overlay",
        )  # fmt: skip
        figure.on_event(Tap, self._tap)

    def _tap(self, event: Tap) -> None:
        if not getattr(self.own.ground, "drawing", None) and event.x is not None and event.y is not None:
            self.own.click((float(event.x), float(event.y)))

    def show(self, in_view: bool) -> None:
        own, options = self.own, self.own.ground.export
        lines, marks = [], []
        if not (in_view and options.is_whole_run):
            own.clicks = None
        elif own.clicks is not None:
            marks = [(x, y, "circle", 0.0, 9) for x, y in own.clicks]
        else:
            landscape, angle = own.ground.landscape, math.radians(options.simulation.wind_direction)
            line = ignition_line(landscape, options.simulation)
            length = ARROW * min(landscape.window.width, landscape.window.height)
            tail = line.mean(0)
            tip = tail - length * np.array([math.sin(angle), math.cos(angle)])
            lines = [line, np.array([tail, tip])]
            marks = [(x, y, "circle", 0.0, 9) for x, y in line] + [
                (tip[0], tip[1], "triangle", math.pi - angle, 15)
            ]
        xs, ys = ([each[:, axis].tolist() for each in lines] for axis in (0, 1))
        self.lines.data = {"xs": xs, "ys": ys}
        self.marks.data = {
            name: [mark[index] for mark in marks] for index, name in enumerate(self.marks.data)
        }
