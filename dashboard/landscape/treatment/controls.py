"""The list of a prescription's steps, and the controls of the one being edited."""

from functools import partial
from typing import Any

from markupsafe import Markup

from ....core.geo.raster_reader import RASTER_SUFFIXES
from ....core.geo.vector_reader import VECTOR_SUFFIXES
from ....core.landscape.exclusion import MAX_BUFFER
from ....core.landscape.treatment.prescription import (
    MAX_STEPS,
    MOST_HEIGHTS,
    MOST_METRES,
    PATCH_RANGE,
    Action,
    Step,
)
from ....core.landscape.treatment.scope import Scope
from ...charts.landscape_tables import step_words
from ...shell.markup import action, join, wrap
from ...shell.units import LENGTH, PERCENT, PLAIN, same
from ...widgets.dropdown import Dropdown
from ...widgets.file_source import FileSource
from ...widgets.inputs import Control, button, toggle
from ...widgets.layout import SURFACE, row, stack
from ...widgets.slider import Slider
from ...widgets.text import Text
from .state import LINE_BUFFER, TreatmentState

ACTIONS: dict[str, Action] = {
    "Thin to a cover": "cover",
    "Leave a gap between crowns": "gap",
    "Cut all under a height": "under",
    "Cut all over a height": "over",
    "Cut down to a height": "shorten",
    "Cut a share at random": "share",
    "Burn a share in patches": "burn",
}
# An empty prescription offers these as buttons.
USUAL = ("cover", "gap", "burn")
# For each action, and for a gap by height: its slider's label, the end of its track, its quantity and limits.
AMOUNTS = {
    "cover": ("Cover to leave", 0.6, PERCENT, (0, 1)),
    "share": ("Share to cut", 1, PERCENT, (0, 1)),
    "burn": ("Share to burn", 1, PERCENT, (0, 1)),
    "gap": ("Gap", 10, LENGTH, (0, MOST_METRES)),
    "multiple": ("Gap, in heights", 6, same("×"), (0, MOST_HEIGHTS)),
    "under": ("Cut all under", 4, LENGTH, (0, MOST_METRES)),
    "over": ("Cut all over", 4, LENGTH, (0, MOST_METRES)),
    "shorten": ("Cut down to", 3, LENGTH, (0.01, MOST_METRES)),
}
ORDERS = {"The smallest": "smallest", "The largest": "largest", "At random": "random"}
FROM_FILE = "file"
WAYS = {"Draw an area on the map…": "area", "Draw a line on the map…": "line", "From a file…": FROM_FILE}


class TreatmentControls:
    def __init__(self, own: TreatmentState) -> None:
        self.own, state = own, own.state
        self.steps = Text(on_action=self._act)
        self.adding = Control(Dropdown(label="Add a step", options={"Choose…": None} | ACTIONS), self._add)
        self.amounts = {
            name: Slider(state, label, None, limits[0], end, quantity, partial(self._set, "amount"), limits)
            for name, (label, end, quantity, limits) in AMOUNTS.items()
        }
        self.clump = Slider(
            state, "Clump width", None, 0, 15, LENGTH, partial(self._set, "clump"), (0, MOST_METRES),
            hint="0 leaves shrubs singly",
        )  # fmt: skip
        self.patch = Slider(
            state, "Patch size", None, 5, 100, LENGTH, partial(self._set, "patch"), PATCH_RANGE
        )
        self.buffer = Slider(
            state,
            "Width on each side",
            None,
            1,
            50,
            LENGTH,
            lambda m: own.change_scope(buffer=m),
            (0.01, MAX_BUFFER),
        )
        self.above = Slider(
            state, "Canopy is over", None, 0, 20, PLAIN, lambda value: own.change_scope(above=value),
            (-1e6, 1e6), hint="In the layer's own unit",
        )  # fmt: skip
        self.choices = {
            "per_height": self._choice("per_height", toggle({"A distance": False, "By height": True})),
            "order": self._choice("order", Dropdown(label="Cut first", options=ORDERS)),
            "masticate": self._choice("masticate", toggle({"Remove": False, "Masticate": True})),
        }
        self.where = Control(Dropdown(label="Where"), self._choose_ground)
        suffixes = (*VECTOR_SUFFIXES, *RASTER_SUFFIXES, ".zip")
        self._file = stack(
            FileSource(state, "Ground to treat", suffixes, own.load_scope, hint="Polygons, or lines")
        )
        self._drawing = row(
            button("Finish", own.finish_drawing, primary=True),
            button("Undo", own.undo_point),
            button("Cancel", own.stop_drawing),
            gap=6,
        )
        self._title = Text(kind="heading")
        self._editor = stack(
            self._title, self.choices["per_height"].view, *self.amounts.values(), self.clump, self.patch,
            self.choices["order"].view, self.where.view, self._drawing, self._file, self.buffer, self.above,
            self.choices["masticate"].view, gap=8, padding="7px 10px 10px", **SURFACE,
        )  # fmt: skip
        starts = (button(label, partial(own.add, name)) for label, name in ACTIONS.items() if name in USUAL)
        self._starts = stack(*starts, gap=8)
        self.view = stack(self._starts, self._editor, self.steps, self.adding.view)

    def show(self) -> None:
        own, step = self.own, self.own.step
        self.adding.show(None, disabled=len(own.steps) >= MAX_STEPS)
        self.steps.value = wrap("ol", [wrap("li", map(self._line, range(len(own.steps))))] * bool(own.steps))
        self._starts.visible, self._editor.visible = step is None, step is not None
        if step is None:
            return
        label = next(label for label, name in ACTIONS.items() if name == step.action)
        self._title.value = f"{own.chosen + 1}. {label}"
        amount = "multiple" if step.action == "gap" and step.per_height else step.action
        for name, slider in self.amounts.items():
            slider.param.update(visible=name == amount, value=step.amount if name == amount else slider.value)
        self.clump.param.update(value=step.clump, visible=step.action == "gap")
        self.patch.param.update(value=step.patch, visible=step.action == "burn")
        wanted = {
            "per_height": ("gap",),
            "order": ("cover", "gap"),
            "masticate": set(ACTIONS.values()) - {"burn"},
        }
        for name, control in self.choices.items():
            control.show(getattr(step, name), visible=step.action in wanted[name])
        self._show_ground(step)

    def _show_ground(self, step: Step) -> None:
        landscape, scope, drawing = self.own.ground.landscape, step.scope, self.own.ground.drawing
        offered = [
            Scope(),
            *(Scope("zone", each.name) for each in landscape.zones),
            *(Scope("canopy", each.name) for each in landscape.covariates if not each.derived),
            *(
                Scope("shapes", each.name, each.shapes, each.buffer + LINE_BUFFER)
                for each in landscape.exclusions
            ),
            *(each.scope for each in self.own.steps),
            scope,
        ]
        options: dict[str, Any] = {_label(each): each for each in offered}
        self.where.show(drawing or scope, options=options | WAYS)
        self._drawing.visible, self._file.visible = bool(drawing), False
        self.buffer.param.update(value=scope.buffer, visible=bool(scope.buffer) and not drawing)
        self.above.param.update(value=scope.above, visible=scope.kind == "canopy" and not drawing)

    def _line(self, place: int) -> Markup:
        words, number = step_words(self.own.steps[place], self.own.state.units), place + 1
        links = [action("Edit", f"choose {place}", f"Edit step {number}")] * (place != self.own.chosen)
        links += [action("Up", f"move_up {place}", f"Move step {number} up")] * (place > 0)
        return join([words, " ", *links, action("Delete", f"remove {place}", f"Delete step {number}")])

    def _act(self, name: str) -> None:
        verb, place = name.split()
        {"choose": self.own.choose, "move_up": self.own.move_up, "remove": self.own.remove}[verb](int(place))

    def _add(self, chosen: Any) -> None:
        if chosen:
            self.own.add(chosen)

    def _set(self, name: str, value: Any) -> None:
        self.own.change(**{name: value})

    def _choice(self, name: str, widget: Any) -> Control:
        return Control(widget, partial(self._set, name))

    def _choose_ground(self, chosen: Scope | str) -> None:
        self.own.stop_drawing()
        if isinstance(chosen, Scope):
            self.own.change(scope=chosen)
        elif chosen != FROM_FILE:
            self.own.start_drawing(chosen)
        self._file.visible = chosen == FROM_FILE


def _label(scope: Scope) -> str:
    if scope.kind == "shapes":
        return f"{'Along' if scope.buffer else 'Inside'} {scope.name or 'the shapes'}"
    return {"unit": "The whole unit", "zone": f"Zone: {scope.name}", "canopy": f"Under {scope.name}"}[
        scope.kind
    ]
