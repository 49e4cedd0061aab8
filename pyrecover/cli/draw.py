"""pyrecover draw"""

import sys
from argparse import ArgumentParser, Namespace

from ..batch.files import write_whole
from ..errors import InputError
from ..graph.query import parse_query
from ..report.drawing import FORMATS, draw
from ..report.failures import knot_in
from ..report.text import verdict_text
from ..solving.case import Case
from .arguments import add_graph, add_output, add_question, graph_of, options_of
from .limits import within_limits

EXAMPLES = """\
  pyrecover draw instances/figure-1b.json -o figure.svg
  pyrecover draw instances/criss-cross.json --obstruction -o blame.png
  pyrecover draw instances/figure-1a.json --derivation -o steps.pdf"""


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    add_output(parser, "the picture")
    parser.add_argument("--format", choices=FORMATS, help="instead of telling it by the output's name (default: dot)")
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--obstruction", action="store_true", help="mark the edges to blame, or the knot of an unknown")
    what.add_argument("--derivation", action="store_true", help="draw the derivation as a sequence of graphs")
    add_question(parser)


def run(arguments: Namespace) -> int:
    graph, path = graph_of(arguments), arguments.output
    suffix = path.suffix.lower().lstrip(".") if path else ""
    format = arguments.format or {"": "dot", "gv": "dot", "tex": "tikz"}.get(suffix, suffix)
    if format in ("png", "pdf") and not path and sys.stdout.isatty():
        raise InputError(f"{format.upper()} cannot be shown on a terminal; give a file with -o")
    result = None
    if arguments.obstruction or arguments.derivation:
        result = within_limits(Case(graph, parse_query(arguments.query, graph), options_of(arguments)))
        if not (result.witness or knot_in(result) if arguments.obstruction else result.derivation):
            wanted = "obstruction" if arguments.obstruction else "derivation"
            raise InputError(f"there is no {wanted} to draw: {verdict_text(result)}")
    picture = draw(result or graph, format, derivation=arguments.derivation)
    write_whole(path, [picture], overwrite=arguments.overwrite)
    return 0
