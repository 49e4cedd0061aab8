"""Dates and times as a number of days."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...arithmetic.field import Array

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_YEAR_LAST = r"(\d\d?)([-/.])(\d\d?)[-/.](?:\d\d){1,2}"
_DATE = re.compile(
    rf"(?:\d{{4}}[-/.]\d\d?[-/.]\d\d?|{_YEAR_LAST}|\d\d?[-. ]*{_MONTH}[-, ]*\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}})"
    r"(?:[T, ]+\d\d?:\d\d.*)?",
    re.IGNORECASE,
)


def days_of(texts: Any, refuse: Callable[[Any, str], None]) -> Array | None:
    """Since 1970, if most of the texts are dates."""
    fits = np.array([isinstance(text, str) and bool(_DATE.fullmatch(text)) for text in texts])
    if 2 * fits.sum() <= texts.count():
        return None
    refuse(texts.notna() & ~fits, "{} stands among dates; if it means missing, give it with --na")
    parts = texts.str.extract(rf"^{_YEAR_LAST}")
    first, second = parts[0].astype(float), parts[2].astype(float)
    by_day, by_month = (first > 12).any() or (parts[1] == ".").any(), (second > 12).any()
    if by_day == by_month:
        refuse(first.notna() & (first != second), "{} may have the day or the month first; save dates as 2024-01-31")
    days = np.full(len(texts), np.nan)
    for chosen, day_first in ((fits & first.notna(), by_day), (fits & first.isna(), False)):
        dates = pd.to_datetime(texts[chosen], format="mixed", dayfirst=bool(day_first), utc=True, errors="coerce")
        days[chosen] = (dates - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(days=1)
    refuse(fits & np.isnan(days), "{} is no date")
    return days
