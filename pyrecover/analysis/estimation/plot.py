"""Draws estimates with their intervals, beside the complete-case figures."""

import io

from matplotlib.figure import Figure

from ... import limits
from ...errors import InputError, check_choice
from .estimates import Estimates

FORMATS = ("png", "svg", "pdf")
_MOST_ROWS = 100
_BLUE, _ORANGE = "#1f6fb2", "#d98e04"


def plot(answer: Estimates, format: str) -> bytes:
    check_choice("kind of picture", format, FORMATS)
    terms = [row.term for row in answer.bounds or answer.estimates]
    if not terms:
        raise InputError("there is no estimate and no bound to plot")
    limits.require("rows in a plot", len(terms), _MOST_ROWS)
    figure = Figure(figsize=(7, 1.5 + 0.4 * len(terms)), layout="constrained")
    axes, frame = figure.subplots(), answer.to_frame()
    label = "worst-case bounds" if answer.bounds else f"{answer.level * 100:g}% interval"
    axes.hlines(frame.index, frame["low"], frame["high"], color=_BLUE, linewidth=6 if answer.bounds else 2, label=label)
    if not answer.bounds:
        axes.plot(frame["estimate"], frame.index, "o", color=_BLUE, label="estimate")
        axes.plot(frame["complete_case"], frame.index + 0.22, "x", color=_ORANGE, label="complete cases")
    axes.set_yticks(frame.index, terms, parse_math=False)
    axes.set_ylim(len(terms) - 0.4, -0.6)
    axes.set_title(answer.target, parse_math=False, wrap=True)
    axes.grid(axis="x", color="#e5e5e5")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    picture = io.BytesIO()
    figure.savefig(picture, format=format, dpi=130)
    return picture.getvalue()
