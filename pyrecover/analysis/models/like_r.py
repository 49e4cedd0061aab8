"""Where formulaic has another meaning than R: natural splines, and the order of a factor's levels."""

import unicodedata
from typing import Any

import numpy as np
from scipy.interpolate import BSpline

from ...arithmetic.field import Array
from ...errors import InputError

#: In the order of Unicode's collation, in which they all come before the digits.
_SIGNS = " _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$"


def in_r_order(column: Any) -> Any:
    """Levels with no order of their own are sorted as a dictionary sorts them, in which case only breaks a tie."""
    return column if column.ordered else column.reorder_categories(sorted(column.categories, key=_collated))


def _collated(text: str) -> tuple[list[int], str, str]:
    letters = unicodedata.normalize("NFKD", text).casefold()
    bare = [_SIGNS.index(c) - len(_SIGNS) if c in _SIGNS else ord(c) for c in letters if not unicodedata.combining(c)]
    return bare, letters, text.swapcase()


def natural_spline(values: Array, df: int | None = None, *, _state: dict[str, Any], **named: Any) -> dict[int, Array]:
    """R's ns: cubic B-splines, combined so that they do not bend at the boundary knots, and straight beyond those."""
    knots, ends, intercept = (named.pop(key, None) for key in ("knots", "Boundary.knots", "intercept"))
    for key in named:
        raise InputError(f"ns takes no argument {key}")
    if not _state:
        low, high = sorted(ends or (values.min(), values.max()))
        if knots is None:
            count = max(0, (df or 1) - 1 - bool(intercept))
            knots = np.quantile(values[(low <= values) & (values <= high)], np.arange(1, count + 1) / (count + 1))
        if not all(low < knot < high for knot in knots):
            raise InputError("a knot lies on the boundary or beyond it; give a lower df, or the knots")
        _state["knots"] = np.array([*[low] * 4, *sorted(knots), *[high] * 4])
    low, high = _state["knots"][[0, -1]]
    knots, scaled = ((x - low) / (high - low) for x in (_state["knots"], values))
    splines = BSpline(knots, np.eye(len(knots) - 4)[:, 0 if intercept else 1 :], 3)
    inside = scaled.clip(0, 1)
    basis = splines(inside) + splines(inside, 1) * (scaled - inside)[:, None]
    return dict(enumerate((basis @ np.linalg.qr(splines([0, 1], 2).T, mode="complete").Q[:, 2:]).T, 1))
