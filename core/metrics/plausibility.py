"""The one check of whether shrubs could be real, whatever they came from, with the likely cause if not."""

from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import LimitError
from ..limits import MAX_OVERLAP, MAX_PLOT_SHRUBS
from ..model.observations import Mask, Mosaic, Observation
from ..model.parameters import Parameters
from ..units import FOOT, INCH

# Metres. Shrubs and the small trees of a mid-story pass; past the second figure no stand of trees does.
TALL, TALLER_THAN_TREES = 10.0, 60.0
WIDE, WIDER_THAN_TREES = 20.0, 40.0
TALLEST_TREE = 120.0
# Metres. Crowns of seedlings are wider than this, and stems of shrubs are not.
NARROW, LOW = 0.06, 0.05
# Height over width. Even a narrow conifer is under 10.
SLENDER = 15.0
# A value this many times the median, and far past `TALL` or `WIDE`, was probably typed in another unit.
STRAY = 20.0
# Crowns over one spot. Real thickets reach 3 or 4.
DEEP = 25
# Of a plot's shrubs, the share that stand on another. Listing every shrub twice makes it a half.
REPEATED = 0.4
SMALLER_UNITS = {"centimetres": 0.01, "feet": FOOT, "inches": INCH, "millimetres": 0.001}
USUAL_SIZE = 1.0
HEAP_FIX = "Check that sizes and positions are in metres, and that no shrub is listed many times."


class Doubt(NamedTuple):
    """A `finding` and its likely `cause`. An `impossible` one is refused where no unit was stated."""

    about: Literal["height", "width"]
    finding: str
    cause: str
    impossible: bool = False
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.finding}. {self.cause}."


def plot_doubts(plot: Observation, top: float | None = None) -> list[str]:
    """Notes on whatever is unlikely in a plot. A heap past the limit on overlap is refused.

    `top` is the height above which nothing was looked at, if that is known.
    """
    if isinstance(plot, Mosaic):
        return [*crowding_doubts(plot), *map(str, size_doubts(2 * plot.r, plot.h, top))]
    if isinstance(plot, Mask):
        return _mask_doubts(plot)
    return list(map(str, size_doubts(plot.end - plot.start, plot.height, top)))


def parameter_doubts(parameters: Parameters) -> list[str]:
    """As `plot_doubts`, for the shrubs that these parameters would give."""
    depth = parameters.density * parameters.mean_crown_area
    heap = (
        f"At {parameters.density:g} per m² and a radius of {parameters.radius:g} m, "
        f"crowns lie {depth:,.0f} deep"
    )
    fix = "Give the density per m², not per hectare or acre, and the radius in metres."
    if depth > MAX_OVERLAP:
        raise LimitError(f"{heap}, which is over the limit of {MAX_OVERLAP}. {fix}")
    sizes = size_doubts(np.array([2 * parameters.radius]), np.array([parameters.height]))
    return [f"{heap}. {fix}"] * (depth > DEEP) + [text[0].upper() + text[1:] for text in map(str, sizes)]


def size_doubts(widths: Floats, heights: Floats | None, top: float | None = None) -> list[Doubt]:
    """What is unlikely about shrubs of these widths and heights, in metres. Unknown ones are NaN."""
    widths, heights = _known(widths), _known(np.empty(0) if heights is None else heights)
    width, height = _median(widths), _median(heights)
    found = [
        _width_doubt(width, height) or _stray("width", widths, width, WIDE),
        _height_doubt(width, height) or _stray("height", heights, height, TALL) or _piled(heights, top),
    ]
    return [doubt for doubt in found if doubt]


def _known(values: Floats) -> Floats:
    return values if (values > 0).all() else values[values > 0]


def _median(values: Floats) -> float:
    return float(np.median(values[:: 1 + len(values) // 100_000])) if len(values) else np.nan


def _likely_unit(value: float, other: float) -> str:
    """Centimetres, as most often, unless another unit brings `value` far nearer to the shrubs' other size."""
    usual = other if NARROW < other < TALL else USUAL_SIZE
    misfit = {unit: abs(np.log(value * metres / usual)) for unit, metres in SMALLER_UNITS.items()}
    misfit["centimetres"] -= np.log(3)
    return min(misfit, key=misfit.__getitem__)


def _width_doubt(width: float, height: float) -> Doubt | None:
    if width > WIDE:
        unit = _likely_unit(width, height)
        finding = f"the shrubs are typically {width:,.0f} m wide"
        return Doubt("width", finding, f"The sizes are probably in {unit}", width > WIDER_THAN_TREES, unit)
    if width < NARROW or (height < TALL and height > SLENDER * width):
        cause = "These may be stems rather than crowns, or be in a larger unit than was read"
        return Doubt("width", f"the shrubs are typically only {100 * width:.2g} cm wide", cause)
    return None


def _height_doubt(width: float, height: float) -> Doubt | None:
    if height > TALL:
        unit, finding = _likely_unit(height, width), f"the shrubs are typically {height:,.0f} m tall"
        if height > TALLER_THAN_TREES or height > SLENDER * width:
            return Doubt("height", finding, f"The heights are probably in {unit}", True, unit)
        return Doubt("height", finding, f"They are trees, or the heights are in {unit}", False, unit)
    if height < LOW:
        finding = f"the shrubs are typically only {100 * height:.2g} cm tall"
        return Doubt("height", finding, "The heights may be in a larger unit than was read")
    return None


def _stray(about: Literal["height", "width"], values: Floats, usual: float, large: float) -> Doubt | None:
    stray = values[values > max(STRAY * usual, 2.5 * large)]
    if not len(stray):
        return None
    count = "one shrub is" if len(stray) == 1 else f"{len(stray):,} shrubs are up to"
    finding = f"{count} {stray.max():,.0f} m in {about}, where most are near {usual:.2g} m"
    cause = "That may be centimetres among metres, or a code for a missing value"
    return Doubt(about, finding, cause, stray.max() > TALLEST_TREE)


def _piled(heights: Floats, top: float | None) -> Doubt | None:
    """Heights that crowd under a ceiling. One that is not known must be a round figure, with a tail below."""
    if len(heights) < 8:
        return None
    highest = float(heights.max())
    if top is None:
        top = next(
            (mark for step in (0.5, FOOT) if _is_near(mark := round(highest / step) * step, highest)), 0
        )
        crowd, lower = heights >= 0.99 * top, heights[heights < 0.99 * top]
        # Heights recorded in a few classes fill the top one too, but the next one as well.
        _, counts = np.unique(lower.round(2), return_counts=True)
        if top < 1.5 or not len(lower) or crowd.sum() < 4 * counts.max() or len(np.unique(heights)) < 5:
            return None
    else:
        crowd = heights >= 0.95 * top
    if crowd.mean() < 0.3:
        return None
    finding = f"{crowd.mean():.0%} of the heights are piled at a cut-off of {top:.3g} m"
    return Doubt(
        "height", finding, "These are probably the lower parts of tree crowns, or taller shrubs cut off there"
    )


def _is_near(mark: float, height: float) -> bool:
    return abs(mark - height) <= 0.005 * mark


def crowding_doubts(plot: Mosaic) -> list[str]:
    """As `overlap_doubts`, or else a note on shrubs that seem to be listed more than once."""
    if (heaped := overlap_doubts(plot)) or not 4 <= plot.count <= MAX_PLOT_SHRUBS:
        return heaped
    repeats = plot.count - len(np.unique(plot.x + 1j * plot.y))
    if repeats < REPEATED * plot.count:
        return []
    return [
        f"{repeats:,} of {plot.count:,} shrubs stand exactly where another does, and all were counted. "
        "If the plot was remeasured, name that column year or visit. "
        "If there is a row for each stem, keep one for each shrub."
    ]


def overlap_doubts(plot: Mosaic) -> list[str]:
    """A note on crowns that are heaped up. Past the limit, measuring them would take minutes."""
    depth = heap_depth(plot) if plot.count > DEEP else 0
    if depth > MAX_OVERLAP:
        raise LimitError(f"crowns are heaped {depth:,} deep, over the limit of {MAX_OVERLAP}. {HEAP_FIX}")
    return [f"crowns are heaped {depth} deep. {HEAP_FIX}"] if depth > DEEP else []


def heap_depth(plot: Mosaic) -> int:
    """The most crowns found over one spot, looking where their centres are thickest. Time is linear."""
    step = 1 + plot.count // 50_000
    x, y = plot.x[::step], plot.y[::step]
    cell = max(2 * float(np.median(plot.r[::step])), 1e-6)
    _, cells, counts = np.unique(np.floor(x / cell) + 1j * np.floor(y / cell), False, True, True)
    spots = [(np.median(x[cells == i]), np.median(y[cells == i])) for i in np.argsort(counts)[-3:]]
    deepest = 0
    for east, north in spots:
        near = np.flatnonzero(np.abs(plot.x - east) < plot.r)
        deepest = max(
            deepest, int((np.hypot(plot.x[near] - east, plot.y[near] - north) < plot.r[near]).sum())
        )
    return deepest


def _mask_doubts(mask: Mask) -> list[str]:
    """A mask has no single shrubs, so the mean run of shrub along its rows stands for their width."""
    pixels = mask.pixels
    runs = int((pixels[:, 1:] & ~pixels[:, :-1]).sum() + pixels[:, 0].sum())
    if not runs or pixels.mean() > 0.8:
        return []
    width = pixels.sum() / runs * mask.pixel_size[0]
    if NARROW / 2 < width < WIDER_THAN_TREES:
        return []
    size = f"{width:,.0f} m" if width > 1 else f"only {100 * width:.2g} cm"
    return [f"its patches are typically {size} across, which is unlike shrubs. Check its size and unit."]
