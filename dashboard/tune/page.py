"""Tune: move the model's parameters and see a layout follow, beside an observed plot."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from ...core.metrics.measure import measure
from ...core.model.observations import Transect
from ...core.model.parameters import CountRule
from ...core.plots.disk_table import write_disks
from ..charts.bands import band_list
from ..charts.disk_map import DiskMap
from ..charts.palette import ALERT, GENERATED, OBSERVED, PROBABILITY
from ..charts.svg import plot_svg
from ..shell.jobs import Live
from ..shell.markup import colour_scale, figures, legend
from ..shell.page import Page
from ..shell.plots import layout_of, plot_title
from ..shell.state import State
from ..shell.units import LENGTH, PERCENT
from ..shell.use_fit import use_fit
from ..widgets.download import Download, Writer
from ..widgets.dropdown import Dropdown
from ..widgets.gallery import Gallery
from ..widgets.inputs import COUNT_RULES, Control, button
from ..widgets.job_bar import JobBar
from ..widgets.layout import card, folded, page_layout, row, stack
from ..widgets.slider import number_input, parameter_slider
from ..widgets.text import Text
from .state import TuneState

GUIDE = (
    "Move the sliders until the generated plot looks like the observed one, or let Calibrate find the values."
)


class TunePage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.tune = tune = state.part(TuneState)
        self.observed_map, self.generated_map, self.field_map = (
            DiskMap(state, OBSERVED),
            DiskMap(state),
            DiskMap(state),
        )
        self.generated_map.source.name, self.generated_map.figure.name = "generated", "generated-map"
        self.field = self.field_map.add_image()
        self.field_shown: Any = None
        self.observed_figures, self.generated_figures, self.no_map = Text(), Text(), Text(kind="empty")
        self.bands, self.verdict = Text(), Text(kind="hint")
        self.others = Gallery(columns=3, on_pick=self._pick)
        self.measuring = Live(state)
        self.plots = Control(
            Dropdown(label="Observed plot"), lambda index: tune.param.update(compared_plot=index)
        )
        self.rule = Control(Dropdown(label="Number of shrubs", options=COUNT_RULES), self._choose_rule)
        self.seed = number_input(
            state, "Seed", state.seed, on_change=lambda seed: state.param.update(seed=seed), limits=(0, 1e11),
            integer=True, hint="The same seed gives the same layout",
        )  # fmt: skip
        self.use_fit = button("Use the fit", partial(use_fit, state))

        shared, plot = state.param, tune.param.compared_plot
        self.watch(tune.refresh, shared.parameters, shared.seed, shared.observations, plot)
        self.watch(self._show_settings, shared.parameters, shared.seed, shared.fit)
        self.watch(self._show_observed, shared.observations, plot, shared.units)
        self.watch(self._show_generated, tune.param.drawing, shared.units)
        self.watch(self._show_comparison, tune.param.comparison, tune.comparing.param.error, shared.units)
        self.watch(lambda: self.others.draw(list(tune.others.values())), tune.param.others)

    def __panel__(self) -> Any:
        state, tune = self.state, self.tune
        names = ("density", "lengthscale", "radius", "radius_sd", "amplitude", "spacing")
        controls = [
            self.plots.view,
            stack(*(parameter_slider(state, name) for name in names), gap=9),
            self.rule.view,
            row(button("Match the plot", tune.match_observed), self.use_fit, gap=8),
            row(
                button("Reshuffle", tune.reshuffle, icon="shuffle"),
                Download(state, "Layout CSV", self._csv),
                gap=8,
            ),
            button("Next: calibrate", lambda: state.param.update(page="Calibrate"), primary=True),
            folded(
                "Heights and seed",
                parameter_slider(state, "height"),
                parameter_slider(state, "height_sd"),
                self.seed,
            ),
        ]
        maps = row(
            card("Observed", self.observed_figures, self.no_map, self.observed_map),
            card("Generated", self.generated_figures, self.generated_map),
            card(
                "Favourable ground ω",
                Text(colour_scale(PROBABILITY, "0: bare", "1: likeliest for shrubs")),
                self.field_map,
            ),
            height=0.6,
        )
        below = row(
            card("Does the model reproduce the plot?", self.verdict, self.bands),
            card(
                "More layouts from the same values", self.others, Text("Click one to see it large.", "hint")
            ),
            widths=(2.03, 1),
        )
        return page_layout(GUIDE, controls, [JobBar(tune.live), maps, below])

    def _choose_rule(self, rule: CountRule) -> None:
        self.state.parameters = replace(self.state.parameters, count_rule=rule)

    def _pick(self, index: int) -> None:
        self.state.seed = list(self.tune.others)[index]

    def _csv(self) -> tuple[str, Writer]:
        settings = self.state.parameters, self.tune.window, self.state.seed
        return "layout.csv", lambda path, _: write_disks(layout_of(*settings), path)

    def _show_settings(self) -> None:
        self.rule.show(self.state.parameters.count_rule)
        self.seed.value = self.state.seed
        self.use_fit.disabled = self.state.fit is None

    def _show_observed(self) -> None:
        plots, observed = self.state.observations, self.tune.observed
        options = {plot_title(index, plot): index for index, plot in enumerate(plots)}
        self.plots.show(plots.index(observed) if plots else None, options=options, visible=bool(plots))
        self.observed_map.show(observed)
        self.observed_map.figure.visible = not (observed is None or isinstance(observed, Transect))
        if observed is None:
            self.no_map.value = "No plot yet. Load a scan or a table on the Observe page to compare with."
            self.observed_figures.value = ""
            return
        self.no_map.value = plot_svg(observed, OBSERVED) if isinstance(observed, Transect) else ""
        self.measuring.request(
            lambda: measure(observed),
            lambda found: self.observed_figures.show(
                self._figures(found.get("count"), found["cover"], found.get("radius"))
            ),
        )

    def _show_generated(self) -> None:
        drawing = self.tune.drawing
        if drawing is None:
            return
        layout = drawing.layout
        self.generated_map.show(layout)
        self.generated_figures.value = self._figures(
            layout.count, drawing.cover, layout.r.mean() if layout.count else np.nan
        )
        if layout.window != self.field_map.window or not np.array_equal(drawing.omega, self.field_shown):
            self.field_shown = drawing.omega
            self.field_map.frame(layout.window)
            self.field.show(drawing.omega, layout.window.bounds)

    def _figures(self, count: float | None, cover: float, radius: float | None) -> Markup:
        shown = {"Cover": PERCENT.text(cover, self.state.units, 2)}
        if count is not None and radius is not None:
            shown |= {"Shrubs": f"{count:,}", "Mean radius": LENGTH.text(radius, self.state.units)}
        return figures(shown)

    def _show_comparison(self) -> None:
        comparison, problem = self.tune.comparison, self.tune.comparing.error
        self.bands.value = band_list(comparison.bands, self.state.units) if comparison and not problem else ""
        if problem:
            self.verdict.value = f"No comparison. {problem}"
        elif self.tune.observed is None:
            self.verdict.value = "Add an observed plot to see each of its measures against the model's range."
        elif comparison is None:
            self.verdict.value = "Simulating plots to compare with…"
        else:
            inside = sum(band.inside for band in comparison.bands.values())
            tally = Markup('<b class="key">{} of {} measures are inside their band.</b> ')
            band = f"95% of {comparison.simulations} simulated plots"
            key = legend({band: GENERATED, "observed, inside": OBSERVED, "outside": ALERT})
            self.verdict.value = tally.format(inside, len(comparison.bands)) + key
