"""Landscape: fill a burn unit, weigh its layers, and export it."""

from functools import partial
from typing import Any

from markupsafe import Markup

from ...core.calibration.ensemble import ORIGINS
from ...core.model.parameters import DESCRIPTIONS
from ..charts.palette import ALERT, GENERATED, HIGHLIGHT
from ..shell.markup import bullets, figures, legend, table
from ..shell.page import Page
from ..shell.state import State
from ..shell.units import LAND_AREA, LENGTH, LOAD, PERCENT, quantity_of
from ..shell.wording import page_notes
from ..widgets.dropdown import Dropdown
from ..widgets.inputs import button, select, switch, toggle
from ..widgets.job_bar import JobBar
from ..widgets.layout import card, folded, page_layout, row, stack
from ..widgets.slider import Slider, parameter_slider
from ..widgets.text import Text
from .export import ExportState
from .export_controls import ExportControls
from .layer_controls import LayerControls
from .layers import is_demo
from .map import LandscapeMap
from .response import ResponseChart
from .scene import NOTHING, OMEGA, TERRAIN, layer_key
from .state import LandscapeState

GUIDES = {
    "Ground": "Add your boundary and map layers. A weight β above 0 draws shrubs to a layer's high values.",
    "Shrubs": "Take the shrubs from the sliders or a fit, or set the density by the cover that you want.",
    "Export": "Choose a format, check the fuel in a shrub, and download. A record of it comes along.",
}
DEMO_GUIDE = (
    "This unit is synthetic. Slide the canopy's weight β to see the shrubs follow, then add your own layers."
)
ZOOMS = {"Zoom in": 0.5, "Zoom out": 2.0}
USES = {
    "The sliders": "sliders",
    "The fit: a draw for each layout": "fit",
    "The fit: its medians": "median",
    "The priors: a draw for each layout": "priors",
}


class LandscapePage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.ground = ground = state.part(LandscapeState)
        exporting = state.part(ExportState)
        self.map, self.responses = LandscapeMap(state), ResponseChart(state)
        self.layers, self.exports = LayerControls(ground), ExportControls(exporting)
        self.guide, self.figures, self.notes = Text(), Text("Placing shrubs…"), Text(kind="info")
        self.key, self.response_key, self.drawn = Text(kind="hint"), Text(kind="hint"), Text()
        self.heading, self.origin = Text("This layout", "heading"), Text(kind="hint")
        self.backdrop = Dropdown(label="Map layer in view")
        self.sliders = stack(
            *(parameter_slider(state, name) for name in list(DESCRIPTIONS)[:6]),
            folded("Heights", parameter_slider(state, "height"), parameter_slider(state, "height_sd")),
            gap=9,
        )
        self.steps = {
            "Ground": stack(self.layers.view, self._next("Shrubs")),
            "Shrubs": self._shrub_controls(),
            "Export": self.exports.view,
        }
        self.step = toggle(list(self.steps), value="Ground")

        shared, own = state.param, ground.param
        model = (shared.parameters, shared.seed, shared.fit, shared.priors, own.landscape_uses, own.export)
        self.watch(self._show_layers, own.landscape, own.backdrop, shared.units)
        self.watch(self._show_step, self.step.param.value, own.landscape, own.landscape_uses)
        self.watch(ground.refresh, *model, own.landscape, own.view, own.backdrop, own.show_shrubs)
        self.watch(self._show_scene, own.scene, own.notes, shared.units)
        self.watch(
            self.exports.show,
            own.export,
            own.landscape_uses,
            exporting.param.existing,
            exporting.param.records,
            shared.units,
        )
        self.watch(self._show_failure, ground.live.param.error)
        self.step.param.watch(lambda _: ground.job.param.update(error=""), "value")
        self.watch(self._show_busy, ground.live.param.running)
        self.backdrop.param.watch(lambda event: ground.param.update(backdrop=event.new), "value")
        self.map.on_view(partial(setattr, ground, "view"))

    def __panel__(self) -> Any:
        ground = self.ground
        shrubs = switch("Shrubs in view", ground, "show_shrubs", margin=(10, 0, 0, 0))
        look: dict[str, Any] = {"variant": "text", "margin": (4, 0, 0, 0)}
        zooms = (button(label, partial(self._zoom, by), **look) for label, by in ZOOMS.items())
        header = row(self.backdrop, shrubs, *zooms, widths=(3, 1.8, 1.1, 1.1))
        side = stack(
            card(self.heading, self.figures, self.origin, self.notes),
            card("Shrubs against each covariate", self.response_key, self.responses),
            display="grid", grid_template="auto minmax(0, 1fr) / minmax(0, 1fr)",
        )  # fmt: skip
        pictures = row(card(Text(), header, self.map, self.key), side, widths=(2.3, 1), height=1)
        bars = [JobBar(ground.job), JobBar(ground.live)]
        return page_layout(self.guide, [self.step, *self.steps.values()], [*bars, pictures])

    def _shrub_controls(self) -> Any:
        state, ground = self.state, self.ground
        return stack(
            select("Parameters from", USES, ground, "landscape_uses"),
            Slider(state, "Target cover", None, 0.01, 0.9, PERCENT, limits=(0.001, 0.99)).bind(
                ground, "target_cover"
            ),
            button("Set the density for this cover", ground.solve_cover),
            self.sliders,
            self.drawn,
            row(
                button("Reshuffle", lambda: state.param.update(seed=state.seed + 1), icon="shuffle"),
                self._next("Export"),
                gap=8,
            ),
        )

    def _next(self, step: str) -> Any:
        return button(f"Next: {step.lower()}", lambda: self.step.param.update(value=step), primary=True)

    def _show_step(self) -> None:
        step = self.step.value
        for name, controls in self.steps.items():
            controls.visible = name == step
        self.guide.value = DEMO_GUIDE if step == "Ground" and is_demo(self.ground.landscape) else GUIDES[step]
        self.sliders.visible = self.ground.landscape_uses == "sliders"

    def _show_layers(self) -> None:
        landscape = self.ground.landscape
        self.layers.show()
        options = {"Chance of a shrub ω": OMEGA}
        options |= {each.name: layer_key(each.name) for each in landscape.covariates}
        options |= {"Terrain": TERRAIN} if landscape.terrain else {}
        options |= {"None": NOTHING}
        chosen = self.ground.backdrop
        self.backdrop.param.update(options=options, value=chosen if chosen in options.values() else OMEGA)

    def _zoom(self, factor: float) -> None:
        self.ground.view = self.map.zoom(factor)

    def _show_busy(self) -> None:
        """Only where the wait is long enough to notice, or the heading would flicker under a slider."""
        scene = self.ground.scene
        slow = (
            scene is None
            or scene.preview.summary.estimated
            or self.map.window != self.ground.landscape.window
        )
        self.heading.value = "This layout: updating…" if slow and self.ground.live.running else "This layout"

    def _show_failure(self) -> None:
        if self.ground.live.error:
            self.figures.value = (
                "The map shows the last layout that could be made." if self.ground.scene else "No layout yet."
            )
        else:
            self._show_scene()

    def _show_scene(self) -> None:
        scene, units = self.ground.scene, self.state.units
        if scene is None:
            return
        preview = scene.preview
        summary, landscape = preview.summary, preview.placement.landscape
        self.map.draw(scene)
        about = "≈ " if summary.estimated else ""
        self.figures.value = figures(
            {
                "Shrubs": f"{about}{summary.count:,}",
                "Cover": about + PERCENT.text(summary.cover, units),
                "Fuel load": about + LOAD.text(summary.load, units),
                "Allowed ground": LAND_AREA.text(summary.area, units),
            }
        )
        self.origin.value = (
            f"Seed {preview.placement.seed}, with parameters from {ORIGINS[self.ground.landscape_uses]}."
        )
        self.notes.value = bullets([*page_notes(self.ground.notes, units), *preview.notes])
        self.responses.figure.visible = bool(landscape.covariates)
        self.response_key.value = (
            self.responses.draw(preview)
            or "Add a covariate, such as canopy height or slope, to see its effect here."
        )
        self.key.value = self._key()
        self.drawn.value = "" if self.ground.landscape_uses == "sliders" else self._parameter_table()

    def _key(self) -> Markup:
        scene = self.ground.scene
        colours = {"Shrubs" if scene.shade is None else "Shrub cover (zoom in for each shrub)": GENERATED}
        for each in scene.preview.placement.landscape.exclusions:
            colours |= {"Excluded": ALERT} if each.weight is None else {"Avoided": HIGHLIGHT}
        scales = {OMEGA: "ω", TERRAIN: LENGTH.title("elevation", self.state.units)}
        scale = scales.get(scene.backdrop, "the layer, scaled from −1 to 1")
        return legend(colours) + ("" if scene.image is None else f" The colour bar is {scale}.")

    def _parameter_table(self) -> Markup:
        parameters, units = self.ground.scene.preview.placement.parameters, self.state.units
        rows = [
            (about.title, quantity_of(name).text(getattr(parameters, name), units))
            for name, about in DESCRIPTIONS.items()
        ]
        return table(["This layout", "Value"], rows)
