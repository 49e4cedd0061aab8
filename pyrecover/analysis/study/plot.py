"""One picture of an answer: its estimates or bounds, its sensitivity curve, and its checks."""

import io
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ... import limits
from ...errors import InputError, check_choice
from ..estimation.checks import BINS, IMBALANCE, Check
from ..estimation.intervals import DIFFERENCE
from .estimates import Estimates

FORMATS = ("png", "svg", "pdf")
_MOST_ROWS, _MOST_CURVES, _MOST_CHECKS, _MOST_BALANCES = 100, 4, 4, 20
_BLUE, _ORANGE, _GREY = "#1f6fb2", "#d98e04", "#777777"
#: The height of a panel in inches, and what draws it.
Panel = tuple[float, Callable[[Axes], None]]


def plot(answer: Estimates, format: str) -> bytes:
    check_choice("kind of picture", format, FORMATS)
    if not (panels := _panels(answer)):
        raise InputError("there is no estimate and no bound to plot")
    heights = [height for height, _ in panels]
    figure = Figure(figsize=(8, sum(heights)), layout="constrained")
    for axes, (_, draw) in zip(
        figure.subplots(len(panels), squeeze=False, height_ratios=heights)[:, 0], panels, strict=True
    ):
        draw(axes)
        axes.grid(color="#ececec")
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize="small")
    picture = io.BytesIO()
    figure.savefig(picture, format=format, dpi=110)
    return picture.getvalue()


def _panels(answer: Estimates) -> list[Panel]:
    interval, panels = f"{answer.level * 100:g}% interval", list[Panel]()
    points = answer.sensitivity.points if answer.sensitivity else ()
    tables: list[tuple[str, Sequence[Any], str]] = [(answer.target, answer.estimates, interval)]
    tables += [("Differences", [row for row in answer.contrasts if row.kind == DIFFERENCE], interval)]
    tables += [(f"{answer.target} at δ = {p.delta:g}", p.estimates, interval) for p in points if len(points) == 1]
    tables += [(answer.target, answer.bounds, f"{answer.bounding.kind} bounds")] if answer.bounding else []
    for title, rows, label in (table for table in tables if table[1]):
        limits.require("rows in a plot", len(rows), _MOST_ROWS)
        panels.append((1 + 0.35 * len(rows), partial(_intervals, title, rows, label)))
    if len(points) > 1:
        differences = [rows for rows in zip(*(p.contrasts for p in points), strict=True) if rows[0].kind == DIFFERENCE]
        curves = (differences or list(zip(*(p.estimates for p in points), strict=True)))[-_MOST_CURVES:]
        panels += [(3.0, partial(_curve, answer, rows, interval)) for rows in curves]
    checks = sorted((check for check in answer.checks if check.balance), key=lambda check: check.least_chance)
    gaps = sorted(((c.name, row) for c in checks for row in c.balance), key=lambda pair: -abs(pair[1].before))[
        :_MOST_BALANCES
    ]
    panels += [(1.1 + 0.22 * len(gaps), partial(_balance, gaps))] * bool(gaps)
    return panels + [(1.6, partial(_overlap, check)) for check in checks[:_MOST_CHECKS]]


def _column(rows: Sequence[Any], name: str) -> Any:
    return np.array([getattr(row, name) for row in rows], dtype=float)


def _named_rows(axes: Axes, title: str, names: list[str]) -> None:
    axes.set_yticks(range(len(names)), names, parse_math=False, fontsize="small")
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.set_title(title, parse_math=False, wrap=True)


def _intervals(title: str, rows: Sequence[Any], label: str, axes: Axes) -> None:
    places, has_points = np.arange(len(rows)), hasattr(rows[0], "estimate")
    axes.hlines(
        places, _column(rows, "low"), _column(rows, "high"), color=_BLUE, linewidth=2 if has_points else 6, label=label
    )
    if has_points:
        axes.plot(_column(rows, "estimate"), places, "o", color=_BLUE, label="estimate")
        axes.plot(_column(rows, "complete_case"), places + 0.22, "x", color=_ORANGE, label="complete cases")
    _named_rows(axes, title, [row.term.replace(" - ", "\n- ") for row in rows])


def _curve(answer: Estimates, rows: Sequence[Any], label: str, axes: Axes) -> None:
    assert answer.sensitivity
    deltas, edge = _column(answer.sensitivity.points, "delta"), next(iter(answer.sensitivity.points[0].deltas))
    axes.fill_between(
        deltas, _column(rows, "low"), _column(rows, "high"), color=_BLUE, alpha=0.2, linewidth=0, label=label
    )
    axes.plot(deltas, _column(rows, "estimate"), color=_BLUE, label="estimate")
    for term, _, delta in answer.sensitivity.tipping_points:
        if term == rows[0].term and delta is not None:
            axes.axhline(0, color=_GREY, linewidth=1)
            axes.axvline(delta, color=_ORANGE, linestyle="--", label="tipping point")
    axes.set_xlabel(f"δ, the log odds ratio on {edge}", parse_math=False)
    axes.set_title(rows[0].term, parse_math=False, wrap=True)


def _balance(gaps: Sequence[tuple[str, Any]], axes: Axes) -> None:
    rows = [row for _, row in gaps]
    axes.axvspan(-IMBALANCE, IMBALANCE, color="#f1f1f1")
    axes.plot(_column(rows, "before"), range(len(rows)), "x", color=_ORANGE, label="unweighted")
    axes.plot(_column(rows, "after"), range(len(rows)), "o", color=_BLUE, markersize=4, label="weighted")
    _named_rows(
        axes, "Balance: gap from all cases, in standard deviations", [f"{name}: {row.variable}" for name, row in gaps]
    )


def _overlap(check: Check, axes: Axes) -> None:
    edges = np.linspace(0, 1, BINS + 1)
    axes.stairs(check.overlap[0], edges, color=_BLUE, fill=True, alpha=0.6, label="cases with it")
    axes.stairs(check.overlap[1], edges, color=_ORANGE, linewidth=2, label="other cases")
    axes.set_title(f"Overlap: the chance of {check.name}", parse_math=False)
