"""The answer of `estimate`, as data, text, CSV and a data frame. docs/estimation.md defines its JSON."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...answer.result import Result
from ...batch.table import csv_line
from ...check.field import Array
from ...errors import printable
from ...report.columns import columns
from ...report.text import reading_text, result_text

_LARGEST = 5


class Estimate(NamedTuple):
    term: str
    at: dict[str, str]
    estimate: float | None
    std_error: float | None
    low: float | None
    high: float | None
    complete_case: float | None


class Bound(NamedTuple):
    term: str
    at: dict[str, str]
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Estimates:
    """`result` is the answer of `solve` on which they rest. `weights` has an entry for each row of the data."""

    target: str
    result: Result
    rows: int
    level: float
    method: str | None = None
    how: str = ""
    estimates: tuple[Estimate, ...] = ()
    bounds: tuple[Bound, ...] = ()
    weights: Array | None = None
    propensities: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        return self.result.verdict

    def _diagnostics(self) -> dict[str, Any]:
        if self.weights is None or not self.weights.any():
            return {}
        used = self.weights[self.weights > 0]
        return {
            "rows_weighted": len(used),
            "effective_sample_size": float(used.sum() ** 2 / (used**2).sum()),
            "largest_weights": np.sort(used)[::-1][:_LARGEST].tolist(),
        }

    def to_json(self) -> dict[str, Any]:
        return {
            "format": 1,
            "target": self.target,
            "verdict": self.verdict,
            "method": self.method,
            "level": self.level,
            "rows": self.rows,
            **self._diagnostics(),
            "propensities": self.propensities,
            "warnings": list(self.warnings),
            "estimates": [row._asdict() for row in self.estimates],
            "bounds": [row._asdict() for row in self.bounds],
            "result": self.result.to_json(),
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each estimate or, where there are only bounds, for each of those."""
        if self.bounds:
            return pd.DataFrame(self.bounds, columns=Bound._fields)
        return pd.DataFrame(self.estimates, columns=Estimate._fields).astype(dict.fromkeys(Estimate._fields[2:], float))

    def to_csv(self) -> str:
        rows: tuple[Estimate | Bound, ...] = self.bounds or self.estimates
        names, fields = list(rows[0].at) if rows else [], (Bound if self.bounds else Estimate)._fields[2:]
        lines = [csv_line(["term", *(f"at_{name}" for name in names), *fields])]
        for term, at, *figures in rows:
            lines.append(",".join([csv_line([term, *at.values()]), *("" if x is None else repr(x) for x in figures)]))
        return "".join(f"{line}\n" for line in lines)

    def __str__(self) -> str:
        if not self.estimates:
            parts = [result_text(self.result), f"There is no estimate of {self.target}."]
            if self.bounds:
                table = _table([("", "at least", "at most"), *((b.term, b.low, b.high) for b in self.bounds)])
                parts.append(f"Whatever the missing values are, in these {self.rows:,} rows:\n{table}")
            return printable("\n\n".join(parts))
        assert self.result.graph is not None
        percent = f"{self.level * 100:g}%"
        header = "", "estimate", "std. error", f"{percent} low", f"{percent} high", "complete cases"
        lines = [f"Propensity of {name}: logistic in {terms}" for name, terms in self.propensities.items()]
        if figures := self._diagnostics():
            lines.append(
                f"Rows: {self.rows:,}, of which {figures['rows_weighted']:,} carry weight. "
                f"Effective sample size: {figures['effective_sample_size']:,.0f}. "
                f"Largest weights: {', '.join(f'{weight:.3g}' for weight in figures['largest_weights'])}."
            )
        parts = [
            reading_text(self.result.graph),
            f"{self.target} is recoverable. Estimated {self.how}.",
            _table([header, *((row.term, *row[2:]) for row in self.estimates)]),
            "\n".join(lines) or f"Rows: {self.rows:,}.",
        ]
        return printable("\n\n".join(parts))

    def __repr__(self) -> str:
        return f"<Estimates of {self.target}: {self.verdict}, {len(self.estimates)} row(s)>"


def _table(rows: list[tuple[Any, ...]]) -> str:
    texts = [
        [cell if isinstance(cell, str) else "-" if cell is None else f"{cell:#.4g}" for cell in row] for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return columns(
        [[row[0], *(text.rjust(width) for text, width in zip(row[1:], widths[1:], strict=True))] for row in texts]
    )
