"""The Observe page's pictures: the plot from above, from the side and in 3-D."""

from typing import Any

import param
from bokeh.events import Tap
from bokeh.models import ColumnDataSource, Range1d
from bokeh.models.annotations.geometry import Span
from markupsafe import Markup
from panel.pane import Bokeh

from ...core.model.observations import Mask, Mosaic, Transect
from ...core.scan.edits import disk_at
from ..charts.chart import chart, scale_axis, unit_axis
from ..charts.disk_map import DiskMap
from ..charts.image_layer import ImageLayer
from ..charts.palette import GENERATED, MAGNITUDE, NEUTRAL, OBSERVED
from ..charts.svg import plot_svg
from ..shell.jobs import Live
from ..shell.markup import colour_scale, legend
from ..shell.plots import layout_of
from ..shell.units import LENGTH
from ..widgets.scenery import Scenery, point_scene, shrub_scene
from ..widgets.text import Text
from .cloud_pictures import PALETTE, REMOVED, SHADOW
from .edits import DiskEdits
from .state import ObserveState

VIEWS = {"Slice": "slice", "Whole cloud": "whole", "3-D": "3d"}
CLICKS = {"Select": "select", "Add": "add", "Move plot": "move"}
CLICK_HINTS = {
    "select": "Click a disk to correct it",
    "add": "Click where a shrub stands",
    "move": "Click the new centre",
}
NO_PLOT = "No plot yet. Upload a scan or a table, or choose the demo scan, at the top left."


class PlotViews(param.Parameterized):
    showing = param.String(default="slice")
    click = param.String(default="select", doc="What a click on the map does.")

    def __init__(self, own: ObserveState) -> None:
        super().__init__()
        self.own, self.state = own, own.state
        self.edits = own.state.part(DiskEdits)
        self.map = DiskMap(self.state, OBSERVED, wheel=True)
        figure = self.map.figure
        figure.name, self.map.source.name = "observe-map", "observed-disks"
        self.above = self.map.add_image(PALETTE, -0.5, len(PALETTE) - 0.5)
        self.marked = ColumnDataSource({key: [] for key in "xyr"})
        figure.circle("x", "y", radius="r", source=self.marked, color=GENERATED, fill_alpha=0.3, line_width=3)
        self.scanner = ColumnDataSource({"x": [], "y": []})
        figure.scatter("x", "y", source=self.scanner, marker="triangle", size=11, color=GENERATED)
        figure.toolbar_inner = figure.toolbar.autohide = False
        figure.on_event(Tap, self._clicked)
        self.key, self.instead = Text(), Text(kind="empty")
        self.scenery, self.generating = Scenery(), Live(self.state)

        self.side_figure = side = chart(
            x_range=Range1d(start=0, end=30), y_range=Range1d(start=0, end=5), min_border_left=44
        )
        side.grid.visible = False
        unit_axis(self.state, side.yaxis[0], "", LENGTH)
        self.side = ImageLayer(side, PALETTE, -0.5, len(PALETTE) - 0.5, 1)
        self.limits = [Span(dimension="width", line_color=NEUTRAL, line_dash="dashed") for _ in range(2)]
        side.renderers += self.limits
        self.side_pane = Bokeh(side)
        self._drawn: Any = None

    def draw_disks(self) -> None:
        plot, disk = self.own.plots.plot, self.edits.disk
        mapped = isinstance(plot, Mosaic | Mask)
        self.map.show(plot)
        waiting = "The scan will show here." if self.own.reading.running else NO_PLOT
        self.marked.data = {key: [getattr(disk, key)] if disk else [] for key in "xyr"}
        self.instead.value = (
            "" if mapped else plot_svg(plot, OBSERVED) if isinstance(plot, Transect) else waiting
        )
        self.scenery.visible = self.showing == "3d" and isinstance(plot, Mosaic)
        self.map.figure.visible = mapped and not self.scenery.visible

    def draw_points(self) -> None:
        view, whole = self.own.view, self.showing == "whole"
        look = {"fill_alpha": 0.1, "line_color": "#f5f5f5" if self.state.dark else "#17332a"}
        self.map.disks.glyph.update(**look if view else {"fill_alpha": 0.55, "line_color": OBSERVED})
        self._show_key()
        scanner = view and view.cut.scanner
        self.scanner.data = {"x": [scanner[0]] if scanner else [], "y": [scanner[1]] if scanner else []}
        if view is None:
            self.above.clear()
            self._drawn = None
            return
        pictures, plot = view.pictures, view.cut.plot
        scale_axis(self.state, self.side_figure.xaxis[0], "", LENGTH, plot.x0)
        if self._drawn != (pictures, whole):
            self._drawn = pictures, whole
            side = pictures.whole_side if whole else pictures.slice_side
            self.above.show(*pictures.whole_above if whole else pictures.slice_above)
            self.side.show(*side)
            self.side_figure.x_range.update(start=plot.x0, end=plot.x1)
            self.side_figure.y_range.update(start=side.bounds[1], end=side.bounds[3])
            for line, height in zip(self.limits, (view.settings.bottom, view.settings.top), strict=True):
                line.update(location=height, visible=not whole)

    def draw_3d(self) -> None:
        plot, view = self.own.plots.plot, self.own.view
        if self.showing != "3d" or not isinstance(plot, Mosaic):
            return
        window = plot.window
        if view is None:
            self.scenery.observed = shrub_scene("Observed", plot, OBSERVED)
        else:
            points = view.pictures.sample, view.pictures.sample_colours
            self.scenery.observed = point_scene("Scanned", (window.width, window.height), *points, PALETTE)
        settings = self.state.parameters, window, self.state.seed
        self.generating.request(
            lambda: shrub_scene("Generated from the values on Tune", layout_of(*settings), GENERATED),
            lambda scene: self.scenery.param.update(generated=scene),
        )

    def _show_key(self) -> None:
        view = self.own.view
        if self.showing == "3d":
            self.key.show("Drag to turn and scroll to zoom, or use the arrow keys, + and −.", "hint")
        elif view is None:
            self.key.show("")
        elif self.showing == "whole":
            tallest = LENGTH.text(view.pictures.tallest, self.state.units, 2)
            self.key.show(colour_scale(MAGNITUDE, "Ground", f"{tallest} above it"), "body")
        else:
            shadows = {"Shadow": SHADOW, "Scanner": GENERATED} if view.cut.scanner else {}
            removed = Markup('<span class="key">Removed:</span>') + legend(REMOVED)
            self.key.show(legend({"Shrubs": OBSERVED} | shadows) + removed, "body")

    def _clicked(self, event: Any) -> None:
        plot = self.own.plots.plot
        if not isinstance(plot, Mosaic) or event.x is None or event.y is None:
            return
        if self.click == "add":
            self.edits.add(event.x, event.y)
        elif self.click == "move" and self.own.view is None:
            self.state.notify("Only the plot of a scan whose points are loaded can be moved.", "warning")
        elif self.click == "move":
            self.own.move_plot(event.x, event.y)
        else:
            self.own.shrub = disk_at(plot, event.x, event.y)
