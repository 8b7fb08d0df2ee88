"""Merging polygons that overlap, in steps short enough to cancel between."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ..progress import checkpoint, pieces

SHAPES_AT_ONCE = 2000
MOST_NEIGHBOURS = 20


def dissolved(polygons: NDArray[Any]) -> NDArray[Any]:
    """The same ground as polygons that do not overlap. Each group that touches is merged on its own."""
    if not len(polygons):
        return polygons
    group = _groups(polygons)
    order = np.lexsort((shapely.bounds(polygons)[:, 0], group))
    groups = np.split(polygons[order], np.flatnonzero(np.diff(group[order])) + 1)
    return np.array([_union(each) for each in groups], object)


def _groups(polygons: NDArray[Any]) -> NDArray[Any]:
    """Each polygon's group. Where they lie in heaps, listing all that touch costs more than it saves."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count, tree, links = len(polygons), shapely.STRtree(polygons), []
    sample = polygons[:: 1 + count // 50]
    if sum(len(tree.query(each)) for each in sample) > MOST_NEIGHBOURS * len(sample):
        return np.zeros(count, int)
    for piece in pieces(count, SHAPES_AT_ONCE):
        own, other = tree.query(polygons[piece], "intersects")
        links.append([own + piece.start, other])
    first, second = np.concatenate(links, axis=1)
    return connected_components(coo_array((np.ones(len(first)), (first, second)), (count, count)))[1]


def _union(polygons: NDArray[Any]) -> Any:
    """In halves from west to east, so that a road network can be cancelled between them."""
    if len(polygons) > 250:
        polygons = np.array([_union(half) for half in np.array_split(polygons, 2)], object)
    checkpoint()
    return polygons[0] if len(polygons) == 1 else shapely.union_all(polygons)
