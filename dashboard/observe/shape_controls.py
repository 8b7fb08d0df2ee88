"""The Observe page's controls for the shape, size and place of a scan's plot."""

from functools import partial
from typing import Any

from ...core.plots.outline_reader import OUTLINE_SUFFIXES
from ...core.scan.settings import DEFAULT_SIDE, LONGEST_SIDE, PAPER_SIDE
from ..shell.units import LENGTH, same
from ..widgets.file_source import FileSource
from ..widgets.inputs import Control, button, toggle
from ..widgets.layout import row, stack
from ..widgets.slider import number_input
from ..widgets.text import Text
from .state import ObserveState

SHAPES = {"Rectangle": "rectangle", "Circle": "circle", "Outline": "outline"}
DEGREES = same("°")
TURN_HINT = "Clockwise from north"
OUTLINE_HINT = "A polygon from a GIS, or a table of corners"


class ScanShapeControls:
    def __init__(self, own: ObserveState) -> None:
        self.own, self.state = own, own.state
        box = partial(number_input, own.state)
        self.shape = Control(toggle(SHAPES), self._choose)
        self.sides = [
            box(label, None, LENGTH, partial(self._resize, axis), (1, LONGEST_SIDE))
            for axis, label in enumerate(("Width", "Length"))
        ]
        self.turn = box("Turned by", 0, DEGREES, self._turn, (-360, 360), hint=TURN_HINT)
        self.radius = box(
            "Plot radius", None, LENGTH, lambda value: own.reshape(radius=value), (1, LONGEST_SIDE / 2)
        )
        self.shifts = [
            box(label, None, LENGTH, partial(self._shift, axis), (-1e5, 1e5))
            for axis, label in enumerate(("Move east", "Move north"))
        ]
        outline = FileSource(
            own.state,
            "Outline of this scan's plot",
            OUTLINE_SUFFIXES,
            lambda paths: own.use_outline(paths[0]),
            hint=OUTLINE_HINT,
        )
        self.groups = {
            "rectangle": stack(*self.sides, self.turn, gap=8),
            "circle": stack(self.radius),
            "outline": stack(outline),
        }
        self.hint = Text(kind="hint")

    def objects(self) -> list[Any]:
        own = self.own
        presets = [
            button(f"{name} plot", partial(own.reshape, size=(side, side)))
            for name, side in (("Small", PAPER_SIDE), ("Large", DEFAULT_SIDE))
        ]
        reset = button("Reset", lambda: own.reshape(center=None))
        return [
            self.shape.view,
            *self.groups.values(),
            *self.shifts,
            row(*presets, reset, widths=(3, 3, 2), gap=6),
            self.hint,
        ]

    def show(self) -> None:
        settings, view = self.own.settings, self.own.view
        small, large = (LENGTH.text(side, self.state.units, 2) for side in (PAPER_SIDE, DEFAULT_SIDE))
        self.hint.value = (
            f"The small plot is {small} square and the large one {large}. "
            "After Reset, the plot ends where the scan was cut off."
        )
        plot = view and view.cloud.survey.plot(settings)
        size = settings.size or ((plot.width, plot.height) if plot else (DEFAULT_SIDE, DEFAULT_SIDE))
        self.turn.value, self.radius.value = settings.turn, settings.radius or max(round(min(size) / 2, 1), 1)
        for axis in (0, 1):
            self.sides[axis].value = size[axis]
            shift = round(plot.center[axis] - view.cloud.survey.middle[axis], 3) if plot else 0.0
            self.shifts[axis].param.update(value=shift, disabled=not plot or bool(settings.outline))
        self._show_shape("outline" if settings.outline else "circle" if settings.radius else "rectangle")

    def _show_shape(self, shape: str) -> None:
        self.shape.show(shape)
        for name, group in self.groups.items():
            group.visible = name == shape

    def _choose(self, shape: str) -> None:
        """An outline changes nothing until its file is given."""
        if shape == "circle":
            self.own.reshape(radius=self.radius.value)
        elif shape == "rectangle" and (self.own.settings.radius or self.own.settings.outline):
            self._turn(0.0)
        self._show_shape(shape)

    def _resize(self, axis: int, value: float) -> None:
        size = tuple(value if index == axis else side.value for index, side in enumerate(self.sides))
        self.own.reshape(size=size, turn=self.own.settings.turn)

    def _turn(self, degrees: float) -> None:
        self.own.reshape(size=tuple(side.value for side in self.sides), turn=degrees)

    def _shift(self, axis: int, value: float) -> None:
        if self.own.view is not None:
            middle = self.own.view.cloud.survey.middle
            self.own.move_plot(
                *(middle[index] + (value if index == axis else self.shifts[index].value) for index in (0, 1))
            )
