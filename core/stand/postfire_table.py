"""Post-fire estimates as a table, one row for each domain, lag and method."""

from dataclasses import asdict
from typing import Any

from ..paths import PathName
from ..tables.writer import write_csv
from .postfire import PostfireStudy


def postfire_records(study: PostfireStudy) -> list[dict[str, Any]]:
    """Values are in the unit of the inventory's own column."""
    return [
        {
            "domain": row.name,
            "region": row.region,
            "first_burn_year": row.first,
            "last_burn_year": row.last,
            "lag": row.lag,
            "area_ha": None if row.area is None else row.area / 1e4,
            "method": method,
            **asdict(estimate),
            **dict(zip(("lower", "upper"), estimate.interval or (None, None), strict=True)),
            "relative_error": estimate.relative_error,
        }
        for row in study.rows
        for method, estimate in row.estimates.items()
    ]


def write_postfire(study: PostfireStudy, path: PathName) -> None:
    records = postfire_records(study)
    write_csv(path, list(records[0]), (record.values() for record in records))
