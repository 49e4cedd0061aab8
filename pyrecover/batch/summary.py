"""The closing tables of a batch: verdicts and times, and where runs disagree."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from .. import __version__
from ..answer.result import VERDICTS
from ..formula.printing.latex_names import latex_text
from ..report.columns import columns
from .job import Run
from .table import csv_line

_MOST_DISAGREEMENTS = 20


class Summary:
    """Takes results in the order of the output: each graph's runs in a row."""

    def __init__(self, runs: Sequence[Run]) -> None:
        self.runs = runs
        self.verdicts: list[Counter[str]] = [Counter() for _ in runs]
        self.failed_checks = 0
        self.resumed = 0
        self.warned = 0
        self.versions: Counter[str] = Counter()
        self._seconds, self._slowest, self._timed = [0.0] * len(runs), [0.0] * len(runs), [0] * len(runs)
        self._current: list[str] = []
        self._patterns: Counter[tuple[str, ...]] = Counter()
        self._examples: dict[tuple[str, ...], str] = {}

    def add(self, result: dict[str, Any], seconds: float | None) -> None:
        run = len(self._current)
        self.verdicts[run][result["verdict"]] += 1
        self.verdicts[run]["limit"] += result.get("reason") == "limit"
        self.failed_checks += "checks" in result and "failed:" in str(result["checks"])
        self.warned += bool(result.get("warnings"))
        if seconds is None:
            self.resumed += 1
            self.versions[result.get("version") or "0.2.0 or earlier"] += 1
        else:
            self._seconds[run] += seconds
            self._slowest[run] = max(self._slowest[run], seconds)
            self._timed[run] += 1
        self._current.append(result["verdict"])
        if len(self._current) == len(self.runs):
            pattern, self._current = tuple(self._current), []
            if len(set(pattern)) > 1:
                self._patterns[pattern] += 1
                self._examples.setdefault(pattern, result.get("name") or f"line {result.get('line')}")

    def to_json(self) -> dict[str, Any]:
        labels = [run.label for run in self.runs]
        labels = labels if len(set(labels)) == len(labels) else [run.name for run in self.runs]
        return {
            "names": {label: run.name for label, run in zip(labels, self.runs, strict=True)},
            "verdicts": {label: dict(counts) for label, counts in zip(labels, self.verdicts, strict=True)},
            "disagreements": [
                {"verdicts": dict(zip(labels, pattern, strict=True)), "graphs": count, "first": self._examples[pattern]}
                for pattern, count in self._patterns.most_common()
            ],
        }

    def _counts(self) -> list[Sequence[object]]:
        rows = [
            (run.name, *(counts[v] for v in (*VERDICTS, "limit")))
            for run, counts in zip(self.runs, self.verdicts, strict=True)
        ]
        return [("run", *VERDICTS, "at a limit"), *rows]

    def to_csv(self) -> str:
        """Without the times, so that it repeats."""
        return "".join(f"{csv_line(row)}\n" for row in self._counts())

    def to_latex(self) -> str:
        titles, *rows = (
            " & ".join(
                latex_text(cell.replace("not_recoverable", "not recoverable")) if isinstance(cell, str) else f"{cell:,}"
                for cell in row
            )
            for row in self._counts()
        )
        lines = [r"\begin{tabular}{lrrrrr}", r"\hline", rf"{titles} \\", r"\hline", *(rf"{row} \\" for row in rows)]
        return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])

    def __str__(self) -> str:
        titles, *counts = self._counts()
        rows: list[Sequence[object]] = [(*titles, "mean ms", "slowest ms")]
        for row, seconds, timed, slowest in zip(counts, self._seconds, self._timed, self._slowest, strict=True):
            rows.append((*row, 1000 * seconds / max(1, timed), 1000 * slowest))
        parts = [columns(rows)]
        if self._patterns:
            rows = [(*(run.name for run in self.runs), "graphs", "first")]
            rows += [(*p, count, self._examples[p]) for p, count in self._patterns.most_common(_MOST_DISAGREEMENTS)]
            parts.append(f"The runs disagree on {self._patterns.total():,} graphs:\n{columns(rows)}")
        elif len(self.runs) > 1:
            parts.append("The runs agree on every graph.")
        if self.resumed:
            parts.append(f"{self.resumed:,} results were there already; the times are those of the others.")
        parts += [other_release_text(*pair) for pair in self.versions.items() if pair[0] != __version__]
        if self.warned:
            parts.append(f"{self.warned:,} results carry warnings on how their graph was read.")
        if self.failed_checks:
            parts.append(f"{self.failed_checks:,} results FAILED verification.")
        return "\n\n".join(parts)


def other_release_text(version: str, count: int) -> str:
    return f"{count:,} results were made by release {version}. This is {__version__}, which may settle more."
