"""The posterior to explore: a chart for each quantity and one of the pairs, all brushed together."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from markupsafe import Markup

from ..charts.draws import SITE_PREFIX, Layers, caption, described, range_text
from ..charts.palette import HIGHLIGHT, POSTERIOR, PRIOR
from ..shell.markup import action, join, legend
from ..shell.units import Units
from ..widgets.dropdown import Dropdown
from ..widgets.inputs import Control, button
from ..widgets.layout import folded, row, stack
from ..widgets.live_chart import LiveChart
from ..widgets.text import Text
from .state import CalibrateState

INVITATION = "Drag across any chart to see what those draws look like."
TENTHS = {"Lowest": (0.0, 0.1), "Middle": (0.45, 0.55), "Highest": (0.9, 1.0)}


class Tiles:
    """A grid of captioned charts, each made when its quantity is first shown."""

    def __init__(self, own: CalibrateState, least_width: int, height: int) -> None:
        self.own, self._height = own, height
        self.captions: dict[str, Text] = {}
        self.charts: dict[str, LiveChart] = {}
        self._boxes: dict[str, Any] = {}
        columns = f"repeat(auto-fit, minmax({least_width}px, 1fr))"
        self.view = stack(gap=8, display="grid", grid_template_columns=columns)

    def show(self, names: Sequence[str], layers: Layers, units: Units) -> None:
        for name in names:
            if name not in self._boxes:
                self.captions[name] = Text()
                self.charts[name] = LiveChart(self.own.state, self._height, partial(self._brush, name))
                self._boxes[name] = stack(
                    self.captions[name],
                    self.charts[name],
                    gap=0,
                    justify_content="space-between",
                    align_self="stretch",
                )
            self.captions[name].value = caption(name, layers, units)
            self.charts[name].draw(partial(_marginal, name, layers, units))
        if (boxes := [self._boxes[name] for name in names]) != self.view.objects:
            self.view.objects = boxes

    def _brush(self, name: str, x0: float, x1: float, *_: float) -> None:
        low, high = sorted(described(name)[1].stored(end, self.own.state.units) for end in (x0, x1))
        self.own.brush({name: (low, high)})


class Explorer:
    def __init__(self, own: CalibrateState) -> None:
        self.own = own
        self.site, self.parameters = Tiles(own, 150, 64), Tiles(own, 150, 76)
        self.pairs = LiveChart(own.state, 440, self._brush_pair, "both")
        self.key, self.selection = Text(), Text(on_action=own.drop_brush)
        self._grid: Any = None
        self._quantity = Control(Dropdown(label="By"), lambda _: None)
        tenths = (button(label, partial(self._take, shares)) for label, shares in TENTHS.items())
        self.chooser = stack(folded("Select a tenth of the draws", self._quantity.view, row(*tenths, gap=6)))

    def show(self) -> None:
        own, units = self.own, self.own.state.units
        layers = own.layers()
        site = [name for name in layers.posterior if name.startswith(SITE_PREFIX)]
        self.site.show(site, layers, units)
        self.parameters.show(
            [name for name in layers.posterior or layers.prior if name not in site], layers, units
        )
        keys = (("Prior", PRIOR, layers.prior), ("Posterior", POSTERIOR, layers.posterior))
        self.key.value = legend(
            {name: colour for name, colour, draws in keys if draws}
            | ({"Pinned fit": HIGHLIGHT} if layers.pinned else {})
        )
        self.chooser.visible = own.explorable
        self._show_selection(layers, units)
        if own.explorable:
            options = {described(name)[0]: name for name in layers.posterior}
            self._quantity.show(self._quantity.view.value, options=options)
            self.pairs.draw(partial(self._pair_chart, layers, units))

    def _show_selection(self, layers: Layers, units: Units) -> None:
        if layers.chosen is None:
            self.selection.show(INVITATION if self.own.explorable else "", "info")
            return
        ranges = join(
            Markup("{} {}{}").format(
                label, range_text(quantity, low, high, units), action("×", name, f"Drop the range of {label}")
            )
            for name, (low, high) in self.own.brushes.items()
            for label, quantity in [described(name)]
        )
        told = Markup(
            "<b>{:.0%} of the draws are selected</b>, and the figures and layouts are theirs. {} {}"
        )
        self.selection.show(told.format(layers.chosen.mean(), ranges, action("Show all", "")), "info")

    def _pair_chart(self, layers: Layers, units: Units) -> Any:
        from ..charts.posterior import PairGrid

        self._grid = PairGrid(layers)
        return self._grid.chart(units) if len(self._grid.names) > 1 else None

    def _brush_pair(self, *box: float) -> None:
        self.own.brush(self._grid.brushes(*box))

    def _take(self, shares: tuple[float, float]) -> None:
        self.own.brush_shares(self._quantity.view.value, shares)


def _marginal(name: str, layers: Layers, units: Units) -> Any:
    from ..charts.posterior import marginal_chart

    return marginal_chart(name, layers, units)
