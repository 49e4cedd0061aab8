"""What the workers do. Each task takes and gives plain data."""

import shlex
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..answer.result import RECOVERABLE, Result
from ..api import advise, estimate, find_repairs, solve
from ..errors import InputError
from ..formats.reading import parse_graph
from ..formats.stored import placed_results
from ..graph.mgraph import MGraph
from ..graph.query import Query, parse_query
from ..orders.walking import Walk, walk_of
from ..report.drawing import draw
from ..report.failures import knot_in, tried_text
from ..report.meanings import meaning_text, shadows_text
from ..report.paper import result_latex
from ..report.text import convention_text, verdict_text
from ..solving.case import Case
from ..solving.options import Options

Record = dict[str, Any]
_LONGEST_TYPESET, _MOST_REPAIRS, _MOST_PATTERNS, _MOST_FAULTS = 3_000, 6, 15, 3


def command(verb: str, text: str, query: str | None, *words: str) -> str:
    """The graph goes in on standard input, so that its text is never taken for an option or a file."""
    return (
        f"printf %s {shlex.quote(text)} | "
        f"{shlex.join(['pyrecover', verb, '-', *['--query', query or ''] * bool(query), *words])}"
    )


def answer(text: str, query: str | None, seconds: float) -> Record:
    result = solve(parse_graph(text), query, timeout=seconds)
    formula = result.formula or (result.conditional and result.conditional.formula)
    typeset = formula._repr_latex_() if formula and len(formula.text) < _LONGEST_TYPESET else ""
    edges = result.witness.to_json() if result.witness else (knot_in(result) or {}).get("knot", {})
    return {
        "text": text,
        "query": query,
        "verdict": result.verdict,
        "headline": verdict_text(result),
        "sentences": list(filter(None, [meaning_text(result), shadows_text(result), tried_text(result)])),
        "formula": formula and f"{formula.text}\n\n{convention_text(formula.observed)}",
        # The page's MathJax lacks the command for odd characters.
        "typeset": "" if r"\unicode" in typeset else typeset,
        "blamed": [edges.get("directed", []), edges.get("bidirected", [])],
        "shadows": sum(result.conditional.shadows.values(), []) if result.conditional else [],
        "result": result.to_json(),
    }


def guidance(text: str, query: str | None, verdict: str, seconds: float) -> Record:
    graph = parse_graph(text)
    repairs = find_repairs(graph, query, limit=_MOST_REPAIRS, timeout=seconds).sets if verdict != RECOVERABLE else []
    asked, lines = parse_query(query, graph), []
    graph.query = None if asked.intervened else str(asked)
    with suppress(InputError):
        advice = advise(graph, timeout=seconds)
        lines = str(advice).split("\n\n")[1:-1]
    return {"repairs": repairs, "advice": lines}


def walk(text: str, query: str | None, strategy: str, chosen: Sequence[int], seconds: float) -> tuple[Walk, Record]:
    graph = parse_graph(text)
    found = walk_of(
        Case(graph, parse_query(query, graph), Options(strategy, seconds, policy="any-order")), tuple(chosen)
    )
    words = ["--strategy", strategy, *["--policy", "any-order"] * (not found.is_pooled), "--replay", found.notation]
    formula = found.result and found.result.formula and found.result.formula.text
    return found._replace(result=None), {"formula": formula, "command": command("orders", text, query, *words)}


def exported(record: Record, kind: str) -> bytes:
    result = Result.from_json(record)
    return draw(result, "svg") if kind == "svg" else result_latex(result).encode()


def study(text: str, path: str, asked: str | None, codes: Sequence[str], sensitivity: str, seconds: float) -> Record:
    """A question that cannot be answered still shows the patterns."""
    from ..analysis.data.codes import codes_of
    from ..analysis.data.dataset import Reading, dataset_of
    from ..analysis.study.plot import plot

    graph = parse_graph(text)
    data = dataset_of(graph, path, Reading(codes_of(codes)))
    counts = data.frame[list(graph.missing)].isna().value_counts() if graph.missing else {}
    found: Record = {"columns": list(graph.missing), "rows": data.rows, "more": max(0, len(counts) - _MOST_PATTERNS)}
    found["patterns"] = [(list(map(bool, pattern)), int(count)) for pattern, count in counts.items()][:_MOST_PATTERNS]
    question: Record = {"model": asked} if "~" in (asked or "") else {"query": _as_mean(graph, asked, data.is_discrete)}
    try:
        numbers = estimate(
            graph, path, **question, na=codes, timeout=seconds, sensitivity=[sensitivity] * bool(sensitivity)
        )
        if not sensitivity and any("--sensitivity" in step.command for step in numbers.next_steps):
            numbers = estimate(graph, path, **question, na=codes, timeout=seconds, sensitivity="auto")
    except InputError as error:
        return found | {"fault": str(error)}
    with suppress(InputError):
        found["plot"] = plot(numbers, "png")
    return found | {"report": str(numbers).split("\n\n", 1)[1], "warnings": numbers.warnings}


def _as_mean(graph: MGraph, text: str | None, is_discrete: Any) -> str | None:
    """A continuous variable has no table of probabilities, so its mean is shown."""
    query = parse_query(text, graph) if "=" not in (text or "") else None
    if not query or query.odds_ratio or all(map(is_discrete, query.outcome)):
        return text
    *_, outcome = sorted((name for name in query.outcome if not is_discrete(name)), key=graph.missing.__contains__)
    return f"E[{str(Query((outcome,), query.given, query.intervened))[2:-1]}]"


def collection(paths: Sequence[str]) -> tuple[list[Record], list[str]]:
    rows, faults = [], Counter[str]()
    files = [file for path in map(Path, paths) for file in (sorted(path.glob("*.json*")) if path.is_dir() else [path])]
    for place, result in (pair for file in files for pair in placed_results(str(file))):
        if isinstance(result, InputError) or not result.graph:
            faults[f"{Path(place).name}: {result if isinstance(result, InputError) else result.reason}"] += 1
            continue
        rules = [result.witness.kind] if result.witness else sorted({step.rule for step in result.derivation or ()})
        graph, edges = result.graph, len(result.graph.directed + result.graph.bidirected)
        row = {
            "name": result.name or Path(place).name,
            "query": result.query,
            "verdict": result.verdict,
            "rules": rules,
        }
        rows.append(row | {"variables": len(graph.variables), "edges": edges, "graph": graph.to_json()})
    return rows, [*faults][:_MOST_FAULTS] + [f"and {len(faults) - _MOST_FAULTS:,} more"] * (len(faults) > _MOST_FAULTS)
