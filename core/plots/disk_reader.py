"""Plots of shrubs from a table of disks, or from an IntELiMon shrub list."""

from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..limits import MAX_PLOTS, check_limit
from ..model.observations import Mosaic
from ..model.parameters import DESCRIPTIONS
from ..model.window import Window
from ..tables.columns import Column, Table, rows_by_group
from .carried_windows import carried_windows
from .windows import PlotRequest, check_inside, describe, guess_windows

X = ("x", "easting", "east", "x_coord", "x_coordinate", "center_x", "centre_x", "tree_x")
Y = ("y", "northing", "north", "y_coord", "y_coordinate", "center_y", "centre_y", "tree_y")
RADIUS = ("r", "radius", "crown_radius", "shrub_radius")
DIAMETER = ("diameter", "diam", "crown_diameter", "shrub_diameter", "crown_width")
AREA = ("convhull_area", "crown_area")
HEIGHT = ("h", "height", "shrub_height", "tree_height", "ht")
PLOT = ("plot", "rep", "plot_id", "plot_name", "plot_no", "plot_number", "replicate")
NUMERIC = (*X, *Y, *RADIUS, *DIAMETER, *AREA, *HEIGHT)
NAMES = (*NUMERIC, *PLOT)

SCANNER_PLOT = (30.0, 30.0)


def read_disks(table: Table, request: PlotRequest) -> list[Mosaic]:
    """One mosaic for each plot of the table. A row with no x, y or size stands for a plot with no shrubs."""
    scanner_list = bool(table.find("convhull_area"))
    if not table.find(*X) and table.find("lon", "longitude", "lat", "latitude"):
        raise table.error("gives positions in degrees. Give x and y in metres, or load a GIS file.")
    across, along = table.require(*X), table.require(*Y)
    groups, names = plot_groups(table)
    plots = rows_by_group(groups, len(names))
    carried = carried_windows(table, plots, across.scale())
    unit = np.array([window.metres_per_unit if window else 1.0 for window in carried])[groups]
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

    given = request.window()
    if scanner_list and not all(carried):
        given = _scanner_window(table, request, x[shrub], y[shrub])
        if (inside := given.contains(x, y))[shrub].any():
            plots = _clip(table, plots, inside)
    windows = _windows(
        table, request, carried, given, lambda: [(x[rows], y[rows], r[rows]) for rows in plots]
    )
    mosaics = []
    for rows, name, window, own in zip(plots, names, windows, carried, strict=True):
        mosaics.append(Mosaic(x[rows], y[rows], r[rows], window, None if h is None else h[rows], name))
        for remark in check_inside(mosaics[-1], carried=own is not None):
            table.note(f"plot {name}: {remark}" if len(names) > 1 else remark)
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


def _scanner_window(table: Table, request: PlotRequest, x: Floats, y: Floats) -> Window:
    window = request._replace(size=request.size or SCANNER_PLOT).window(center=(0.0, 0.0))
    assert window is not None
    table.note(f"read as an IntELiMon shrub list, on a plot of {describe(window)} about the scanner.")
    reach = float(np.hypot(x, y).max(initial=0))
    if len(x) >= 20 and reach < 0.8 * np.hypot(window.width, window.height) / 2:
        side = reach * 2**0.5
        table.note(
            f"no shrub is more than {reach:.0f} m from the scanner. If the scan was cut to that circle, the "
            f"plot's corners count as bare ground: give a size that fits inside, {side:.0f} × {side:.0f} m."
        )
    return window


def _clip(table: Table, plots: list[Ints], inside: Bools) -> list[Ints]:
    if left_out := sum(int((~inside[rows]).sum()) for rows in plots):
        table.note(f"{left_out} shrubs beyond the plot were left out. Give a larger size to keep them.")
    return [rows[inside[rows]] for rows in plots]


def _windows(
    table: Table,
    request: PlotRequest,
    carried: list[Window | None],
    given: Window | None,
    shrubs: Callable[[], list[tuple[Floats, Floats, Floats]]],
) -> list[Window]:
    """For each plot the window that it carries, or else the one given, or else a guess from its shrubs."""
    known = [window for window in carried if window]
    overruled = [
        each for each in known if request.size and not np.allclose(request.size, (each.width, each.height))
    ]
    if overruled:
        table.note(f"its own plot, {describe(overruled[0])}, was used instead of the given size.")
    if len(known) == len(carried):
        return known
    if given:
        return [own or given for own in carried]
    guessed = guess_windows(shrubs())
    taken = describe(guessed[0]) if len(set(guessed)) == 1 else "the whole metres around each plot's shrubs"
    table.note(
        f"no plot size was given, so {taken} was assumed. "
        "Give the size (--size W H) if that is wrong: density and cover depend on it."
    )
    return [own or guess for own, guess in zip(carried, guessed, strict=True)]
