"""Far or shaded crowns and their rims, which an outline cut at a share of the brightest part misses."""

import numpy as np
from scipy import ndimage, special

from ..arrays import Bools, Ints
from ..model.seen import WIDEST_GAP
from .pixels import closed, opened

# Returns count if they close up into a patch of this radius. Set on virtual sites.
SMALLEST_PATCH = 0.15
# The returns' spacing is taken over this many pixels.
NEARBY = 2
# A crown tapers, so its edge lies this many spacings beyond its last returns. Their pixels already overhang
# them by a part of a pixel. Set so that sampled balls, and virtual crowns at any range, keep their area.
RIM_IN_SPACINGS, OVERHANG = 1.5, 0.65
# In pixels.
WIDEST_RIM = 2


def dim_crowns(returns: Ints) -> Bools:
    """The patches that the `returns` close up into, and the rims that lie beyond the last of them."""
    patches = opened(closed(returns > 0, WIDEST_GAP), SMALLEST_PATCH)
    area, held = (ndimage.gaussian_filter(each * 1.0, NEARBY) for each in (patches, returns * patches))
    rim = np.minimum(RIM_IN_SPACINGS * np.sqrt(area / (held + 1e-9)) - OVERHANG, WIDEST_RIM)
    # An edge blurred by a pixel falls to Φ(−d) at d pixels outside it, which places it within a pixel.
    return ndimage.gaussian_filter(patches * 1.0, 1) > special.ndtr(-rim)
