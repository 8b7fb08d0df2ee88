"""Exporting from the Landscape page."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

import param

from ...core.calibration.ensemble import ORIGINS
from ...core.errors import FileError
from ...core.export.export import export_landscape
from ...core.export.options import SUFFIXES
from ...core.export.quicfire_inputs import DENSITY, EXISTING_FILES
from ...core.export.record import Record
from ...core.progress import Progress
from ..shell.state import Part, State
from ..widgets.download import Writer
from .state import LandscapeState

# These hold their record inside, so they need no zip to keep it with them.
SELF_CONTAINED = ("gpkg", "geotiff")


class ExportState(Part):
    layouts = param.Integer(default=1, doc="The size of the ensemble.")
    existing = param.Parameter(default=(), doc="The files of the QUIC-Fire grids to add to, or their zip.")
    records = param.Parameter(default=(), doc="Of the last export.")

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.ground = state.part(LandscapeState)

    def change(self, **changes: Any) -> None:
        options = self.ground.export
        if changes.get("format") == "geotiff":
            changes["cell"] = (options.cell[0], options.cell[0], options.cell[2])
        self.ground.export = replace(options, **changes)

    def change_cell(self, across: float | None = None, up: float | None = None) -> None:
        dx, dy, dz = self.ground.export.cell
        self.change(cell=(across or dx, across or dy, up or dz))

    def change_template(self, **changes: Any) -> None:
        self.change(template=replace(self.ground.export.template, **changes))

    def add_to(self, paths: list[Path]) -> None:
        zipped = len(paths) == 1 and paths[0].suffix.lower() == ".zip"
        if not zipped and f"{DENSITY}.dat" not in {path.name for path in paths}:
            raise FileError(
                paths[0], f"came without {DENSITY}.dat. Choose all the .dat and .inp files, or a zip."
            )
        self.existing = tuple(path for path in paths if zipped or path.name in EXISTING_FILES)

    def prepare(self) -> tuple[str, Writer]:
        """The name of the download, and the work that writes it."""
        landscape, options, source = self.ground.landscape, self.ground.export, self.ground.source
        members = source.members(self.layouts, self.state.seed)
        existing = self.existing if options.format == "quicfire" else ()
        name = "quicfire" if options.format == "quicfire" else f"layout{SUFFIXES[options.format]}"
        alone = len(members) == 1 and options.format in (*SELF_CONTAINED, "quicfire")
        self.records = ()

        def write(path: Path, progress: Progress) -> None:
            if not alone:
                path.mkdir()
            records = export_landscape(
                landscape, members, path if alone else path / name, options, progress=progress,
                merge=_gathered(existing, path.with_name("your grids")),
                record=Record(landscape.window, origin=ORIGINS[source.use]),
            )  # fmt: skip
            self.state.on_loop(lambda: self.param.update(records=tuple(records)))

        return name if alone else f"{'layouts' if len(members) > 1 else 'layout'}_{options.format}", write


def _gathered(files: tuple[Path, ...], folder: Path) -> Path | None:
    """A zip as it is, or else a folder of the chosen files alone, so that nothing beside them is read."""
    if not files or files[0].suffix.lower() == ".zip":
        return files[0] if files else None
    folder.mkdir()
    for file in files:
        shutil.copyfile(file, folder / file.name)
    return folder
