"""The typical radius of a scan's shrubs, read from those that stand alone."""

import numpy as np
from scipy import ndimage

from ..arrays import Bools
from .mixture import SMALLEST_RADIUS
from .pixels import PIXEL

# The share of a clump that its inscribed circle holds: a half at most for two shrubs that touch, and three
# quarters for one lumpy crown. A clump between them counts in part.
ROUNDNESS = (0.5, 0.75)
# In logs: how much shrubs are taken to differ until enough are seen, and how far the guess from thickets was
# from the truth on virtual sites.
USUAL_SPREAD, GUESS_ERROR = 0.3, 0.15
USUAL_RADIUS = 1.0
# Lone clumps speak for the thickets if they hold this share of the foliage. Otherwise they are mostly scraps.
FAIR_SHARE = 0.1


def typical_radius(footprint: Bools) -> float:
    """The size of the lone shrubs, each weighed by its area. If few or unlike, they yield to a guess."""
    labels, count = ndimage.label(footprint, np.ones((3, 3)))
    areas = np.bincount(labels.ravel())[1:] * PIXEL**2
    depth = ndimage.distance_transform_edt(np.pad(footprint, 1))[1:-1, 1:-1] * PIXEL
    inscribed = np.zeros(count + 1)
    np.maximum.at(inscribed, labels[footprint], depth[footprint])
    radii = np.sqrt(areas / np.pi)
    lone = areas * np.interp((inscribed[1:] / radii) ** 2, ROUNDNESS, (0, 1)) * (radii > SMALLEST_RADIUS)
    if not lone.any():
        return USUAL_RADIUS
    radius = np.sqrt(np.average(radii**2, weights=lone))
    shrubs = lone.sum() ** 2 / (lone @ lone)  # Kish's effective number
    spread = np.cov(np.log(radii), aweights=lone, ddof=0) + USUAL_SPREAD**2 / shrubs
    trust = min(lone.sum() / areas.sum() / FAIR_SHARE, 1.0) / (1 + spread / shrubs / GUESS_ERROR**2)
    # Thickets are no wider than their shrubs allow, so they bound the guess.
    guess = min(USUAL_RADIUS, max(radius, float(np.quantile(depth[footprint], 0.95))))
    return round(float(radius**trust * guess ** (1 - trust)), 2)
