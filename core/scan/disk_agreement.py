"""Comparing disks with the slice that they were fitted to."""

import numpy as np
from scipy import ndimage

from ..arrays import Bools
from ..model.observations import Mosaic
from ..model.seen import NEAR_TOP
from .pixels import PIXEL, counts, pixel_of
from .quality import Quality
from .settings import ScanSettings
from .slicing import Kind, Slice
from .typical_radius import typical_radius

REMOVALS = {"stems": Kind.STEM, "grass": Kind.GRASS, "strays": Kind.STRAY, "logs": Kind.LOG}
LOWEST_SHRUB = 0.3


def judge(mosaic: Mosaic, cut: Slice, neighbours: Bools, settings: ScanSettings) -> Quality:
    """Compare disks with the slice. `neighbours` are the pixels of shrubs centred outside the plot."""
    inside = cut.in_plot
    disks = disk_pixels(mosaic, cut) & inside
    occupied = cut.footprint & inside
    own = occupied & ~neighbours
    pixels = pixel_of(cut.points)
    points = np.bincount(cut.kinds[inside[pixels]], minlength=len(Kind)).tolist()
    scanned = np.zeros(inside.shape, np.bool_)
    scanned[pixels] = True
    scanned = ndimage.maximum_filter(scanned, round(2 / PIXEL) + 1)
    return Quality(
        ground=cut.ground.kind,
        occupied=_share(occupied, inside),
        covered=_share(disks, own) if own.any() else 1.0,
        empty=_share(~occupied, disks),
        hidden=None if cut.hidden is None else _share(cut.hidden & ~occupied, inside),
        unscanned=_share(~scanned, inside),
        stems=cut.stem_count,
        grass_height=cut.grass_height,
        removed={name: points[kind] for name, kind in REMOVALS.items()},
        removed_cover={
            name: _share(_standing(cut, kind) & ~cut.footprint, inside) for name, kind in REMOVALS.items()
        },
        typical_radius=settings.typical_radius or typical_radius(cut.footprint),
        taller=float(np.mean(mosaic.h > settings.top - NEAR_TOP))
        if mosaic.h is not None and mosaic.count
        else 0.0,
    )


def _standing(cut: Slice, kind: Kind) -> Bools:
    """Where points of one kind, as tall as a low shrub, close up into a patch."""
    tall = counts(cut.points, (cut.kinds == kind) & (cut.points[2] > LOWEST_SHRUB), cut.footprint.shape) > 0
    return ndimage.binary_opening(ndimage.binary_closing(tall, np.ones((2, 2))), np.ones((3, 3)))


def disk_pixels(mosaic: Mosaic, cut: Slice) -> Bools:
    """The pixels of the slice's area whose centres are in a disk."""
    picture = np.zeros(cut.footprint.shape, np.bool_)
    xs, ys = (mosaic.x - cut.area.x0) / PIXEL - 0.5, (mosaic.y - cut.area.y0) / PIXEL - 0.5
    for x, y, r in zip(xs, ys, mosaic.r / PIXEL, strict=True):
        south, west = np.clip([int(y - r), int(x - r)], 0, picture.shape)
        north, east = np.clip([int(y + r) + 2, int(x + r) + 2], 0, picture.shape)
        box = slice(south, north), slice(west, east)
        rows, columns = np.ogrid[box]
        picture[box] |= (columns - x) ** 2 + (rows - y) ** 2 <= r * r
    return picture


def _share(part: Bools, whole: Bools) -> float:
    return float((part & whole).sum() / max(whole.sum(), 1))
