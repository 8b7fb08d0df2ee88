"""The four figures that a manager asks for first."""

from collections.abc import Mapping

from markupsafe import Markup

from ..shell.markup import figures
from ..shell.units import LENGTH, LOAD, PERCENT, STAND_DENSITY, Units, number

SITE = {
    "cover": ("Cover", PERCENT),
    "density": ("Shrubs", STAND_DENSITY),
    "height": ("Height", LENGTH),
    "load": ("Fuel load", LOAD),
}


def plot_figure_row(values: Mapping[str, float], units: Units) -> Markup:
    """A figure that the plot cannot tell is a dash, so that rows side by side line up."""
    shown: dict[str, object] = {}
    for name, (label, quantity) in SITE.items():
        if name not in values:
            shown[label] = "–"
        elif quantity is PERCENT:
            shown[label] = quantity.text(values[name], units, 2)
        else:
            amount = number(quantity.shown(values[name], units), 2)
            shown[label] = Markup("{} <small>{}</small>").format(amount, quantity.unit(units).label)
    return Markup('<div class="four">{}</div>').format(figures(shown))
