"""Comparing disks with the slice that they were fitted to."""

import numpy as np
from scipy import ndimage

from ..arrays import Bools
from ..model.observations import Mosaic
from .pixels import PIXEL, pixel_of
from .quality import Quality
from .slicing import Kind, Slice


def judge(mosaic: Mosaic, cut: Slice, neighbours: Bools) -> Quality:
    """Compare disks with the slice. `neighbours` are the pixels of shrubs centred outside the plot."""
    inside = cut.in_plot
    disks = disk_pixels(mosaic, cut) & inside
    occupied = cut.footprint & inside
    own = occupied & ~neighbours
    pixels = pixel_of(cut.points)
    counts = np.bincount(cut.kinds[inside[pixels]], minlength=len(Kind)).tolist()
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
        removed={"stems": counts[Kind.STEM], "grass": counts[Kind.GRASS], "strays": counts[Kind.STRAY]},
    )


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
