"""Plots that were measured more than once. Their visits are not independent, so a fit takes one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

MOST_NAMED = 6
Plot = TypeVar("Plot")


@dataclass(frozen=True)
class Visit:
    """One measurement of a remeasured `plot` of a `file`. A later one has a higher `order`."""

    plot: str
    label: str
    order: int
    file: str = ""


def latest_visits(plots: Sequence[Plot]) -> tuple[list[Plot], list[str]]:
    """The plots without their earlier visits, and a sentence that says which were used, if any was left."""
    visits: list[Visit | None] = [getattr(plot, "visit", None) for plot in plots]
    by_plot: dict[tuple[str, str], list[Visit]] = {}
    for visit in filter(None, visits):
        by_plot.setdefault((visit.file, visit.plot), []).append(visit)
    latest = {key: max(each, key=lambda visit: visit.order) for key, each in by_plot.items()}
    kept = [
        plot
        for plot, visit in zip(plots, visits, strict=True)
        if visit is None or visit == latest[visit.file, visit.plot]
    ]
    chosen = [visit for key, visit in latest.items() if len(set(by_plot[key])) > 1]
    if not chosen:
        return kept, []
    named = [f"{visit.label!r} for {visit.plot!r}" for visit in chosen]
    if len(chosen) > MOST_NAMED:
        named = [repr(label) for label in dict.fromkeys(visit.label for visit in chosen)][:MOST_NAMED]
    count = "One plot was" if len(chosen) == 1 else f"{len(chosen):,} plots were"
    return kept, [
        f"{count} measured more than once, and only the latest visit is used: {', '.join(named)}. "
        "To use another, choose it when loading the table (--visit)."
    ]
