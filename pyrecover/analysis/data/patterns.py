"""Which variables are missing together."""

from typing import NamedTuple

from .dataset import Dataset

_MOST_PATTERNS = 20


class Patterns(NamedTuple):
    columns: list[str]
    #: The cases that lack each, and those that lack none.
    missing: list[int]
    complete: int
    #: For each column whether it is missing, and the number of such cases.
    commonest: list[tuple[list[bool], int]]


def patterns_of(data: Dataset) -> Patterns:
    blanks = data.frame[list(data.graph.missing)].isna()
    counts = blanks.value_counts().head(_MOST_PATTERNS).items() if data.graph.missing else [((), data.rows)]
    commonest = [(list(map(bool, pattern)), int(count)) for pattern, count in counts]
    return Patterns(list(blanks), blanks.sum().tolist(), int(data.complete(blanks).sum()), commonest)
