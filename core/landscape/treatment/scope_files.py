"""A step's ground from a user's file."""

from pathlib import Path

from ...model.window import Window
from ...paths import PathName
from ..layers import Notes, load_exclusion
from .scope import Scope


def load_scope(
    path: PathName, window: Window, buffer: float = 0.0, *, layer: str | None = None, line_buffer: float = 0.0
) -> tuple[Scope, Notes]:
    """A file's polygons, or the ground within `buffer` metres of its shapes or of a raster's marked cells.

    `line_buffer` stands in for a `buffer` of 0 where the file holds lines or points.
    """
    shapes, notes = load_exclusion(path, window, buffer, layer=layer, line_buffer=line_buffer)
    return Scope("shapes", Path(path).stem, shapes.shapes, shapes.buffer), notes
