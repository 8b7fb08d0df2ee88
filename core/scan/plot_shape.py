"""The ground that a scan stands for: the plot that was asked for, less what lies beyond the scan's edge."""

import numpy as np

from ..arrays import Floats
from ..model.outline import Outline
from ..model.window import Window
from .cloud import MARGIN, Cloud, Points
from .settings import ScanSettings
from .voxels import VOXEL

# A square metre with fewer thinned returns holds strays, and does not stretch the scan's edge.
FEWEST_RETURNS = 3
# A shape is the scan's edge if the hull of the returns fills this share of it.
FILLED = 0.94
# Shadows can keep returns from much of a circle's rim. It is enough that they come this near it, as a share
# of the radius, in this many of 36 directions. A square's corners reach it in 8 at most.
RIM, RIM_DIRECTIONS = 0.985, 11
# An edge that takes less than this share from the plot is ignored.
SLIVER = 0.02
# A bay in the edge counts if its mouth is this wide, in metres. Narrower gaps are shadows.
WIDEST_SHADOW = 6.0


def plot_shape(
    cloud: Cloud, settings: ScanSettings, points: Points, area: Window
) -> tuple[Window, Outline | None]:
    """The plot's window, and its outline if it is not that whole rectangle. `points` fill `area`."""
    import shapely

    window, asked = cloud.survey.plot(settings), cloud.survey.outline(settings)
    edge = _scan_edge(cloud, points, area)
    if edge is None:
        return window, asked
    if edge.radius and not settings.names_plot and 2 * edge.radius < window.width + MARGIN:
        return edge.window(window), edge
    wanted = shapely.Polygon(np.column_stack([asked.x, asked.y])) if asked else shapely.box(*window.bounds)
    scanned = shapely.Polygon(np.column_stack([edge.x, edge.y]))
    both = max(shapely.get_parts(wanted.buffer(0) & scanned), key=shapely.area, default=shapely.Polygon())
    if not 1 <= both.area <= (1 - SLIVER) * wanted.area:
        return window, asked
    outline = edge if both.area > (1 - SLIVER / 4) * scanned.area else _outline(both)
    return outline.window(window), outline


def _scan_edge(cloud: Cloud, points: Points, area: Window) -> Outline | None:
    """Where the scan was cut off, as far as the points near the plot show."""
    import shapely

    squares, rim = _rim_points(points, area)
    hull = shapely.multipoints(rim).convex_hull
    if hull.area < 1:
        return None
    if hull.area > FILLED * hull.envelope.area and cloud.survey.scanner:
        return None
    circle = shapely.minimum_bounding_circle(hull)
    center, radius = np.array(circle.centroid.coords[0]), float(shapely.minimum_bounding_radius(hull))
    east, north = (rim - center).T
    reached = np.degrees(np.arctan2(north, east))[np.hypot(east, north) > RIM * radius]
    if len(np.unique(reached // 10)) >= RIM_DIRECTIONS and _holds_all(cloud, center, radius):
        # Points stand for their cubes' middles, the furthest of which lie half a cube beyond the cut.
        return Outline.circle(tuple(center.round(2)), round(radius - VOXEL / 2, 1))
    if not cloud.survey.scanner:
        scanned = shapely.union_all(shapely.box(*squares.T, *(squares + 1).T))
        scanned = scanned.buffer(WIDEST_SHADOW / 2).buffer(-WIDEST_SHADOW / 2) & hull
        largest = max(shapely.get_parts(scanned), key=shapely.area)
        if 1 <= (filled := shapely.Polygon(largest.exterior)).area < FILLED * hull.area:
            return _outline(filled) if largest.area > FILLED * scanned.area else _outline(hull)
    if hull.area > FILLED * hull.envelope.area and hull.envelope.area < 1.01 * hull.oriented_envelope.area:
        return _outline(hull.envelope)
    if hull.area > FILLED * hull.oriented_envelope.area:
        return _outline(hull.oriented_envelope)
    # Where a single scan runs on beyond the plot, the corners that it lacks are shadows.
    runs_on = max(cloud.survey.extent.width, cloud.survey.extent.height) > 1.5 * max(area.width, area.height)
    return None if cloud.survey.scanner and runs_on else _outline(hull)


def _holds_all(cloud: Cloud, center: Floats, radius: float) -> bool:
    """Whether the whole scan lies in the circle. Otherwise the rim is that of the part that was read."""
    extent = cloud.survey.extent
    return bool(np.abs(np.array(extent.bounds) - np.tile(center, 2)).max() < radius + MARGIN)


def _rim_points(points: Points, area: Window) -> tuple[Floats, Floats]:
    """The corners of the square metres with returns, and the outermost returns of each row and column."""
    shape = round(area.height), round(area.width)
    square = points[1].astype(np.int64) * shape[1] + points[0].astype(np.int64)
    filled = np.bincount(square, minlength=shape[0] * shape[1]) >= FEWEST_RETURNS
    columns, rows = (points[:2, filled[square]] / VOXEL).astype(np.int64)
    seen = np.zeros((round(shape[0] / VOXEL), round(shape[1] / VOXEL)), np.bool_)
    seen[rows, columns] = True
    rim = np.zeros_like(seen)
    for picture, marks in (
        (seen, rim),
        (seen[:, ::-1], rim[:, ::-1]),
        (seen.T, rim.T),
        (seen.T[:, ::-1], rim.T[:, ::-1]),
    ):
        lines = np.flatnonzero(picture.any(axis=1))
        marks[lines, picture[lines].argmax(axis=1)] = True
    corner = np.array([area.x0, area.y0])
    return np.argwhere(filled.reshape(shape))[:, ::-1] + corner, (
        np.argwhere(rim)[:, ::-1] + 0.5
    ) * VOXEL + corner


def _outline(polygon: object) -> Outline:
    import shapely

    ring = shapely.get_coordinates(shapely.get_exterior_ring(shapely.simplify(polygon, VOXEL / 2)))
    return Outline(*ring[:-1].round(3).T)
