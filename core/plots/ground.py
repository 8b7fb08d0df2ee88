"""The ground that one plot stands for: a window and, where the plot is not all of it, an outline."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from ..arrays import Floats
from ..errors import ParameterError
from ..geo.region import polygons_of
from ..model.observations import Mosaic
from ..model.outline import MOST_CORNERS, Outline
from ..model.window import Window

# A circle's polygon strays this far from it, so shares of area closer than this are the same ground.
SAME_AREA = 1e-3


class Ground(NamedTuple):
    window: Window
    outline: Outline | None = None

    @classmethod
    def of(cls, plot: Mosaic) -> "Ground":
        return cls(plot.window, plot.outline)

    @classmethod
    def inside(cls, outline: Outline, like: Window | None = None) -> "Ground":
        """The ground within `outline`, in the coordinate system of `like`."""
        window = outline.window(like)
        upright = not outline.radius and outline.area >= window.area * (1 - 1e-9)
        return cls(window, None if upright else outline)

    @property
    def polygon(self) -> Any:
        if self.outline is None:
            return shapely.box(*self.window.bounds)
        return shapely.polygons(np.column_stack([self.outline.x, self.outline.y]))

    def distance(self, x: Floats, y: Floats) -> Floats:
        """How far each point lies outside, which is 0 on the plot."""
        window, outline = self
        if outline is None:
            return np.hypot(x - np.clip(x, window.x0, window.x1), y - np.clip(y, window.y0, window.y1))
        distance, out = np.zeros(len(x)), ~outline.contains(x, y)
        if outline.radius:
            distance[out] = np.hypot(x[out] - outline.center[0], y[out] - outline.center[1]) - outline.radius
        else:
            distance[out] = shapely.distance(self.polygon, shapely.points(x[out], y[out]))
        return distance

    def cut(self, other: "Ground") -> "Ground | None":
        """The largest piece of ground that both share, if any."""
        pieces = polygons_of(shapely.intersection(shapely.make_valid(self.polygon), other.polygon))
        if not len(pieces):
            return None
        shared = pieces[shapely.area(pieces).argmax()]
        for whole in (self, other):
            if shared.area >= whole.polygon.area * (1 - SAME_AREA):
                return whole
        return Ground.inside(polygon_outline(shared), self.window)

    def __str__(self) -> str:
        window, outline = self
        unit = window.metres_per_unit
        if outline is None:
            corner = f"({window.x0 / unit:.10g}, {window.y0 / unit:.10g})"
            return f"{window.width:.6g} × {window.height:.6g} m from {corner}"
        x, y = (round(value / unit, 3) + 0.0 for value in outline.center)
        shape = f"a circle of {outline.radius:.6g} m radius" if outline.radius else "an outline"
        area = "" if outline.radius else f" of {outline.area:,.0f} m²"
        return f"{shape}{area} about ({x:.10g}, {y:.10g})"


def polygon_outline(polygon: Any, most_corners: int = MOST_CORNERS) -> Outline:
    """The outline of one polygon without holes, with as few corners dropped as `most_corners` allows."""
    parts = polygons_of(polygon)
    if len(parts) != 1 or not parts[0].is_valid:
        raise ParameterError(
            "The plot's outline crosses itself or is in several pieces. Give its corners in order round it."
        )
    if shapely.get_num_interior_rings(parts[0]):
        raise ParameterError("The plot's outline has a hole. Fill it, or divide the plot in two.")
    ring, tolerance = parts[0].exterior, 0.001
    while shapely.get_num_points(ring) - 1 > most_corners:
        ring, tolerance = shapely.simplify(parts[0], tolerance).exterior, 2 * tolerance
    return Outline(*shapely.get_coordinates(ring)[:-1].T)


def parse_outline(text: str, metres_per_unit: float) -> Outline:
    """An outline from a polygon in well-known text."""
    try:
        with np.errstate(all="ignore"):
            polygon = shapely.from_wkt(text)
    except (shapely.errors.ShapelyError, NotImplementedError):
        polygon = None
    if polygon is None or not (np.abs(shapely.get_coordinates(polygon)) < 1e9).all():
        raise ParameterError("The plot's outline is not understood. Write it as POLYGON ((x y, x y, ...)).")
    return polygon_outline(shapely.transform(polygon, lambda corners: corners * metres_per_unit))
