"""Visits that are kept on separate sheets, and reading one visit alone."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from ..errors import FileError
from ..model.observations import Mask, Mosaic, Observation, Transect
from ..model.visit import Visit
from ..tables.cells import label_key
from ..tables.columns import Table

Plot = TypeVar("Plot", bound=Observation)
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def sheets_as_visits(
    tables: Sequence[Table], sheets: Sequence[Sequence[Mosaic | Transect]]
) -> list[Observation]:
    """The plots of all sheets. Sheets such as "Ridge 2019" and "Ridge 2023" are visits to the same ones."""
    plots = [(table, plot) for table, own in zip(tables, sheets, strict=True) for plot in own]
    visits = [_sheet_visit(table, plot) for table, plot in plots]
    counts = Counter(visit.plot for visit in visits if visit)
    if max(counts.values(), default=0) < 2:
        return [plot for _, plot in plots]
    tables[0].note("the sheets named by year were read as visits. A fit uses each plot's latest.")
    return [
        replace(plot, visit=visit, name=f"{visit.plot} / {visit.label}") if visit else plot
        for (_, plot), visit in zip(plots, visits, strict=True)
    ]


def _sheet_visit(table: Table, plot: Mosaic | Transect) -> Visit | None:
    year = _YEAR.search(table.sheet)
    if plot.visit or not year:
        return None
    place = _YEAR.sub("", table.sheet).strip(" _-")
    name = " / ".join(filter(None, (place, "" if plot.name == table.sheet else plot.name)))
    return Visit(name or table.path.stem, year[0], int(year[0]), table.path.name)


def visit_labels(plots: Sequence[Observation]) -> list[str]:
    """The visits that these plots were measured at, earliest first."""
    visits = [plot.visit for plot in plots if not isinstance(plot, Mask) and plot.visit]
    return list(dict.fromkeys(visit.label for visit in sorted(visits, key=lambda visit: visit.order)))


def chosen_visit(
    path: Path, plots: list[Plot], notes: list[str], visit: str | None
) -> tuple[list[Plot], list[str]]:
    """The plots of the visit with that label, or with one that starts so, as 2019-06-03 starts with 2019."""
    if visit is None:
        return plots, notes
    labels = visit_labels(plots)
    if not labels:
        return plots, [
            *notes,
            f"{path.name}: no plot was measured twice, so the choice of visit was not used.",
        ]
    wanted = [each for each in labels if label_key(each) == label_key(visit)] or [
        each for each in labels if re.search(rf"(^| ){re.escape(label_key(visit))}\b", label_key(each))
    ]
    if not wanted:
        raise FileError(path, f"has no visit {visit!r}. Choose one of {', '.join(labels[:12])}.")
    kept = [plot for plot in plots if set(visit_labels([plot])) & set(wanted)]
    others = [note for note in notes if "each plot's latest" not in note]
    return kept, [
        *others,
        f"{path.name}: only the visit {visit!r} was read: {len(kept):,} of {len(plots):,} measurements.",
    ]
