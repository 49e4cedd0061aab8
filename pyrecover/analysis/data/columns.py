"""One column as numbers or as categories, with its missing values blank."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from ...formats.decoding import cleaned
from ...formats.names import lookalikes
from .raw import MISSING_TEXTS, RawTable

_DECIMAL_COMMA = r"[-+]?\d*,\d+(?:[eE][-+]?\d+)?"
_THOUSANDS = r"[-+]?[1-9]\d{0,2}(?:,\d{3})+"
_SUMMARY = r"(grand )?total:?|sum|mean|average"
_TRUTH = {"true": "1", "false": "0"}
_SUSPECT_CODES = (-9999, -999, -99, 9999, 99999)


def typed(table: RawTable, name: str, column: Any, codes: Collection[str]) -> Any:
    """A Series of floats, or a categorical one. `codes` are further values that mean missing."""
    column = column.reset_index(drop=True)
    if pd.api.types.is_numeric_dtype(column) or pd.api.types.is_bool_dtype(column):
        values = pd.Series(column.to_numpy(dtype=float, na_value=np.nan))
    else:
        values = _parsed(table, name, column, codes)
    if isinstance(values.dtype, pd.CategoricalDtype):
        return values
    numbers = pd.to_numeric(pd.Series([code.replace(",", ".") for code in codes], dtype=object), errors="coerce")
    values = values.mask(values.isin(numbers))
    if np.isinf(values).any():
        raise table.error(int(np.isinf(values).argmax()), name, "the value is infinite")
    for code in {values.min(), values.max()}.intersection(_SUSPECT_CODES):
        table.warnings.append(f"column {name}: {code:g} is read as a value; if it means missing, give --na={code:g}")
    return values


def _parsed(table: RawTable, name: str, column: Any, codes: Collection[str]) -> Any:
    """Each distinct text is looked at once."""
    where, distinct = pd.factorize(column)
    texts = pd.Series([cleaned(str(value)).strip().replace("−", "-") for value in distinct], dtype=object)
    texts = texts.mask(texts.isin([*MISSING_TEXTS, *codes]))
    present = texts.notna().to_numpy()

    def refuse(chosen: Any, complaint: str) -> None:
        if (found := np.flatnonzero(chosen)).size:
            raise table.error(int((where == found[0]).argmax()), name, complaint.format(repr(texts[found[0]])))

    if present.any() and texts[present].str.lower().isin(_TRUTH).all():
        texts = texts.str.lower().map(_TRUTH)
    commas = texts.fillna("").str.fullmatch(_DECIMAL_COMMA).to_numpy(dtype=bool)
    if commas.any():
        if table.commas_part_cells and texts[commas].str.fullmatch(_THOUSANDS).all():
            refuse(commas, "{} may have a decimal comma or a separator of thousands; save plain numbers")
        refuse(
            texts.fillna("").str.fullmatch(r"[-+]?\d*\.\d+"), "{} has a decimal point, and other cells a decimal comma"
        )
        texts = texts.mask(commas, texts[commas].str.replace(",", "."))
    numbers = pd.to_numeric(texts, errors="coerce").to_numpy(dtype=float)
    words = present & np.isnan(numbers)
    if not words.any():
        return pd.Series(np.append(numbers, np.nan)[where])
    counts = np.bincount(where[where >= 0], minlength=len(texts))
    if counts[present & ~words].sum() >= counts[words].sum():
        refuse(words, "{} stands among numbers; if it means missing, give it with --na")
    refuse(texts == name, "the header {} is repeated")
    refuse(
        texts.fillna("").str.fullmatch(r"[-+$€£]? ?\d[\d., ']*[.,' ]\d+ ?[%$€£]?|[$€£] ?\d+|\d+ ?[%$€£]"),
        "{} is not a plain number",
    )
    levels = sorted(set(texts[present]), key=_natural)
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = [
            level for level in dict.fromkeys(cleaned(str(c)).strip() for c in column.cat.categories) if level in levels
        ]
    refuse(
        texts.str.fullmatch(_SUMMARY, case=False, na=False) & (texts.index == where[-1]) & (counts == 1),
        "{} marks a row that is no case; remove it",
    )
    for group in lookalikes(levels)[:1]:
        table.warnings.append(f"column {name}: {' and '.join(map(repr, group))} are read as different categories")
    return pd.Series(pd.Categorical.from_codes(np.append(pd.Index(levels).get_indexer(texts), -1)[where], levels))


def _natural(text: str) -> list[Any]:
    return [(len(part), part) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", text))]
