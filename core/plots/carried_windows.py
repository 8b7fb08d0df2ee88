"""The plots' windows, where a table of disks has columns for them."""

import numpy as np

from ..arrays import Floats, Ints
from ..geo.frames import Frame, own_frame
from ..model.window import Window
from ..tables.columns import Column, Table

WIDTH, DEPTH = ("window_width", "plot_width"), ("window_height", "plot_height", "plot_length")


def carried_windows(table: Table, plots: list[Ints], default_unit: float) -> list[Window | None]:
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
        Window(
            *size,
            x0 * frame.metres_per_unit * default_unit,
            y0 * frame.metres_per_unit * default_unit,
            *frame,
        )
        if len(rows)
        else None
        for rows, size, (x0, y0), frame in zip(described, sizes, corners, frames, strict=True)
    ]
