"""The words in which experts are asked and answered, on the facilitator's screen and on their own."""

from typing import Literal

from markupsafe import Markup

from ...core.elicitation.fitting import fit_judgement
from ...core.elicitation.judgement import IncoherentError, Judgement, check_judgement
from ...core.elicitation.quantities import FEEDBACK
from ..charts.beliefs import SHOWN_AS
from ..shell.units import Units
from ..shell.wording import page_words

METHODS = {"Quartiles": "quartiles", "Tertiles": "tertiles", "Roulette": "roulette", "Range only": "range"}
ASKS = {
    "quartiles": "Give the median first: as likely above as below. Then cut each half in two, "
    "so that the four parts are equally likely.",
    "tertiles": "Give the median first: as likely above as below. Then cut the range into three "
    "equally likely parts.",
    "roulette": "Place about 20 chips. The more likely a bin, the more chips it gets.",
    "range": "How sure are you that the truth lies between those two?",
}
EXTREMES_FIRST = "Start with the extremes: values beyond them would astonish you. Skip what you cannot judge."
READ_BACK = Markup(
    "So there is 1 chance in 20 that it is under <b>{}</b>, and 1 in 20 that it is over <b>{}</b>. "
    "If that is not what you think, revise. Fit: {}."
)


def read_back(judgement: Judgement, units: Units) -> tuple[str, Literal["info", "error"]]:
    """What an answer means, or what is wrong with it."""
    try:
        check_judgement(judgement)
        curve = fit_judgement(judgement) if judgement.is_complete else None
    except IncoherentError as error:
        return page_words(str(error), units), "error"
    if curve is None:
        return "" if judgement.has_extremes else EXTREMES_FIRST, "info"
    low, _, high = (SHOWN_AS[curve.quantity].text(x, units, 2) for x in curve.quantile(FEEDBACK))
    return READ_BACK.format(low, high, curve.name), "info"
