"""The answer of `estimate`, as data, CSV and data frames. docs/estimation.md defines its JSON."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...answer.result import Result
from ...arithmetic.field import Array
from ...batch.table import csv_line
from ...errors import InputError, check_choice
from ..data.dataset import Dataset
from ..data.patterns import Patterns, patterns_of
from ..estimation.calibration import Strength
from ..estimation.checks import Check
from ..estimation.intervals import Contrast, Estimate, numbers
from ..models.fitting import effective_size
from ..unrecovered.sensitivity import Sensitivity
from ..unrecovered.worst_case import Bound, Bounds
from .mice import Imputation, mice_files
from .wording import estimates_text

TABLES = ("estimates", "contrasts", "covariance", "bounds", "sensitivity", "sensitivity-contrasts")
_LARGEST = 5


class NextStep(NamedTuple):
    why: str
    command: str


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
    weights: Array | None = None
    propensities: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    estimator: str | None = None
    contrasts: tuple[Contrast, ...] = ()
    #: Of the estimates, in their order.
    covariance: Array | None = None
    checks: tuple[Check, ...] = ()
    shadows: tuple[Strength, ...] = ()
    sensitivity: Sensitivity | None = None
    bounding: Bounds | None = None
    next_steps: tuple[NextStep, ...] = ()
    _data: Dataset | None = None
    _imputation: Callable[[], Imputation | None] = lambda: None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_data", "_imputation")}

    def _dataset(self) -> Dataset:
        if not self._data:
            raise InputError("a copied or pickled answer keeps no data; ask the one that estimate returned")
        return self._data

    @property
    def design(self) -> list[str]:
        return self._data.design if self._data else []

    @property
    def patterns(self) -> Patterns:
        return patterns_of(self._dataset())

    def report(self, format: str = "html") -> str:
        """The graph, the patterns of missingness, the methods and all the figures, as "html" or "md"."""
        from .report import report

        return report(self, format)

    def mice(self, file: str = "imputation.csv") -> tuple[str, str]:
        """A script for R's mice, and the data that it expects beside it under the name `file`."""
        data = self._dataset()
        if not (imputation := self._imputation()):
            raise InputError(
                "there is no script for mice: that needs a mean or a regression, no clusters or survey weights, "
                "and a graph that allows imputation, as advise tells"
            )
        return mice_files(data, imputation, self.level, file)

    @property
    def verdict(self) -> str:
        return self.result.verdict

    @property
    def bounds(self) -> tuple[Bound, ...]:
        return self.bounding.rows if self.bounding else ()

    def _diagnostics(self) -> dict[str, Any]:
        if self.weights is None or not self.weights.any():
            return {}
        used = self.weights[self.weights != 0]
        return {
            "rows_weighted": len(used),
            "effective_sample_size": effective_size(used),
            "largest_weights": np.sort(used)[::-1][:_LARGEST].tolist(),
        }

    def to_json(self) -> dict[str, Any]:
        bounding, sensitivity = self.bounding, self.sensitivity
        record = {
            "format": 1,
            "target": self.target,
            "verdict": self.verdict,
            "method": self.method,
            "estimator": self.estimator,
            "level": self.level,
            "rows": self.rows,
            **self._diagnostics(),
            "propensities": self.propensities,
            "warnings": list(self.warnings),
            "estimates": [row._asdict() for row in self.estimates],
            "contrasts": [row._asdict() for row in self.contrasts],
            "covariance": None if self.covariance is None else [numbers(*row) for row in self.covariance],
            "checks": [check.to_json() for check in self.checks],
            "shadows": [strength._asdict() for strength in self.shadows],
            "sensitivity": sensitivity.rows("estimates") if sensitivity else [],
            "bounds": [row._asdict() for row in self.bounds],
            "next_steps": [step._asdict() for step in self.next_steps],
        }
        if sensitivity:
            record |= {"sensitivity_contrasts": sensitivity.rows("contrasts"), "sensitivity_scale": sensitivity.scale}
            record["tipping_points"] = [tipping._asdict() for tipping in sensitivity.tipping_points]
            if grid := sensitivity.by_arm:
                record |= {"sensitivity_by": grid.rows("estimates"), "sensitivity_by_contrasts": grid.rows("contrasts")}
            if (grid := grid or sensitivity).groups:
                record["sensitivity_groups"] = list(grid.groups)
                record["tipping_lines"] = [line._asdict() for line in grid.tipping_lines]
        if bounding:
            record |= {"contrast_bounds": [row._asdict() for row in bounding.contrasts], "bounds_kind": bounding.kind}
            record |= {"bounds_gap": bounding.gap, "rejects_graph": bounding.rejects_graph}
        return record | {"result": self.result.to_json()}

    def to_frame(self, table: str | None = None) -> pd.DataFrame:
        """One of the tables "estimates", "contrasts", "covariance", "bounds", "sensitivity" and
        "sensitivity-contrasts".

        By default it is the first that has rows, of the estimates, the sensitivity analysis and the bounds.
        """
        table = table or (
            "estimates"
            if self.estimates
            else "sensitivity"
            if self.sensitivity
            else "bounds"
            if self.bounds
            else "estimates"
        )
        check_choice("table", table, TABLES)
        if table == "bounds":
            return pd.DataFrame(self.bounds, columns=Bound._fields)
        if table == "covariance":
            terms = [row.term for row in self.estimates]
            return pd.DataFrame(self.covariance, index=terms, columns=terms, dtype=float)
        kind = "contrasts" if table.endswith("contrasts") else "estimates"
        fields = (Contrast if kind == "contrasts" else Estimate)._fields
        if table == kind:
            frame = pd.DataFrame(getattr(self, kind), columns=fields)
        else:
            frame = pd.DataFrame(self.sensitivity.rows(kind) if self.sensitivity else [], columns=[*fields, "delta"])
            for name in self.sensitivity.points[0].deltas if self.sensitivity and self.sensitivity.groups else ():
                frame[f"delta {name}"] = [row["deltas"][name] for row in self.sensitivity.rows(kind)]  # type: ignore[union-attr]
        return frame.astype(dict.fromkeys(Estimate._fields[2:], float))

    def to_csv(self, table: str | None = None) -> str:
        frame = self.to_frame(table)
        columns: list[tuple[str, list[Any]]] = [("term", list(frame.index))] * (table == "covariance")
        for title, values in frame.items():
            if table != "covariance" and title in ("at", "against"):
                columns += [
                    (f"{title}_{name}", [cell[name] for cell in values]) for name in (values[0] if len(values) else ())
                ]
            else:
                columns.append((title, values.tolist()))
        lines = [csv_line([title for title, _ in columns])]
        for row in zip(*(values for _, values in columns), strict=True):
            lines.append(",".join(csv_line([x]) if isinstance(x, str) else "" if np.isnan(x) else repr(x) for x in row))
        return "".join(f"{line}\n" for line in lines)

    def __str__(self) -> str:
        return estimates_text(self)

    def __repr__(self) -> str:
        return f"<Estimates of {self.target}: {self.verdict}, {len(self.estimates)} row(s)>"
