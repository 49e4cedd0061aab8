"""The answer of `estimate` as text."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from ...answer.result import RECOVERABLE
from ...errors import printable
from ...report.columns import columns
from ...report.meanings import RESTS_ON_GRAPH, meaning_text
from ...report.text import reading_text, verdict_text
from ..unrecovered.sensitivity import Sensitivity
from ..unrecovered.shadows import STRONG, USELESS
from ..unrecovered.tipping import curves_of

_MOST_CURVES, _MOST_COLUMNS = 6, 7
#: Its first row is the header.
Table = list[tuple[Any, ...]]


def estimates_text(answer: Any) -> str:
    result, header = answer.result, header_of(answer)
    parts: list[str | Table]
    parts = [reading_text(result.graph)]
    if answer.verdict != RECOVERABLE:
        parts.append(f"{verdict_text(result)}\n{meaning_text(result)}")
    if answer.estimates:
        start = f"{answer.target} is recoverable. " * (answer.verdict == RECOVERABLE)
        parts.append("\n".join([f"{start}Estimated {answer.how}.", *strengths_of(answer)]))
        for title, rows in (("", answer.estimates), ("contrast", answer.contrasts)):
            parts += [table([(title, *header), *((row.term, *row[2:7]) for row in rows)])] * bool(rows)
        parts += checks_of(answer)
    elif not answer.sensitivity:
        parts.append(f"There is no estimate of {answer.target}.")
    if answer.sensitivity:
        parts += sensitivity_parts(answer.sensitivity, header)
    if bounding := answer.bounding:
        bounds = [("", "at least", "at most"), *((b.term, b.low, b.high) for b in bounding.rows + bounding.contrasts)]
        parts.append(f"{bounding.how}:\n{table(bounds)}" if bounding.rows else f"{bounding.how}.")
    parts.append(RESTS_ON_GRAPH)
    parts += ["\n".join(f"{why}:\n  {command}" for why, command in answer.next_steps)] * bool(answer.next_steps)
    return printable(
        "\n\n".join(part if isinstance(part, str) else table(part) for part in parts).replace(
            "\n\nImbalance", "\nImbalance"
        )
    )


def header_of(answer: Any) -> tuple[str, ...]:
    percent = f"{answer.level * 100:g}%"
    return "estimate", "std. error", f"{percent} low", f"{percent} high", "complete cases"


def strengths_of(answer: Any) -> Iterator[str]:
    for indicator, trouble, shadows, statistic, _ in answer.shadows:
        word = "strong" if statistic >= STRONG else "weak" if statistic >= USELESS else "very weak"
        yield (
            f"This assumes that {', '.join(shadows)} tells of {', '.join(trouble)} and has no effect of its own on "
            f"{indicator}. As such a shadow it is {word} (F = {statistic:,.1f}; strong is {STRONG} or more)."
        )


def checks_of(answer: Any) -> Iterator[str | Table]:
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
        yield from (rows, "Imbalance is the largest gap from all cases in any cause, in standard deviations.")


def sensitivity_parts(sensitivity: Sensitivity, header: Sequence[str]) -> Iterator[str | Table]:
    points = sensitivity.points
    yield f"Sensitivity analysis. δ = 0 is the graph without the edge.\n{sensitivity.scale}"
    if len(points) == 1:
        rows = [(row[0], *row[2:7]) for row in (*points[0].estimates, *points[0].contrasts)]
        yield [(f"at δ = {points[0].delta:g}", *header), *rows]
        return
    if sensitivity.groups:
        yield from _grid(sensitivity)
        return
    curves = list(
        dict.fromkeys(rows[0].term for rows in curves_of(points)) | dict.fromkeys(r.term for r in points[0].estimates)
    )
    for term in curves[:_MOST_CURVES]:
        shown = [
            (f"δ = {p.delta:.3g}", *row[2:6]) for p in points for row in (*p.contrasts, *p.estimates) if row[0] == term
        ]
        yield [(term, *header[:4]), *shown[:: 2 if term == curves[0] else 5]]
    if len(curves) > _MOST_CURVES:
        yield "The other curves are in --format json and csv."
    exposure = sensitivity.exposure
    for term, by_estimate, by_interval in sensitivity.tipping_points:
        kept = "does not pass 0 while all cases share one δ" if exposure else "keeps its sign in this range"
        sign = kept if by_estimate is None else f"changes sign at δ = {by_estimate:.3g}"
        interval = (
            "no end of its interval passes 0"
            if by_interval is None
            else f"an end of its interval passes 0 at δ = {by_interval:.3g}"
        )
        yield f"Tipping point: {term} {sign}, and {interval}."
    if sensitivity.by_arm:
        yield f"But δ may differ with {exposure}. Here each level has its own, and --sensitivity-by refines the grid."
        yield from _grid(sensitivity.by_arm)
    elif exposure and sensitivity.tipping_points:
        yield f"One δ for all cases cannot show a contrast to be robust; try --sensitivity-by {exposure}."


def _grid(grid: Sensitivity) -> Iterator[str | Table]:
    """A row for each δ of all groups but the last, and a column for each δ of that one."""
    *others, last = grid.groups
    every, side = 1 + (len(grid.axis) > _MOST_COLUMNS), len(grid.axis)
    for curve in curves_of(grid.points)[-_MOST_CURVES:]:
        yield f"{curve[0].term}, with * where its interval does not hold 0:"
        cells = [cell_text(row.estimate) + ("*" if (row.low or 0) * (row.high or 0) > 0 else " ") for row in curve]
        rows = [
            (", ".join(f"{grid.axis[n]:.3g}" for n in place), *cells[number * side : (number + 1) * side : every])
            for number, place in enumerate(product(range(side), repeat=len(others)))
            if not any(n % every for n in place)
        ]
        yield [(f"δ at {', '.join(others)} \\ at {last}", *(f"{delta:.3g} " for delta in grid.axis[::every])), *rows]
    for term, *lines in grid.tipping_lines:
        by_estimate, by_interval = (
            "first at "
            + ", ".join(f"δ = {delta:.3g} where {group}" for group, delta in zip(grid.groups, line[0], strict=True))
            if line
            else "nowhere on this grid"
            for line in lines
        )
        yield f"Tipping line: {term} changes sign {by_estimate}. An end of its interval passes 0 {by_interval}."


def cell_text(cell: str | float | None) -> str:
    return cell if isinstance(cell, str) else "-" if cell is None else f"{cell:#.4g}"


def table(rows: Sequence[tuple[Any, ...]]) -> str:
    texts = [list(map(cell_text, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return columns(
        [[row[0], *(text.rjust(width) for text, width in zip(row[1:], widths[1:], strict=True))] for row in texts]
    )
