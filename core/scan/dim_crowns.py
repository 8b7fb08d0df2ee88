"""Far or shaded crowns and their rims, which an outline cut at a share of the brightest part misses."""

import numpy as np
from scipy import ndimage, special

from ..arrays import Bools, Ints
from ..model.seen import WIDEST_GAP
from .pixels import HALF_PIXEL, closed, opened, pooled

# Returns count if they close up into a patch of this radius. Set on virtual sites.
SMALLEST_PATCH = 0.15
# The returns' spacing is taken over this many pixels.
NEARBY = 2
# A crown tapers, so its edge lies this many spacings beyond its last returns. Their half pixels overhang them
# by this much of a pixel. Set so that sampled balls, and virtual crowns at any range, keep their area.
RIM_IN_SPACINGS, OVERHANG = 1.5, 0.325
# In pixels.
WIDEST_RIM = 2


def dim_crowns(returns: Ints) -> Bools:
    """The pixels of the patches that the `returns` close up into, with the rims beyond the last of them.

    The returns are counted on half pixels: whole ones would add up to a tenth to a small, bright crown.
    """
    patches = opened(closed(returns > 0, WIDEST_GAP, HALF_PIXEL), SMALLEST_PATCH, HALF_PIXEL)
    share = pooled(patches / 4)
    area, held = (ndimage.gaussian_filter(each * 1.0, NEARBY) for each in (share, pooled(returns * patches)))
    rim = np.minimum(RIM_IN_SPACINGS * np.sqrt(area / (held + 1e-9)) - OVERHANG, WIDEST_RIM)
    # An edge blurred by a pixel falls to Φ(−d) at d pixels outside it, which places it within a pixel.
    return ndimage.gaussian_filter(share, 1) > special.ndtr(-rim)
