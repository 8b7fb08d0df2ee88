"""The Observe page's side column: the files, and the settings that turn a scan into disks."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import panel_material_ui as pmui

from ...core.scan.formats.units import UNIT_WORDS
from ...core.scan.settings import DEFAULT_SIDE, HIGHEST_SLICE, LONGEST_SIDE, PAPER_SIDE, RADIUS_RANGE
from ..shell.markup import bullets
from ..shell.units import LENGTH, Units
from ..shell.wording import page_words
from ..widgets.dropdown import Dropdown
from ..widgets.file_source import FileSource
from ..widgets.inputs import SIZE, Control, button
from ..widgets.job_bar import JobBar
from ..widgets.layout import folded, row, stack
from ..widgets.slider import Slider, number_input
from ..widgets.text import Text
from .files import DEMO_SCAN, SUFFIXES
from .state import ObserveState

TABLE_HINT = (
    "Set these before loading a table or picture that does not give its plot. "
    "For transects the width is the tape's length. 0 is not set."
)
REMOVALS = {
    "remove_stems": "Remove tree stems",
    "remove_grass": "Remove grass",
    "remove_strays": "Remove stray points",
}
GROUNDS = {
    "Recognise it": "auto",
    "Fit it to the lowest points": "find",
    "Heights are already above ground": "normalised",
    "Ground points were removed": "absent",
}
UNITS = {"As the file says": "auto"} | {
    words[0].upper() + words[1:]: name for name, words in UNIT_WORDS.items()
}


def observe_words(message: str, units: Units) -> str:
    """A message of the engine's, pointing to this page's controls."""
    return page_words(re.sub(r"\(--size[^)]*\)", "under “Size of plots in tables”", message), units)


class ScanControls:
    def __init__(self, own: ObserveState) -> None:
        self.own, self.state = own, own.state
        self.sliders = {
            "bottom": self._slider("bottom", "Slice bottom", 0, 1.5, (0, HIGHEST_SLICE)),
            "top": self._slider(
                "top", "Slice top", 0.5, 8, (0, HIGHEST_SLICE), "Heights above the ground that count as shrub"
            ),
            "typical_radius": self._slider(
                "typical_radius",
                "Typical radius",
                0.2,
                3,
                RADIUS_RANGE,
                "Thickets are split into shrubs of about this size",
            ),
        }
        widgets = {name: pmui.Switch(label=label, **SIZE) for name, label in REMOVALS.items()} | {
            "ground": Dropdown(label="Ground", options=GROUNDS),
            "units": Dropdown(label="Scan units", options=UNITS),
            "z_units": Dropdown(label="Scan units of height", options=UNITS),
        }
        self.choices = {
            name: Control(widget, partial(self._change, name)) for name, widget in widgets.items()
        }
        self.failures = Text(kind="error")
        self.presets_hint = Text(kind="hint")
        self.to_all = button("Apply to all scans", own.apply_to_all)
        self.sides = [
            self._number(label, self._resize, axis, (1, LONGEST_SIDE))
            for axis, label in enumerate(("Width", "Length"))
        ]
        self.shifts = [
            self._number(label, self._shift, axis, (-1e5, 1e5))
            for axis, label in enumerate(("Move east", "Move north"))
        ]

    def show_failures(self) -> None:
        lines = [observe_words(line, self.state.units) for line in self.own.failures]
        self.failures.value = lines[0] if len(lines) == 1 else bullets(lines)

    def objects(self) -> list[Any]:
        own, state = self.own, self.state
        widgets = {name: control.view for name, control in self.choices.items()}
        presets = [
            button(f"{name} plot", lambda side=side: own.change(size=(side, side)))  # type: ignore[misc]
            for name, side in (("Small", PAPER_SIDE), ("Large", DEFAULT_SIDE))
        ]
        table_sides = [
            number_input(state, label, None, LENGTH, limits=(0, 1e5)).bind(own, name)
            for label, name in (("Table width", "table_width"), ("Table length", "table_height"))
        ]
        table_sides += [
            number_input(state, f"Centre {axis} in the table", None).bind(own, f"table_{axis}")
            for axis in "xy"
        ]
        demo = [DEMO_SCAN, "synthetic_plots.csv"]
        return [
            FileSource(state, "Scans or tables", SUFFIXES, own.load, multiple=True, demo=demo),
            JobBar(own.loading),
            self.failures,
            stack(*self.sliders.values(), gap=9),
            stack(*(widgets[name] for name in REMOVALS), gap=4),
            self.to_all,
            stack(
                folded(
                    "Plot size and place",
                    *self.sides,
                    *self.shifts,
                    row(
                        *presets,
                        button("Reset", lambda: own.change(size=None, center=None)),
                        widths=(3, 3, 2),
                        gap=6,
                    ),
                    self.presets_hint,
                ),
                folded("Ground and units", widgets["ground"], widgets["units"], widgets["z_units"]),
                folded(
                    "Size of plots in tables",
                    Text(TABLE_HINT, "hint"),
                    *table_sides,
                ),
                gap=0,
            ),
        ]

    def show(self) -> None:
        own = self.own
        for name, slider in self.sliders.items():
            slider.value = getattr(own.settings, name)
        for name, control in self.choices.items():
            control.show(getattr(own.settings, name))
        small, large = (LENGTH.text(side, self.state.units, 2) for side in (PAPER_SIDE, DEFAULT_SIDE))
        self.presets_hint.value = f"The small plot is {small} square and the large one {large}."
        self.to_all.visible = bool(own.unlike_scans())
        view = own.view
        plot = view and view.cloud.survey.plot(own.settings)
        size = (plot.width, plot.height) if plot else own.settings.size or (DEFAULT_SIDE, DEFAULT_SIDE)
        for axis in (0, 1):
            self.sides[axis].value = size[axis]
            shift = round(plot.center[axis] - view.cloud.survey.middle[axis], 3) if plot else 0.0
            self.shifts[axis].param.update(value=shift, disabled=not plot)

    def _slider(
        self, name: str, label: str, start: float, end: float, limits: tuple[float, float], hint: str = ""
    ) -> Slider:
        return Slider(
            self.state, label, None, start, end, LENGTH, partial(self._change, name), limits, hint=hint
        )

    def _change(self, name: str, value: Any) -> None:
        self.own.change(**{name: value})

    def _number(
        self, label: str, on_change: Callable[[int, float], None], axis: int, limits: tuple[float, float]
    ) -> Slider:
        return number_input(self.state, label, None, LENGTH, lambda value: on_change(axis, value), limits)

    def _resize(self, axis: int, value: float) -> None:
        self.own.change(
            size=tuple(value if index == axis else side.value for index, side in enumerate(self.sides))
        )

    def _shift(self, axis: int, value: float) -> None:
        if self.own.view is not None:
            middle = self.own.view.cloud.survey.middle
            self.own.move_plot(
                *(middle[index] + (value if index == axis else self.shifts[index].value) for index in (0, 1))
            )
