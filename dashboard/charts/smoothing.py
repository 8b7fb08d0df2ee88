"""A smooth probability density from draws."""

import numpy as np

from ...core.arrays import Floats

CENTRES = 200


def smoothed(places: Floats, draws: Floats) -> Floats:
    """A Gaussian kernel estimate at `places`, from evenly spaced quantiles so that its cost is fixed."""
    centres = np.quantile(draws, (np.arange(CENTRES) + 0.5) / CENTRES)
    # The tightest third, and not the whole spread, sets the width: two distinct heaps stay distinct.
    third = CENTRES // 3
    width = max(0.3 * float((centres[third:] - centres[:-third]).min()), 1e-3 * float(np.ptp(places)))
    kernels = np.exp(-(((places[:, None] - centres) / width) ** 2) / 2)
    return kernels.mean(axis=1) / (width * np.sqrt(2 * np.pi))
