"""pyrecover facts"""

import json
import re
from argparse import ArgumentParser, Namespace

from ..asp.facts import STRIDE
from ..derive.search.agenda import Search
from ..derive.search.waves import advance, program_of
from ..errors import InputError
from ..graph.query import parse_query
from ..solving.case import Case
from .arguments import add_graph, add_question, graph_of, options_of

EXAMPLES = """\
  pyrecover facts instances/figure-1a.json --strategy rej --call 3
  pyrecover facts instances/figure-1a.json --strategy rej --call 3 --rules | python -m clingo"""


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    add_question(parser)
    parser.add_argument(
        "--call", type=int, default=1, metavar="N", help="which of the search's calls of clingo (default: 1)"
    )
    parser.add_argument("--rules", action="store_true", help="print the rules too, as one whole program")


def run(arguments: Namespace) -> int:
    graph = graph_of(arguments)
    case = Case(graph, parse_query(arguments.query, graph), options_of(arguments))
    search = Search(case.graph, case.options.rules)
    search.budget, search.seconds_allowed = case.options.budget, case.options.timeout
    calls: list[tuple[tuple[str, ...], str]] = []
    advance([search], on_call=lambda files, facts: calls.append((files, facts)))
    if not 1 <= arguments.call <= len(calls):
        raise InputError(f"there is no call {arguments.call}: the search makes {len(calls)}")
    files, facts = calls[arguments.call - 1]
    print(f"% Call {arguments.call} of {len(calls)}. Rules: {' '.join(f'encodings/{name}.lp' for name in files)}")
    for number, name in enumerate(case.graph.names, STRIDE):
        print(f"% node {number} is {json.dumps(name)}")
    print(re.sub(r"\)\.(?!\n)", "). ", facts))
    if arguments.rules:
        print(program_of(files))
    return 0
