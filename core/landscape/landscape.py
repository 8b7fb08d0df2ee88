"""The ground that a layout fills: its domain and the layers that bear on it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from ..arrays import Bools, Floats
from ..errors import ParameterError
from ..geo.dissolve import SHAPES_AT_ONCE
from ..geo.region import Region, buffered_region, unpack_shapes
from ..model.candidate_rate import Influence
from ..model.window import Bounds, Window
from ..progress import checkpoint
from .covariate import Covariate
from .exclusion import Exclusion
from .terrain import Terrain
from .zones import MAX_ZONES, Zone


@dataclass(frozen=True, eq=False)
class Landscape:
    """A window, and layers that are all in its coordinates.

    `boundary` holds polygons, as well-known binary in metres, outside which no shrub's centre falls.
    Ground in none of the `zones` takes the unit's parameters and fuel.
    """

    window: Window
    boundary: bytes | None = None
    covariates: tuple[Covariate, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    terrain: Terrain | None = None
    zones: tuple[Zone, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "covariates", tuple(self.covariates))
        object.__setattr__(self, "exclusions", tuple(self.exclusions))
        object.__setattr__(self, "zones", tuple(self.zones))
        if not len(self.zones) == len({each.name for each in self.zones}) <= MAX_ZONES:
            raise ParameterError(f"Zones share a name, or are over {MAX_ZONES}. Group them by name.")
        if self.boundary is not None:
            unpack_shapes(self.boundary)

    def with_weights(self, weights: Mapping[str, float]) -> "Landscape":
        """The same ground with these weights β, such as a fit's, on the covariates of those names."""
        layers = (replace(each, weight=weights.get(each.name, each.weight)) for each in self.covariates)
        return replace(self, covariates=tuple(layers))

    @property
    def hard_exclusions(self) -> tuple[Exclusion, ...]:
        return tuple(each for each in self.exclusions if each.weight is None)

    @property
    def inside(self) -> Region | None:
        """The ground within the boundary, if there is one."""
        return None if self.boundary is None else buffered_region(self.boundary, 0.0, self.window.bounds)

    @property
    def allowed(self) -> Region:
        """The ground where a shrub's centre may fall."""
        return _allowed(self.window, self.boundary, self.hard_exclusions)

    @property
    def is_restricted(self) -> bool:
        return self.boundary is not None or bool(self.hard_exclusions)

    @property
    def influence(self) -> Influence | None:
        """What the placement kernels need: `pull`, or None where no layer has any effect."""
        weights = [each.weight for each in self.covariates] + [each.weight for each in self.exclusions]
        return self.pull if self.is_restricted or any(weights) else None

    def pull(self, x: Floats, y: Floats) -> Floats:
        """Σ βₖ Xₖ at points in metres, and −inf where no centre may fall."""
        total = np.zeros(np.shape(x))
        for covariate in self.covariates:
            if covariate.weight:
                total += covariate.weight * covariate(x, y)
        for exclusion in self.exclusions:
            if exclusion.weight:
                total -= exclusion.weight * exclusion.region(self.window).holds(x, y)
        total[~self.allows(x, y)] = -np.inf
        return total

    def allows(self, x: Floats, y: Floats) -> Bools:
        inside = self.inside
        allowed = np.ones(np.shape(x), bool) if inside is None else inside.holds(x, y)
        for exclusion in self.hard_exclusions:
            allowed &= ~exclusion.region(self.window).holds(x, y)
        return allowed

    def part(self, bounds: Bounds) -> Window:
        """The window of another rectangle in the same coordinates."""
        west, south, east, north = bounds
        return replace(self.window, x0=west, y0=south, width=east - west, height=north - south)


@lru_cache(maxsize=8)
def _allowed(window: Window, boundary: bytes | None, exclusions: tuple[Exclusion, ...]) -> Region:
    excluded = [exclusion.region(window) for exclusion in exclusions]
    # Cutting thousands of holes in one polygon is slow and cannot be cancelled, so it is done in strips.
    count = 1 + sum(len(each.parts) for each in excluded) // SHAPES_AT_ONCE
    strips = []
    for west, east in pairwise(np.linspace(window.x0, window.x1, count + 1).tolist()):
        checkpoint()
        strip = (west, window.y0, east, window.y1)
        ground = shapely.box(*strip)
        if boundary is not None:
            ground = buffered_region(boundary, 0.0, window.bounds).within(strip)
        for each in excluded:
            ground = shapely.difference(ground, each.within(strip))
        strips.append(ground)
    return Region(np.array(strips, object))
