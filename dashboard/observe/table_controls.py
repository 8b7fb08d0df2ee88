"""The Observe page's controls for tables: their columns, their visits, and the plot that they stand for."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...core.plots.outline_reader import OUTLINE_SUFFIXES
from ..shell.units import LENGTH, PLAIN
from ..widgets.column_chooser import PLOT_ROLES, ColumnChooser
from ..widgets.dropdown import Dropdown
from ..widgets.file_source import FileSource
from ..widgets.inputs import Control, button, toggle
from ..widgets.layout import folded, stack
from ..widgets.slider import number_input
from ..widgets.text import Text
from .shape_controls import DEGREES, OUTLINE_HINT, SHAPES, TURN_HINT
from .state import ObserveState

COLUMNS = "Columns of this table"
PLOT_HINT = (
    "For a table or picture that does not give its plot. "
    "For transects the width is the tape's length. 0 is not set."
)
FARTHEST = 1e5


class TableControls:
    def __init__(self, own: ObserveState) -> None:
        self.own = own
        self.file = Text(kind="hint")
        self.chooser = ColumnChooser(PLOT_ROLES, lambda columns: own.read_again(columns=columns, visit=None))
        self.visit = Control(Dropdown(label="Visit"), lambda visit: own.read_again(visit=visit))
        self.fold = folded(COLUMNS, self.file, self.visit.view, self.chooser.view)
        self.columns_view = stack(self.fold)

        self.shape = Control(toggle(SHAPES), partial(self._change, "shape"))
        self.numbers = {
            name: number_input(own.state, label, 0, quantity, partial(self._change, name), limits, hint=hint)
            for name, label, quantity, limits, hint in (
                ("width", "Table width", LENGTH, (0, FARTHEST), ""),
                ("length", "Table length", LENGTH, (0, FARTHEST), ""),
                ("turn", "Table turned by", DEGREES, (-360, 360), TURN_HINT),
                ("radius", "Table plot radius", LENGTH, (0, FARTHEST), ""),
                ("x", "Centre x in the table", PLAIN, (-1e9, 1e9), ""),
                ("y", "Centre y in the table", PLAIN, (-1e9, 1e9), ""),
            )
        }
        self.outline = FileSource(
            own.state, "Outline of the table's plots", OUTLINE_SUFFIXES, self._set_outline
        )
        self.again = button("Read the table again", lambda: own.read_again(plot=own.table_plot.choices()))

    def plot_objects(self) -> list[Any]:
        return [Text(PLOT_HINT, "hint"), self.shape.view, *self.numbers.values(), self.outline, self.again]

    def show(self) -> None:
        plot, table = self.own.table_plot, self.own.table
        shown = {
            "rectangle": ("width", "length", "turn", "x", "y"),
            "circle": ("radius", "x", "y"),
            "outline": (),
        }
        self.shape.show(plot.shape)
        for name, box in self.numbers.items():
            box.param.update(value=getattr(plot, name), visible=name in shown[plot.shape])
        hint = f"Using {plot.outline.name}" if plot.outline else OUTLINE_HINT
        self.outline.param.update(visible=plot.shape == "outline", hint=hint)
        self.again.visible = table is not None

        self.columns_view.visible = bool(table and table.readings)
        self.chooser.show(
            table.readings[0] if table and table.readings else None, table.columns if table else {}
        )
        if table is None:
            return
        self.file.value = f"What each column of {table.path.name} is read as. A change reads it again."
        visits = {"All, and fit the latest": None} | {label: label for label in table.visits}
        self.visit.show(table.visit, options=visits, visible=bool(table.visits))
        if "(--column" in table.failure:
            self.fold.active = [0]

    def _change(self, name: str, value: Any) -> None:
        self.own.table_plot = replace(self.own.table_plot, **{name: value})

    def _set_outline(self, paths: list[Path]) -> None:
        self._change("outline", paths[0])
