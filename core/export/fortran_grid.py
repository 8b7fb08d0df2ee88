"""A grid of little-endian float32 as one Fortran sequential record, read and written some rows at a time."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import FileError

MARKER = 4
MAX_RECORD_BYTES = 2**31 - 1


class FortranGrid:
    """A file of shape (layers, `ny`, `nx`). A layer's place does not depend on how many follow it."""

    def __init__(self, path: Path, ny: int, nx: int) -> None:
        self.path, self.ny, self.nx = path, ny, nx
        self.layers = 0

    @classmethod
    def existing(cls, path: Path, ny: int, nx: int, name: str) -> "FortranGrid":
        """Open the file that the user knows as `name`, and work out its layers from its length."""
        length = path.stat().st_size - 2 * MARKER
        with path.open("rb") as file:
            first = file.read(MARKER)
            file.seek(max(length + MARKER, 0))
            if length <= 0 or first != file.read() or int.from_bytes(first, "little") != length:
                raise FileError(
                    name,
                    "is cut short, or is not one little-endian Fortran record. "
                    "Write it with record markers and a single fuel type.",
                )
        if length % (4 * ny * nx):
            raise FileError(
                name,
                f"holds {length // 4:,} values, which is no whole number of layers of {nx} × {ny} cells. "
                "Give the layout the size and the cells of those grids.",
            )
        grid = cls(path, ny, nx)
        grid.layers = length // (4 * ny * nx)
        return grid

    def read(self, row: int, rows: int, layers: int) -> NDArray[np.float32]:
        """Rows of the lowest `layers`. Those above the file's own are zero."""
        values = np.zeros((layers, rows, self.nx), "<f4")
        with self.path.open("rb") as file:
            for layer in range(min(layers, self.layers)):
                file.seek(self._offset(layer, row))
                file.readinto(values[layer].data)
        return values

    def write(self, row: int, values: NDArray[np.floating]) -> None:
        self.path.touch()
        with self.path.open("r+b") as file:
            for layer, plane in enumerate(values):
                file.seek(self._offset(layer, row))
                file.write(np.ascontiguousarray(plane, "<f4").data)
        self.layers = max(self.layers, len(values))

    def finish(self, layers: int) -> None:
        """Close the record at `layers`. What was never written is zero."""
        marker = (4 * layers * self.ny * self.nx).to_bytes(MARKER, "little")
        with self.path.open("r+b") as file:
            file.write(marker)
            file.seek(self._offset(layers, 0))
            file.write(marker)

    def _offset(self, layer: int, row: int) -> int:
        return MARKER + 4 * (layer * self.ny + row) * self.nx
