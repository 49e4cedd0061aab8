"""pyrecover advise"""

import json
from argparse import ArgumentParser, Namespace

from ..analysis.advice.advising import advice_on
from ..errors import needs_extra
from ..solving.options import Options
from .arguments import add_data, add_graph, data_of, graph_of, names_listed
from .terminal import warn

EXAMPLES = """\
  pyrecover advise "X -> Y; X -> R_X" --model "Y ~ X"
  pyrecover advise study.dagitty --data trial.csv --format json"""


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    parser.add_argument(
        "--model", metavar="FORMULA", help='the regression to advise on, such as "Y ~ X + Z" (default: the joint)'
    )
    parser.add_argument(
        "--impute-with", metavar="A,B", action="append", help="judge an imputation model with these auxiliary variables"
    )
    parser.add_argument("--data", metavar="FILE", help="on which to test what the graph implies")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    add_data(parser)


def run(arguments: Namespace) -> int:
    graph = graph_of(arguments)
    auxiliary = None if arguments.impute_with is None else names_listed(arguments.impute_with)
    advice = advice_on(
        graph, arguments.model, Options(timeout=arguments.timeout, observed=arguments.observed), auxiliary
    )
    if arguments.data:
        with needs_extra("estimate"):
            from ..analysis.estimation.independence import tested

            data = data_of(arguments, graph)
        for warning in data.warnings:
            warn(warning)
        advice = tested(advice, data)
    print(json.dumps(advice.to_json()) if arguments.format == "json" else advice)
    return 0
