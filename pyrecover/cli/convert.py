"""pyrecover convert"""

from argparse import ArgumentParser, Namespace

from ..batch.files import write_whole
from ..formats.writing import FORMATS, format_graph
from ..graph.query import parse_query
from .arguments import add_graph, add_output, graph_of

EXAMPLES = """\
  pyrecover convert "X -> Y; X -> R_Y" --to dagitty
  pyrecover convert instances/figure-1a.json --to dosearch --query "P(X)" -o call.R"""


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    add_output(parser, "the graph")
    parser.add_argument("--to", choices=FORMATS, default="json", help="(default: json)")
    parser.add_argument("-q", "--query", help="to write with the graph")


def run(arguments: Namespace) -> int:
    graph = graph_of(arguments)
    if arguments.query:
        graph.query = str(parse_query(arguments.query, graph))
    text = format_graph(graph, arguments.to)
    write_whole(arguments.output, [text.encode()], overwrite=arguments.overwrite)
    return 0
