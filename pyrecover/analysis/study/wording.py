"""The answer of `estimate` as text."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...answer.result import RECOVERABLE
from ...errors import printable
from ...report.columns import columns
from ...report.meanings import RESTS_ON_GRAPH, meaning_text
from ...report.text import reading_text, verdict_text
from ..estimation.intervals import DIFFERENCE
from ..unrecovered.sensitivity import Sensitivity
from ..unrecovered.shadows import STRONG, USELESS

_MOST_CURVES = 6


def estimates_text(answer: Any) -> str:
    result, percent = answer.result, f"{answer.level * 100:g}%"
    header = "estimate", "std. error", f"{percent} low", f"{percent} high", "complete cases"
    parts = [reading_text(result.graph)]
    if answer.verdict != RECOVERABLE:
        parts.append(f"{verdict_text(result)}\n{meaning_text(result)}")
    if answer.estimates:
        start = f"{answer.target} is recoverable. " * (answer.verdict == RECOVERABLE)
        parts.append("\n".join([f"{start}Estimated {answer.how}.", *_strengths(answer)]))
        for title, rows in (("", answer.estimates), ("contrast", answer.contrasts)):
            parts += [table([(title, *header), *((row.term, *row[2:7]) for row in rows)])] * bool(rows)
        parts += _checks(answer)
    elif not answer.sensitivity:
        parts.append(f"There is no estimate of {answer.target}.")
    if answer.sensitivity:
        parts += _sensitivity(answer.sensitivity, header)
    if bounding := answer.bounding:
        bounds = [("", "at least", "at most"), *((b.term, b.low, b.high) for b in bounding.rows + bounding.contrasts)]
        parts.append(f"{bounding.how}:\n{table(bounds)}" if bounding.rows else f"{bounding.how}.")
    parts.append(RESTS_ON_GRAPH)
    parts += ["\n".join(f"{why}:\n  {command}" for why, command in answer.next_steps)] * bool(answer.next_steps)
    return printable("\n\n".join(parts))


def _strengths(answer: Any) -> Iterator[str]:
    for indicator, trouble, shadows, statistic, _ in answer.shadows:
        word = "strong" if statistic >= STRONG else "weak" if statistic >= USELESS else "very weak"
        yield (
            f"This assumes that {', '.join(shadows)} tells of {', '.join(trouble)} and has no effect of its own on "
            f"{indicator}. As such a shadow it is {word} (F = {statistic:,.1f}; strong is {STRONG} or more)."
        )


def _checks(answer: Any) -> Iterator[str]:
    lines = [f"Model of the chance of {name}: logistic in {terms}" for name, terms in answer.propensities.items()]
    lines.append(f"Rows: {answer.rows:,}.")
    if figures := answer._diagnostics():
        lines[-1] = (
            f"Rows: {answer.rows:,}, of which {figures['rows_weighted']:,} carry weight. "
            f"Effective sample size: {figures['effective_sample_size']:,.0f}. "
            f"Largest weights: {', '.join(f'{weight:.3g}' for weight in figures['largest_weights'])}."
        )
    yield "\n".join(lines)
    rows: list[tuple[Any, ...]] = [
        ("check", "share", "least chance", "effective size", "AUC", "fit (p)", "imbalance", "once weighted")
    ]
    for check in answer.checks:
        gaps = [max((abs(row[side]) for row in check.balance), default=0) for side in (1, 2)]
        shown = check.observed_share, check.least_chance, check.auc, check.fit_p_value, *gaps
        share, least, *rest = ("-" if x is None else f"{x:.3f}" for x in shown)
        rows.append((check.name, share, least, f"{check.effective_sample_size:,.0f}", *rest))
    if answer.checks:
        yield f"{table(rows)}\nImbalance is the largest gap from all cases in any cause, in standard deviations."


def _sensitivity(sensitivity: Sensitivity, header: Sequence[str]) -> Iterator[str]:
    points = sensitivity.points
    yield f"Sensitivity analysis. δ = 0 is the graph without the edge.\n{sensitivity.scale}"
    if len(points) == 1:
        rows = [(row[0], *row[2:7]) for row in (*points[0].estimates, *points[0].contrasts)]
        yield table([(f"at δ = {points[0].delta:g}", *header), *rows])
        return
    differences: list[Any] = [
        rows for rows in zip(*(p.contrasts for p in points), strict=True) if rows[0].kind == DIFFERENCE
    ]
    curves: list[Any] = [*differences, *zip(*(p.estimates for p in points), strict=True)]
    for curve in curves[:_MOST_CURVES]:
        shown = [(f"δ = {p.delta:.3g}", *row[2:6]) for p, row in zip(points, curve, strict=True)]
        yield table([(curve[0].term, *header[:4]), *shown[:: 2 if curve is curves[0] else 5]])
    if len(curves) > _MOST_CURVES:
        yield "The other curves are in --format json and csv."
    for term, by_estimate, by_interval in sensitivity.tipping_points:
        sign = "keeps its sign in this range" if by_estimate is None else f"changes sign at δ = {by_estimate:.3g}"
        interval = (
            "no end of its interval passes 0"
            if by_interval is None
            else f"an end of its interval passes 0 at δ = {by_interval:.3g}"
        )
        yield f"Tipping point: {term} {sign}, and {interval}."


def table(rows: Sequence[tuple[Any, ...]]) -> str:
    texts = [
        [cell if isinstance(cell, str) else "-" if cell is None else f"{cell:#.4g}" for cell in row] for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return columns(
        [[row[0], *(text.rjust(width) for text, width in zip(row[1:], widths[1:], strict=True))] for row in texts]
    )
