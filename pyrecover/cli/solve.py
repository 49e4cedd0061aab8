"""pyrecover solve"""

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from shutil import get_terminal_size
from typing import Any

from ..answer.forms import form_doubt
from ..answer.result import ERROR, RECOVERABLE, Result
from ..asp.guard import Overdue
from ..errors import printable
from ..graph.query import is_mean, parse_query
from ..report.paper import result_latex
from ..report.text import effect_text, mean_text, result_text
from ..solving.case import Case
from .arguments import add_form, add_graph, add_question, graph_of, names_listed, options_of
from .limits import time_limit, within_limits
from .terminal import status_line, warn

EXAMPLES = """\
  pyrecover solve "X -> Y; X -> R_Y"
  pyrecover solve instances/figure-1b.json --strategy rej --explain --verify
  pyrecover solve "Z -> X -> Y; Z -> Y; Z -> m" --missing Y=m --query "P(Y|do(X))" --format latex
  pyrecover solve "X -> Y -> R_Y" --models --repairs"""
_MOST_REPAIRS = 10


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    add_question(parser)
    parser.add_argument("--format", choices=("text", "json", "latex"), default="text")
    add_form(parser)
    parser.add_argument("--explain", action="store_true", help="show the derivation or the proof, or what blocked both")
    parser.add_argument("--verify", action="store_true", help="run the independent checkers; exit 1 if one fails")
    parser.add_argument(
        "--best",
        choices=("steps", "formula", "together"),
        help="fewest steps, smallest formula, or fewest variables observed together",
    )
    parser.add_argument(
        "--states",
        metavar="X=2,Y=3",
        action="append",
        help="also test for local identification with these numbers of states",
    )
    parser.add_argument("--models", action="store_true", help="if not recoverable, give two models with the same data")
    parser.add_argument(
        "--repairs", action="store_true", help="list edges to remove, or a further source, that would give a formula"
    )


def run(arguments: Namespace) -> int:
    graph = graph_of(arguments)
    query, options = (
        parse_query(arguments.query, graph),
        options_of(arguments, models=arguments.models, form=arguments.form),
    )
    further: dict[str, Any] = {}
    if arguments.states:
        from ..solving.identification import identification_text, local_identification, states_of

        further["local_identification"] = local_identification(
            graph, query, states_of(names_listed(arguments.states), graph)
        )
    with status_line() as show:
        result = within_limits(Case(graph, query, options), arguments.best, show)
    if arguments.best and result.formula and not result.best:
        warn("the time ran out before the best derivation was found, so this is the first")
    if result.formula and (doubt := form_doubt(result.formula, options.form)):
        warn(doubt)
    if arguments.models and result.witness and not result.witness.models:
        warn("no two models were found, in the time and on a subgraph small enough; the witness stands without them")
    result = _checked(result, arguments)
    repairs = None
    if arguments.repairs and result.verdict != RECOVERABLE:
        from ..solving.repairs import smallest_repairs

        with suppress(Overdue, MemoryError), time_limit(options.timeout):
            repairs = smallest_repairs(Case(graph, query, options), _MOST_REPAIRS, result)
        if repairs is None:
            warn("the time or the memory ran out before any repair was found")
    if arguments.format == "json":
        print(json.dumps(result.to_json() | further | ({"repairs": repairs.to_json()} if repairs else {})))
    else:
        width = get_terminal_size().columns if sys.stdout.isatty() or "COLUMNS" in os.environ else None
        is_latex = arguments.format == "latex"
        print(
            result_latex(result, explain=arguments.explain)
            if is_latex
            else result_text(result, explain=arguments.explain, width=width)
        )
        if is_mean(arguments.query or graph.query) and not is_latex:
            print(f"\n{printable(mean_text(result))}")
        if (effect := graph._marked_effect) and arguments.query is None and effect != query:
            marked = within_limits(Case(graph, effect, options))
            marked = _checked(marked, arguments)
            explain = arguments.explain
            print()
            print(
                result_latex(marked, explain=explain) if is_latex else effect_text(marked, explain=explain, width=width)
            )
            result = marked if exit_code(marked) else result
        notes = [identification_text(result.query, record) for record in further.values()] + [str(repairs)] * bool(
            repairs
        )
        for note in notes:
            print("".join(f"\n{'% ' * is_latex}{line}" for line in printable(note).split("\n")))
    return exit_code(result)


def _checked(result: Result, arguments: Namespace) -> Result:
    if not arguments.verify:
        return result
    from ..check.verification import verified

    return verified(result)


def exit_code(result: Result) -> int:
    if result.verdict == ERROR and not result.checks:
        return 2
    return int(any(outcome.startswith("failed") for outcome in result.checks.values()))
