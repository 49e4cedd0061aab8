"""One column as numbers or as categories, with its missing values blank."""

import re
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pandas as pd

from ...formats.decoding import cleaned
from ...formats.names import lookalikes
from .codes import as_number
from .raw import MISSING_TEXTS, RawTable

_DECIMAL_COMMA = r"[-+]?\d*,\d+(?:[eE][-+]?\d+)?"
_THOUSANDS = r"[-+]?[1-9]\d{{0,2}}(?:{}\d{{3}})+"
_TRUTH = {"true": "1", "false": "0"}


def typed(table: RawTable, name: str, column: Any, codes: Collection[str]) -> tuple[Any, dict[str, int]]:
    """A Series of floats, or a categorical one, and how many values each code for missing erased."""
    column, labels = column.reset_index(drop=True), table.labels.get(name, {})
    erased: dict[str, int] = {}
    if pd.api.types.is_numeric_dtype(column) or pd.api.types.is_bool_dtype(column):
        values = pd.Series(column.to_numpy(dtype=float, na_value=np.nan))
    else:
        values = _parsed(table, name, column, codes, erased)
    if isinstance(values.dtype, pd.CategoricalDtype):
        return values, erased
    for code in codes:
        hit = values.isin([as_number(code), *(number for number in labels if labels[number] == code)]) & values.notna()
        values, erased[code] = values.mask(hit), erased.get(code, 0) + int(hit.sum())
    if np.isinf(values).any():
        raise table.error(int(np.isinf(values).argmax()), name, "the value is infinite")
    return _labelled(values, labels), erased


def _labelled(values: Any, labels: dict[float, str]) -> Any:
    """Codes that all have labels are categories. 0 and 1 stay numbers, as outcomes and indicators are."""
    codes = sorted(values.dropna().unique()) if labels else []
    if set(codes) <= {0, 1} or not set(codes) <= labels.keys():
        return values
    return pd.Series(pd.Categorical(values.map(labels), list(dict.fromkeys(labels[code] for code in codes))))


def _parsed(table: RawTable, name: str, column: Any, codes: Collection[str], erased: dict[str, int]) -> Any:
    """Each distinct text is looked at once."""
    where, distinct = pd.factorize(column)
    texts = pd.Series([cleaned(str(value)).strip().replace("−", "-") for value in distinct], dtype=object)
    counts = np.bincount(where[where >= 0], minlength=len(texts))
    erased |= {code: int(counts[(texts == code).to_numpy(dtype=bool)].sum()) for code in codes}
    texts = texts.mask(texts.isin([*MISSING_TEXTS, *codes]))
    present = texts.notna().to_numpy()

    def refuse(chosen: Any, complaint: str) -> None:
        if (found := np.flatnonzero(chosen)).size:
            raise table.error(int((where == found[0]).argmax()), name, complaint.format(repr(texts[found[0]])))

    if present.any() and texts[present].str.lower().isin(_TRUTH).all():
        texts = texts.str.lower().map(_TRUTH)
    written = np.array([isinstance(value, str) for value in distinct], dtype=bool)
    texts = _with_points(table, name, texts, written, refuse)
    numbers = pd.to_numeric(texts, errors="coerce").to_numpy(dtype=float)
    words = present & np.isnan(numbers)
    if not words.any():
        return pd.Series(np.append(numbers, np.nan)[where])
    if counts[present & ~words].sum() >= counts[words].sum() and name not in table.categorical:
        refuse(words, "{} stands among numbers; if it means missing, give it with --na")
    refuse(texts == name, "the header {} is repeated")
    if name not in table.categorical:
        pattern = r"[-+$€£]? ?\d[\d., ']*[.,' ]\d+ ?[%$€£]?|[$€£] ?\d+|\d+ ?[%$€£]"
        refuse(texts.fillna("").str.fullmatch(pattern), "{} is not a plain number")
    levels = sorted(set(texts[present]), key=_natural)
    if isinstance(column.dtype, pd.CategoricalDtype):
        ordered = dict.fromkeys(cleaned(str(level)).strip() for level in column.cat.categories)
        levels = [level for level in ordered if level in levels]
    for group in lookalikes(levels)[:1]:
        table.warnings.append(f"column {name}: {' and '.join(map(repr, group))} are read as different categories")
    return pd.Series(pd.Categorical.from_codes(np.append(pd.Index(levels).get_indexer(texts), -1)[where], levels))


def _with_points(table: RawTable, name: str, texts: Any, written: Any, refuse: Callable[[Any, str], None]) -> Any:
    """Decimal commas become points. A sign that may part thousands is refused unless the file shows what it means."""

    def matching(pattern: str) -> Any:
        return texts.fillna("").str.fullmatch(pattern).to_numpy(dtype=bool) & written

    commas, points = matching(_DECIMAL_COMMA), matching(r"[-+]?\d*\.\d+")
    ambiguous = "{} may have a decimal %s or a separator of thousands; save plain numbers"
    has_hundreds = matching(r"[-+]?\d{2,3}").any()
    if commas.any() and (matching(_THOUSANDS.format(",")) == commas).all():
        if has_hundreds or table.delimiter == "," or not (table.has_decimal_commas or table.delimiter == ";"):
            refuse(commas, ambiguous % "comma")
        if not table.has_decimal_commas:
            table.warnings.append(f"column {name}: the comma of {texts[commas].iloc[0]} is read as a decimal comma")
    may_be_thousands = points.any() and (matching(_THOUSANDS.format(r"\.")) == points).all()
    if commas.any() or table.has_decimal_commas and may_be_thousands:
        refuse(points, "{} has a decimal point, and other cells a decimal comma")
    if may_be_thousands and has_hundreds and table.delimiter == ";":
        refuse(points, ambiguous % "point")
    return texts.mask(commas, texts[commas].str.replace(",", ".")) if commas.any() else texts


def _natural(text: str) -> list[Any]:
    return [(len(part), part) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", text))]
