"""pyrecover facts"""

import json
import re
from argparse import ArgumentParser, Namespace

from ..asp import solver
from ..asp.records import node, placed
from ..errors import InputError
from ..graph.query import parse_query
from ..solving.case import Case
from ..solving.pipeline import solve_cases
from ..solving.stages import STAGES
from .arguments import add_graph, add_question, graph_of, options_of

EXAMPLES = """\
  pyrecover facts instances/figure-1a.json --list
  pyrecover facts instances/figure-1a.json --stage weighting --rules | python -m clingo
  pyrecover facts instances/figure-1a.json --strategy rej --call 3"""
_FILE = re.compile(rf"^{solver.FILE_START}(\S+)\n.*?^{solver.FILE_END}\n", re.DOTALL | re.MULTILINE)


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    add_question(parser, with_files=False)
    names = [*dict.fromkeys(stage.name for stage in STAGES), "shadows"]
    parser.add_argument("--stage", choices=names, help="count only the calls of this stage")
    parser.add_argument(
        "--call", type=int, default=1, metavar="N", help="which of solve's calls of clingo (default: 1)"
    )
    parser.add_argument("--list", action="store_true", help="list the calls, each with its stage and its rule files")
    parser.add_argument("--rules", action="store_true", help="print the rules too, as one whole program")


def run(arguments: Namespace) -> int:
    graph = graph_of(arguments)
    case = Case(graph, parse_query(arguments.query, graph), options_of(arguments))
    with solver.recording() as recorded:
        solve_cases([case])
    calls = [call for call in recorded if arguments.stage in (None, call[0])]
    if arguments.list:
        for number, (stage, text, _) in enumerate(calls, 1):
            print(f"{number} {stage or 'result'}: {' '.join(_FILE.findall(text))}")
        return 0
    if not 1 <= arguments.call <= len(calls):
        maker = f"the stage {arguments.stage}" if arguments.stage else "solve"
        raise InputError(f"there is no call {arguments.call}: {maker} makes {len(calls)} for this question")
    stage, text, options = calls[arguments.call - 1]
    files = " ".join(f"encodings/{name}" for name in _FILE.findall(text))
    print(f"% Call {arguments.call} of {len(calls)}. Rules: {files}")
    print(f"% Stage: {stage or 'result'}. Options of clingo: {' '.join(options) or 'none'}")
    for number, name in enumerate(case.graph.names):
        print(f"% node {placed(node(number))} is {json.dumps(name)}")
    print(re.sub(r"\)\.(?!\n)", "). ", _FILE.sub("", text).strip()))
    if arguments.rules:
        print("".join(match[0] for match in _FILE.finditer(text)))
    return 0
