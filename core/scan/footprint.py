"""The ground that shrubs stand over: the outline of their returns, however few or many those are.

The returns are blurred, cut at a low share of the crown's own density, and shrunk by as much as the blur
spread them. The blur follows the returns' spacing and each threshold is a ratio of densities, so thinning the
scan leaves the outline where it was.

With returns at density D in a crown, their spacing is s = 1/√D and the blur is b = BLUR_IN_SPACINGS · s. A
step blurred by b has density D Φ(−d / b) at distance d outside it, so the cut at EDGE · D lies −Φ⁻¹(EDGE) b
out. Lengths are metres. Constants with no other origin were set on virtual plots, with the public scans in
view.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..arrays import Bools, Floats, Ints
from .pixels import HALF_PIXEL, PIXEL, closed, grown, opened, pooled

# Three blurs are computed, and each pixel interpolates between them for its own.
BLURS = (0.15, 0.26, 0.45)
BLUR_IN_SPACINGS = 2.2
# The outline lies where the blurred density is this share of the crown's.
EDGE = 0.04
# A blurred step falls to EDGE 1.75 blurs out. Crowns taper, so a little less is taken back.
SPREAD_IN_BLURS = 1.45
# A crown's density is the highest within about half a metre, of returns smoothed at this scale.
CROWN_SMOOTHING, CROWN_PIXELS = 0.25, 11
# Pixels across which a crown's spacing still holds beside it.
BESIDE_PIXELS = 7
# The disk that traces the hull is too wide to pass between neighbouring returns of one crown.
HULL_IN_SPACINGS = 4.0
NARROWEST_HULL = 0.25
# The outermost returns lie about this many spacings inside the true edge.
OUTSET = 0.9
# A wisp has under this share of the returns that a crown would give in its place.
WISP = 0.02
# A shrub stops rays, so it gives at least this share of the returns of the ground under it.
LEAST_OF_GROUND, GROUND_SMOOTHING = 0.12, 0.5
# The scales over which the ground shows how well the laser reached, and over which crowns are alike.
LIGHT_SMOOTHING, NEIGHBOURHOOD = 1.5, 2.0
# A crown is expected to be no more than this many times as dense as its neighbours.
MOST_OVER_NEIGHBOURS = 3
# A clump is a speck if it is narrower than this radius, or has fewer returns in all or on each m².
THINNEST, FEWEST_RETURNS, SPARSEST = 0.2, 12, 12.0
# The radii of the largest hollow that is filled inside a crown, and of the largest bay behind a crescent.
WIDEST_HOLLOW, DEEPEST_BACK = 1.5, 1.0
# A hollow has under this share of the ground returns that open ground has.
HOLLOW_SEEN = 0.1
# Ground is unseen with no return within this radius, if this many were due: e⁻⁴, or 2%, is chance.
UNSEEN, RETURNS_DUE = 0.22, 4


def shrub_footprint(fine_returns: Ints, ground_returns: Ints, hidden: Bools | None, trim: bool) -> Bools:
    """Join shrub returns, counted on half pixels, into clumps. With `trim`, wisps and specks are left out."""
    returns = pooled(fine_returns)
    if not returns.any():
        return returns > 0
    density = _density(returns, CROWN_SMOOTHING)
    crown = ndimage.gaussian_filter(ndimage.maximum_filter(density, CROWN_PIXELS), 2)
    edge = EDGE * crown
    if trim:
        edge = np.maximum(edge, WISP * _expected_crown(returns, density, ground_returns))
    # Beside a crown the spacing is still the crown's: otherwise the blur would widen and bridge the gaps.
    spacing = np.minimum(
        np.sqrt(EDGE / np.maximum(ndimage.maximum_filter(edge, BESIDE_PIXELS), 1e-6)), BLURS[-1]
    )
    footprint = _outline(returns, edge, np.clip(BLUR_IN_SPACINGS * spacing, BLURS[0], BLURS[-1]))
    # The blur spreads a sharp edge further than a tapering one, so the returns' own hull is a second bound.
    hull = np.maximum(HULL_IN_SPACINGS * spacing, NARROWEST_HULL)
    footprint &= _past_hull(fine_returns > 0, hull) < OUTSET * spacing
    if trim:
        footprint &= crown > LEAST_OF_GROUND * _density(ground_returns, GROUND_SMOOTHING)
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
    return ~grown(ground_seen, UNSEEN) & (expected > RETURNS_DUE)


def _expected_crown(returns: Ints, density: Floats, ground_returns: Ints) -> Floats:
    """The density of a typical crown at each place. The ground shows how well the laser reached there."""
    lit, hit = _density(ground_returns, LIGHT_SMOOTHING), returns > 0
    ratios = density[hit] / (lit[hit] + 0.05 * lit.mean() + 1e-9)
    by_ground = np.quantile(ratios, 0.5, weights=returns[hit], method="inverted_cdf") * lit
    by_neighbours = _density(hit * density, NEIGHBOURHOOD) / (_density(hit, NEIGHBOURHOOD) + 1e-9)
    return np.minimum(by_ground, MOST_OVER_NEIGHBOURS * by_neighbours)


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
    near = ndimage.distance_transform_edt(~np.pad(hit, border), HALF_PIXEL) <= reach
    past = reach + PIXEL / 4 - ndimage.distance_transform_edt(near, HALF_PIXEL)
    return pooled(past[border:-border, border:-border]) / 4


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
    hollow = (area * PIXEL**2 < np.pi * WIDEST_HOLLOW**2) & (seen < HOLLOW_SEEN * usual * clear_area)
    hollow[np.concatenate([[0], labels[0], labels[-1], labels[:, 0], labels[:, -1]])] = False
    return hollow[labels]
