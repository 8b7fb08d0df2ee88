"""Each metric's observed value against its simulated band, as a compact list."""

from collections.abc import Mapping

from markupsafe import Markup

from ...core.calibration.fit import MetricCheck
from ...core.metrics.labels import metric_label, metric_unit
from ..markup import join
from ..palette import ALERT, GENERATED, OBSERVED
from ..units import PERCENT, PLAIN, Quantity, Units
from ..wording import QUANTITIES, page_words

ROW = Markup(
    '<div class="band" title="{label}: observed {value}, simulated {lower} to {upper}"><span>{label}</span>'
    '<svg viewBox="0 0 100 12" role="img" aria-label="{verdict}">'
    '<rect x="30" y="2" width="40" height="8" rx="2" fill="{band}" fill-opacity=".35"/>'
    '<path d="M{at:.0f} 6{mark}" fill="{colour}"/></svg><span>{value}</span></div>'
)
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
    return Markup('<div class="bands">{}</div>').format(join(rows))


def metric_name(name: str, units: Units) -> tuple[str, Quantity]:
    """A metric's label, and the quantity that supplies its unit."""
    quantity = (QUANTITIES | {"%": PERCENT}).get(metric_unit(name), PLAIN)
    return page_words(metric_label(name), units, digits=2), quantity
