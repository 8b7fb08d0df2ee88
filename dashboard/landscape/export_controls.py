"""The Landscape page's controls for exporting."""

from functools import partial
from typing import Any

from ...core.landscape.template import FULLNESS, RANGES
from ...core.limits import MAX_ENSEMBLE
from ..shell.markup import bullets, join
from ..shell.units import BULK_DENSITY, FINE_LENGTH, LENGTH, MASS, PERCENT
from ..shell.wording import page_notes
from ..widgets.download import Download
from ..widgets.dropdown import Dropdown
from ..widgets.file_source import FileSource
from ..widgets.inputs import button
from ..widgets.layout import folded, section, stack
from ..widgets.slider import number_input
from ..widgets.text import Text
from .export import ExportState

FORMATS = {
    "QUIC-Fire and FIRETEC grids": "quicfire",
    "LANL Trees list": "trees",
    "CSV of shrubs": "csv",
    "GeoPackage of shrubs": "gpkg",
    "GeoTIFF of cover, height and load": "geotiff",
}
FUEL = {
    "bulk_density": ("Bulk density", BULK_DENSITY, "Dry fine fuel in the crown's volume"),
    "moisture": ("Moisture", PERCENT, "Water as a share of dry mass"),
    "size_scale": ("Size scale", FINE_LENGTH, "2 divided by the surface area to volume ratio"),
    "crown_base": ("Crown base", LENGTH, "Height at which foliage starts"),
}


class ExportControls:
    def __init__(self, own: ExportState) -> None:
        self.own, state = own, own.state
        self._format = Dropdown(label="Format", options=FORMATS, value=own.ground.export.format)
        shapes = {shape.title(): shape for shape in FULLNESS}
        self._shape = Dropdown(label="Crown shape", options=shapes, value=own.ground.export.template.shape)
        self._format.param.watch(lambda event: own.change(format=event.new), "value")
        self._shape.param.watch(lambda event: own.change_template(shape=event.new), "value")
        self._across = number_input(
            state, "Cell width", None, LENGTH, lambda m: own.change_cell(across=m), (0.1, 1000)
        )
        self._up = number_input(
            state, "Cell height", None, LENGTH, lambda m: own.change_cell(up=m), (0.05, 1000)
        )
        self._fuel = {
            name: number_input(
                state, label, None, quantity, partial(self._set_fuel, name), RANGES[name][:2], hint=hint
            )
            for name, (label, quantity, hint) in FUEL.items()
        }
        self._layouts = number_input(state, "Layouts", 1, limits=(1, MAX_ENSEMBLE), integer=True).bind(
            own, "layouts"
        )
        self._chosen, self._result = Text(kind="info"), Text(kind="success")
        self._forget = button("Do not add to them", lambda: own.param.update(existing=()))
        source = FileSource(
            state, "Existing grids", (".dat", ".inp", ".zip"), own.add_to, multiple=True,
            hint="Their canopy and surface fuel are kept. You get a new copy.",
        )  # fmt: skip
        self._merging = stack(
            folded("Add to your QUIC-Fire grids", source, self._forget), self._chosen, gap=4
        )
        self.view = stack(
            self._format,
            self._across,
            self._up,
            self._layouts,
            self._merging,
            Download(state, "Download", own.prepare, heavy=True, variant="contained"),
            self._result,
            section(
                "Fuel in a shrub",
                Text("The defaults are LANL Trees' chaparral sample. Set your own.", "hint"),
                *self._fuel.values(),
                self._shape,
            ),
        )

    def _set_fuel(self, name: str, value: float) -> None:
        self.own.change_template(**{name: value})

    def show(self) -> None:
        own, options = self.own, self.own.ground.export
        grids = options.format == "quicfire"
        self._across.param.update(value=options.cell[0], visible=grids or options.format == "geotiff")
        self._up.param.update(value=options.cell[2], visible=grids)
        for name, box in self._fuel.items():
            box.value = getattr(options.template, name)
        drawn = own.ground.landscape_uses in ("fit", "priors")
        self._layouts.hint = f"In an ensemble each has its own {'draw' if drawn else 'seed'}"
        self._merging.visible, self._forget.disabled = grids, not own.existing
        names = ", ".join(path.name for path in own.existing)
        self._chosen.value = f"Shrubs will be added to {names}." if names else ""
        self._result.value = self._outcome()

    def _outcome(self) -> Any:
        records, units = self.own.records, self.own.state.units
        if not records:
            return ""
        count, mass = (
            sum(getattr(each, name) for each in records) / len(records) for name in ("count", "mass_kg")
        )
        text = f"{count:,.0f} shrubs and {MASS.text(mass, units)} of fuel"
        text = (
            f"Exported {text}."
            if len(records) == 1
            else f"Exported {len(records)} layouts, with on average {text}."
        )
        if records[0].format in ("quicfire", "trees"):
            (nz, ny, nx), (dx, dy, dz) = max(each.shape for each in records), records[0].cell
            text += f" For the simulator: nx {nx}, ny {ny}, nz {nz}; dx {dx:g}, dy {dy:g}, dz {dz:g} m."
        return join([text, bullets(page_notes(records[0].notes, units))])
