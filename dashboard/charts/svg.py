"""Small static pictures of plots, as inline SVG, for galleries and for the report."""

from collections.abc import Iterable

import numpy as np
from markupsafe import Markup

from ...core.model.observations import Mask, Mosaic, Observation, Transect
from .palette import GENERATED

SIDE = 1000
MOST_DISKS = 6_000
MOST_PIXELS = 160


def plot_svg(plot: Observation, colour: str = GENERATED, label: str = "") -> Markup:
    """A to-scale picture that fills the width it is given, north up."""
    if isinstance(plot, Transect):
        width, height, path = SIDE, SIDE // 8, _intercepts(plot)
    else:
        scale = SIDE / max(plot.window.width, plot.window.height)
        width, height = round(plot.window.width * scale), round(plot.window.height * scale)
        path = _disks(plot, scale) if isinstance(plot, Mosaic) else _pixels(plot, width, height)
    return Markup(
        '<svg viewBox="0 0 {width} {height}" role="img" aria-label="{label}" class="plot">'
        '<svg width="{width}" height="{height}">'
        '<polygon points="{ground}" fill="#888" fill-opacity=".1"/>'
        '<path d="{path}" fill="{colour}" fill-opacity=".7" stroke="{colour}" stroke-width="{line}"/>'
        "</svg></svg>"
    ).format(
        width=max(width, 1),
        height=max(height, 1),
        label=label or plot.name or "Shrub layout",
        ground=" ".join(f"{x:.0f},{y:.0f}" for x, y in _ground(plot, width, height)),
        path=path,
        colour=colour,
        line=3 if isinstance(plot, Mosaic) else 0,
    )


def _ground(plot: Observation, width: int, height: int) -> Iterable[tuple[float, float]]:
    if not isinstance(plot, Mosaic) or plot.outline is None or plot.count > MOST_DISKS:
        return (0, 0), (width, 0), (width, height), (0, height)
    window, scale = plot.window, SIDE / max(plot.window.width, plot.window.height)
    return zip((plot.outline.x - window.x0) * scale, (window.y1 - plot.outline.y) * scale, strict=True)


def _disks(mosaic: Mosaic, scale: float) -> str:
    x, y, r = (mosaic.x - mosaic.window.x0) * scale, (mosaic.window.y1 - mosaic.y) * scale, mosaic.r * scale
    if mosaic.count > MOST_DISKS:
        # Too many to tell apart at this size: magnify the north-west corner instead.
        zoom = (mosaic.count / MOST_DISKS) ** 0.5
        corner = (x * zoom < mosaic.window.width * scale) & (y * zoom < mosaic.window.height * scale)
        x, y, r = x[corner] * zoom, y[corner] * zoom, r[corner] * zoom
    disks = zip(x.tolist(), (y - r).tolist(), r.tolist(), strict=True)
    return "".join(f"M{x:.0f} {top:.0f}a{r:.3g} {r:.3g} 0 1 0 .1 0" for x, top, r in disks)


def _pixels(mask: Mask, width: int, height: int) -> str:
    step = -(-max(mask.pixels.shape) // MOST_PIXELS)
    pixels = mask.pixels[::-step, ::step]
    dx, dy = width / pixels.shape[1], height / pixels.shape[0]
    rows, edges = np.nonzero(np.diff(pixels, axis=1, prepend=False, append=False))
    runs = zip(rows[::2].tolist(), edges[::2].tolist(), edges[1::2].tolist(), strict=True)
    return "".join(_box(start * dx, row * dy, end * dx, (row + 1) * dy) for row, start, end in runs)


def _intercepts(transect: Transect) -> str:
    scale = SIDE / transect.length
    spans = zip(transect.start, transect.end, strict=True)
    return "".join(_box(start * scale, 30, end * scale, 95) for start, end in spans)


def _box(left: float, top: float, right: float, bottom: float) -> str:
    return f"M{left:.0f} {top:.0f}H{right:.0f}V{bottom:.0f}H{left:.0f}z"
