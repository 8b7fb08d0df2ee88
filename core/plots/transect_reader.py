"""Line-intercept transects from a table with the start and end of each interception."""

import math

import numpy as np

from ..arrays import Floats, Ints
from ..limits import MAX_PLOTS, check_limit
from ..model.observations import Transect
from ..tables.columns import Column, Table, rows_by_group
from .column_names import PLOT

START = ("start", "from", "begin", "intercept_start", "start_position", "start_point")
END = ("end", "to", "stop", "finish", "intercept_end", "end_position", "end_point")
TAPE = ("transect", "transect_id", "line", "line_id", "tape", "transect_name", "transect_no")
LENGTH = ("transect_length", "tape_length", "line_length")
NAMES = (*START, *END, *TAPE, *LENGTH, *PLOT)


def read_transects(table: Table, length: float | None) -> list[Transect]:
    """One transect for each tape. A row with no start and no end stands for a tape that met no shrub."""
    starts, ends = table.require(*START), table.require(*END)
    start, end = starts.metres(True, ends.scale()), ends.metres(True, starts.scale())
    met = ~(np.isnan(start) & np.isnan(end))
    for column, values in ((starts, start), (ends, end)):
        column.refuse(met & np.isnan(values), "has no value. Fill it in or remove the row")
        column.refuse(values < 0, "is below 0. Measure from the start of the tape")
    if (start > end).any() and not (start < end).any():
        table.note("every start is beyond its end, so the tapes were taken to be read backwards.")
        start, end = end, start
    ends.refuse(end < start, "is before the start. Correct it")

    groups, names = _tapes(table)
    lengths = _length_column(table, end - start, starts.scale())
    recorded = lengths.metres(True, starts.scale()) if lengths else np.full(len(table), np.nan)
    if length is None and not met.any() and np.isnan(recorded).all():
        raise table.error("holds no interceptions and no tape length. Add a transect_length column.")
    transects = []
    for rows, name in zip(rows_by_group(groups, len(names)), names, strict=True):
        own = np.unique(recorded[rows][~np.isnan(recorded[rows])])
        if len(own) > 1:
            raise table.error(
                f"transect {name} has several lengths ({own[0]:g} and {own[1]:g} m). Give it one."
            )
        tape = float(own[0]) if len(own) else length
        if tape is None:
            tape = float(math.ceil(np.nanmax(np.fmax(end, recorded))))
            table.note(
                f"no tape length was given, so {tape:g} m, the farthest reading, was assumed. "
                "Add a transect_length column if that is wrong: cover depends on it."
            )
        rows = rows[met[rows]]
        if (beyond := rows[end[rows] > tape * (1 + 1e-9)]).size:
            ends.refuse(
                np.arange(len(table)) == beyond[0],
                f"lies beyond the {tape:g} m tape. Correct it, or give its unit, as in 'end (cm)'",
            )
        transects.append(Transect(np.minimum(start[rows], tape), np.minimum(end[rows], tape), tape, name))
    return transects


def _tapes(table: Table) -> tuple[Ints, list[str]]:
    """Tapes are told apart by plot and transect together, since crews number them afresh in each plot."""
    levels = [column.labels() for column in (table.find(*PLOT), table.find(*TAPE)) if column]
    if not levels or not len(table):
        return np.zeros(len(table), np.int64), [table.sheet or table.path.stem]
    seen: dict[tuple[str, ...], int] = {}
    groups = np.array([seen.setdefault(key, len(seen)) for key in zip(*levels, strict=True)], np.int64)
    check_limit(len(seen), MAX_PLOTS, "transects", "Check the transect column.")
    return groups, [" / ".join(key) for key in seen]


def _length_column(table: Table, intercepts: Floats, unit: float) -> Column | None:
    if column := table.find(*LENGTH):
        return column
    column = table.find("length")
    if column is None:
        return None
    # On many field sheets "length" is that of the interception, not of the tape.
    same = np.isclose(column.metres(True, unit), intercepts, atol=0.011)
    return None if same.sum() > 0.5 * np.isfinite(intercepts).sum() else column
