"""Inventory plots, and the burn perimeters and region boundaries that sort them into domains."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, frozen
from ..errors import ParameterError


@dataclass(frozen=True, eq=False, kw_only=True)
class Inventory:
    """One row for each measurement of a plot. What the table did not give is None, or NaN for one plot.

    `values` are in the table's own unit. Where they are plants on an area, `per_square_metres` is that area.
    `x` and `y` are metres, in the coordinates of the outlines that go with them.
    """

    values: Floats
    title: str = "Density"
    per_square_metres: float | None = 10_000.0
    x: Floats | None = None
    y: Floats | None = None
    year: Floats | None = None
    burn_year: Floats | None = None
    lag: Floats | None = None
    region: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        for name in ("values", "x", "y", "year", "burn_year", "lag"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, frozen(getattr(self, name)))
        columns = (self.x, self.y, self.year, self.burn_year, self.lag, self.region)
        if self.values.ndim != 1 or any(
            each is not None and len(each) != len(self.values) for each in columns
        ):
            raise ParameterError("The inventory's columns must be lists of the same length.")
        if not (len(self.values) and np.isfinite(self.values).all() and (self.values >= 0).all()):
            raise ParameterError("The inventory needs at least one plot, and values of 0 or more.")


@dataclass(frozen=True, eq=False)
class Outlines:
    """Polygons in metres, as WKB, each with a label: a burn's year or a region's name."""

    wkb: tuple[bytes, ...]
    labels: tuple[str, ...]

    def __post_init__(self) -> None:
        if len(self.wkb) != len(self.labels):
            raise ParameterError("Each outline needs one label.")

    def shapes(self) -> NDArray[Any]:
        import shapely

        shapes = shapely.from_wkb(np.array(self.wkb, dtype=object), on_invalid="ignore")
        if not shapely.is_valid(shapes).all():
            raise ParameterError("The saved outlines are damaged. Load their file again.")
        return shapes


@dataclass(frozen=True, eq=False)
class PostfireData:
    inventory: Inventory
    burns: Outlines | None = None
    regions: Outlines | None = None
    notes: tuple[str, ...] = ()
    name: str = ""
