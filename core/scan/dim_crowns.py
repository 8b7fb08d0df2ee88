"""Crowns in the shade of others, which an outline cut at a share of the brightest part misses."""

import numpy as np
from scipy import ndimage, special

from ..arrays import Bools, Ints
from ..model.seen import WIDEST_GAP
from .footprint import OUTSET
from .pixels import closed, opened

# Returns count if they close up into a patch of this radius. Set on virtual sites.
SMALLEST_PATCH = 0.15
# The returns' spacing is taken over this many pixels.
NEARBY = 2


def dim_crowns(returns: Ints) -> Bools:
    """The patches that the `returns` close up into, and the rims that lie beyond the last of them."""
    patches = opened(closed(returns > 0, WIDEST_GAP), SMALLEST_PATCH)
    area, held = (ndimage.gaussian_filter(each * 1.0, NEARBY) for each in (patches, returns * patches))
    rim = np.minimum(OUTSET * np.sqrt(area / (held + 1e-9)), 1)
    # An edge blurred by a pixel falls to Φ(−d) at d pixels outside it, which places it within a pixel.
    return patches | (ndimage.gaussian_filter(patches * 1.0, 1) > special.ndtr(-rim))
