"""Ground marked out by polygons, and quick tests of which points and cells lie on it."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import Bools, Floats
from ..errors import ParameterError
from ..model.window import Bounds, Window
from ..progress import pieces
from .dissolve import SHAPES_AT_ONCE, dissolved

QUARTER_SEGMENTS = 16


class Region:
    """Polygons that do not overlap. Threads may share one."""

    def __init__(self, geometry: Any) -> None:
        self.parts = polygons_of(geometry)
        self.boxes = shapely.bounds(self.parts)
        self.area = float(shapely.area(self.parts).sum())

    def within(self, bounds: Bounds) -> Any:
        """The region cut to `bounds`, as a geometry of the caller's own."""
        (west, south, east, north), box = self.boxes.T, shapely.box(*bounds)
        near = (west < bounds[2]) & (east > bounds[0]) & (south < bounds[3]) & (north > bounds[1])
        whole = (west >= bounds[0]) & (east <= bounds[2]) & (south >= bounds[1]) & (north <= bounds[3])
        cut = polygons_of(shapely.intersection(self.parts[near & ~whole], box))
        parts = np.concatenate([self.parts[whole], cut])
        return shapely.multipolygons(parts) if len(parts) else shapely.MultiPolygon()

    def holds(self, x: Floats, y: Floats) -> Bools:
        """Whether each point is in the region or on its edge."""
        if not (x.size and len(self.parts)):
            return np.zeros(x.shape, bool)
        nearby = self.within((x.min() - 1, y.min() - 1, x.max() + 1, y.max() + 1))
        west, south, east, north = nearby.bounds
        held = (x >= west) & (x <= east) & (y >= south) & (y <= north)
        shapely.prepare(nearby)
        held[held] = shapely.intersects_xy(nearby, x[held], y[held])
        return held

    def cells(self, window: Window, shape: tuple[int, int], touched: bool = False) -> Bools:
        """The cells, row 0 south, whose centres lie in the region or, with `touched`, that overlap it."""
        from affine import Affine
        from rasterio.features import rasterize

        nearby = self.within((window.x0 - 1, window.y0 - 1, window.x1 + 1, window.y1 + 1))
        if touched:  # a cell that only shares an edge with the region is outside it
            nearby = shapely.buffer(shapely.get_parts(nearby), -1e-4, join_style="mitre")
        parts = polygons_of(nearby)
        if not len(parts):
            return np.zeros(shape, bool)
        transform = Affine(window.width / shape[1], 0, window.x0, 0, -window.height / shape[0], window.y1)
        return (
            rasterize(list(parts), shape, transform=transform, all_touched=touched, dtype="uint8")[::-1] > 0
        )


def parts_of(geometry: Any) -> NDArray[Any]:
    """The single points, lines and polygons of any geometry or array of them."""
    parts = shapely.get_parts(geometry)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return parts[~shapely.is_empty(parts)]


def polygons_of(geometry: Any) -> NDArray[Any]:
    parts = parts_of(geometry)
    return parts[shapely.get_dimensions(parts) == 2]


def pack_shapes(geometries: Any) -> bytes:
    """Shapes as well-known binary, which can be saved, compared and sent to a worker."""
    parts = parts_of(geometries)
    return shapely.to_wkb(shapely.geometrycollections(parts) if len(parts) else shapely.GeometryCollection())


@lru_cache(maxsize=16)
def unpack_shapes(packed: bytes) -> NDArray[Any]:
    try:
        parts = parts_of(shapely.from_wkb(packed))
        if (np.abs(shapely.get_coordinates(parts)) < 1e9).all():
            return parts
    except (shapely.errors.ShapelyError, ValueError, NotImplementedError):
        pass
    raise ParameterError("The shapes of a layer are damaged. Load the layer again.")


def shapes_near(packed: bytes, bounds: Bounds, distance: float) -> NDArray[Any]:
    parts = unpack_shapes(packed)
    return parts[shapely.dwithin(parts, shapely.box(*bounds), distance + 1)]


@lru_cache(maxsize=16)
def buffered_region(packed: bytes, buffer: float, bounds: Bounds) -> Region:
    """All ground within `buffer` metres of the shapes, as far as it bears on `bounds`."""
    parts = shapes_near(packed, bounds, buffer)
    if buffer:
        # Arcs are drawn as chords. Widening by their sag keeps the true buffer wholly inside.
        widened = buffer / math.cos(0.75 * math.pi / (2 * QUARTER_SEGMENTS))
        batches = (parts[piece] for piece in pieces(len(parts), SHAPES_AT_ONCE))
        parts = np.concatenate(
            [shapely.buffer(each, widened, quad_segs=QUARTER_SEGMENTS) for each in batches]
        )
    parts = polygons_of(parts)
    if not len(parts) or (not buffer and shapely.is_valid(shapely.multipolygons(parts))):
        return Region(parts)
    for piece in pieces(len(parts), SHAPES_AT_ONCE):
        parts[piece] = shapely.make_valid(parts[piece])
    return Region(dissolved(polygons_of(parts)))
