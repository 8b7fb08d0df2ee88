"""The height of each disk: its highest return, apart from strays and the flanks of taller neighbours."""

import numpy as np
from scipy import ndimage

from ..arrays import Bools, Floats
from .cloud import Points
from .mixture import Components
from .pixels import PIXEL, pixel_of

# A layer this thick, with under this share of the returns of the disk's fullest, holds only strays.
LAYER, STRAY_SHARE = 0.2, 0.03
# A neighbour's crown reaches this many pixels over the border, but not within this share of the radius. Set
# on virtual sites.
FLANK, CORE = 3, 0.5


def disk_heights(points: Points, disks: Components, bottom: float) -> Floats:
    """`points` are the shrubs' returns, with z as height. A disk that has none is `bottom` tall."""
    count, pixels = len(disks.r), pixel_of(points)
    if not count:
        return np.empty(0)
    held = disks.labels[pixels] >= 0
    owner, z, shared = disks.labels[pixels][held], points[2, held], _borders(disks)[pixels][held]
    own = ~shared | (np.bincount(owner[~shared], minlength=count) == 0)[owner]
    owner, z = owner[own], z[own]
    layer = (z / LAYER).astype(np.int32)
    depth = int(layer.max(initial=0)) + 1
    filled = np.bincount(owner * depth + layer, minlength=count * depth).reshape(count, depth)
    solid = (filled >= STRAY_SHARE * filled.max(axis=1, keepdims=True))[owner, layer]
    heights = np.full(count, bottom, np.float32)
    np.maximum.at(heights, owner[solid], z[solid])
    return heights.astype(np.float64)


def _borders(disks: Components) -> Bools:
    """The pixels of each disk that may hold the crown of another."""
    labels, width = disks.labels, 2 * FLANK + 1
    first = ndimage.minimum_filter(np.where(labels < 0, len(disks.r), labels), width)
    y, x = (np.indices(labels.shape) + 0.5) * PIXEL
    outer = np.hypot(x - disks.x[labels], y - disks.y[labels]) >= CORE * disks.r[labels]
    return outer & (first != ndimage.maximum_filter(labels, width))
