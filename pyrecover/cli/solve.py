"""pyrecover solve"""

import json
from argparse import ArgumentParser, Namespace

from ..answer.result import RECOVERABLE, Result
from ..errors import printable
from ..graph.query import parse_query
from ..report.text import result_latex, result_text
from ..solving.case import Case
from ..solving.schedule import Watcher, solve_cases
from .arguments import add_graph, add_question, graph_of, options_of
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
    parser.add_argument("--explain", action="store_true", help="show the derivation step by step, or what blocked it")
    parser.add_argument("--verify", action="store_true", help="run the independent checkers; exit 1 if one fails")
    parser.add_argument(
        "--best",
        choices=("steps", "formula", "together"),
        help="fewest steps, smallest formula, or fewest variables observed together",
    )
    parser.add_argument("--models", action="store_true", help="if not recoverable, give two models with the same data")
    parser.add_argument(
        "--repairs", action="store_true", help="if not recoverable, list smallest sets of edges to remove"
    )


def run(arguments: Namespace) -> int:
    graph = graph_of(arguments)
    case = Case(graph, parse_query(arguments.query, graph), options_of(arguments, models=arguments.models))
    with status_line() as show:
        if arguments.best:
            from ..orders.best import best_result

            result = best_result(case, arguments.best)[0]
        else:
            (result,) = solve_cases([case], Watcher(show))
    if arguments.models and result.witness and not result.witness.models:
        warn("no two models were found on a subgraph small enough to tabulate; the witness stands without them")
    if arguments.verify:
        from ..check.verification import verified

        result = verified(result)
    repairs = None
    if arguments.repairs and result.verdict != RECOVERABLE:
        from ..solving.repairs import smallest_repairs

        repairs = smallest_repairs(case, _MOST_REPAIRS)
    if arguments.format == "json":
        print(json.dumps(result.to_json() | ({"repairs": repairs._asdict()} if repairs else {})))
    else:
        print(result_latex(result) if arguments.format == "latex" else result_text(result, explain=arguments.explain))
        if repairs:
            prefix = "% " if arguments.format == "latex" else ""
            print("".join(f"\n{prefix}{line}" for line in printable(str(repairs)).split("\n")))
    return exit_code(result)


def exit_code(result: Result) -> int:
    return int(any(outcome.startswith("failed") for outcome in result.checks.values()))
