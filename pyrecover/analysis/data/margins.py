"""Further sources, given as tables: a column for each variable, and one of probabilities or counts."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from ...arithmetic.tables import Table
from ...errors import InputError
from ...graph.query import Query
from .cases import refuse_totals, skip_empty_rows
from .columns import level_text, typed
from .dataset import Dataset
from .files import read_table
from .raw import RawTable


def margins_of(data: Dataset, tables: Sequence[Any]) -> dict[int, Table]:
    """By the number of its source, which is the first without a table whose variables are its columns."""
    found: dict[int, Table] = {}
    for given in tables:
        place = f"{given}: " if isinstance(given, str | PathLike) else "the margins: "
        try:
            table = RawTable(given) if isinstance(given, pd.DataFrame) else read_table(str(given), data.graph.variables)
            table.match_titles(data.graph.variables)
            named = set(table.titles).intersection(data.graph.variables)
            sources = enumerate(data.graph._sources, 1)
            number, source = next(
                ((n, s) for n, s in sources if set(sum(s[:3], ())) == named and n not in found), (0, None)
            )
            if source is None:
                raise InputError(f"the graph has no source for it; add --source 'P({','.join(sorted(named))})'")
            found[number] = _table(data, table, source)
        except InputError as error:
            raise InputError(f"{place}{error}") from None
    return found


def _table(data: Dataset, table: RawTable, source: Query) -> Table:
    names, titles = (*source.intervened, *source.given, *source.outcome), table.titles
    figures = [title for title in titles if title and title not in names]
    if len(figures) != 1 or len(titles) - titles.count("") != len(names) + 1:
        raise InputError(f"it needs a column for each of {', '.join(names)}, and one of probabilities or counts")
    skip_empty_rows(table, ())
    refuse_totals(table)
    columns = [typed(table, name, as_labels=not data.is_numeric(name))[0] for name in names]
    shares, _ = typed(table, figures[0])
    if isinstance(shares.dtype, pd.CategoricalDtype) or not (shares >= 0).all():
        raise InputError(f"the column {figures[0]} must hold a number from 0 up in every row")
    codes = []
    for name, column in zip(names, columns, strict=True):
        if not data.is_discrete(name):
            raise InputError(f"{name} is continuous, and a table takes discrete variables; group it in both files")
        codes.append(pd.Index(map(level_text, data.levels(name)[1])).get_indexer(list(map(level_text, column))))
        for row in np.flatnonzero(codes[-1] < 0):
            raise table.error(int(row), name, f"no case of the data has the value {level_text(column[row])}")
    array = np.zeros([len(data.levels(name)[1]) for name in names])
    listed = np.bincount(np.ravel_multi_index(codes, array.shape), minlength=array.size).reshape(array.shape)
    for cell in np.argwhere(listed != 1):
        values = ", ".join(f"{name}={level_text(data.levels(name)[1][n])}" for name, n in zip(names, cell, strict=True))
        raise InputError(f"it needs one row for {values}, and has {listed[tuple(cell)]}")
    array[tuple(codes)] = shares
    totals = array.sum(axis=tuple(range(len(names) - len(source.outcome), len(names))), keepdims=True)
    if not totals.all() or array.max() < 1 and not np.allclose(totals, 1, atol=0.02):
        raise InputError(f"the probabilities of {source} do not sum to one")
    return Table(names, array / totals)
