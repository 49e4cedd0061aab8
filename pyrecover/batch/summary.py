"""The closing tables of a batch: verdicts and times, and where runs disagree."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from .. import __version__
from ..answer.result import VERDICTS
from ..report.columns import columns
from .job import Run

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
        return {
            "names": {run.label: run.name for run in self.runs},
            "verdicts": {label: dict(counts) for label, counts in zip(labels, self.verdicts, strict=True)},
            "disagreements": [
                {"verdicts": dict(zip(labels, pattern, strict=True)), "graphs": count, "first": self._examples[pattern]}
                for pattern, count in self._patterns.most_common()
            ],
        }

    def __str__(self) -> str:
        rows: list[Sequence[object]] = [("run", *VERDICTS, "at a limit", "mean ms", "slowest ms")]
        for n, run in enumerate(self.runs):
            times = self._seconds[n] / max(1, self._timed[n]), self._slowest[n]
            rows.append((run.name, *(self.verdicts[n][v] for v in (*VERDICTS, "limit")), *(1000 * t for t in times)))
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
