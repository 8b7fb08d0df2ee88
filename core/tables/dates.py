"""Dates as crews and spreadsheets write them."""

import datetime
import math
import re
import warnings
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats

# Excel counts days from here, and shows the count where a cell has lost its format.
EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal()
_TIME = re.compile(r"[ T]+\d{1,2}:\d\d.*")


def day_readings(texts: Sequence[str]) -> list[Floats]:
    """Each text as a day's number, or NaN: month first and then day first, unless some date rules one out."""
    plain = [_TIME.sub("", text.strip()) for text in texts]
    numeric = [found for text in plain if (found := re.fullmatch(r"(\d\d?)([-./])(\d\d?)\2\d{2,4}", text))]
    orders = [False, True]
    if any(int(found[1]) > 12 or found[2] == "." for found in numeric):
        orders = [True]
    elif not numeric or any(int(found[3]) > 12 for found in numeric):
        orders = [False]
    days = [{text: _day(text, day_first) for text in set(plain)} for day_first in orders]
    return [np.array([each[text] for text in plain]) for each in days]


def _day(text: str, day_first: bool) -> float:
    import pandas as pd

    if re.fullmatch(r"[2-7]\d{4}(\.\d+)?", text):
        return EXCEL_EPOCH + math.floor(float(text))
    if len(text) > 40 or not re.search(r"\d{8}|\d[-./ ]\d|\d.*[A-Za-z]{3}|[A-Za-z]{3}.*\d", text):
        return math.nan
    with warnings.catch_warnings(action="ignore"):  # about the order that it had to take
        found = pd.to_datetime(text, errors="coerce", dayfirst=day_first and not text[:4].isdigit())
    return math.nan if pd.isna(found) or found.year < 1800 else float(found.toordinal())


def day_text(day: float) -> str:
    return datetime.date.fromordinal(int(day)).isoformat()
