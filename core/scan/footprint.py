"""The ground that shrubs stand over: the outline of their returns, however few or many those are.

The returns are blurred, cut at a low share of the crown's own density, and shrunk by as much as the blur spread
them. The blur follows the returns' spacing and each threshold is a ratio of densities, so thinning the scan
leaves the outline where it was.
"""

import numpy as np
from scipy import ndimage

from ..arrays import Bools, Floats, Ints
from .pixels import PIXEL, closed, grown, opened

BLURS = (0.15, 0.26, 0.45)
BLUR_IN_SPACINGS = 2.0
EDGE = 0.025
# A blurred step falls to EDGE 2 blurs out. Crowns taper, so a little less is taken back.
SPREAD_IN_BLURS = 1.7
# A wisp has under this share of the returns that a crown would give in its place.
WISP = 0.02
THINNEST = 0.2
FEWEST_RETURNS = 15
WIDEST_HOLLOW = 1.5
DEEPEST_BACK = 0.8


def shrub_footprint(returns: Ints, ground_returns: Ints, hidden: Bools | None, trim: bool) -> Bools:
    """Join pixels' shrub `returns` into clumps. With `trim`, wisps and specks are left out."""
    if not returns.any():
        return returns > 0
    density = _density(returns, 0.25)
    crown = ndimage.gaussian_filter(ndimage.maximum_filter(density, 11), 2)
    edge = EDGE * crown
    if trim:
        edge = np.maximum(edge, WISP * _expected_crown(returns, density, ground_returns))
    footprint = _outline(returns, edge)
    if trim:
        # A shrub stops rays, so it cannot give far fewer returns than the ground under it.
        footprint &= crown > 0.3 * _density(ground_returns, 0.5)
    else:
        footprint |= grown(returns > 0, THINNEST)
    if hidden is not None:
        # A single scan sees only a shrub's near side: a crescent, whose hollow lies in its own shadow.
        footprint |= closed(opened(footprint, PIXEL), DEEPEST_BACK) & hidden
    footprint |= _hollows(footprint, ground_returns > 0)
    return _without_specks(opened(footprint, THINNEST), returns, density) if trim else footprint


def _expected_crown(returns: Ints, density: Floats, ground_returns: Ints) -> Floats:
    """The density of a typical crown at each place. The ground shows how well the laser reached there."""
    lit, hit = _density(ground_returns, 1.5), returns > 0
    ratios = density[hit] / (lit[hit] + 0.05 * lit.mean() + 1e-9)
    return np.quantile(ratios, 0.5, weights=returns[hit], method="inverted_cdf") * lit


def _outline(returns: Ints, edge: Floats) -> Bools:
    blur = np.clip(BLUR_IN_SPACINGS * np.sqrt(EDGE / np.maximum(edge, 1e-6)), BLURS[0], BLURS[-1])
    blurred = sum(
        _density(returns, width) * np.interp(np.log(blur), np.log(BLURS), share)
        for width, share in zip(BLURS, np.eye(len(BLURS)), strict=True)
    )
    # At this level the blur of one lone return is just as wide as what is taken back.
    lone = np.exp(-(SPREAD_IN_BLURS**2) / 2) / (2 * np.pi * blur**2)
    return ~grown(blurred <= np.maximum(edge, lone), SPREAD_IN_BLURS * blur)


def _without_specks(footprint: Bools, returns: Ints, density: Floats) -> Bools:
    """Drop clumps with fewer returns than a patch of ordinary crown 40 cm across."""
    if not footprint.any():
        return footprint
    labels, _ = ndimage.label(footprint, np.ones((3, 3)))
    least = max(FEWEST_RETURNS, np.pi * THINNEST**2 * float(np.median(density[footprint])))
    return footprint & (np.bincount(labels.ravel(), returns.ravel()) >= least)[labels]


def _density(counts: Ints, smoothing: float) -> Floats:
    """Returns per m²."""
    return ndimage.gaussian_filter(counts / PIXEL**2, smoothing / PIXEL)


def _hollows(footprint: Bools, ground_seen: Bools) -> Bools:
    """Holes that the laser did not get into: the insides of dense shrubs, not gaps between shrubs."""
    labels, count = ndimage.label(~footprint)
    clear = ~grown(footprint, PIXEL)
    area = np.bincount(labels.ravel(), minlength=count + 1)
    clear_area = np.bincount(labels[clear], minlength=count + 1)
    seen = np.bincount(labels[clear & ground_seen], minlength=count + 1)
    usual = seen.sum() / max(clear_area.sum(), 1)
    hollow = (area * PIXEL**2 < np.pi * WIDEST_HOLLOW**2) & (seen < 0.1 * usual * clear_area)
    hollow[np.concatenate([[0], labels[0], labels[-1], labels[:, 0], labels[:, -1]])] = False
    return hollow[labels]
