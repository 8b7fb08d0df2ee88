"""Each metric's observed value against its simulated band, as a compact list."""

from collections.abc import Collection, Mapping

from markupsafe import Markup

from ...core.calibration.fit import MetricCheck
from ...core.metrics.labels import metric_label, metric_unit
from ..shell.markup import bullets, join
from ..shell.units import Quantity, Units, quantity_in
from ..shell.wording import page_words
from .palette import ALERT, GENERATED, OBSERVED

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
    "change_": "Change: how often one of two points that far apart is under a shrub and the other is not.",
}
GLOSSARY = Markup('<details class="glossary"><summary>What the measures mean</summary>{}</details>')
DOT, DIAMOND = "m0-4a4 4 0 1 0 .01 0", "m0-6 6 6-6 6-6-6z"


def band_list(bands: Mapping[str, MetricCheck], units: Units) -> Markup:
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
    return Markup('<div class="bands">{}</div>{}').format(join(rows), _glossary(bands))


def _glossary(names: Collection[str]) -> Markup:
    """A folded explanation of those of the metrics whose names need one."""
    used = (text for start, text in MEANINGS.items() if any(start in name for name in names))
    return GLOSSARY.format(bullets(used))


def metric_name(name: str, units: Units) -> tuple[str, Quantity]:
    """A metric's label, and the quantity that supplies its unit."""
    return page_words(metric_label(name), units, digits=2), quantity_in(metric_unit(name))
