"""Shrub density against each covariate, so that a weight's effect can be seen."""

from bokeh.models import ColumnDataSource, DataRange1d, FixedTicker, Range1d
from markupsafe import Markup
from panel.pane import Bokeh
from panel.viewable import Viewer

from ...core.landscape.covariate import Covariate
from ...core.landscape.preview import Preview
from ..charts.chart import chart, unit_axis
from ..charts.palette import series_colour
from ..shell.markup import legend
from ..shell.state import State
from ..shell.units import DENSITY, LENGTH, same


def value_text(covariate: Covariate, value: float, units: str) -> str:
    """A covariate's own value, with its unit where that is known."""
    unit = covariate.raster.unit
    return (LENGTH if unit in ("m", "metre", "meter") else same(unit)).text(value, units)  # type: ignore[arg-type]


class ResponseChart(Viewer):
    """One line for each covariate, from its low end to its high end."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        plot = chart(
            "Value of the layer", x_range=Range1d(start=-0.06, end=1.06), y_range=DataRange1d(start=0)
        )
        plot.xaxis.update(
            ticker=FixedTicker(ticks=[0, 0.5, 1]), major_label_overrides={0: "low", 0.5: "middle", 1: "high"}
        )
        unit_axis(state, plot.yaxis[0], "Shrubs", DENSITY)
        self.lines = ColumnDataSource({"xs": [], "ys": [], "colour": []}, name="responses")
        plot.multi_line("xs", "ys", color="colour", line_width=2.5, source=self.lines)
        self.dots = ColumnDataSource({"x": [], "y": [], "colour": []})
        plot.scatter("x", "y", color="colour", size=6, source=self.dots)
        self.figure, self._pane = plot, Bokeh(plot)

    def __panel__(self) -> Bokeh:
        return self._pane

    def draw(self, preview: Preview) -> Markup:
        """Redraw, and return the legend."""
        covariates, responses = preview.placement.landscape.covariates, preview.summary.responses
        xs = [
            ((r.values - c.low) / (c.high - c.low or 1)).tolist()
            for c, r in zip(covariates, responses, strict=True)
        ]
        ys = [response.density.tolist() for response in responses]
        colours = [series_colour(index) for index in range(len(covariates))]
        self.lines.data = {"xs": xs, "ys": ys, "colour": colours}
        self.dots.data = {
            "x": [x for line in xs for x in line],
            "y": [y for line in ys for y in line],
            "colour": [colour for colour, line in zip(colours, xs, strict=True) for _ in line],
        }
        units = self.state.units
        names = (
            f"{c.name}: {value_text(c, c.low, units)} to {value_text(c, c.high, units)}" for c in covariates
        )
        return legend(dict(zip(names, colours, strict=True)))
