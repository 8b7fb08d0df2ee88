"""The Tune page's state: the layout at the sliders' values, and how it compares with an observed plot."""

import time
from dataclasses import dataclass, replace

import numpy as np
import param

from ...core.arrays import Floats
from ...core.calibration.bands import metric_bands
from ...core.calibration.fit import MetricCheck
from ...core.errors import ParameterError
from ...core.metrics.measure import mosaic_cover
from ...core.model.field import omega_grid
from ...core.model.observations import Mask, Mosaic, Observation
from ...core.model.parameters import Parameters
from ...core.model.window import Window
from ...core.progress import Progress
from ..shell.jobs import Job, Live
from ..shell.plots import DEFAULT_WINDOW, layout_of
from ..shell.state import Part, State

OTHER_LAYOUTS = 6
FIELD_PIXELS = 120
SIMULATIONS = 200
FEWEST_SIMULATIONS = 40
SHRUBS_TO_SIMULATE = 300_000
REST_SECONDS = 0.25


@dataclass(frozen=True)
class Drawing:
    layout: Mosaic
    cover: float
    omega: Floats


@dataclass(frozen=True)
class Comparison:
    bands: dict[str, MetricCheck]
    simulations: int


class TuneState(Part):
    compared_plot = param.Integer()
    drawing = param.Parameter()
    others = param.Dict(default={}, doc="More layouts from the same parameters, by seed.")
    comparison = param.Parameter()

    saved = ("compared_plot",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.live = Live(state)
        self.comparing = Job(state)

    @property
    def observed(self) -> Observation | None:
        plots = self.state.observations
        return plots[min(max(self.compared_plot, 0), len(plots) - 1)] if plots else None

    @property
    def window(self) -> Window:
        observed = self.observed
        return observed.window if isinstance(observed, Mosaic | Mask) else DEFAULT_WINDOW

    def refresh(self) -> None:
        """Redraw at once, and compare when the sliders come to rest."""
        parameters, window, seed, observed = (
            self.state.parameters,
            self.window,
            self.state.seed,
            self.observed,
        )

        def compare_at_rest(progress: Progress) -> Comparison | None:
            time.sleep(REST_SECONDS)
            progress(0, "Drawing more layouts")
            others = more_layouts(parameters, window, seed)
            self.comparing.post(lambda: self.param.update(others=others))
            return compare(observed, parameters, window, progress) if observed else None

        self.live.request(lambda: draw(parameters, window, seed), lambda new: self.param.update(drawing=new))
        self.comparing.start(compare_at_rest, lambda new: self.param.update(comparison=new))

    def reshuffle(self) -> None:
        self.state.seed += OTHER_LAYOUTS + 1

    def match_observed(self) -> None:
        """Set what can be read straight off the plot: the density, and the shrubs' sizes."""
        plot = self.observed
        if not isinstance(plot, Mosaic) or not plot.count:
            raise ParameterError("This plot has no shrubs as disks to take values from. Choose another plot.")
        values = {
            "density": plot.count / plot.window.area,
            "radius": plot.r.mean(),
            "radius_sd": plot.r.std(),
        }
        heights = plot.h[plot.h > 0] if plot.h is not None else np.empty(0)
        if len(heights):
            values |= {"height": heights.mean(), "height_sd": heights.std()}
        self.state.parameters = replace(self.state.parameters, **values)


def draw(parameters: Parameters, window: Window, seed: int) -> Drawing:
    layout = layout_of(parameters, window, seed)
    centres = (np.arange(FIELD_PIXELS) + 0.5) / FIELD_PIXELS
    omega = omega_grid(
        parameters, seed, window.x0 + centres * window.width, window.y0 + centres * window.height
    )
    return Drawing(layout, mosaic_cover(layout), omega)


def more_layouts(parameters: Parameters, window: Window, seed: int) -> dict[int, Mosaic]:
    return {
        other: layout_of(parameters, window, other) for other in range(seed + 1, seed + 1 + OTHER_LAYOUTS)
    }


def compare(observed: Observation, parameters: Parameters, window: Window, progress: Progress) -> Comparison:
    affordable = SHRUBS_TO_SIMULATE / (parameters.density * window.area + 1)
    count = int(np.clip(affordable, FEWEST_SIMULATIONS, SIMULATIONS))
    return Comparison(metric_bands(observed, parameters, count, progress), count)
