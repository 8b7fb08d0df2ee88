"""The typical radius of a scan's shrubs, read from those that stand alone."""

import numpy as np
from scipy import ndimage

from ..arrays import Bools
from .mixture import SMALLEST_RADIUS
from .pixels import PIXEL

# A clump is one shrub if its inscribed circle holds this share of it. Two that touch give a half at most.
ROUND = 0.58
# Lone shrubs are trusted fully once there are about this many. Fewer lean on the usual radius.
ENOUGH = 3
USUAL_RADIUS = 1.0
# Lone clumps speak for the thickets if they hold this share of the foliage. Otherwise they are mostly scraps.
FAIR_SHARE = 0.1


def typical_radius(footprint: Bools) -> float:
    """The size of the lone shrubs, each weighed by its area. Where they are few it leans on USUAL_RADIUS."""
    labels, count = ndimage.label(footprint, np.ones((3, 3)))
    areas = np.bincount(labels.ravel())[1:] * PIXEL**2
    depth = ndimage.distance_transform_edt(np.pad(footprint, 1))[1:-1, 1:-1] * PIXEL
    inscribed = np.zeros(count + 1)
    np.maximum.at(inscribed, labels[footprint], depth[footprint])
    lone = areas[(np.pi * inscribed[1:] ** 2 > ROUND * areas) & (areas > np.pi * SMALLEST_RADIUS**2)]
    if not len(lone):
        return USUAL_RADIUS
    radius = np.sqrt(np.average(lone, weights=lone) / np.pi)
    trust = min(len(lone) / ENOUGH, lone.sum() / areas.sum() / FAIR_SHARE, 1.0)
    # Thickets are no wider than their shrubs allow, so they bound the guess where lone shrubs are scarce.
    usual = min(USUAL_RADIUS, max(radius, float(np.quantile(depth[footprint], 0.95))))
    return round(float(radius**trust * usual ** (1 - trust)), 2)
