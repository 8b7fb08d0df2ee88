"""Small static charts as inline SVG, and the grid that holds them."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from ...core.arrays import Floats
from ..shell.markup import join
from ..shell.units import Quantity, Units, number

WIDTH, HEIGHT, FLOOR, MARGIN = 300, 118, 82, 14


def grid(columns: int, tiles: Sequence[Markup]) -> Markup:
    return Markup('<div class="gallery" style="--columns:{}">{}</div>').format(columns, join(tiles))


def figure(picture: Markup, caption: object = "") -> Markup:
    return Markup("<figure>{}<figcaption>{}</figcaption></figure>").format(picture, caption)


def density_chart(
    axis: Floats, curves: Sequence[tuple[Floats, str, bool]], name: str, quantity: Quantity, units: Units
) -> Markup:
    """Each curve is its heights along `axis`, a colour, and whether it is shaded or a line."""
    shown = quantity.shown(axis, units)
    top = max(max(float(heights.max()) for heights, _, _ in curves), 1e-300)

    def across(values: Floats) -> Floats:
        return MARGIN + (WIDTH - 2 * MARGIN) * (values - shown[0]) / (shown[-1] - shown[0])

    marks = []
    for heights, colour, shaded in curves:
        line = " ".join(
            f"{x:.1f},{y:.1f}"
            for x, y in zip(across(shown), FLOOR - (FLOOR - 4) * heights / top, strict=True)
        )
        if shaded:
            area = Markup('<polygon points="{0},{1} {2} {3},{1}" fill="{4}" fill-opacity=".4"/>')
            marks.append(area.format(MARGIN, FLOOR, line, WIDTH - MARGIN, colour))
        else:
            marks.append(
                Markup('<polyline points="{}" fill="none" stroke="{}" stroke-width="1.8"/>').format(
                    line, colour
                )
            )
    ticks = _round_ticks(shown[0], shown[-1])
    tick = Markup('<path d="M{0:.1f} {1}v4" stroke="#777"/><text x="{0:.1f}" y="{2}">{3}</text>')
    marks += [
        tick.format(x, FLOOR, FLOOR + 16, number(value, 4))
        for x, value in zip(across(ticks), ticks, strict=True)
    ]
    title = quantity.title(name, units)
    return Markup(
        '<svg viewBox="0 0 {width} {height}" class="chart" role="img" aria-label="{title}">{marks}'
        '<path d="M{left} {floor}H{right}" stroke="#777"/><text x="50%" y="{base}">{title}</text></svg>'
    ).format(
        width=WIDTH, height=HEIGHT, title=title, marks=join(marks),
        left=MARGIN, right=WIDTH - MARGIN, floor=FLOOR, base=HEIGHT - 4,
    )  # fmt: skip


def _round_ticks(low: float, high: float) -> Floats:
    power = 10 ** np.floor(np.log10((high - low) / 5))
    step = next(power * multiple for multiple in (1, 2, 5, 10) if (high - low) / (power * multiple) <= 6)
    return np.arange(np.ceil(low / step - 0.05), np.floor(high / step + 0.05) + 1) * step
