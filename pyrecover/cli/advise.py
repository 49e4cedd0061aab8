"""pyrecover advise"""

import json
from argparse import ArgumentParser, Namespace

from ..analysis.advice.advising import advice_on
from ..errors import needs_extra
from ..solving.options import Options
from .arguments import add_data, add_graph, codes_of, graph_of
from .terminal import warn

EXAMPLES = """\
  pyrecover advise "X -> Y; X -> R_X" --model "Y ~ X"
  pyrecover advise study.dagitty --data trial.csv --format json"""


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    parser.add_argument(
        "--model", metavar="FORMULA", help='the regression to advise on, such as "Y ~ X + Z" (default: the joint)'
    )
    parser.add_argument("--data", metavar="FILE", help="on which to test what the graph implies")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    add_data(parser)


def run(arguments: Namespace) -> int:
    graph = graph_of(arguments)
    advice = advice_on(graph, arguments.model, Options(timeout=arguments.timeout, observed=arguments.observed))
    if arguments.data:
        with needs_extra("estimate"):
            from ..analysis.data.dataset import dataset_of
            from ..analysis.estimation.independence import tested

            data = dataset_of(graph, arguments.data, codes_of(arguments), arguments.observed, arguments.encoding)
        for warning in data.warnings:
            warn(warning)
        advice = tested(advice, data)
    print(json.dumps(advice.to_json()) if arguments.format == "json" else advice)
    return 0
