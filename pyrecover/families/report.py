"""The report of a hunt."""

from textwrap import indent

from ..answer.result import Result
from ..graph.mgraph import edge_texts
from ..report.columns import columns
from ..report.text import convention_text
from ..solving.options import Options
from .hunting import Hunt


def _edges(result: Result) -> str:
    assert result.graph is not None
    return "; ".join(edge_texts(result.graph.directed, result.graph.bidirected))


def hunt_text(hunt: Hunt, options: Options) -> str:
    strategy = options.name
    rows = [
        (f"derived by {strategy}", hunt.counts["derived"], ""),
        ("recoverable, but missed", hunt.counts["missed"], len(hunt.counterexamples)),
        ("open", hunt.counts["open"], len(hunt.open)),
        ("stopped at a limit", hunt.counts["limit"], ""),
        ("refuted", hunt.counts["refuted"], len(hunt.refuted)),
    ]
    parts = [columns([("", "visited", "minimal"), *rows]) + "\nGraphs that hold a refuted one are not visited."]
    if options.strategy == "auto":
        parts[0] += (
            f" Nor are those that weighting derives, or the {hunt.counts['implied']:,} that a derived graph holds."
        )
    parts += [f"Minimal counterexamples to {strategy}. {convention_text(1)}"] * bool(hunt.counterexamples)
    for result, needs in hunt.counterexamples:
        mends = ", or ".join(" + ".join(rules) for rules in needs)
        parts.append(indent(f"{_edges(result)}\n  needs {mends}\n{indent(str(result.formula), '  ')}", "  "))
    if hunt.refuted:
        parts.append(
            "Minimal refuted graphs\n"
            + "\n".join(f"  {_edges(r)}  ({r.witness and r.witness.kind})" for r in hunt.refuted)
        )
    if hunt.open:
        parts.append("Minimal open graphs\n" + "\n".join(f"  {_edges(result)}" for result in hunt.open))
    return "\n\n".join(parts)
