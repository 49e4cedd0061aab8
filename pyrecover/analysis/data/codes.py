"""Codes that stand for missing: those that the user gave, and those that the data suggest."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations, takewhile
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

_USUAL_CODE = re.compile(r"-\d|[78]|-?(9+\d?|8{2,}|7{2,}|6{3,})|-?9{2,}\.9+")
_SURE_CODES = (-9999, -999, -99, 9999, 99999)
_SAYS_MISSING = re.compile(
    r"missing|refus|don.?t know|no answer|not (answered|applicable|known|stated)|unknown"
    r"|^(dk|n\.a\.|n\.d\.|\?+|[-–—]+|#\S+[!?])$|^(?-i:na|NAN|Null|N/a|\.[A-Z])$",
    re.I,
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


def matching_numbers(values: Any, code: str) -> Any:
    """Stata holds 99.9 in single precision, and other programs pass that on."""
    number = as_number(code)
    with np.errstate(over="ignore"):
        if number % 1:
            return values.astype(np.float32) == np.float32(number)
        return (values == number) | (values == float(np.float32(number)))


def is_apart(code: float, others: Any, share: float) -> bool:
    """Whether it lies outside the other values by more than one, and by more than this share of their range."""
    low, high = others.min(), others.max()
    return bool(max(low - code, code - high) > max(1, share * (high - low)))


def likely_codes(values: Any, lacks_blanks: bool) -> Iterator[float]:
    """`lacks_blanks` says that the graph calls the column partly observed, and that nothing in it is blank."""
    distinct, counts = np.unique(values.dropna().to_numpy(), return_counts=True)
    whole = np.flatnonzero((abs(np.round(distinct, 2) - distinct) < 1e-4) & ((distinct < 0) | (distinct >= 7)))
    ends = [*whole[:10], *whole[-10:], *whole[np.argsort(-counts[whole])[:3]]]
    usual = {int(n) for n in ends if _USUAL_CODE.fullmatch(f"{distinct[n]:g}")}
    # Codes come in runs at an end of the values, as 7 and 9 or -9, -8 and -7 do.
    places = range(len(distinct))
    runs = [list(takewhile(usual.__contains__, order)) for order in (places, reversed(places))]
    runs = [[n for n in runs[0] if distinct[n] < 0], [n for n in runs[1] if distinct[n] > 0]]
    found: set[int] = set()
    for run, other_run in permutations(runs):
        for codes in (run[:length] for length in range(1, len(run) + 1)):
            others = np.delete(distinct, codes + other_run)
            if len(others) > 1 and _lie_off(distinct[codes], others, lacks_blanks):
                found.update(codes)
    for n in usual:
        run = [other for other in usual if abs(distinct[other] - distinct[n]) < 9 and distinct[other] * distinct[n] > 0]
        is_sure = distinct[n] in _SURE_CODES and n in (0, len(distinct) - 1)
        if is_sure or len(distinct) - len(run) > 10 and counts[n] > 5 * np.delete(counts, run).max():
            found.add(n)
    yield from distinct[sorted(found)]


def _lie_off(codes: Any, others: Any, lacks_blanks: bool) -> bool:
    """`codes` run from an end of the values inward."""
    nearest = codes[-1]
    is_scale = others[0] in (0, 1) and len(others) <= 7 and (np.diff(others) == 1).all()
    if 0 < nearest < 9:
        # Counts thin out in the same way, so 7 and 8 need a 9 beside them, or a wide gap.
        return bool(is_scale and nearest - others[-1] > (1 if 9 in codes else 3))
    is_lone_negative = lacks_blanks and nearest < 0 < others[0] or nearest < -1 and others[0] >= 0
    return bool(is_lone_negative or is_apart(nearest, others, 0 if lacks_blanks else 0.5 if is_scale else 1))


def likely_labels(labels: Iterable[str]) -> list[str]:
    return [label for label in labels if _SAYS_MISSING.search(label)]
