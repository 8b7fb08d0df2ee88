"""Plots of shrubs from a table of disks, or from an IntELiMon shrub list."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..landscape.frames import Frame, own_frame
from ..limits import MAX_PLOTS, check_limit
from ..model.observations import Mosaic
from ..model.parameters import DESCRIPTIONS
from ..model.window import Window
from .plot_windows import PlotRequest, check_inside, describe, guess_windows
from .table_columns import Column, Table, rows_by_group

X = ("x", "easting", "east", "x_coord", "x_coordinate", "center_x", "centre_x", "tree_x")
Y = ("y", "northing", "north", "y_coord", "y_coordinate", "center_y", "centre_y", "tree_y")
RADIUS = ("r", "radius", "crown_radius", "shrub_radius")
DIAMETER = ("diameter", "diam", "crown_diameter", "shrub_diameter", "crown_width")
AREA = ("convhull_area", "crown_area")
HEIGHT = ("h", "height", "shrub_height", "tree_height", "ht")
PLOT = ("plot", "rep", "plot_id", "plot_name", "plot_no", "plot_number", "replicate")
WIDTH, DEPTH = ("window_width", "plot_width"), ("window_height", "plot_height", "plot_length")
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
    carried = _carried_windows(table, plots, across.scale())
    unit = np.array([window.metres_per_unit if window else 1.0 for window in carried])[groups]
    x = across.metres(blank_ok=True) if across.heading.unit else across.numbers(blank_ok=True) * unit
    y = (
        along.metres(True, across.scale())
        if across.heading.unit or along.heading.unit
        else along.numbers(True) * unit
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
    fallback = (
        [given] * len(plots) if given or all(carried) else guess_windows([(x[p], y[p], r[p]) for p in plots])
    )
    mosaics = []
    for rows, name, own, other in zip(plots, names, carried, fallback, strict=True):
        window = own or other
        assert window is not None
        mosaic = Mosaic(x[rows], y[rows], r[rows], window, None if h is None else h[rows], name)
        for remark in check_inside(mosaic, carried=own is not None):
            table.note(f"plot {name}: {remark}" if len(names) > 1 else remark)
        mosaics.append(mosaic)
    _note_windows(
        table,
        request,
        carried,
        [] if given else [w for w, own in zip(fallback, carried, strict=True) if w and not own],
    )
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


def _carried_windows(table: Table, plots: list[Ints], default_unit: float) -> list[Window | None]:
    """Each plot's window, from whichever of its rows give one."""
    if not (table.find(*WIDTH) or table.find("plot_size")):
        return [None] * len(plots)
    widths = table.require(*WIDTH, "plot_size")
    depths = table.find(*DEPTH) or table.find("plot_size") or table.require(*DEPTH)
    width = widths.metres(True, default_unit)
    described = [rows[~np.isnan(width[rows])] for rows in plots]

    def per_plot(column: Column, values: Floats) -> list[float]:
        differs = np.zeros(len(table), np.bool_)
        for rows in described:
            differs[rows] = values[rows] != values[rows[:1]]
        column.refuse(differs, "is missing or differs within one plot. Give each plot one window")
        return [float(values[rows[0]]) if len(rows) else 0.0 for rows in described]

    def optional(name: str, default: float) -> list[float]:
        column = table.find(name)
        return per_plot(column, column.numbers(blank_ok=True)) if column else [default] * len(plots)

    frames = [Frame()] * len(plots)
    if systems := table.find("crs"):
        codes, texts = systems.texts()
        crs = [texts[int(code)].strip() for code in per_plot(systems, codes.astype(np.float64))]
        known = {text: own_frame(text).metres_per_unit for text in set(crs)}
        frames = [Frame(text or None, known[text]) for text in crs]
    if table.find("metres_per_unit"):
        units = optional("metres_per_unit", 1.0)
        frames = [frame._replace(metres_per_unit=unit) for frame, unit in zip(frames, units, strict=True)]
    sizes = zip(per_plot(widths, width), per_plot(depths, depths.metres(True, default_unit)), strict=True)
    corners = zip(optional("window_x0", 0.0), optional("window_y0", 0.0), strict=True)
    return [
        Window(*size, *(value * frame.metres_per_unit * default_unit for value in corner), *frame)
        if len(rows)
        else None
        for rows, size, corner, frame in zip(described, sizes, corners, frames, strict=True)
    ]


def _scanner_window(table: Table, request: PlotRequest, x: Floats, y: Floats) -> Window:
    window = request._replace(size=request.size or SCANNER_PLOT).window(center=(0.0, 0.0))
    assert window is not None
    table.note(f"read as an IntELiMon shrub list, on a plot of {describe(window)} about the scanner.")
    reach = float(np.hypot(x, y).max(initial=0))
    if len(x) >= 20 and reach < 0.8 * np.hypot(window.width, window.height) / 2:
        side = reach * 2**0.5
        table.note(
            f"no shrub is more than {reach:.0f} m from the scanner. If the scan was cut to that circle, the "
            f"plot's corners count as bare ground: give a size of {side:.0f} × {side:.0f} m, which fits inside."
        )
    return window


def _clip(table: Table, plots: list[Ints], inside: Bools) -> list[Ints]:
    if left_out := sum(int((~inside[rows]).sum()) for rows in plots):
        table.note(f"{left_out} shrubs beyond the plot were left out. Give a larger size to keep them.")
    return [rows[inside[rows]] for rows in plots]


def _note_windows(
    table: Table, request: PlotRequest, carried: list[Window | None], guessed: list[Window]
) -> None:
    if guessed:
        taken = (
            describe(guessed[0]) if len(set(guessed)) == 1 else "the whole metres around each plot's shrubs"
        )
        table.note(
            f"no plot size was given, so {taken} was assumed. "
            "Give the size (--size W H) if that is wrong: density and cover depend on it."
        )
    for window in filter(None, carried):
        if request.size and not np.allclose(request.size, (window.width, window.height)):
            table.note(
                f"it carries its own plot, {describe(window)}, which was used instead of the given size."
            )
            break
