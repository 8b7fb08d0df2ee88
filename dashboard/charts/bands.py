"""Each metric's observed value against its simulated band, folded into the verdict's plain aspects."""

from collections.abc import Collection, Mapping

from markupsafe import Markup

from ...core.calibration.fit import MetricCheck
from ...core.calibration.verdict import ASPECTS, FAIR_MISSES
from ...core.metrics.labels import metric_aspect, metric_label, metric_unit
from ..shell.markup import bullets, join, legend
from ..shell.units import Quantity, Units, number, quantity_in
from ..shell.wording import page_words
from .palette import ALERT, GENERATED, OBSERVED
from .site import SITE

ROW = Markup(
    '<div class="band" title="{label}: observed {value}, simulated {lower} to {upper}"><span>{label}</span>'
    '<svg viewBox="0 0 100 12" role="img" aria-label="{verdict}">'
    '<rect x="30" y="2" width="40" height="8" rx="2" fill="{band}" fill-opacity=".35"/>'
    '<path d="M{at:.0f} 6{mark}" fill="{colour}"/></svg><span>{value}</span></div>'
)
# By a part of the metric's name. Those whose labels say it all are left out.
MEANINGS = {
    "deep_overlaps": "Deep overlaps: how often, where two crowns meet, one stands well inside the other.",
    "grid_": "Cells: the plot cut into small squares, each with its own cover.",
    "moran_": "Moran's I: how alike neighbouring cells are in cover. 0 is chance; clumps raise it.",
    "geary_": "Geary's C: how unlike they are. 1 is chance; clumps lower it. "
    "Rook counts the four neighbours at the sides, and queen the corners too.",
    "pairs_": "Pairs: how many pairs of shrubs stand that far apart. Clumps give more close pairs.",
    "correlation_": "Likeness: how well shrub at one place foretells shrub at another, from near to far.",
    "empty_blocks": "Blocks: the share of squares, from small to large, that are all bare or all shrub.",
    "height_tie": "Tie of height to radius: 0 if wide shrubs are no taller than narrow ones, and 1 at most.",
    "in_sight": "Ground in sight: the share of a plot that the scanner saw. Simulated plots are scanned too.",
    "change_": "Change: how often one of two points that far apart is under a shrub and the other is not.",
}
ASPECT = Markup(
    '<details class="aspect {tone}" data-key="{aspect}"{opened}><summary><b>{title}</b><em>{verdict}</em>'
    '<span>{example}</span></summary>{key}<div class="bands">{rows}</div>'
    '<div class="glossary">{meanings}</div></details>'
)
KEY = legend({"95% of simulations": GENERATED, "observed, inside": OBSERVED, "outside": ALERT})
# Tune weighs shrubs with the project's own fuel, where a fit's "load" is at the default.
OWN_LOAD = "own_load"
DOT, DIAMOND = "m0-4a4 4 0 1 0 .01 0", "m0-6 6 6-6 6-6-6z"


def aspect_list(bands: Mapping[str, MetricCheck], units: Units, opened: bool = False) -> Markup:
    """A line for each aspect, which opens to its measures. The manager's figures come first in each."""
    first = [name for name in ("cover", OWN_LOAD, "load", "density", "height") if name in bands]
    groups: dict[str, dict[str, MetricCheck]] = {aspect: {} for aspect in ASPECTS}
    for name in (*first, *bands):
        groups[metric_aspect("load" if name == OWN_LOAD else name)][name] = bands[name]
    return join(_aspect(aspect, own, units, opened) for aspect, own in groups.items() if own)


def _aspect(aspect: str, bands: Mapping[str, MetricCheck], units: Units, opened: bool) -> Markup:
    missed = [name for name, check in bands.items() if not check.inside]
    tone, verdict, example = "good", "Matches", ""
    if len(missed) > FAIR_MISSES * len(bands):
        tone, verdict = "poor", "Differs"
    elif missed:
        tone, verdict = "fair", "Nearly"
    if missed:
        check, (label, quantity) = bands[missed[0]], metric_name(missed[0], units)
        lower, upper = number(quantity.shown(check.lower, units), 2), quantity.text(check.upper, units, 2)
        example = (
            f"{label}: {quantity.text(check.observed, units, 2)}, but the model gives {lower} to {upper}"
        )
    title = ASPECTS[aspect]
    return ASPECT.format(
        aspect=aspect, tone=tone, opened=" open" * opened, title=title[0].upper() + title[1:],
        verdict=verdict, example=example, key=KEY, rows=_rows(bands, units), meanings=_glossary(bands),
    )  # fmt: skip


def _rows(bands: Mapping[str, MetricCheck], units: Units) -> Markup:
    rows = []
    for name, check in bands.items():
        observed, lower, upper, inside = check.observed, check.lower, check.upper, check.inside
        label, quantity = metric_name(name, units)
        place = (observed - lower) / (upper - lower) if upper > lower else 0.5 + 1e9 * (observed - lower)
        texts = {
            key: quantity.text(end, units)
            for key, end in (("value", observed), ("lower", lower), ("upper", upper))
        }
        rows.append(
            ROW.format(
                label=label,
                verdict="inside its band" if inside else "above its band" if place > 1 else "below its band",
                band=GENERATED,
                at=min(max(30 + 40 * place, 6), 94),
                mark=DOT if inside else DIAMOND,
                colour=OBSERVED if inside else ALERT,
                **texts,
            )
        )
    return join(rows)


def _glossary(names: Collection[str]) -> Markup:
    """An explanation of those of the metrics whose names need one."""
    used = (text for start, text in MEANINGS.items() if any(start in name for name in names))
    return bullets(used)


def metric_name(name: str, units: Units) -> tuple[str, Quantity]:
    """A metric's label, and the quantity that supplies its unit."""
    if name == OWN_LOAD:
        return SITE["load"]
    if name == "density":
        return metric_label(name), SITE[name][1]
    return page_words(metric_label(name), units, digits=2), quantity_in(metric_unit(name))
