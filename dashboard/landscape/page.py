"""Landscape: fill a burn unit, weigh its layers, and export it."""

from functools import partial
from typing import Any

from markupsafe import Markup

from ...core.calibration.ensemble import ORIGINS
from ...core.model.window import Bounds
from ..charts.landscape_tables import zone_table
from ..charts.palette import ALERT, GENERATED, HIGHLIGHT
from ..shell.markup import bullets, figures, legend
from ..shell.page import Page
from ..shell.state import State
from ..shell.units import LAND_AREA, LENGTH, LOAD, PERCENT
from ..shell.wording import page_notes
from ..widgets.dropdown import Dropdown
from ..widgets.inputs import button, switch, toggle
from ..widgets.job_bar import JobBar
from ..widgets.layout import card, page_layout, row, stack
from ..widgets.text import Text
from .export import ExportState
from .export_controls import ExportControls
from .layer_controls import LayerControls
from .layers import is_demo
from .map import ZOOMS, LandscapeMap, zone_colour
from .response import ResponseChart
from .scene import NOTHING, OMEGA, TERRAIN, Scene, layer_key
from .shrub_controls import ShrubControls
from .state import LandscapeState
from .treatment.controls import TreatmentControls
from .treatment.pictures import TreatmentPictures
from .treatment.state import TreatmentState
from .zones import ZoneState

GUIDES = {
    "Ground": "Add your boundary and map layers. A weight β above 0 draws shrubs to a layer's high values.",
    "Shrubs": "Take the shrubs from the sliders or a fit, or aim for a cover. Then choose their fuel.",
    "Treat": "Add a step, and slide to see what it leaves. Exports are of the treated layout.",
    "Export": "Choose a format and download. A record of it comes along.",
}
DEMO_GUIDE = (
    "This unit is synthetic. Slide the canopy's weight β to see the shrubs follow, then add your own layers."
)
DRAWING_GUIDES = {
    "area": "Click the corners of the area on either map, then press Finish.",
    "line": "Click along the line on either map, then press Finish.",
}


class LandscapePage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.ground = ground = state.part(LandscapeState)
        exporting = state.part(ExportState)
        self.map, self.responses = LandscapeMap(state), ResponseChart(state)
        self.layers, self.exports = LayerControls(ground), ExportControls(exporting, self.map)
        self.zoning, self.treating = zoning, treating = state.part(ZoneState), state.part(TreatmentState)
        self.shrubs, self.treatment = ShrubControls(zoning), TreatmentControls(treating)
        self.comparison: TreatmentPictures | None = None
        self._comparing, self._views = stack(), dict[bool, Bounds | None]()
        self.guide, self.figures, self.notes = Text(), Text("Placing shrubs…"), Text(kind="info")
        self.key, self.response_key, self.zone_figures = Text(kind="hint"), Text(kind="hint"), Text()
        self.heading, self.origin = Text("This layout", "heading"), Text(kind="hint")
        self.backdrop = Dropdown(label="Map layer in view")
        reshuffle = button("Reshuffle", lambda: state.param.update(seed=state.seed + 1), icon="shuffle")
        self.steps = {
            "Ground": stack(self.layers.view, self._next("Shrubs")),
            "Shrubs": stack(self.shrubs.view, row(reshuffle, self._next("Treat"), gap=8)),
            "Treat": stack(self.treatment.view, self._next("Export")),
            "Export": self.exports.view,
        }
        self.step = toggle(list(self.steps), value="Ground", sx={"& button": {"px": 0.5}})
        self._layout = self._layout_pictures()

        shared, own = state.param, ground.param
        model = (shared.parameters, shared.seed, shared.fit, shared.priors, own.landscape_uses, own.export)
        self.watch(self._show_layers, own.landscape, own.backdrop, shared.units)
        self.watch(self._show_step, self.step.param.value, own.landscape, own.prescription, own.drawing)
        looking = (own.view, own.backdrop, own.show_shrubs, own.treating)
        self.watch(ground.refresh, *model, *looking, own.landscape, own.zone_sources, own.prescription)
        filling = (own.landscape, own.zone_sources, zoning.param.chosen, shared.observations, shared.page)
        self.watch(self.shrubs.show, *model, *filling)
        self.watch(
            self.treatment.show,
            own.prescription,
            own.landscape,
            own.drawing,
            treating.param.chosen,
            shared.units,
        )
        self.watch(
            self._show_scene, own.scene, own.notes, shared.units, self.step.param.value, zoning.param.chosen
        )
        self.watch(
            lambda: treating.follow_trial(self.step.value == "Treat"),
            own.scene,
            own.treatment_scenarios,
            self.step.param.value,
        )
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
        self.map.on_view(self._look_at)

    def __panel__(self) -> Any:
        bars = [JobBar(each) for each in (self.ground.job, self.zoning.fitting, self.ground.live)]
        return page_layout(
            self.guide, [self.step, *self.steps.values()], [*bars, self._layout, self._comparing]
        )

    def _layout_pictures(self) -> Any:
        ground = self.ground
        shrubs = switch("Shrubs in view", ground, "show_shrubs", margin=(10, 0, 0, 0))
        look: dict[str, Any] = {"variant": "text", "margin": (4, 0, 0, 0)}
        zooms = (button(label, partial(self._zoom, by), **look) for label, by in ZOOMS.items())
        header = row(self.backdrop, shrubs, *zooms, widths=(3, 1.8, 1.1, 1.1))
        side = stack(
            card(self.heading, self.figures, self.origin, self.zone_figures, self.notes),
            card("Shrubs against each covariate", self.response_key, self.responses),
            display="grid", grid_template="auto minmax(230px, 1fr) / minmax(0, 1fr)",
        )  # fmt: skip
        return row(card(Text(), header, self.map, self.key), side, widths=(2.3, 1), height=1)

    def _add_comparison(self) -> None:
        """Its two maps are built on first use, so that the page opens no slower."""
        own, treating, units = self.ground.param, self.treating, self.state.param.units
        self.comparison = pictures = TreatmentPictures(treating, self._look_at)
        self._comparing.objects = [pictures.view]
        sampling = treating.sampling.param
        self.watch(pictures.draw_sketch, treating.param.points)
        self.watch(
            pictures.show_figures,
            own.scene,
            treating.param.intervals,
            sampling.progress,
            sampling.running,
            units,
        )
        self.watch(pictures.show_scenarios, treating.param.outcomes, units)

    def _next(self, step: str) -> Any:
        return button(f"Next: {step.lower()}", lambda: self.step.param.update(value=step), primary=True)

    def _show_step(self) -> None:
        step, ground = self.step.value, self.ground
        comparing = step == "Treat"
        for name, controls in self.steps.items():
            controls.visible = name == step
        guide = DEMO_GUIDE if step == "Ground" and is_demo(ground.landscape) else GUIDES[step]
        self.guide.show(DRAWING_GUIDES.get(ground.drawing, guide), "info" if ground.drawing else "body")
        if comparing and self.comparison is None:
            self._add_comparison()
        changes: dict[str, Any] = {
            "treating": comparing or (step == "Export" and bool(ground.prescription.steps))
        }
        if comparing == self._layout.visible:  # each set of maps keeps its own view
            self._views[not comparing] = ground.view
            changes["view"] = self._views.get(comparing)
        self._layout.visible, self._comparing.visible = not comparing, comparing
        if ground.drawing and not comparing:
            self.treating.stop_drawing()
        ground.param.update(changes)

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
        self._look_at(self.map.zoom(factor))

    def _look_at(self, view: Bounds) -> None:
        self.ground.view = view

    def _show_busy(self) -> None:
        """Only where the wait is long enough to notice, or the heading would flicker under a slider."""
        scene = self.ground.scene
        slow = (
            scene is None
            or scene.preview.summary.estimated
            or self.map.window != self.ground.landscape.window
        )
        title = "This layout, treated" if self.ground.treating else "This layout"
        self.heading.value = f"{title}: updating…" if slow and self.ground.live.running else title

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
        if self.comparison and self.step.value == "Treat":
            self.comparison.draw()
            return
        preview, trial = scene.preview, scene.trial
        summary, landscape = preview.summary, preview.placement.landscape
        self.map.draw(scene.after or scene, trial.treatment.prescription if trial else None)
        about, standing = "≈ " if summary.estimated else "", trial.comparison.after if trial else summary
        self.figures.value = figures(
            {
                "Shrubs": f"{about}{standing.count:,}",
                "Cover": about + PERCENT.text(standing.cover, units),
                "Fuel load": about + LOAD.text(standing.load, units),
                "Allowed ground": LAND_AREA.text(summary.area, units),
            }
        )
        self.origin.value = self._origin(scene)
        colours = {
            each.name: legend({each.name: zone_colour(place)}) for place, each in enumerate(landscape.zones)
        }
        self.zone_figures.value = zone_table(summary, units, colours) if summary.zones and not trial else ""
        notes = [*self.ground.notes, *preview.notes, *(trial.comparison.notes if trial else ())]
        self.notes.value = bullets(page_notes(notes, units))
        self.responses.figure.visible = bool(landscape.covariates)
        self.response_key.value = (
            self.responses.draw(preview)
            or "Add a covariate, such as canopy height or slope, to see its effect here."
        )
        self.key.value = self._key()
        self.shrubs.show_drawn()

    def _origin(self, scene: Scene) -> str:
        ground, placement = self.ground, scene.preview.placement
        text = f"Seed {placement.seed}, with parameters from {ORIGINS[ground.landscape_uses]}."
        own = {each.name: each.weight for each in ground.landscape.covariates}
        for each in placement.landscape.covariates:
            if each.weight != own.get(each.name, each.weight):
                text += f" The fit sets the β of {each.name} to {each.weight:.3g}."
        if scene.cropped:
            text += " The map shows the middle of the view."
        return text + " This is before the treatment." * bool(ground.prescription.steps and not scene.trial)

    def _key(self) -> Markup:
        scene = self.ground.scene
        colours = {"Shrubs" if scene.shade is None else "Shrub cover (zoom in for each shrub)": GENERATED}
        for each in scene.preview.placement.landscape.exclusions:
            colours |= {"Excluded": ALERT} if each.weight is None else {"Avoided": HIGHLIGHT}
        scales = {OMEGA: "ω", TERRAIN: LENGTH.title("elevation", self.state.units)}
        scale = scales.get(scene.backdrop, "the layer, scaled from −1 to 1")
        return legend(colours) + ("" if scene.image is None else f" The colour bar is {scale}.")
