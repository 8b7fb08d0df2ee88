"""The ground that shrubs stand over: the outline of their returns, however few or many those are.

The returns are blurred, cut at a low share of the crown's own density, and shrunk by as much as the blur
spread them. The blur follows the returns' spacing and each threshold is a ratio of densities, so thinning the
scan leaves the outline where it was.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..arrays import Bools, Floats, Ints
from .pixels import PIXEL, closed, grown, opened

BLURS = (0.15, 0.26, 0.45)
BLUR_IN_SPACINGS = 2.2
EDGE = 0.04
# A blurred step falls to EDGE 1.75 blurs out. Crowns taper, so a little less is taken back.
SPREAD_IN_BLURS = 1.45
HULL_IN_SPACINGS = 4.0
NARROWEST_HULL = 0.25
# The outermost returns lie about this many spacings inside the true edge.
OUTSET = 0.9
# A wisp has under this share of the returns that a crown would give in its place.
WISP = 0.02
NEIGHBOURHOOD = 2.0
THINNEST = 0.2
FEWEST_RETURNS = 12
SPARSEST = 12.0
WIDEST_HOLLOW = 1.5
DEEPEST_BACK = 1.0
UNSEEN = 0.22


def shrub_footprint(fine_returns: Ints, ground_returns: Ints, hidden: Bools | None, trim: bool) -> Bools:
    """Join shrub returns, counted on half pixels, into clumps. With `trim`, wisps and specks are left out."""
    returns = _pooled(fine_returns)
    if not returns.any():
        return returns > 0
    density = _density(returns, 0.25)
    crown = ndimage.gaussian_filter(ndimage.maximum_filter(density, 11), 2)
    edge = EDGE * crown
    if trim:
        edge = np.maximum(edge, WISP * _expected_crown(returns, density, ground_returns))
    # Beside a crown the spacing is still the crown's: otherwise the blur would widen and bridge the gaps.
    spacing = np.minimum(np.sqrt(EDGE / np.maximum(ndimage.maximum_filter(edge, 7), 1e-6)), BLURS[-1])
    footprint = _outline(returns, edge, np.clip(BLUR_IN_SPACINGS * spacing, BLURS[0], BLURS[-1]))
    # The blur spreads a sharp edge further than a tapering one, so the returns' own hull is a second bound.
    hull = np.maximum(HULL_IN_SPACINGS * spacing, NARROWEST_HULL)
    footprint &= _past_hull(fine_returns > 0, hull) < OUTSET * spacing
    if trim:
        # A shrub stops rays, so it cannot give far fewer returns than the ground under it.
        footprint &= crown > 0.12 * _density(ground_returns, 0.5)
    else:
        footprint |= grown(returns > 0, THINNEST)
    # A dense shrub shows only its near side: a crescent, whose hollow lies in its own shadow.
    unseen = _unseen(ground_returns > 0, footprint) if hidden is None else hidden
    footprint |= closed(opened(footprint, PIXEL), DEEPEST_BACK) & unseen
    footprint |= _hollows(footprint, ground_returns > 0)
    return _without_specks(opened(footprint, THINNEST), returns, density) if trim else footprint


def _unseen(ground_seen: Bools, footprint: Bools) -> Bools:
    """Where the ground has no returns although it has many elsewhere."""
    expected = ground_seen[~footprint].sum() / max((~footprint).sum(), 1) * np.pi * (UNSEEN / PIXEL) ** 2
    return ~grown(ground_seen, UNSEEN) & (expected > 4)


def _expected_crown(returns: Ints, density: Floats, ground_returns: Ints) -> Floats:
    """The density of a typical crown at each place. The ground shows how well the laser reached there."""
    lit, hit = _density(ground_returns, 1.5), returns > 0
    ratios = density[hit] / (lit[hit] + 0.05 * lit.mean() + 1e-9)
    by_ground = np.quantile(ratios, 0.5, weights=returns[hit], method="inverted_cdf") * lit
    by_neighbours = _density(hit * density, NEIGHBOURHOOD) / (_density(hit, NEIGHBOURHOOD) + 1e-9)
    return np.minimum(by_ground, 3 * by_neighbours)


def _outline(returns: Ints, edge: Floats, blur: Floats) -> Bools:
    blurred = sum(
        _density(returns, width) * np.interp(np.log(blur), np.log(BLURS), share)
        for width, share in zip(BLURS, np.eye(len(BLURS)), strict=True)
    )
    # At this level the blur of one lone return is just as wide as what is taken back.
    lone = np.exp(-(SPREAD_IN_BLURS**2) / 2) / (2 * np.pi * blur**2)
    return ~grown(blurred <= np.maximum(edge, lone), SPREAD_IN_BLURS * blur)


def _past_hull(hit: Bools, radius: Floats) -> Floats:
    """How far each pixel is outside the hull that a disk of `radius` traces around the half pixels `hit`."""
    border = int(2 * radius.max() / PIXEL) + 2
    reach = np.pad(radius.repeat(2, 0).repeat(2, 1), border, "edge")
    near = ndimage.distance_transform_edt(~np.pad(hit, border), PIXEL / 2) <= reach
    past = reach + PIXEL / 4 - ndimage.distance_transform_edt(near, PIXEL / 2)
    return _pooled(past[border:-border, border:-border]) / 4


def _pooled(fine: NDArray[Any]) -> NDArray[Any]:
    return fine[::2, ::2] + fine[1::2, ::2] + fine[::2, 1::2] + fine[1::2, 1::2]


def _without_specks(footprint: Bools, returns: Ints, density: Floats) -> Bools:
    """Drop clumps with fewer returns than a patch of ordinary crown 40 cm across."""
    if not footprint.any():
        return footprint
    labels, _ = ndimage.label(footprint, np.ones((3, 3)))
    around = _density(footprint * density, NEIGHBOURHOOD) / (_density(footprint, NEIGHBOURHOOD) + 1e-9)
    held, area = np.bincount(labels.ravel(), returns.ravel()), np.bincount(labels.ravel()).clip(1)
    patch = np.pi * THINNEST**2 * np.bincount(labels.ravel(), around.ravel()) / area
    least = np.maximum(np.maximum(patch, FEWEST_RETURNS), SPARSEST * area * PIXEL**2)
    return footprint & (held >= least)[labels]


def _density(counts: NDArray[Any], smoothing: float) -> Floats:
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
