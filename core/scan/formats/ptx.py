"""PTX: one or more gridded scans as text, each with a transform. A missing return is written as 0 0 0."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats
from .base import Block, ScanReader
from .rows import Rows, open_rows
from .units import Units

# Columns, rows, the scanner's position, its three axes, and the four rows of the transform.
HEADER_WIDTHS = (1, 1, 3, 3, 3, 3, 4, 4, 4, 4)


class PtxReader(ScanReader):
    format = "PTX"
    usual_up = None

    def read_header(self) -> None:
        self.units = Units(1.0, 1.0)  # the format is defined in metres

    def blocks(self) -> Iterator[Block]:
        self.scanners = []
        # PTX has no thousands separators, so a comma can only be a decimal mark.
        with open_rows(self, marks=",") as rows:
            while (line := rows.next_line()) is not None:
                count, position, transform = self._scan_header(rows, line)
                # Points that are already registered have no shift, and only the position says where it stood.
                x, y, z = transform[3, :3].tolist() if transform[3, :3].any() else position
                self.scanners.append((x, y, z))
                for points in rows.counted(count, (0, 1, 2), 3):
                    with np.errstate(all="ignore"):
                        posed = transform[:3, :3].T @ points[:, points.any(axis=0)] + transform[3, :3, None]
                    yield posed, rows.share_read

    def _scan_header(self, rows: Rows, first: str) -> tuple[int, list[float], Floats]:
        start = rows.line_number
        lines = [first, *(rows.next_line() or "" for _ in HEADER_WIDTHS[1:])]
        try:
            numbers = [[float(cell.replace(",", ".")) for cell in rows.cells(line)] for line in lines]
            if tuple(map(len, numbers)) != HEADER_WIDTHS or min(numbers[0] + numbers[1]) < 0:
                raise ValueError
            transform = np.array(numbers[6:])
            if not (np.abs([*transform.flat, *numbers[2]]) < 1e12).all() or not np.linalg.det(
                transform[:3, :3]
            ):
                raise ValueError
            return int(numbers[0][0]) * int(numbers[1][0]), numbers[2], transform
        except (ValueError, OverflowError):
            raise self.damaged(
                f"the ten-line header at line {start:,} is truncated or wrong, or the scan before it "
                "holds more points than it promises"
            ) from None
