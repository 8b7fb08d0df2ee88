"""The ground that one step of a prescription works on."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import shapely

from ...arrays import Bools, Floats
from ...errors import ParameterError
from ...geo.raster import Raster, cell_centres
from ...geo.region import Region, buffered_region, unpack_shapes
from ...model.window import Bounds, Window
from ..exclusion import MAX_BUFFER
from ..landscape import Landscape
from ..zones import find_zone, in_zones

ScopeKind = Literal["unit", "zone", "shapes", "canopy"]

# Cover products and lidar commonly count vegetation over 2 m as canopy.
CANOPY_HEIGHT = 2.0


@dataclass(frozen=True)
class Scope:
    """A step cuts only shrubs whose centres lie in its scope.

    Attributes
    ----------
    kind
        The whole "unit"; the "zone" called `name`; "shapes"; or the ground under the "canopy", which is where
        the covariate called `name` is `above` that value.
    shapes, buffer
        Polygons, lines or points as well-known binary in metres, and how far around them the scope reaches.
    """

    kind: ScopeKind = "unit"
    name: str = ""
    shapes: bytes | None = None
    buffer: float = 0.0
    above: float = CANOPY_HEIGHT

    def __post_init__(self) -> None:
        if self.kind not in get_args(ScopeKind):
            raise ParameterError(f"The scope is {self.kind!r}. Choose from {', '.join(get_args(ScopeKind))}.")
        if (self.kind == "shapes") != (self.shapes is not None):
            raise ParameterError("A scope has shapes if its kind is 'shapes', and only then. Correct it.")
        if not 0 <= self.buffer <= MAX_BUFFER:
            raise ParameterError(f"The buffer is {self.buffer:g} m. Give one from 0 to {MAX_BUFFER:,.0f} m.")
        if not math.isfinite(self.above):
            raise ParameterError(f"The canopy's least value is {self.above:g}. Give a number.")
        if self.has_lines and not self.buffer:
            raise ParameterError(
                f"{self.name or 'The scope'} holds lines or points, which have no width. "
                "Give it a buffer above 0 m."
            )

    @property
    def has_lines(self) -> bool:
        return self.shapes is not None and bool(
            (shapely.get_dimensions(unpack_shapes(self.shapes)) < 2).any()
        )

    @property
    def words(self) -> str:
        if self.kind == "shapes":
            name = self.name or "the shapes"
            return f"within {self.buffer:.3g} m of {name}" if self.buffer else f"inside {name}"
        if self.kind == "canopy":
            return f"where {self.name} is over {self.above:g}"
        return f"in the zone {self.name}" if self.kind == "zone" else "over the whole unit"

    def region(self, landscape: Landscape) -> Region | None:
        """Its polygons, if it is a zone or shapes."""
        if self.kind == "zone":
            return landscape.zones[find_zone(landscape.zones, self.name)].region
        return self.shapes and buffered_region(self.shapes, self.buffer, landscape.window.bounds)  # type: ignore[return-value]

    def bounds(self, landscape: Landscape) -> Bounds | None:
        """The part of the window that holds it, or None if it lies outside."""
        if (region := self.region(landscape)) is None:
            return landscape.window.bounds
        inside = region.within(landscape.window.bounds)
        return None if inside.is_empty else inside.bounds

    def holds(self, landscape: Landscape, x: Floats, y: Floats) -> Bools:
        if self.kind == "canopy":
            return self._canopy(landscape).sample(x, y) > self.above
        if self.kind == "zone":
            return in_zones(landscape.zones, [find_zone(landscape.zones, self.name)], x, y)
        region = self.region(landscape)
        return np.ones(np.shape(x), bool) if region is None else region.holds(x, y)

    def cells(self, landscape: Landscape, window: Window, shape: tuple[int, int]) -> Bools:
        """The cells over `window`, row 0 south, whose centres are on allowed ground in the scope."""
        own = landscape.allowed.cells(window, shape) if landscape.is_restricted else np.ones(shape, bool)
        if self.kind == "canopy":
            return own & self.holds(landscape, *np.meshgrid(*cell_centres(window, shape[1], shape[0])))
        region = self.region(landscape)
        return own if region is None else own & region.cells(window, shape)

    def _canopy(self, landscape: Landscape) -> Raster:
        for each in landscape.covariates:
            if each.name == self.name:
                return each.raster
        raise ParameterError(
            f"A step works under the canopy of {self.name}, which is no layer here. "
            "Add that raster, or choose other ground for the step."
        )
