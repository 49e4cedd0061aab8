"""What a paper needs of a study, in one file of HTML or Markdown."""

import base64
import html
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from ... import __version__
from ...answer.result import RECOVERABLE
from ...errors import InputError, check_choice
from ...graph.mgraph import edge_texts
from ...report.meanings import RESTS_ON_GRAPH
from ...report.text import positivity_text, reading_text, verdict_text
from .plot import graph_picture, plot
from .wording import Table, cell_text, checks_of, header_of, sensitivity_parts, strengths_of

FORMATS = ("html", "md")
_STYLE = (
    "body{font:16px/1.5 Georgia,serif;max-width:56em;margin:2em auto;padding:0 1em}img{max-width:100%}"
    "table{border-collapse:collapse;margin:1em 0;font-size:90%}td,th{padding:.15em .7em;text-align:right}"
    "th{border-bottom:1px solid}td:first-child,th:first-child{text-align:left}p{white-space:pre-line}"
)


class Heading(NamedTuple):
    text: str


class Picture(NamedTuple):
    title: str
    png: bytes


def _methods(answer: Any) -> str:
    graph, patterns = answer.result.graph, answer.patterns
    shares = [
        f"{name} in {count:,} ({count / answer.rows:.1%})"
        for name, count in zip(patterns.columns, patterns.missing, strict=True)
    ]
    sentences = [
        f"Of {answer.rows:,} cases, {patterns.complete:,} ({patterns.complete / answer.rows:.1%}) were complete."
    ]
    sentences += [f"Values were missing for {', '.join(shares)}."] * bool(shares)
    sentences.append("Our assumptions about why values are missing are those of the missingness graph above.")
    if answer.verdict == RECOVERABLE:
        sentences.append(f"Under it, {answer.target} is recoverable from the observed data.")
    else:
        sentences.append(f"Under it, {verdict_text(answer.result).splitlines()[0]}")
    if answer.estimates:
        sentences += [f"It was estimated {answer.how}, at the {answer.level:.0%} level.", *strengths_of(answer)]
    sentences += [
        f"The chance of {name} was modelled as logistic in {terms}." for name, terms in answer.propensities.items()
    ]
    sentences += [f"The analysis took into account {', '.join(answer.design)}."] * bool(answer.design)
    sentences += (
        [f"In a sensitivity analysis we varied a parameter δ. {answer.sensitivity.scale}"] if answer.sensitivity else []
    )
    return " ".join([*sentences, positivity_text(graph), f"The software was pyrecover {__version__}."])


def patterns_table(answer: Any) -> Table:
    patterns = answer.patterns
    rows = [
        (*("missing" if lacks else "seen" for lacks in pattern), f"{count:,}", f"{count / answer.rows:.1%}")
        for pattern, count in patterns.commonest
    ]
    if rest := answer.rows - sum(count for _, count in patterns.commonest):
        rows.append(("rarer patterns", *[""] * (len(patterns.columns) - 1), f"{rest:,}", f"{rest / answer.rows:.1%}"))
    return [(*patterns.columns, "cases", "share"), *rows]


def _parts(answer: Any) -> Iterator[str | Table | Heading | Picture]:
    graph, header = answer.result.graph, header_of(answer)
    yield Heading("The graph")
    yield Picture("The missingness graph", graph_picture(graph))
    yield from (reading_text(graph), f"Edges: {'; '.join(edge_texts(graph.directed, graph.bidirected))}")
    yield Heading("Patterns of missingness")
    yield patterns_table(answer)
    yield Heading("Methods")
    yield _methods(answer)
    if answer.warnings:
        yield Heading("Warnings")
        yield from (f"Warning: {text}." for text in answer.warnings)
    yield Heading("Estimates")
    for title, rows in ("", answer.estimates), ("contrast", answer.contrasts):
        if rows:
            yield [(title, *header), *((row.term, *row[2:7]) for row in rows)]
    yield from [f"There is no single estimate of {answer.target}."] * (not answer.estimates)
    if bounding := answer.bounding:
        yield f"{bounding.how}."
        yield [("", "at least", "at most"), *((b.term, b.low, b.high) for b in bounding.rows + bounding.contrasts)]
    if answer.estimates:
        yield from (Heading("Checks"), *checks_of(answer))
    if answer.sensitivity:
        yield from (Heading("Sensitivity"), *sensitivity_parts(answer.sensitivity, header))
    with suppress(InputError):
        yield Picture("The figures of the tables above, as a plot", plot(answer, "png"))
    yield RESTS_ON_GRAPH


def _address(picture: Picture) -> str:
    return f"data:image/png;base64,{base64.b64encode(picture.png).decode()}"


def _html(part: str | Table | Heading | Picture) -> str:
    if isinstance(part, Picture):
        return f'<img alt="{part.title}" src="{_address(part)}">'
    if isinstance(part, Heading | str):
        return f"<h2>{part.text}</h2>" if isinstance(part, Heading) else f"<p>{html.escape(part)}</p>"
    tags = ["th", *["td"] * (len(part) - 1)]
    rows = (
        "".join(f"<{tag}>{html.escape(cell_text(cell))}</{tag}>" for cell in row)
        for tag, row in zip(tags, part, strict=True)
    )
    return "<table>\n" + "".join(f"<tr>{row}</tr>\n" for row in rows) + "</table>"


def _plain(text: str) -> str:
    """An underscore within a word is no mark."""
    return re.sub(r"[\\`*<&|#$]|\](?=\()|(?<!\w)_|_(?!\w)", r"\\\g<0>", text).replace("\n", "  \n")


def _markdown(part: str | Table | Heading | Picture) -> str:
    if isinstance(part, Picture):
        return f"![{part.title}]({_address(part)})"
    if isinstance(part, Heading | str):
        return f"## {part.text}" if isinstance(part, Heading) else _plain(part)
    header, *rows = (f"| {' | '.join(_plain(cell_text(cell)) for cell in row)} |" for row in part)
    return "\n".join([header, "|---|" + "--:|" * (len(part[0]) - 1), *rows])


def report(answer: Any, format: str) -> str:
    check_choice("kind of report", format, FORMATS)
    if format == "md":
        return "\n\n".join([f"# {_plain(answer.target)}", *map(_markdown, _parts(answer))]) + "\n"
    title = html.escape(answer.target)
    head = f'<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>\n<style>{_STYLE}</style>'
    return "\n".join([head, f"<h1>{title}</h1>", *map(_html, _parts(answer)), "</html>\n"])
