"""Plots of shrubs from a table of disks, or from an IntELiMon shrub list."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geo.frames import Frame
from ..limits import MAX_PLOTS, check_limit
from ..model.observations import Mosaic
from ..model.parameters import DESCRIPTIONS
from ..tables.columns import Column, Table, rows_by_group
from . import intelimon
from .carried_ground import PlotColumns, carried_grounds, has_ground
from .column_names import PLOT, X, Y
from .ground import Ground
from .placing import Shrubs, shaped_grounds
from .request import PlotRequest
from .windows import check_inside, guess_windows

RADIUS = ("r", "radius", "crown_radius", "shrub_radius")
DIAMETER = ("diameter", "diam", "crown_diameter", "shrub_diameter", "crown_width")
AREA = ("convhull_area", "crown_area")
HEIGHT = ("h", "height", "shrub_height", "tree_height", "ht")
NUMERIC = (*X, *Y, *RADIUS, *DIAMETER, *AREA, *HEIGHT)
NAMES = (*NUMERIC, *PLOT)


def read_disks(table: Table, request: PlotRequest) -> list[Mosaic]:
    """One mosaic for each plot of the table. A row with no x, y or size stands for a plot with no shrubs."""
    scanner_list = intelimon.is_intelimon(table)
    if not table.find(*X) and table.find("lon", "longitude", "lat", "latitude"):
        raise table.error("gives positions in degrees. Give x and y in metres, or load a GIS file.")
    across, along = table.require(*X), table.require(*Y)
    groups, names = plot_groups(table)
    plots = rows_by_group(groups, len(names))
    columns = PlotColumns(table, plots)
    frames = columns.frames() if has_ground(table) else [Frame()] * len(plots)
    unit = np.array([frame.metres_per_unit for frame in frames])[groups]
    x = across.numbers(blank_ok=True) * (across.scale() if across.heading.unit else unit)
    y = along.numbers(blank_ok=True) * (
        along.scale(across.scale()) if across.heading.unit or along.heading.unit else unit
    )
    sizes, r = radii(table, across.scale())
    shrub = ~((np.isnan(x) & np.isnan(y) & ~(r > 0)) | ((x == 0) & (y == 0) & (r == 0)))
    for column, values in ((across, x), (along, y), (sizes, r)):
        column.refuse(shrub & np.isnan(values), "has no value. Fill it in or remove the row")
    if scanner_list and (flat := shrub & (r == 0)).any():
        table.note(f"{flat.sum()} shrubs of no area were left out.")
        shrub &= ~flat
    check_radii(sizes, r, shrub)
    h = heights(table, shrub, across.scale(), ("z",) if scanner_list else ())
    plots = [rows[shrub[rows]] for rows in plots]

    shrubs = [Shrubs(name, x[rows], y[rows], r[rows]) for name, rows in zip(names, plots, strict=True)]
    carried = carried_grounds(columns, shrubs, frames, across.scale(), scanner_list)
    sources = columns.sources()
    if scanner_list:
        scanned = intelimon.scanned_ground(request, shrubs)
        carried, sources = [own or scanned for own in carried], ["intelimon"] * len(plots)
        request = PlotRequest(outlines=request.outlines)
        table.note(f"read as an IntELiMon shrub list, on {carried[0]}. {intelimon.LIMITS}")
    grounds = _grounds(table, request, carried, shrubs)
    mosaics, left_out = [], 0
    for rows, plot, ground, own, source in zip(plots, shrubs, grounds, carried, sources, strict=True):
        if scanner_list or request.is_shaped:
            kept = ground.distance(plot.x, plot.y) <= (0 if scanner_list else plot.r)
            rows, left_out = rows[kept], left_out + int((~kept).sum())
        heights_here = None if h is None else h[rows]
        mosaic = Mosaic(x[rows], y[rows], r[rows], ground.window, heights_here, plot.name, ground.outline)
        mosaics.append(replace(mosaic, source=source) if source else mosaic)
        for remark in check_inside(mosaic, carried=own is not None):
            table.note(f"plot {plot.name}: {remark}" if len(names) > 1 else remark)
    if left_out:
        table.note(f"{left_out} shrubs beyond the plot were left out. Give a larger size to keep them.")
    return mosaics


def plot_groups(table: Table) -> tuple[Ints, list[str]]:
    """Each row's plot, and the plots' names."""
    column = table.find(*PLOT)
    groups, names = column.groups(blank_ok=True) if column else (np.zeros(len(table), np.int64), [])
    if not any(names):
        return groups, [table.sheet or table.path.stem]
    check_limit(len(names), MAX_PLOTS, "plots", "Check the plot column.")
    if column and "" in names:
        column.refuse(groups == names.index(""), "has no value. Name the plot on every row")
    return groups, names


def radii(table: Table, default_unit: float = 1.0) -> tuple[Column, Floats]:
    """The column that gives the crowns' sizes, and the radii in metres."""
    column = table.find(*RADIUS) or table.find(*DIAMETER) or table.find(*AREA)
    column = column or table.require("r", "radius", "diameter")
    if default_unit != 1 and not column.heading.unit:
        table.note(f"column {column.heading.title} has no unit, so it was read in the unit of x.")
    if any(map(column.heading.is_named, AREA)):
        area = column.numbers(blank_ok=True) * column.scale(default_unit**2, squared=True)
        return column, np.sign(area) * np.sqrt(np.abs(area) / np.pi)
    return column, column.metres(True, default_unit) / (1 if any(map(column.heading.is_named, RADIUS)) else 2)


def check_radii(column: Column, r: Floats, shrub: Bools) -> None:
    column.refuse(shrub & ~(r > 0), "is not above 0. Correct it or remove the row")
    column.refuse(
        shrub & (r > 10 * DESCRIPTIONS["radius"].highest),
        "is too large for a crown. Correct it, or put the unit in the header, as in 'r (cm)'",
    )
    if shrub.any() and not column.heading.unit and r[shrub].mean() > 15:
        column.table.note(
            f"the mean radius is {r[shrub].mean():.0f} m. If {column.heading.title} is not in metres, "
            f"put its unit in the header, as in '{column.heading.title} (cm)'."
        )


def heights(
    table: Table, shrub: Bools, default_unit: float = 1.0, also: tuple[str, ...] = ()
) -> Floats | None:
    column = table.find(*HEIGHT, *also)
    if column is None:
        return None
    h = column.metres(True, default_unit)
    column.refuse(shrub & (h < 0), "is below 0. Correct it or leave it blank")
    return None if shrub.any() and np.isnan(h[shrub]).all() else h


def _grounds(
    table: Table, request: PlotRequest, carried: list[Ground | None], shrubs: list[Shrubs]
) -> list[Ground]:
    """For each plot the ground that it carries, or else the one given, or else a guess from its shrubs."""
    if request.is_shaped:
        return shaped_grounds(request, carried, shrubs, Frame(), table.note)
    known = [ground for ground in carried if ground]
    for ground in known:
        sides = ground.window.width, ground.window.height
        if request.size and (ground.outline or not np.allclose(request.size, sides)):
            table.note(f"its own plot, {ground}, was used instead of the given size.")
            break
    if len(known) == len(carried):
        return known
    if given := request.window():
        return [own or Ground(given) for own in carried]
    guessed = guess_windows([plot[1:] for plot in shrubs])
    taken = Ground(guessed[0]) if len(set(guessed)) == 1 else "the whole metres around each plot's shrubs"
    table.note(
        f"no plot size was given, so {taken} was assumed. "
        "Give the size (--size W H) if that is wrong: density and cover depend on it."
    )
    return [own or Ground(guess) for own, guess in zip(carried, guessed, strict=True)]
