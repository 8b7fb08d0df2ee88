"""Fallen logs and boulders: low things whose returns lie on a smooth sheet, where foliage gives a cloud."""

import numpy as np
from scipy import ndimage

from ...arrays import Bools, Floats, Ints
from ..cloud import Points
from ..pixels import PIXEL, Shape, counts, grown, pixel_of
from .ground import SKIN

# Flatness is judged in cubes of this side that hold at least this many thinned returns.
CUBE, FEWEST_RETURNS = 0.25, 9
# The scatter about a plane. Thinning alone gives 1.4 cm, a log's curve a little more, and foliage over 3 cm.
THICKEST_SHEET = 0.021
# A sheet spreads this far along its second axis. A twig or a single leaf does not.
NARROWEST_SHEET = 0.035
TALLEST = 1.5
SMALLEST_SHEET = 0.2  # m², from above
# Of the returns over a solid, this share lie on its sheet, counting only cubes full enough to judge.
SHEET_SHARE = 0.6
SHORTEST_LOG, WIDEST_LOG, SLENDERNESS = 1.5, 1.0, 3.5
# Rays do not get under a boulder: it has under this share of the ground returns around it.
SHELTERED = 0.15
CLEARANCE = 0.1


def find_solids(points: Points, candidates: Bools, shape: Shape) -> Bools:
    """Which of the `candidates` belong to a log or a boulder. z is height above the ground."""
    solid = np.zeros_like(candidates)
    chosen = np.flatnonzero(candidates & (points[2] < TALLEST + CUBE))
    if not len(chosen):
        return solid
    low = points[:, chosen].astype(np.float64)
    pixels = pixel_of(points[:, chosen])
    # Cubes are laid twice, since one lattice may cut a log lengthwise into slivers.
    judged, on_sheet = np.logical_or(_flatness(low), _flatness(low + CUBE / 2))
    sheets = np.zeros(shape, np.bool_)
    sheets[pixels[0][on_sheet], pixels[1][on_sheet]] = True
    labels, count = ndimage.label(grown(sheets, CUBE / 2 + PIXEL), np.ones((3, 3)))
    owner, ground = labels[pixels], counts(points, np.abs(points[2]) < SKIN, shape)
    for label in np.flatnonzero(
        np.bincount(labels[sheets], minlength=count + 1) * PIXEL**2 >= SMALLEST_SHEET
    ):
        own = owner == label
        sheet = low[:, own & on_sheet]
        under = own & (low[2] < sheet[2].max() + CLEARANCE)
        if on_sheet[own & judged].mean() < SHEET_SHARE or sheet[2].max() > TALLEST:
            continue
        if (log := _along_log(sheet, low)) is not None:
            solid[chosen[log]] = True
        elif _is_branching_log(labels == label) or _shelters_ground(labels == label, ground):
            solid[chosen[under]] = True
    return solid


def _flatness(points: Floats) -> Bools:
    """Two rows: whether each return's cube is full enough to judge, and whether it is flat.

    The eigenvalues of a cube's scatter are its thickness, width and length, squared.
    """
    i, j, k = (points / CUBE).astype(np.int64)
    _, cube, size = np.unique((i << 32) | (j << 8) | k, return_inverse=True, return_counts=True)
    centred = [row - (np.bincount(cube, row) / size)[cube] for row in points]
    scatter = np.array([[np.bincount(cube, a * b) for a in centred] for b in centred]).T
    judged = size >= FEWEST_RETURNS
    # Fitting a plane takes three degrees of freedom.
    thickness, width, _ = np.linalg.eigvalsh(scatter[judged] / (size[judged, None, None] - 3)).T
    flat = np.zeros_like(judged)
    flat[judged] = (thickness < THICKEST_SHEET**2) & (width > NARROWEST_SHEET**2)
    return np.array([judged[cube], flat[cube]])


def _along_log(sheet: Floats, points: Floats) -> Bools | None:
    """If the sheet is long and narrow, the `points` in the box round it."""
    middle = sheet[:2].mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(np.cov(sheet[:2]))[1].T
    low, high = np.quantile(axes @ (sheet[:2] - middle), [0.005, 0.995], axis=1)
    width, length = high - low
    if length < max(SHORTEST_LOG, SLENDERNESS * width) or width > WIDEST_LOG:
        return None
    margins = np.array([[CLEARANCE + PIXEL], [CUBE + CLEARANCE]])
    placed = axes @ (points[:2] - middle)
    within = ((placed > low[:, None] - margins) & (placed < high[:, None] + margins)).all(axis=0)
    return within & (points[2] < sheet[2].max() + CLEARANCE)


def _is_branching_log(patch: Bools) -> bool:
    """Logs that cross or fork make a patch that is large, yet nowhere wide."""
    width = 2 * PIXEL * np.quantile(ndimage.distance_transform_edt(patch)[patch], 0.95)
    return bool(width < WIDEST_LOG + CUBE and patch.sum() * PIXEL**2 > 2 * SLENDERNESS * width**2)


def _shelters_ground(patch: Bools, ground_returns: Ints) -> bool:
    core = ~grown(~ndimage.binary_fill_holes(patch), CUBE + PIXEL)
    around = grown(patch, 1.0) & ~patch
    return bool(core.any() and ground_returns[core].mean() < SHELTERED * ground_returns[around].mean())
