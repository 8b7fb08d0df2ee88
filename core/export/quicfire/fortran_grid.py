"""Grids of little-endian float32 in Fortran files, read and written some rows at a time."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import FileError

MARKER = 4
MAX_RECORD_BYTES = 2**31 - 1
MOST_RECORDS = 200


class Block(NamedTuple):
    """A run of values in a file: one record, or all of a file that has no record markers."""

    path: Path
    start: int
    values: int


def find_blocks(path: Path) -> list[Block]:
    size = path.stat().st_size
    with path.open("rb") as file:

        def marker(place: int) -> bytes:
            file.seek(place)
            return file.read(MARKER)

        blocks: list[Block] = []
        place = 0
        while len(blocks) < MOST_RECORDS and (length := int.from_bytes(marker(place), "little")):
            if length % 4 or marker(place + MARKER + length) != marker(place):
                break
            blocks.append(Block(path, place + MARKER, length // 4))
            place += length + 2 * MARKER
        if blocks and place == size:
            return blocks
        opening = marker(0)
        swapped = int.from_bytes(opening, "big")
        if swapped > MARKER and marker(MARKER + swapped) == opening and swapped + 2 * MARKER == size:
            raise FileError(path, "is big-endian. Write it again as little-endian.")
    # Read as a number, a record's length is far smaller than any real value.
    if size < 4 or size % 4 or 0 < np.frombuffer(opening, "<f4")[0] < 1e-20:
        raise FileError(path, "is cut short or damaged. Copy or write it again.")
    return [Block(path, 0, size // 4)]


@dataclass
class FortranGrid:
    """Values of shape (`layers`, `ny`, `nx`), from byte `start` of a file."""

    path: Path
    ny: int
    nx: int
    start: int = MARKER
    layers: int = 0

    def read(self, row: int, rows: int) -> NDArray[np.float32]:
        values = np.zeros((self.layers, rows, self.nx), "<f4")
        with self.path.open("rb") as file:
            for layer in range(self.layers):
                file.seek(self._offset(layer, row))
                file.readinto(values[layer].data)
        return values

    def write(self, row: int, values: NDArray[np.floating]) -> None:
        """A layer's place does not depend on how many follow it, so their number may still grow."""
        self.path.touch()
        with self.path.open("r+b") as file:
            for layer, plane in enumerate(values):
                file.seek(self._offset(layer, row))
                file.write(np.ascontiguousarray(plane, "<f4").data)
        self.layers = max(self.layers, len(values))

    def finish(self, layers: int) -> None:
        """End the file at `layers`, as one record if it has room for a marker. Unwritten values are zero."""
        with self.path.open("r+b") as file:
            file.truncate(self._offset(layers, 0))
            if self.start:
                marker = (4 * layers * self.ny * self.nx).to_bytes(MARKER, "little")
                file.write(marker)
                file.seek(self._offset(layers, 0))
                file.write(marker)

    def _offset(self, layer: int, row: int) -> int:
        return self.start + 4 * (layer * self.ny + row) * self.nx


def join_files(parts: Sequence[Path], target: Path) -> None:
    """Put the files one after another in `target`, and delete them."""
    parts[0].replace(target)
    with target.open("ab") as file:
        for part in parts[1:]:
            with part.open("rb") as source:
                shutil.copyfileobj(source, file, 1 << 22)
            part.unlink()
