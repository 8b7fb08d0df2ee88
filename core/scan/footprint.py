"""The ground that shrubs stand over: the outline of their returns, however few or many those are."""

import numpy as np
from scipy import ndimage

from ..arrays import Bools
from .pixels import PIXEL, closed, grown, opened

GAP = 0.25
THINNEST = 0.15
WIDEST_HOLLOW = 2.0
DEEPEST_BACK = 0.8


def shrub_footprint(hit: Bools, ground_seen: Bools, hidden: Bools | None, trim: bool) -> Bools:
    """Join the pixels that were `hit` into clumps. With `trim`, wisps are left out."""
    footprint = closed(hit, GAP)
    if hidden is not None:
        # A single scan sees only a shrub's near side: a crescent, whose hollow lies in its own shadow.
        footprint |= closed(opened(footprint, PIXEL), DEEPEST_BACK) & hidden
    footprint |= _hollows(footprint, ground_seen)
    return opened(footprint, THINNEST) if trim else footprint


def _hollows(footprint: Bools, ground_seen: Bools) -> Bools:
    """Holes that the laser did not get into. They are the insides of dense shrubs, not gaps between shrubs."""
    labels, count = ndimage.label(~footprint)
    clear = ~grown(footprint, PIXEL)
    area = np.bincount(labels.ravel(), minlength=count + 1)
    clear_area = np.bincount(labels[clear], minlength=count + 1)
    seen = np.bincount(labels[clear & ground_seen], minlength=count + 1)
    usual = seen.sum() / max(clear_area.sum(), 1)
    hollow = (area * PIXEL**2 < np.pi * WIDEST_HOLLOW**2) & (seen < 0.1 * usual * clear_area)
    hollow[np.concatenate([[0], labels[0], labels[-1], labels[:, 0], labels[:, -1]])] = False
    return hollow[labels]
