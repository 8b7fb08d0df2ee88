"""Telling a crown that is drawn in pieces from many crowns that a GIS has dissolved into one shape."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import Ints
from ..progress import checked

# Metres. Pieces this close touch, as pixels do at their corners.
TOUCHING = 0.001
# One crown is in no more pieces than this, and they fill at least this share of the hull round them.
MOST_PIECES, LEAST_FILL = 3, 0.5
# Or else one piece holds this share of its area, and the rest are crumbs.
MAIN_PIECE = 0.9


def single_crowns(shapes: NDArray[Any]) -> tuple[NDArray[Any], Ints]:
    """One shape for each crown or point, and the index in `shapes` that each came from."""
    several = np.flatnonzero(shapely.get_num_geometries(shapes) > 1)
    if not len(several) and (shapely.get_type_id(shapes) != shapely.GeometryType.MULTIPOINT).all():
        return shapes, np.arange(len(shapes))
    if not shapely.get_dimensions(shapes).any():
        return shapely.get_parts(shapes, return_index=True)
    pieces = {index: _pieces(shapes[index]) for index in checked(several.tolist())}
    # A layer with no whole crown in it was dissolved, however close its pieces lie.
    dissolved = len(pieces) == len(shapes) and all(len(each) > 1 for each in pieces.values())
    crowns = [
        pieces[index] if index in pieces and (dissolved or _are_crowns(pieces[index])) else [shape]
        for index, shape in enumerate(shapes)
    ]
    sources = np.repeat(np.arange(len(shapes)), list(map(len, crowns)))
    return np.array([crown for each in crowns for crown in each]), sources


def _pieces(shape: Any) -> list[Any]:
    """The parts of a shape, with those that touch kept together."""
    from scipy.sparse import coo_array, csgraph

    parts = shapely.get_parts(shape)
    if (shapely.get_type_id(parts) != shapely.GeometryType.POLYGON).any():
        return [shape]
    first, second = shapely.STRtree(parts).query(parts, "dwithin", TOUCHING)
    touching = coo_array((np.ones(len(first)), (first, second)), shape=(len(parts), len(parts)))
    piece = csgraph.connected_components(touching, directed=False)[1]
    order = np.argsort(piece, kind="stable")
    return list(shapely.multipolygons(parts[order], indices=piece[order]))


def _are_crowns(pieces: list[Any]) -> bool:
    areas = shapely.area(pieces)
    fill = areas.sum() / shapely.convex_hull(shapely.geometrycollections(pieces)).area
    if areas.max() >= MAIN_PIECE * areas.sum():
        return bool(fill < LEAST_FILL / 2)
    return len(pieces) > MOST_PIECES or fill < LEAST_FILL
