"""What the workers do. Each task takes and gives plain data. A `question` has a graph in JSON, and a query or None."""

import io
import json
import shlex
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..answer.result import RECOVERABLE, Result
from ..api import advise, estimate, find_repairs, solve
from ..batch.certifying import certified
from ..check.verification import verify
from ..errors import InputError
from ..formats.formulas import read_formula
from ..graph.mgraph import MGraph, edge_texts
from ..graph.polarity import AS_NAMED, observed_value
from ..graph.query import Query, parse_query
from ..graph.records import graph_from_json
from ..graph.subgraph import subgraph
from ..orders.walking import replayable, walk_of
from ..report.failures import knot_in, tried_text
from ..report.meanings import RESTS_ON_GRAPH, meaning_text, shadows_text
from ..report.paper import document
from ..report.text import convention_text, verdict_text
from ..report.witnesses import counterexample_text
from ..solving.case import Case
from ..solving.options import Options
from ..users.judging import judged
from .typesetting import typeset

Record = dict[str, Any]
_LONGEST_TYPESET, _LONGEST_QUERY, _MOST_REPAIRS, _GUIDANCE_SECONDS = 6_000, 40, 6, 4
#: The settings of the data's panel that `estimate` takes as lists, and as they are.
_LISTED = ("na", "categorical", "cluster", "sensitivity", "shadow")
_SINGLE = ("survey_weights", "strata", "counts", "shift", "sensitivity_by")


def _parts(question: Record) -> tuple[MGraph, str | None]:
    return graph_from_json(question["graph"]), question["query"]


def _command(verb: str, question: Record, *words: str) -> str:
    """The graph goes in on standard input, so that its text is never taken for an option or a file."""
    graph = json.dumps({key: value for key, value in question["graph"].items() if value}, ensure_ascii=False)
    query = ["--query", question["query"]] * bool(question["query"])
    return f"printf %s {shlex.quote(graph)} | {shlex.join(['pyrecover', verb, '-', *query, *words])}"


def answer(seconds: float, question: Record) -> Record:
    result = solve(*_parts(question), timeout=seconds)
    formula = result.formula or (result.conditional and result.conditional.formula)
    edges = result.witness.to_json() if result.witness else (knot_in(result) or {}).get("knot", {})
    headline = verdict_text(result).split("\n")[0]
    if not question["query"] and len(result.query or "") > _LONGEST_QUERY:
        headline = headline.replace(result.query or "", "The joint distribution")
    return {
        "verdict": result.verdict,
        "headline": headline,
        "sentences": list(filter(None, [meaning_text(result), shadows_text(result), tried_text(result)])),
        "formula": formula and f"{formula.text}\n\n{convention_text(formula.observed)}",
        "typeset": typeset(formula) if formula and len(formula.text) < _LONGEST_TYPESET else "",
        "blamed": [
            [a, arrow, b] for key, arrow in (("directed", "->"), ("bidirected", "<->")) for a, b in edges.get(key, ())
        ],
        "shadows": sum(result.conditional.shadows.values(), []) if result.conditional else [],
        "command": _command("solve", question, "--timeout", f"{seconds:g}"),
        "result": result.to_json(),
    }


def _repair(graph: MGraph, texts: Sequence[str]) -> Record:
    """It has no `edges` if a latent would still give one of them."""
    whole = graph.projected()
    directed = [edge for edge in whole.directed if edge_texts([edge], [])[0] in texts]
    bidirected = [edge for edge in whole.bidirected if edge_texts([], [edge])[0] in texts]
    drawn, wanted = (subgraph(own, without_directed=directed, without_bidirected=bidirected) for own in (graph, whole))
    edges = [[a, arrow, b] for arrow, some in (("->", directed), ("<->", bidirected)) for a, b in some]
    return {"text": " and ".join(texts), "edges": edges if drawn.projected() == wanted != whole else None}


def guidance(seconds: float, question: Record, verdict: str) -> Record:
    (graph, query), seconds, lines = _parts(question), min(_GUIDANCE_SECONDS, seconds), []
    repairs = find_repairs(graph, query, limit=_MOST_REPAIRS, timeout=seconds).sets if verdict != RECOVERABLE else []
    asked = parse_query(query, graph)
    graph.query = None if asked.intervened else str(asked)
    with suppress(InputError):
        lines = str(advise(graph, timeout=seconds)).split("\n\n")[1:-1]
    return {"repairs": [_repair(graph, texts) for texts in repairs if texts], "advice": [*lines, RESTS_ON_GRAPH]}


def walk(seconds: float, question: Record, strategy: str, chosen: Sequence[int]) -> Record:
    graph, query = _parts(question)
    case = Case(graph, parse_query(query, graph), Options(strategy, seconds, policy="any-order"))
    found = walk_of(case, tuple(chosen))
    notation, words = replayable(case, found)
    formula = found.result and found.result.formula
    return {
        "frames": [frame._asdict() | {"offers": [offer._asdict() for offer in frame.offers]} for frame in found.frames],
        "focus": found.focus,
        "notation": notation,
        "typeset": formula and typeset(formula),
        "command": _command("orders", question, *words, "--replay", notation),
    }


def check(seconds: float, question: Record, text: str) -> Record:
    graph, query = _parts(question)
    observed = observed_value(AS_NAMED, graph.missing.items())
    formula = read_formula(text, graph, parse_query(query, graph) if query else None, observed)
    correct, why, model, _ = judged(graph, formula)
    verb = {True: "equals", False: "does not give", None: "could not be compared with"}[correct]
    return {
        "correct": correct,
        "headline": f"The formula {verb} {formula.query}: {why}.",
        "model": counterexample_text(model),
    }


def proof(seconds: float, record: Record) -> Record:
    result = Result.from_json(record)
    return {"text": result.explain(), "checks": str(verify(result))}


def latex(seconds: float, record: Record) -> bytes:
    return document(Result.from_json(record)).encode()


def certificate(seconds: float, record: Record) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in certified(Result.from_json(record), seconds).items():
            archive.writestr(f"proof/{name}", text)
    return packed.getvalue()


def _options(settings: Record) -> Record:
    lists = {key: [part.strip() for part in settings.get(key, "").split(",") if part.strip()] for key in _LISTED}
    return lists | {key: settings.get(key, "").strip() or None for key in _SINGLE}


def discrete_columns(seconds: float, question: Record, settings: Record, path: str) -> list[str]:
    """It refuses data that do not fit the graph."""
    from ..analysis.data.codes import codes_of
    from ..analysis.data.dataset import Reading, dataset_of

    graph, options = _parts(question)[0], _options(settings)
    data = dataset_of(graph, path, Reading(codes_of(options["na"]), categorical=tuple(options["categorical"])))
    return list(filter(data.is_discrete, graph.variables + graph.indicators))


def study(seconds: float, question: Record, settings: Record, path: str) -> str:
    """The report. Where there is no estimate and δ was not stated, it varies δ on the edges to blame."""
    (graph, query), options = _parts(question), _options(settings)
    if "~" in (asked := settings.get("question", "").strip() or query or ""):
        options["model"] = asked
    else:
        options["query"] = _as_mean(graph, asked or None, discrete_columns(seconds, question, settings, path))
    numbers = estimate(graph, path, **options, timeout=4 * seconds)
    if any("--sensitivity" in step.command for step in numbers.next_steps):
        options["sensitivity"] = "auto"
        numbers = estimate(graph, path, **options, timeout=4 * seconds)
    return numbers.report()


def _as_mean(graph: MGraph, text: str | None, discrete: Sequence[str]) -> str | None:
    """A continuous variable has no table of probabilities, so its mean is shown."""
    query = parse_query(text, graph) if "=" not in (text or "") else None
    if not query or query.odds_ratio or set(query.outcome) <= set(discrete):
        return text
    *_, outcome = sorted((name for name in query.outcome if name not in discrete), key=graph.missing.__contains__)
    return f"E[{str(Query((outcome,), query.given, query.intervened))[2:-1]}]"
