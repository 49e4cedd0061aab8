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
    return "\n\n".join(
        [
            *(
                _of_conjecture(hunt)
                if hunt.is_of_conjecture
                else _of_policy(hunt, options)
                if options.policy
                else _of_strategy(hunt, options)
            ),
            *_errors(hunt),
        ]
    )


def _errors(hunt: Hunt) -> list[str]:
    lines = [f"  {_edges(result)}\n    {result.reason}" for result in hunt.errors]
    return ["\n".join([f"Your file failed on {hunt.counts['error']:,} graph(s), first on these:", *lines])] * bool(
        lines
    )


def _of_conjecture(hunt: Hunt) -> list[str]:
    counts = hunt.counts
    rows = [
        ("the conjecture holds", counts["held"], ""),
        ("it makes no claim", counts["no_claim"], ""),
        ("the truth is unknown", counts["unknown"], ""),
        ("it says recoverable, wrongly", counts["false_yes"], len(hunt.false_yes)),
        ("it says not recoverable, wrongly", counts["false_no"], len(hunt.false_no)),
    ]
    parts = [columns([("", "graphs", "minimal"), *rows])]
    if hunt.false_yes:
        lines = [f"  {_edges(result)}  ({result.witness and result.witness.kind})" for result in hunt.false_yes]
        parts.append("\n".join(["Called recoverable, and proved not to be", *lines]))
    if hunt.false_no:
        lines = [f"  {_edges(result)}\n{indent(str(result.formula), '    ')}" for result in hunt.false_no]
        parts.append("\n".join([f"Called not recoverable, and derived. {convention_text(1)}", *lines]))
    if not (hunt.false_yes or hunt.false_no):
        parts.append(
            f"No counterexample: it held on {counts['held']:,} graph(s), and {counts['unknown']:,} were unknown."
        )
    return parts


def _of_policy(hunt: Hunt, options: Options) -> list[str]:
    rows = [
        (f"derived by {options.name} under {options.policy}", hunt.counts["derived"], ""),
        ("derived in no order", hunt.counts["underived"], ""),
        ("stopped at a limit", hunt.counts["limit"], ""),
        ("lost, though some order derives it", hunt.counts["missed"], len(hunt.counterexamples)),
    ]
    parts = [columns([("", "visited", "minimal"), *rows])]
    for (result, _), (good, bad) in zip(hunt.counterexamples, hunt.orders, strict=True):
        orders = f"A good order:\n{indent(good or 'none in time', '  ')}\nA dead end:\n  {bad or 'none in time'}"
        parts.append(f"{_edges(result)}\n{indent(orders, '  ')}")
    return parts


def _of_strategy(hunt: Hunt, options: Options) -> list[str]:
    strategy = options.name
    rows = [
        (f"derived by {strategy}", hunt.counts["derived"], ""),
        ("recoverable, but missed", hunt.counts["missed"], len(hunt.counterexamples)),
        ("open", hunt.counts["open"], len(hunt.open)),
        ("stopped at a limit", hunt.counts["limit"], ""),
        ("refuted", hunt.counts["refuted"], len(hunt.refuted)),
    ]
    parts = [columns([("", "visited", "minimal"), *rows]) + "\nGraphs that hold a refuted one are not visited."]
    if options.strategy == "auto" and not options.files:
        parts[0] += (
            f" Nor are those that weighting derives, or the {hunt.counts['implied']:,} that a derived graph holds."
        )
    parts += [f"Minimal counterexamples to {strategy}. {convention_text(1)}"] * bool(hunt.counterexamples)
    for result, needs in hunt.counterexamples:
        mends = ", or ".join(" + ".join(rules) for rules in needs)
        lines = [_edges(result), *[f"  needs {mends}"] * bool(needs), indent(str(result.formula), "  ")]
        parts.append(indent("\n".join(lines), "  "))
    if hunt.refuted:
        parts.append(
            "Minimal refuted graphs\n"
            + "\n".join(f"  {_edges(r)}  ({r.witness and r.witness.kind})" for r in hunt.refuted)
        )
    for title, results in ("Minimal open graphs", hunt.open), ("Minimal graphs that stopped at a limit", hunt.stopped):
        parts += ["\n".join([title, *(f"  {_edges(result)}" for result in results)])] * bool(results)
    return parts
