"""Codes that stand for missing: those that the user gave, and those that the data suggest."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

_USUAL_CODE = re.compile(r"-\d|-?(9+\d?|8{2,}|7{2,}|6{3,})|-?9{2,}\.9+")
_SURE_CODES = (-9999, -999, -99, 9999, 99999)
_SAYS_MISSING = re.compile(
    r"missing|refus|don.?t know|no answer|not (answered|applicable|known|stated)|unknown|^dk$", re.I
)


class Code(NamedTuple):
    #: None stands for every column.
    column: str | None
    text: str

    def __str__(self) -> str:
        return self.text if self.column is None else f"{self.column}={self.text}"


def codes_of(given: Any) -> tuple[Code, ...]:
    """From CODE, COLUMN=CODE, a list of those, or a mapping from columns to their codes."""
    if isinstance(given, Mapping):
        return tuple(Code(str(column), str(code)) for column, codes in given.items() for code in _listed(codes))
    parts = (str(code).rpartition("=") for code in _listed(given))
    return tuple(Code(column.strip() or None, text.strip()) for column, _, text in parts)


def _listed(value: Any) -> Iterable[Any]:
    return [value] if isinstance(value, str | int | float) else list(value)


def as_number(code: str) -> float:
    return float(pd.to_numeric(code.replace(",", ".").replace("−", "-"), errors="coerce"))


def is_apart(code: float, others: Any, share: float) -> bool:
    """Whether it lies outside the other values by more than one, and by more than this share of their range."""
    low, high = others.min(), others.max()
    return bool(max(low - code, code - high) > max(1, share * (high - low)))


def likely_codes(values: Any, lacks_blanks: bool) -> Iterator[float]:
    """`lacks_blanks` says that the graph calls the column partly observed, and that nothing in it is blank."""
    distinct, counts = np.unique(values.dropna().to_numpy(), return_counts=True)
    whole = np.flatnonzero((np.round(distinct, 2) == distinct) & ((distinct < 0) | (distinct >= 9)))
    ends = [*whole[:10], *whole[-10:], *whole[np.argsort(-counts[whole])[:3]]]
    usual = sorted({n for n in ends if _USUAL_CODE.fullmatch(f"{distinct[n]:g}")})
    for n in usual:
        # Codes come in runs, as -9, -8 and -7 do.
        run = [other for other in usual if abs(distinct[other] - distinct[n]) < 9 and distinct[other] * distinct[n] > 0]
        others, commonest = np.delete(distinct, run), np.delete(counts, run).max(initial=0)
        is_sure = distinct[n] in _SURE_CODES and n in (0, len(distinct) - 1)
        stands_out = len(others) > 10 and counts[n] > 5 * commonest
        is_lone_negative = lacks_blanks and n == 0 and len(others) > 1 and distinct[n] < 0 < others.min()
        if (
            is_sure
            or stands_out
            or is_lone_negative
            or len(others) > 1
            and is_apart(distinct[n], others, 0 if lacks_blanks else 1)
        ):
            yield distinct[n]


def likely_labels(labels: Iterable[str]) -> list[str]:
    return [label for label in labels if _SAYS_MISSING.search(label)]
