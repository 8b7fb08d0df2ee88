"""Writing shrubs as a plain CSV that carries each plot's ground in extra columns."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import Floats
from ..atomic import atomic_path, together
from ..compiled import kernel
from ..errors import ParameterError
from ..model.observations import Mosaic
from ..model.outline import MOST_CORNERS
from ..model.window import Window
from ..paths import PathName
from ..tables.cells import label_key
from ..tables.writer import csv_encoding, csv_line
from .carried_ground import SOURCE
from .ground import Ground, polygon_outline
from .view_file import write_seen

# The window is on each of a plot's first rows, so that it outlives editing in a spreadsheet,
# and then on one row in this many, so that a burn unit's file stays small.
WINDOW_ROWS = 1000
CHUNK_ROWS = 100 * WINDOW_ROWS
# A long outline is on fewer of the first rows: as many as make up these bytes, but no fewer than these rows.
WINDOW_BYTES, FEWEST_WINDOW_ROWS = 1_000_000, 30
# Excel cuts a cell off at 32,767 characters.
LONGEST_CELL = 32_000
GROUND_COLUMNS = (
    "window_x0", "window_y0", "window_width_m", "window_height_m", "crs", "metres_per_unit",
    "plot_radius_m", "plot_center_x", "plot_center_y", "plot_outline", SOURCE,
)  # fmt: skip
DECIMALS = 6


def write_disks(mosaics: Mosaic | Iterable[Mosaic], path: PathName) -> None:
    """Write plots as one CSV with the columns x, y, r, h (where known), plot, and each plot's ground.

    x and y are in the units of the window's coordinate system; r and h are metres. A plot with no shrubs is
    one row with no x, y or r. What a scanner saw of them goes beside it, in `path` with `.seen` added.
    """
    plots = [mosaics] if isinstance(mosaics, Mosaic) else list(mosaics)
    if not plots:
        raise ParameterError("There is no plot to write. Add one first.")
    labels = _labels(plots)
    heights = any(plot.h is not None for plot in plots)
    described = [_described(Ground.of(plot), plot.source) for plot in plots]
    titles = [title for title in GROUND_COLUMNS if any(title in each for each in described)]
    with together(), atomic_path(path) as scratch, scratch.open("wb") as file:
        write_seen(plots, [label[0] for label in labels], Path(path))
        header = _header(heights, [*["visit"] * (len(labels[0]) - 1), *titles])
        file.write(header.encode(csv_encoding("".join(map("".join, labels)))))
        for plot, label, own in zip(plots, labels, described, strict=True):
            cells = [({"metres_per_unit": 1.0} | own).get(title) for title in titles]
            file.writelines(text for text, _ in _plot_rows([plot], plot.window, label, heights, cells))


def stream_disks(parts: Iterable[Mosaic], window: Window, path: PathName, name: str = "") -> int:
    """Write one layout that comes in `parts`, such as tiles, holding one at a time. Returns the count."""
    count, described = 0, _described(Ground(window))
    with atomic_path(path) as scratch, scratch.open("wb") as file:
        file.write(_header(True, described).encode(csv_encoding(name)))
        for text, shrubs in _plot_rows(parts, window, [name or "1"], True, list(described.values())):
            file.write(text)
            count += shrubs
    return count


def _labels(plots: Sequence[Mosaic]) -> list[list[str]]:
    """What each row of a plot starts with: its name and, if any plot was remeasured, its visit."""
    if not any(plot.visit for plot in plots):
        return [[name] for name in _distinct_names([plot.name for plot in plots])]
    keys = [
        (plot.visit.plot, plot.visit.file) if plot.visit else (plot.name, i) for i, plot in enumerate(plots)
    ]
    distinct = list(dict.fromkeys(keys))
    names = dict(zip(distinct, _distinct_names([name for name, _ in distinct]), strict=True))
    return [
        [names[key], plot.visit.label if plot.visit else ""] for key, plot in zip(keys, plots, strict=True)
    ]


def _distinct_names(names: Sequence[str]) -> list[str]:
    taken: dict[str, str] = {}
    for number, given in enumerate(names, 1):
        name = given if label_key(given) else str(number)
        while label_key(name) in taken:
            name = f"{name} ({number})"
        taken[label_key(name)] = name
    return list(taken.values())


def _described(ground: Ground, source: str = "") -> dict[str, object]:
    """The cells that say what ground a plot stands for, by their column's title."""
    window, outline = ground
    unit = window.metres_per_unit
    cells: dict[str, object] = {"window_x0": window.x0 / unit, "window_y0": window.y0 / unit}
    cells |= {"window_width_m": window.width, "window_height_m": window.height}
    if window.crs is not None or unit != 1:
        cells |= {"crs": window.crs, "metres_per_unit": unit}
    if outline and outline.radius:
        x, y = (round(value / unit, DECIMALS) + 0.0 for value in outline.center)
        cells |= {"plot_radius_m": outline.radius, "plot_center_x": x, "plot_center_y": y}
    elif outline:
        cells["plot_outline"] = _outline_text(ground)
    return cells | ({SOURCE: source} if source else {})


def _outline_text(ground: Ground) -> str:
    """Well-known text, with fewer corners if that is the only way to fit a spreadsheet's cell."""
    polygon, corners = ground.polygon, MOST_CORNERS
    while True:
        own = shapely.transform(polygon, lambda points: points / ground.window.metres_per_unit)
        if len(text := shapely.to_wkt(own, rounding_precision=DECIMALS)) <= LONGEST_CELL:
            return text
        corners = corners * 3 // 4
        polygon = ground._replace(outline=polygon_outline(ground.polygon, corners)).polygon


def _header(heights: bool, described: Collection[str]) -> str:
    return csv_line(["x", "y", "r", *["h"] * heights, "plot", *described])


def _plot_rows(
    parts: Iterable[Mosaic], window: Window, label: Sequence[str], heights: bool, described: Sequence[object]
) -> Iterator[tuple[bytes, int]]:
    """Pieces of text, each with the number of shrubs in it."""
    unit = window.metres_per_unit
    full = csv_line([*label, *described]).encode("utf-8", "replace")
    short = csv_line([*label, *[None] * len(described)]).encode("utf-8", "replace")
    endings = np.frombuffer(full + short, np.uint8)
    written, head = 0, min(WINDOW_ROWS, max(FEWEST_WINDOW_ROWS, WINDOW_BYTES // len(full)))
    for part in parts:
        for start in range(0, part.count, CHUNK_ROWS):
            rows = slice(start, start + CHUNK_ROWS)
            columns = [part.x[rows] / unit, part.y[rows] / unit, np.maximum(part.r[rows], 10.0**-DECIMALS)]
            if heights:
                columns.append(np.full(len(columns[0]), np.nan) if part.h is None else part.h[rows])
            values = np.column_stack(columns)
            if (np.abs(values) >= 1e12).any():
                raise ParameterError("A shrub's position or size is too large to be real. Check the units.")
            room = len(values) * (22 * len(columns) + len(short)) + (
                head + 2 + CHUNK_ROWS // WINDOW_ROWS
            ) * len(full)
            text = np.empty(min(room, len(values) * (22 * len(columns) + len(full))), np.uint8)
            length = _format_rows(values, written, head, endings, len(full), text)
            yield text[:length].tobytes(), len(values)
            written += len(values)
    if not written:
        yield b"," * (3 + heights) + full, 0


@kernel
def _format_rows(
    values: Floats, first: int, head: int, endings: NDArray[np.uint8], split: int, text: NDArray[np.uint8]
) -> int:
    """Fill `text` with rows of numbers, each closed by the long or the short ending. Returns its length."""
    at = 0
    for row in range(values.shape[0]):
        for column in range(values.shape[1]):
            value = values[row, column]
            if not np.isnan(value):
                digits = np.int64(abs(value) * 10**DECIMALS + 0.5)
                if value < 0 and digits > 0:
                    text[at] = ord("-")
                    at += 1
                length, bound = DECIMALS + 2, 10 ** (DECIMALS + 1)
                while digits >= bound:
                    length, bound = length + 1, bound * 10
                for place in range(length):
                    if place == DECIMALS:
                        text[at + length - 1 - place] = ord(".")
                    else:
                        text[at + length - 1 - place] = ord("0") + digits % 10
                        digits //= 10
                at += length
            text[at] = ord(",")
            at += 1
        with_window = first + row < head or (first + row) % WINDOW_ROWS == 0
        for index in range(0 if with_window else split, split if with_window else len(endings)):
            text[at] = endings[index]
            at += 1
    return at
