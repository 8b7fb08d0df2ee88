"""Tune's sliders: the paper's four, any covariates' weights, and the rest folded away."""

from dataclasses import replace
from functools import partial
from typing import Any

from ...core.errors import MidstoryError
from ...core.landscape.covariate import MAX_WEIGHT
from ..shell.wording import explain
from ..widgets.dropdown import Dropdown
from ..widgets.inputs import COUNT_RULES, RADIUS_FAMILIES, Control
from ..widgets.layout import folded, stack
from ..widgets.slider import Slider, number_input, parameter_slider
from ..widgets.text import Text
from .state import TuneState

PAPERS_FOUR = ("density", "lengthscale", "radius", "radius_sd")
BORROWED = (
    "The plot is not on the burn unit. Layouts borrow the layers at its middle; the comparison does not."
)


class TuneControls:
    def __init__(self, tune: TuneState) -> None:
        self.tune, self.state = tune, tune.state
        state = self.state
        self.rule = self._chooser("Number of shrubs", COUNT_RULES, "count_rule")
        self.family = self._chooser("Crown sizes", RADIUS_FAMILIES, "radius_family")
        self.seed = number_input(
            state, "Seed", state.seed, on_change=lambda seed: state.param.update(seed=seed), limits=(0, 1e11),
            integer=True, hint="The same seed gives the same layout",
        )  # fmt: skip
        self.weights: dict[str, Slider] = {}
        self._weight_box, self._borrowed = stack(gap=9), Text(kind="hint")
        self.first = stack(*self._sliders(*PAPERS_FOUR), self._weight_box, gap=9)
        self.rest = stack(
            folded("Clumping and spacing", *self._sliders("amplitude", "spacing")),
            folded(
                "Sizes and heights",
                self.family.view,
                *self._sliders("height", "height_sd", "height_exponent"),
            ),
            folded("Stands and seed", *self._sliders("stand_sd", "stand_scale"), self.rule.view, self.seed),
            gap=2,
        )

    def show(self) -> None:
        self.rule.show(self.state.parameters.count_rule)
        self.family.show(self.state.parameters.radius_family)
        self.seed.value = self.state.seed

    def show_weights(self) -> None:
        ground = self.tune.ground
        if [each.name for each in ground.covariates] != list(self.weights):
            self.weights = {each.name: self._weight_slider(each.name) for each in ground.covariates}
            self._weight_box.objects = [*self.weights.values(), self._borrowed]
        for each in ground.covariates:
            ends = "low" if each.invert else "high"
            self.weights[each.name].param.update(
                value=each.weight, hint=f"Above 0 draws shrubs to {ends} values"
            )
        self._weight_box.visible = bool(self.weights)
        self._borrowed.value = BORROWED if any(ground.shift) else ""

    def _sliders(self, *names: str) -> list[Slider]:
        return [parameter_slider(self.state, name) for name in names]

    def _weight_slider(self, name: str) -> Slider:
        return Slider(
            self.state, f"{name} β", 0, -10, 10, on_change=partial(self.tune.set_weight, name),
            limits=(-MAX_WEIGHT, MAX_WEIGHT),
        )  # fmt: skip

    def _chooser(self, label: str, options: dict[str, Any], name: str) -> Control:
        def choose(value: Any) -> None:
            try:
                self.state.parameters = replace(self.state.parameters, **{name: value})
            except MidstoryError as error:
                self.state.notify(explain(error, self.state.units), "error")
                self.show()

        return Control(Dropdown(label=label, options=options), choose)
