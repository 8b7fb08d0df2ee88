"""Units of length as the headers of maps and scans spell them."""

import re

from ..tables.cells import METRES_PER
from ..units import FOOT, SURVEY_FOOT


def length_of_unit(name: str) -> float | None:
    """Metres in a unit such as "Foot_US", "centimeter" or "metres above sea level"."""
    words = re.findall("[a-z]+", name.lower())
    if {"foot", "feet", "ft", "ftus", "usft", "footus", "usfeet", "usfoot"}.intersection(words):
        surveyed = any(word == "survey" or "us" in (word[:2], word[-2:]) for word in words)
        return SURVEY_FOOT if surveyed else FOOT
    words = ["dm" if word.startswith("decimet") else word for word in words]
    # "in" is a unit only where it stands alone, and not in "height in metres".
    known = [word for word in words if word in METRES_PER and (word != "in" or len(words) == 1)]
    return METRES_PER[known[0]] if known else None
