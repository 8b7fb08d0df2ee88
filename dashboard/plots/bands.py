"""Each metric's observed value against its simulated band, as a compact list."""

import re
from collections.abc import Mapping

from markupsafe import Markup

from ...core.metrics.labels import metric_label
from ..markup import join
from ..palette import ALERT, GENERATED, OBSERVED
from ..units import AREA, DENSITY, LENGTH, PLAIN, Quantity, Units, quantity_of

ROW = Markup(
    '<div class="band" title="{label}: observed {value}, simulated {lower} to {upper}"><span>{label}</span>'
    '<svg viewBox="0 0 100 12" role="img" aria-label="{verdict}">'
    '<rect x="30" y="2" width="40" height="8" rx="2" fill="{band}" fill-opacity=".35"/>'
    '<path d="M{at:.0f} 6{mark}" fill="{colour}"/></svg><span>{value}</span></div>'
)
DOT, DIAMOND = "m0-4a4 4 0 1 0 .01 0", "m0-6 6 6-6 6-6-6z"


def band_list(bands: Mapping[str, tuple[float, float, float]], units: Units) -> Markup:
    """`bands` maps a metric to its observed value and the lower and upper ends of its band."""
    rows = []
    for name, (observed, lower, upper) in bands.items():
        label, quantity = metric_name(name)
        place = (observed - lower) / (upper - lower) if upper > lower else 0.5 + 1e9 * (observed - lower)
        inside = -1e-6 <= place <= 1 + 1e-6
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


def metric_name(name: str) -> tuple[str, Quantity]:
    """A metric's label without its unit, and the quantity that supplies the unit."""
    if name == "density":
        return "Density", DENSITY
    label = metric_label(name)
    unit = re.search(r" \((m²?)\)", label)
    if unit:
        return label.replace(unit[0], ""), LENGTH if unit[1] == "m" else AREA
    return label, quantity_of("cover") if name.split(".")[-1] == "cover" else PLAIN
