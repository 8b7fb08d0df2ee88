"""The controls that edit the priors, one parameter at a time."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel_material_ui as pmui

from ...core.calibration.distribution import SHAPES
from ...core.calibration.verdict import parameter_label
from ..state.calibrate import CalibrateState
from ..units import PLAIN, quantity_of
from ..widgets.inputs import SIZE, button
from ..widgets.layout import row, stack
from ..widgets.slider import number_input
from ..widgets.text import Text

FAMILIES = {
    "Any value in a range": "uniform",
    "Any order of size in a range": "loguniform",
    "Normal": "normal",
    "Lognormal": "lognormal",
    "Gamma": "gamma",
    "Gamma, on the square": "gamma_square",
    "Beta": "beta",
    "Fixed at one value": "fixed",
}
JOINT = {"The experts' pooled prior": "joint"}
IN_UNITS = ("mean", "sd", "median", "value", "lowest", "highest")


class PriorEditor:
    def __init__(self, own: CalibrateState) -> None:
        self.own = own
        self.summary = Text(kind="hint")
        look = SIZE | {"margin": (8, 0, 0, 0)}
        self.parameter, self.family = (
            pmui.Select(label="Parameter", **look),
            pmui.Select(label="Its prior", **look),
        )
        self.numbers = {
            field: number_input(own.state, "", 0, on_change=partial(self._set_number, field))
            for field in ("a", "b", "lower", "upper")
        }
        self._showing = False
        self.parameter.param.watch(lambda event: self._showing or own.param.update(edited=event.new), "value")
        self.family.param.watch(self._set_family, "value")
        self.view = stack(
            row(
                button("Broad defaults", own.use_default_priors),
                button("The paper's", own.use_paper_priors),
                gap=8,
            ),
            self.parameter,
            self.family,
            *self.numbers.values(),
            gap=8,
        )

    def show(self) -> None:
        own, priors = self.own, self.own.priors
        hidden = ("amplitude", "spacing") if own.calibration.model == "basic" else ()
        names = [name for name in priors.marginals if name not in hidden]
        if own.edited not in names:
            own.edited = names[0]
        prior, pooled = priors.marginals[own.edited], own.edited in priors.joint_names
        self._showing = True
        try:
            self.parameter.param.update(
                options={parameter_label(name): name for name in names}, value=own.edited
            )
            self.family.param.update(
                options=(JOINT if pooled else {}) | FAMILIES, value="joint" if pooled else prior.family
            )
        finally:
            self._showing = False
        labels = dict(zip(("a", "b"), SHAPES[prior.family], strict=False))
        labels |= {} if prior.is_fixed else {"lower": "lowest", "upper": "highest"}
        for field, box in self.numbers.items():
            label = labels.get(field, "")
            box.set_quantity(quantity_of(own.edited) if label in IN_UNITS else PLAIN)
            hint = "For the value in metric units" if label == "rate" else ""
            box.param.update(label=label.capitalize(), value=getattr(prior, field), hint=hint, error="")
            box.visible = bool(label) and not pooled
        held = ", ".join(parameter_label(name) for name in names if name in priors.fixed)
        source = (
            "the experts' pooled judgement"
            if priors.joint
            else "set here"
            if own.state.priors
            else "broad defaults"
        )
        self.summary.value = f"Priors: {source}." + (f" Fixed: {held}." if held else "")

    def _set_family(self, event: Any) -> None:
        if not self._showing and event.new != "joint":
            try:
                self.own.set_family(event.new)
            finally:
                self.show()

    def _set_number(self, field: str, value: float) -> None:
        prior = self.own.priors.marginals[self.own.edited]
        self.own.set_prior(prior.fixed(value) if prior.is_fixed else replace(prior, **{field: value}))  # type: ignore[arg-type]
