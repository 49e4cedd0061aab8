"""Exact linear inequalities, by the dual simplex method. Adding one gives a new system and leaves the old as it is."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from ...formula.spans import Form, Number, over, plus

#: Unknowns are numbered from 0. The slack of the n-th inequality, from 0, is -2 - n.
ONE = -1


class Clash(Exception):
    """With these positive multipliers, the named inequalities add up to a false one."""

    def __init__(self, multipliers: dict[Any, Number]) -> None:
        self.multipliers = multipliers


class System(NamedTuple):
    """Each row gives a basic unknown or slack in the others, which are zero."""

    rows: dict[int, Form]
    names: tuple[Hashable, ...] = ()

    def point(self) -> Form:
        return {key: row[ONE] for key, row in self.rows.items() if key >= 0 and ONE in row}

    def with_(self, *inequalities: tuple[Hashable, Form]) -> "System":
        """Each form is at least zero. Bland's rule rules out cycles."""
        rows, names = dict(self.rows), self.names
        for name, form in inequalities:
            row = {key: c for key, c in form.items() if key not in rows}
            for key in form.keys() - row.keys():
                row = plus(row, rows[key], form[key])
            rows[-2 - len(names)], names = row, (*names, name)
        while short := [key for key, row in rows.items() if key < 0 and row.get(ONE, 0) < 0]:
            leaving = max(short)
            row = rows.pop(leaving)
            entering = max((key for key, c in row.items() if key >= 0 or key != ONE and c > 0), default=None)
            if entering is None:
                raise Clash({names[-2 - key]: -c for key, c in (row | {leaving: -1}).items() if key != ONE})
            change = over(row | {leaving: -1}, -row[entering])
            for key in [key for key, other in rows.items() if entering in other]:
                rows[key] = plus(rows[key], change, rows[key][entering])
            rows[entering] = {key: c for key, c in change.items() if key != entering}
        return System(rows, names)
