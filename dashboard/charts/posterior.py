"""A posterior as small SVG pictures: against its prior, in pairs, and chain by chain."""

import numpy as np
from markupsafe import Markup

from ...core.arrays import Floats
from ...core.calibration.fit import Fit, Interval
from ...core.calibration.verdict import settled
from ...core.calibration.working_scale import Values
from ...core.model.parameters import DESCRIPTIONS
from ...core.priors.priors import parameter_label
from ..shell.markup import join
from ..shell.units import Units, number, quantity_of
from .palette import ALERT, NEUTRAL, POSTERIOR, PRIOR, series_colour
from .smoothing import smoothed
from .svg_chart import density_chart, figure, grid

CELL, GAP, EDGE = 100, 8, 46
PAIR_POINTS = 500


def density_charts(prior: Values, posterior: Values, units: Units) -> list[Markup]:
    """Each parameter's prior, and its posterior if there is one yet."""
    charts = []
    for name, before in prior.items():
        after, quantity = posterior.get(name), quantity_of(name)
        low, high = np.quantile(before, [0.002, 0.9 if name in DESCRIPTIONS else 0.998])
        if after is not None:
            first, last = np.quantile(after, [0.002, 0.998])
            reach = max(last - first, 1e-3 * abs(last), 1e-9)
            low, high = max(first - reach, min(low, first)), min(last + reach, max(before.max(), last))
        elif np.quantile(before, 0.998) < 3 * high:
            high = np.quantile(before, 0.998)
        axis = np.linspace(low, max(high, low + 1e-9), 100)
        curves = [(_density(axis, before), PRIOR, True)]
        curves += [] if after is None else [(_density(axis, after), POSTERIOR, True)]
        median, lower, upper = Interval.of(before if after is None else after)
        digits = 2 if after is None else 3
        ends = " to ".join(number(quantity.shown(end, units), digits) for end in (lower, upper))
        caption = Markup("<b>{}</b> (95%: {})").format(quantity.text(median, units, digits), ends)
        charts.append(figure(density_chart(axis, curves, parameter_label(name), quantity, units), caption))
    return charts


def _density(axis: Floats, draws: Floats) -> Floats:
    """Mirrored at the draws' ends, so that a flat prior looks flat up to its limits."""
    low, high = draws.min(), draws.max()
    if high - low < 0.9 * np.ptp(axis):
        return smoothed(axis, draws)
    return np.sum([smoothed(places, draws) for places in (axis, 2 * low - axis, 2 * high - axis)], axis=0)


def pair_plot(draws: Values, units: Units) -> Markup:
    """Every parameter against every other. A tilted cloud is a pair that the data cannot tell apart."""
    names = list(draws)
    if len(names) < 2:
        return Markup("A pair plot needs two parameters that are not fixed.")
    step = max(next(iter(draws.values())).size // PAIR_POINTS, 1)
    ends = {
        name: np.quantile(values, [0.002, 0.998]) + np.array([0, 1e-12]) for name, values in draws.items()
    }
    shares = {name: (draws[name].ravel()[::step] - ends[name][0]) / np.ptp(ends[name]) for name in names}
    side = (len(names) - 1) * (CELL + GAP)
    marks = []
    for row, up in enumerate(names[1:]):
        for column, across in enumerate(names[: row + 1]):
            left, top = EDGE + column * (CELL + GAP), row * (CELL + GAP)
            seen = (np.abs(shares[across] - 0.5) <= 0.5) & (np.abs(shares[up] - 0.5) <= 0.5)
            points = zip(left + CELL * shares[across][seen], top + CELL * (1 - shares[up][seen]), strict=True)
            marks.append(
                Markup(
                    '<rect x="{}" y="{}" width="{cell}" height="{cell}" fill="none" stroke="{grey}" '
                    'stroke-opacity=".4"/><path d="{dots}" stroke="{colour}" stroke-opacity=".55" '
                    'stroke-width="2.2" stroke-linecap="round"/>'
                ).format(
                    left, top, cell=CELL, grey=NEUTRAL, colour=POSTERIOR,
                    dots="".join(f"M{x:.1f} {y:.1f}h0" for x, y in points),
                )
            )  # fmt: skip
        upright = f"translate(0 {row * (CELL + GAP) + CELL}) rotate(-90)"
        marks.append(_axis(up, ends[up], units, upright, title_at=20, ticks_at=EDGE - 6))
        below = f"translate({EDGE + row * (CELL + GAP)} {side - GAP})"
        marks.append(_axis(names[row], ends[names[row]], units, below, title_at=30, ticks_at=13))
    return Markup(
        '<svg viewBox="0 0 {} {}" class="chart" role="img" aria-label="Pair plot of the posterior" '
        'style="max-width:{:.0f}px; margin:auto">{}</svg>'
    ).format(EDGE + side, side + 28, 1.15 * (EDGE + side), join(marks))


def _axis(name: str, ends: Floats, units: Units, transform: str, title_at: int, ticks_at: int) -> Markup:
    low, high = (number(quantity_of(name).shown(end, units)) for end in ends)
    return Markup(
        '<g transform="{}"><text x="{half}" y="{title_at}">{title}</text>'
        '<text y="{at}" class="first">{low}</text><text x="{cell}" y="{at}" class="last">{high}</text></g>'
    ).format(
        transform, half=CELL // 2, cell=CELL, title_at=title_at, at=ticks_at, low=low, high=high,
        title=parameter_label(name),
    )  # fmt: skip


def traces(fit: Fit) -> Markup:
    """The chains after warm-up. Settled chains look like one band of fuzz."""
    tiles = []
    for name, chains in fit.draws.items():
        shown = chains[:, :: max(chains.shape[1] // 250, 1)]
        heights = 78 - 76 * (shown - shown.min()) / max(np.ptp(shown), 1e-12)
        across = np.linspace(0, 300, shown.shape[1])
        lines = [
            Markup('<polyline points="{}" fill="none" stroke="{}" stroke-width=".7"/>').format(
                " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(across, chain, strict=True)), series_colour(k)
            )
            for k, chain in enumerate(heights)
        ]
        found = fit.diagnostics[name]
        caption = (
            f"{parameter_label(name)}: R-hat {found.r_hat:.2f}, {found.effective_size:,.0f} effective draws"
        )
        warned = Markup('<b style="color:{}">{} (not settled)</b>').format(ALERT, caption)
        picture = Markup(
            '<svg viewBox="0 0 300 80" class="chart" role="img" aria-label="Traces of {}">{}</svg>'
        )
        tiles.append(
            figure(picture.format(parameter_label(name), join(lines)), caption if settled(found) else warned)
        )
    return grid(3 if len(tiles) > 4 else 2, tiles)
