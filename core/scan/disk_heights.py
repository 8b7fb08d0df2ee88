"""The height of each disk: its highest returns, apart from strays and the flanks of taller neighbours."""

import numpy as np
from scipy import ndimage

from ..arrays import Bools, Floats, Ints
from .cloud import Points
from .mixture import Components
from .pixels import PIXEL, pixel_of

# A layer this thick, with under this share of the returns of the disk's fullest, holds only strays.
LAYER, STRAY_SHARE = 0.2, 0.03
# A neighbour's crown reaches this many pixels over the border, but not within this share of the radius. Set
# on virtual sites.
FLANK, CORE = 3, 0.5
# The very highest return rises with their number, by noise and the tips of leaves. So this share of them is
# passed over, for this many metres at most. Set on virtual sites.
TIPS, TIP_LENGTH = 0.01, 0.03


def disk_heights(points: Points, disks: Components, bottom: float) -> Floats:
    """`points` are the shrubs' returns, with z as height. A disk that has none is `bottom` tall."""
    count, pixels = len(disks.r), pixel_of(points)
    if not count:
        return np.empty(0)
    owner = disks.labels[pixels]
    held = owner >= 0
    owner, z, shared = owner[held], points[2, held], _borders(disks)[pixels][held]
    own = ~shared | (np.bincount(owner[~shared], minlength=count) == 0)[owner]
    owner, z = owner[own], z[own]
    layer = (z / LAYER).astype(np.int32)
    depth = int(layer.max(initial=0)) + 1
    filled = np.bincount(owner * depth + layer, minlength=count * depth).reshape(count, depth)
    solid = (filled >= STRAY_SHARE * filled.max(axis=1, keepdims=True))[owner, layer]
    tops = np.full(count, bottom, np.float64)
    np.maximum.at(tops, owner[solid], z[solid])
    return np.minimum(tops, _under_tips(owner, z, count)).clip(bottom)


def _under_tips(owner: Ints, z: Floats, count: int) -> Floats:
    highest = np.zeros(count, z.dtype)
    np.maximum.at(highest, owner, z)
    heights = highest.astype(np.float64) - TIP_LENGTH
    passed = (TIPS * np.bincount(owner, minlength=count)).astype(int)
    # Only the tips are sorted, since this runs at each move of the radius slider.
    is_tip = z > heights[owner]
    owner, z = owner[is_tip], z[is_tip]
    tips = np.bincount(owner, minlength=count)
    enough = tips > passed
    heights[enough] = z[np.lexsort((z, owner))][(np.cumsum(tips) - 1 - passed)[enough]]
    return heights


def _borders(disks: Components) -> Bools:
    """The pixels of each disk that may hold the crown of another."""
    labels, width = disks.labels, 2 * FLANK + 1
    first = ndimage.minimum_filter(np.where(labels < 0, len(disks.r), labels), width)
    y, x = (np.indices(labels.shape) + 0.5) * PIXEL
    outer = np.hypot(x - disks.x[labels], y - disks.y[labels]) >= CORE * disks.r[labels]
    return outer & (first != ndimage.maximum_filter(labels, width))
