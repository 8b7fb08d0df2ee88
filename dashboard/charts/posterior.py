"""A posterior as HoloViews charts: against its prior, in pairs, and chain by chain."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats
from ...core.calibration.fit import Fit
from ...core.calibration.verdict import settled
from ...core.model.parameters import DESCRIPTIONS
from ...core.priors.priors import WEIGHT_PREFIX
from ..shell.units import Units, number
from .draws import SITE_PREFIX, Brushes, Draws, Layers, described, range_text
from .palette import HIGHLIGHT, NEUTRAL, POSTERIOR, PRIOR, series_colour
from .rendering import GROUP, MARKS, Chart, hv
from .smoothing import smoothed

BARS = 44
# The share of the draws at each end that may fall off a chart.
TAIL = 0.002
PAIR_POINTS = 220
# The share of a pair's unit square that is left clear on each side.
GUTTER = 0.07
TRACE_STEPS = 250


def marginal_chart(name: str, layers: Layers, units: Units) -> Chart:
    """The share of the prior, of a pinned fit and of the posterior in each small range of one quantity."""
    label, quantity = described(name)
    prior, pinned, posterior = (each.get(name) for each in (layers.prior, layers.pinned, layers.posterior))
    edges = np.linspace(*_reach(name, prior, [v for v in (pinned, posterior) if v is not None]), BARS + 1)
    series = []
    if prior is not None:
        series.append(("the prior", PRIOR, 0.4, _prior_shares(edges, prior)))
    if pinned is not None:
        series.append(("the pinned fit", HIGHLIGHT, 0.5, np.histogram(pinned, edges)[0] / len(pinned)))
    if posterior is not None:
        alpha = 0.6 if layers.chosen is None else 0.22
        series.append(("the draws", POSTERIOR, alpha, np.histogram(posterior, edges)[0] / len(posterior)))
        if layers.chosen is not None:
            shares = np.histogram(posterior[layers.chosen], edges)[0] / len(posterior)
            series.append(("the draws, selected", POSTERIOR, 1.0, shares))
    shown, top = quantity.shown(edges, units), max(*(each[-1].max() for each in series), 1e-9)
    bars = [
        (shown[k], 0.0, shown[k + 1], shares[k] / top, colour, alpha, f"{span}: {shares[k]:.1%} of {whose}")
        for whose, colour, alpha, shares in series
        for k in np.flatnonzero(shares)
        for span in [range_text(quantity, edges[k], edges[k + 1], units)]
    ]
    element = hv.Rectangles(_columns(bars), vdims=MARKS, group=GROUP, datatype=["dictionary"])
    return Chart(element, label, (shown[0], shown[-1]), (0, 1.04))


def _columns(rows: Sequence[tuple[object, ...]]) -> tuple[np.ndarray, ...]:
    return tuple(map(np.array, zip(*rows, strict=True)))


def _reach(name: str, prior: Floats | None, fits: Sequence[Floats]) -> tuple[float, float]:
    """The fits with room on each side, as far as the prior goes. A prior alone loses a long upper tail."""
    if not fits:
        assert prior is not None
        low, bulk, high = np.quantile(prior, [TAIL, 0.9, 1 - TAIL])
        high = bulk if name in DESCRIPTIONS and high >= 3 * bulk else high
        return low, max(high, low + 1e-9)
    ends = [np.quantile(values, [TAIL, 1 - TAIL]) for values in fits]
    first, last = float(np.min(ends)), float(np.max(ends))
    room = max((0.05 if prior is None else 0.4) * (last - first), 1e-3 * abs(last), 1e-9)
    if prior is None:
        return max(first - room, min(first, 0)), last + room
    low, high = max(first - room, min(prior.min(), first)), min(last + room, max(prior.max(), last))
    return low, max(high, low + 1e-9)


def _prior_shares(edges: Floats, draws: Floats) -> Floats:
    """Smoothed, since few of its draws fall near a fit. Mirrored at its ends, so a flat prior looks flat."""
    middles, low, high = (edges[1:] + edges[:-1]) / 2, draws.min(), draws.max()
    mirrors = (2 * low - middles, 2 * high - middles) if high - low >= 0.9 * np.ptp(edges) else ()
    return np.sum([smoothed(places, draws) for places in (middles, *mirrors)], axis=0) * np.diff(edges)


class PairGrid:
    """Every parameter against every other in one chart, which draws far sooner than a figure for each pair.

    The pair of the parameters at places i < j fills the unit square whose north-west corner is (i, 1 − j).
    """

    def __init__(self, layers: Layers) -> None:
        self.layers = layers
        self.names = [name for name in layers.posterior if not name.startswith(SITE_PREFIX)]
        self.ends = {}
        for name in self.names:
            fits = [draws[name] for draws in (layers.posterior, layers.pinned) if name in draws]
            self.ends[name] = _reach(name, None, fits)

    def chart(self, units: Units) -> Chart:
        """A tilted cloud is a pair that the data cannot tell apart."""
        _, posterior, pinned, chosen = self.layers
        dots = self._dots(pinned, HIGHLIGHT, 0.5, units)
        if chosen is None:
            dots += self._dots(posterior, POSTERIOR, 0.55, units)
        else:
            dots += self._dots({k: v[~chosen] for k, v in posterior.items()}, NEUTRAL, 0.25, units)
            dots += self._dots({k: v[chosen] for k, v in posterior.items()}, POSTERIOR, 0.8, units)
        side = len(self.names) - 1
        return Chart(
            hv.Points(_columns(dots), vdims=MARKS, group=GROUP, datatype=["dictionary"]),
            "Pair plot of the posterior", (0, side), (-side, 0), squares=True,
            x_ticks={i + 0.5: self._tick(name, units, True) for i, name in enumerate(self.names[:-1])},
            y_ticks={-j - 0.5: self._tick(name, units, False) for j, name in enumerate(self.names[1:])},
        )  # fmt: skip

    def brushes(self, x0: float, x1: float, y0: float, y1: float) -> Brushes:
        """The ranges that a box stands for, in the square that holds its middle."""
        i, j = int((x0 + x1) / 2 // 1), int(-(y0 + y1) / 2 // 1) + 1
        if not 0 <= i < j < len(self.names):
            return {}
        found = {}
        for name, places in ((self.names[i], (x0 - i, x1 - i)), (self.names[j], (y0 + j, y1 + j))):
            low, high = self.ends[name]
            first, last = sorted(low + (high - low) * (at - GUTTER) / (1 - 2 * GUTTER) for at in places)
            found[name] = first, last
        return found

    def _dots(self, draws: Draws, colour: str, alpha: float, units: Units) -> list[tuple[object, ...]]:
        places, texts = {}, {}
        for name in (name for name in self.names if name in draws):
            values = draws[name][:: max(len(draws[name]) // PAIR_POINTS, 1)]
            (low, high), (label, quantity) = self.ends[name], described(name)
            places[name] = GUTTER + (1 - 2 * GUTTER) * (values - low) / (high - low)
            texts[name] = [f"{label} {quantity.text(value, units)}" for value in values]
        return [
            (i + x, y - j, colour, alpha, f"{first}, {second}")
            for j, up in enumerate(self.names)
            for i, across in enumerate(self.names[:j])
            if up in places and across in places
            for x, y, first, second in zip(places[across], places[up], texts[across], texts[up], strict=True)
            if min(x, y) >= GUTTER and max(x, y) <= 1 - GUTTER
        ]

    def _tick(self, name: str, units: Units, short: bool) -> str:
        label, quantity = described(name)
        if short:
            about = DESCRIPTIONS.get(name)
            return (about.symbol or about.label) if about else f"β {name.removeprefix(WEIGHT_PREFIX)[:8]}"
        return label + "\n" + "–".join(number(quantity.shown(end, units), 2) for end in self.ends[name])


def trace_chart(fit: Fit) -> Chart:
    """The chains after warm-up, a row for each parameter. Settled chains look like one band of fuzz."""
    paths, ticks = [], {}
    steps = next(iter(fit.draws.values())).shape[1]
    kept = np.arange(0, steps, max(steps // TRACE_STEPS, 1))
    rows = [name for name in fit.draws if name in fit.diagnostics]
    for row, name in enumerate(rows):
        chains, found, label = fit.draws[name][:, kept], fit.diagnostics[name], described(name)[0]
        heights = 0.85 * (chains - chains.min()) / max(np.ptp(chains), 1e-12) - row - 0.925
        state = f"R-hat {found.r_hat:.2f}, {found.effective_size:,.0f} effective draws"
        ticks[-row - 0.5] = f"{label}{'' if settled(found) else ' (not settled)'}\n{state}"
        paths += [
            {
                "x": kept,
                "y": chain,
                "colour": series_colour(k),
                "alpha": 1.0,
                "tip": f"{label}, chain {k + 1}",
            }
            for k, chain in enumerate(heights)
        ]
    element = hv.Contours(paths, vdims=MARKS, group=GROUP)
    return Chart(element, "Traces of the chains", (0, steps), (-len(rows), 0), "Step", y_ticks=ticks)
