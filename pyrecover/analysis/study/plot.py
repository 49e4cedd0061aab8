"""One picture of an answer: its estimates or bounds, its sensitivity curve, and its checks."""

import io
from collections.abc import Callable, Sequence
from functools import partial
from math import dist
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ... import limits
from ...errors import InputError, check_choice
from ...graph.mgraph import MGraph
from ...graph.places import bend, places_of
from ..estimation.checks import BINS, IMBALANCE, Check
from ..estimation.intervals import DIFFERENCE
from ..unrecovered.sensitivity import Sensitivity
from ..unrecovered.tipping import curves_of

FORMATS = ("png", "svg", "pdf")
_MOST_ROWS, _MOST_CURVES, _MOST_CHECKS, _MOST_BALANCES = 100, 4, 4, 20
_BLUE, _ORANGE, _GREY = "#1f6fb2", "#d98e04", "#777777"
#: The height of a panel in inches, and what draws it.
Panel = tuple[float, Callable[[Axes], None]]


def plot(answer: Any, format: str) -> bytes:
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


def _panels(answer: Any) -> list[Panel]:
    interval, panels = f"{answer.level * 100:g}% interval", list[Panel]()
    points = answer.sensitivity.points if answer.sensitivity else ()
    tables: list[tuple[str, Sequence[Any], str]] = [(answer.target, answer.estimates, interval)]
    tables += [("Differences", [row for row in answer.contrasts if row.kind == DIFFERENCE], interval)]
    tables += [(f"{answer.target} at δ = {p.delta:g}", p.estimates, interval) for p in points if len(points) == 1]
    tables += [(answer.target, answer.bounds, f"{answer.bounding.kind} bounds")] if answer.bounding else []
    for title, rows, label in (table for table in tables if table[1]):
        limits.require("rows in a plot", len(rows), _MOST_ROWS)
        panels.append((1 + 0.35 * len(rows), partial(_intervals, title, rows, label)))
    if len(points) > 1 and not answer.sensitivity.groups:
        panels += [(3.0, partial(_curve, answer, rows, interval)) for rows in curves_of(points)[-_MOST_CURVES:]]
    if len(points) > 1 and (grid := answer.sensitivity.by_arm or answer.sensitivity).groups:
        panels += [(5.0, partial(_grid, grid, rows)) for rows in curves_of(grid.points)[-_MOST_CURVES:]]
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


def _curve(answer: Any, rows: Sequence[Any], label: str, axes: Axes) -> None:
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
    axes.set_xlabel(
        f"δ, the {'log odds ratio on' if ' -> ' in edge else 'shift of the missing'} {edge}", parse_math=False
    )
    axes.set_title(rows[0].term, parse_math=False, wrap=True)


def _grid(grid: Sensitivity, rows: Sequence[Any], axes: Axes) -> None:
    """Across the first group and the last. Any other has the δ nearest to 0."""
    deltas, count = np.array(grid.axis), len(grid.groups)
    held = (slice(None), *[int(abs(deltas).argmin())] * (count - 2), slice(None))
    estimate, low, high = (
        _column(rows, name).reshape([len(deltas)] * count)[held] for name in ("estimate", "low", "high")
    )
    reach = float(np.nan_to_num(abs(estimate)).max()) or 1.0
    image = axes.pcolormesh(deltas, deltas, estimate, cmap="RdBu", vmin=-reach, vmax=reach, alpha=0.75)
    axes.figure.colorbar(image, ax=axes, location="bottom", shrink=0.6, label="estimate")
    for values, style, label in (
        (estimate, "-", "tipping line"),
        (low, "--", "an end of the interval is 0"),
        (high, "--", None),
    ):
        if (values < 0).any() and (values > 0).any():
            axes.contour(deltas, deltas, values, [0], colors="black", linestyles=style)
        axes.plot([], [], style, color="black", label=label)
    axes.set_xlabel(f"δ where {grid.groups[-1]}", parse_math=False)
    axes.set_ylabel(f"δ where {grid.groups[0]}", parse_math=False)
    axes.set_title(rows[0].term, parse_math=False, wrap=True)


def graph_picture(graph: MGraph) -> bytes:
    """As PNG. Partly observed variables are white, and indicators square."""
    places = places_of(graph)
    across, down = zip(*places.values(), strict=True)
    left, top, right, bottom = min(across) - 70, min(down) - 40, max(across) + 70, max(down) + 40
    figure = Figure(figsize=((right - left) / 110, (bottom - top) / 110))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    boxes = {}
    for name, (x, y) in places.items():
        shape = "square,pad=0.4" if name in graph.indicators else "round,pad=0.5"
        look = {
            "fc": "#dfe3e8" if name in graph.fully_observed else "white",
            "ls": "--" if name in graph.latent else "-",
        }
        boxes[name] = axes.text(
            x, y, name, ha="center", va="center", parse_math=False, bbox={"boxstyle": shape, **look}
        )
    for edges, both in (graph._all_directed, False), (graph.bidirected, True):
        for a, b in edges:
            curve = f"arc3,rad={bend(places, a, b, is_bidirected=both) / dist(places[a], places[b])}"
            ends = {"patchA": boxes[a].get_bbox_patch(), "patchB": boxes[b].get_bbox_patch(), "connectionstyle": curve}
            look = {"arrowstyle": "<|-|>" if both else "-|>", "ls": "--" if both else "-", "color": "#444444"}
            axes.annotate("", places[b], places[a], arrowprops=ends | look)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=min(110, 2_400 / max(figure.get_size_inches())))
    return picture.getvalue()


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
