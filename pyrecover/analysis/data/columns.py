"""One column as numbers or as categories, with its missing values blank. Its use says which it is."""

import re
import shlex
from collections import Counter
from collections.abc import Collection
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow

from ...arithmetic.field import Array
from ...formats.decoding import cleaned
from ...formats.names import lookalikes
from .codes import as_number, likely_labels, matching_numbers
from .dates import days_of
from .raw import MISSING_TEXTS, RawTable

#: A column of numbers or dates with more values than this is continuous.
MOST_LEVELS = 12
#: With more values than this a column of numbers is not suspected of holding labels.
_MOST_LABELS = 2_000
_DECIMAL_COMMA = r"[-+]?\d*,\d+(?:[eE][-+]?\d+)?"
_THOUSANDS = r"[-+]?[1-9]\d{{0,2}}(?:{}\d{{3}})+"
_TRUTH = {"true": "1", "false": "0"}
#: Of the spellings of missing, those that are also names of categories.
_ALSO_LABELS = ("NA", "N/A", "n/a")


def typed(
    table: RawTable, name: str, codes: Collection[str] = (), *, as_labels: bool = False
) -> tuple[Any, Counter[str]]:
    """A Series of floats or a categorical one, and how many values each code for missing erased.

    The categories are `ordered` if they have an order of their own, and not merely that of the alphabet.
    """
    column = _Column(table, name, codes)
    return column.read(as_labels), column.erased


def level_text(level: Any) -> str:
    return level if isinstance(level, str) else f"{level:.0f}" if level % 1 == 0 and level else f"{level:.12g}"


class _Column:
    def __init__(self, table: RawTable, name: str, codes: Collection[str]) -> None:
        self.table, self.name, self.codes, self.cells = table, name, codes, table.column(name)
        self.erased = Counter[str]()

    def warn(self, doubt: str) -> None:
        self.table.warnings.append(f"column {self.name}: {doubt}")

    def read(self, as_labels: bool) -> Any:
        cells = self.cells
        if pd.api.types.is_timedelta64_dtype(cells):
            return self._numbers(cells / pd.Timedelta(days=1), as_labels)
        is_exact = pd.api.types.is_integer_dtype(cells) and as_labels and not self.table.labels.get(self.name)
        if pd.api.types.is_numeric_dtype(cells) and not is_exact:
            return self._numbers(_as_floats(cells), as_labels)
        numbers = self._plain_numbers() if self.table.delimiter and not as_labels else None
        return self._from_texts(as_labels) if numbers is None else self._numbers(numbers, False)

    def _plain_numbers(self) -> Any:
        """Measurements have about as many texts as rows, which the library converts far faster."""
        start = self.cells.head(_MOST_LABELS).dropna()
        pointed = start[start.str.contains(".", regex=False)]
        may_part_thousands = self.table.delimiter != "," and pointed.str.fullmatch(_THOUSANDS.format(r"\.")).all()
        if (
            start.nunique() <= _MOST_LABELS / 4
            or may_part_thousands
            and self.cells.str.contains(".", regex=False).any()
        ):
            return None
        try:
            return pyarrow.array(self.cells.replace("", None)).cast(pyarrow.float64()).to_pandas()
        except pyarrow.ArrowInvalid:
            return None

    # ---- From numbers

    def _numbers(self, values: Any, as_labels: bool) -> Any:
        labels = self.table.labels.get(self.name, {})
        for code in self.codes:
            hit = matching_numbers(values, code) | values.isin([n for n in labels if labels[n] == code])
            values, self.erased[code] = values.mask(hit), self.erased[code] + int(hit.sum())
        if np.isinf(values).any():
            raise self.table.error(int(np.isinf(values).argmax()), self.name, "the value is infinite")
        if not (labels or as_labels):
            return values
        where, numbers = pd.factorize(values, sort=True)
        # 0 and 1 stay numbers, as outcomes and indicators are.
        if set(numbers) <= labels.keys() and not set(numbers) <= {0, 1}:
            uses = Counter(labels[number] for number in numbers)
            return _categories(where, [labels[n] + f" ({level_text(n)})" * (uses[labels[n]] > 1) for n in numbers])
        if as_labels and values.abs().max() > 2**53:
            self.warn(
                "its labels were saved as numbers with too many digits, so some may have merged; save them as text"
            )
        return _categories(where, list(map(level_text, numbers))) if as_labels else values

    # ---- From texts, each distinct one looked at once

    def _from_texts(self, as_labels: bool) -> Any:
        self.where, distinct = pd.factorize(self.cells)
        distinct = distinct.tolist()
        self.texts = pd.Series([_text_of(value) for value in distinct], dtype=object)
        self.counts = np.bincount(self.where[self.where >= 0], minlength=len(distinct))
        self._erase({code: self.texts == code for code in self.codes})
        spelt_out, self.texts = self.texts, self.texts.mask(self.texts.isin(["", *MISSING_TEXTS]))
        texts, present = self.texts, self.texts.notna().to_numpy()
        if present.any() and texts[present].str.lower().isin(_TRUTH).all():
            texts = self.texts = texts.str.lower().map(_TRUTH)
        if not as_labels:
            texts = self._with_points(np.array([isinstance(value, str) for value in distinct], dtype=bool))
        plain = texts.map(lambda text: text.replace("−", "-"), na_action="ignore")
        numbers = pd.to_numeric(plain, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
        words = present & np.isnan(numbers)
        if not words.any():
            return self._numbered_labels(numbers) if as_labels else self._read_as_numbers(numbers)
        self._refuse(texts == self.name, "the header {} is repeated")
        if not as_labels:
            if (days := days_of(texts, self._refuse)) is not None:
                return self._dates(days)
            self._refuse_stray_words(words, present & ~words)
        for word in (word for word in _ALSO_LABELS if (spelt_out == word).any()):
            if self.table.quotes_mark_text:
                self.texts = self.texts.mask(spelt_out == word, word)
                self.warn(f'"{word}" stands in quotes, so it is a category; if it means missing, give --na {word}')
            else:
                self.warn(f"{word} is read as missing; if it is a category, give it another name")
        return self._words()

    def _erase(self, hits: dict[str, Any]) -> None:
        for code, hit in hits.items():
            self.erased[code] += int(self.counts[np.asarray(hit & self.texts.notna(), dtype=bool)].sum())
            self.texts = self.texts.mask(hit)

    def _refuse(self, chosen: Any, complaint: str) -> None:
        if (found := np.flatnonzero(chosen)).size:
            row = int((self.where == found[0]).argmax())
            raise self.table.error(row, self.name, complaint.format(repr(self.texts[found[0]])))

    def _refuse_stray_words(self, words: Array, numbers: Array) -> None:
        say_missing = len(likely_labels(self.texts[words])) == words.sum() and numbers.sum() > MOST_LEVELS
        if self.counts[numbers].sum() >= self.counts[words].sum() or say_missing:
            self._refuse(words, "{} stands among numbers; if it means missing, give it with --na")
        pattern = r"[-+$€£]? ?\d[\d., ']*[.,' ]\d+ ?[%$€£]?|[$€£] ?\d+|\d+ ?[%$€£]"
        self._refuse(self.texts.fillna("").str.fullmatch(pattern), "{} is not a plain number")

    def _by_row(self, values: Array) -> Any:
        return pd.Series(np.append(values, np.nan)[self.where])

    def _read_as_numbers(self, numbers: Array) -> Any:
        spellings = self.texts.dropna().drop_duplicates()
        if len(spellings) <= _MOST_LABELS:
            spellings = spellings.str.replace(r"[.,]0*$", "", regex=True).drop_duplicates()
            same = pd.Series(numbers[spellings.index], spellings.index)
            for number in same[same.duplicated()][:1] if same.nunique() * 3 < self.counts.sum() else ():
                pair = " and ".join(spellings[same == number][:2])
                self.warn(
                    f"{pair} are read as one number; if they are labels, give --categorical {shlex.quote(self.name)}"
                )
        return self._numbers(self._by_row(numbers), False)

    def _numbered_labels(self, numbers: Array) -> Any:
        """A code erases the labels that spell its number, unless one is spelt just as the code is."""
        self._erase({code: matching_numbers(pd.Series(numbers), code) for code in self.codes if not self.erased[code]})
        # Programs that hold a column with gaps as floats write the label 2 as 2.0.
        if self.texts.dropna().str.fullmatch(r".*\.0+").all():
            self.texts = self.texts.str.replace(r"\.0+$", "", regex=True)
        levels = sorted(set(self.texts.dropna()), key=lambda text: (Decimal(text.replace("−", "-")), text))
        for one, other in zip(levels, levels[1:], strict=False):
            if len(levels) <= _MOST_LABELS and one != other and as_number(one) == as_number(other) < 2**53:
                self.warn(f"{one!r} and {other!r} are read as different categories")
                break
        return self._with_levels(levels)

    def _dates(self, days: Array) -> Any:
        if len(np.unique(days[np.isfinite(days)])) <= MOST_LEVELS:
            return self._with_levels(list(self.texts[np.argsort(days, kind="stable")].dropna().drop_duplicates()))
        self.warn(f"its dates are read as days since 1970; --categorical {shlex.quote(self.name)} keeps them as labels")
        return self._by_row(days)

    def _words(self) -> Any:
        levels = sorted(set(self.texts.dropna()), key=_natural)
        if has_order := isinstance(self.cells.dtype, pd.CategoricalDtype):
            levels = [text for text in dict.fromkeys(map(_text_of, self.cells.cat.categories)) if text in levels]
        for group in lookalikes(levels)[:1]:
            self.warn(f"{' and '.join(map(repr, group))} are read as different categories")
        return self._with_levels(levels, ordered=has_order)

    def _with_levels(self, levels: list[str], *, ordered: bool = True) -> Any:
        places = np.append(pd.Index(levels, dtype=object).get_indexer(self.texts), -1)
        return _categories(places[self.where], levels, ordered=ordered)

    def _with_points(self, written: Array) -> Any:
        """Decimal commas become points. A sign that may part thousands is refused unless the file shows its meaning."""
        table, texts = self.table, _ungrouped(self.texts)

        def matching(pattern: str) -> Any:
            return texts.fillna("").str.replace("−", "-").str.fullmatch(pattern).to_numpy(dtype=bool) & written

        commas, points = matching(_DECIMAL_COMMA), matching(r"[-+]?\d*\.\d+")
        ambiguous = "{} may have a decimal %s or a separator of thousands; save plain numbers"
        has_hundreds = matching(r"[-+]?\d{2,3}").any()
        if commas.any() and (matching(_THOUSANDS.format(",")) == commas).all():
            if has_hundreds or table.delimiter == "," or not (table.has_decimal_commas or table.delimiter == ";"):
                self._refuse(commas, ambiguous % "comma")
            if not table.has_decimal_commas:
                self.warn(f"the comma of {texts[commas].iloc[0]} is read as a decimal comma")
        may_be_thousands = points.any() and (matching(_THOUSANDS.format(r"\.")) == points).all()
        if commas.any() or may_be_thousands and table.delimiter != "," and table.has_decimal_commas:
            self._refuse(points, "{} has a decimal point, and other cells a decimal comma")
        if may_be_thousands and has_hundreds and table.delimiter == ";":
            self._refuse(points, ambiguous % "point")
        return texts.mask(commas, texts[commas].str.replace(",", ".")) if commas.any() else texts


def _ungrouped(texts: Any) -> Any:
    """Without separators of thousands, where some cell has them in a way that can mean nothing else."""
    for group, decimal in (",", r"\."), (r"\.", ","), ("[ '’\u00a0\u202f]", "[.,]"):
        start, fraction = rf"[-+−]?[1-9]\d{{0,2}}(?:{group}\d{{3}})+", rf"{decimal}\d+"
        cells = texts.dropna()
        grouped = cells[cells.str.contains(rf"\d{group}\d")]
        is_sure = grouped.str.fullmatch(rf"{start}(?:{fraction}|{group}\d{{3}})").any()
        if is_sure and grouped.str.fullmatch(rf"{start}(?:{fraction})?").all():
            plain = cells.str.replace(rf"(?<=\d){group}(?=\d{{3}})", "", regex=True)
            return plain.str.replace(r"(?<=\d),(?=\d)", ".", regex=True).reindex(texts.index)
    return texts


def _text_of(cell: Any) -> str:
    return cleaned(str(cell)).strip() if isinstance(cell, str) else str(cell).removesuffix(" 00:00:00")


def _as_floats(cells: Any) -> Any:
    """A number of single precision is taken as it prints, so that 0.1 stays 0.1."""
    if str(cells.dtype).lower() == "float32":
        where, distinct = pd.factorize(cells)
        return pd.Series(np.append(np.asarray(distinct, dtype=np.float32).astype(str).astype(float), np.nan)[where])
    return pd.Series(cells.to_numpy(dtype=float, na_value=np.nan))


def _categories(places: Array, levels: list[str], *, ordered: bool = True) -> Any:
    merged, distinct = pd.factorize(np.array(levels, dtype=object))
    return pd.Series(pd.Categorical.from_codes(np.append(merged, -1)[places], distinct, ordered=ordered))


def _natural(text: str) -> list[Any]:
    return [(len(part), part) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", text))]
