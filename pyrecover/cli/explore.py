"""pyrecover explore"""

import webbrowser
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from ..errors import needs_extra
from ..graph.query import parse_query
from ..solving.options import Options
from .arguments import add_graph, graph_of

EXAMPLES = """\
  pyrecover explore
  pyrecover explore study.dagitty --port 8050 --no-browser
  pyrecover explore --results results.jsonl"""


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser, optional=True)
    parser.add_argument("-q", "--query", help="to start with")
    parser.add_argument("--results", metavar="PATH", help="a file of results, or the folder of a hunt, to start with")
    parser.add_argument("--port", type=int, default=0, help="on 127.0.0.1 (default: any that is free)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--timeout", dest="seconds", type=float, default=10, help="for each answer (default: %(default)g)"
    )


def run(arguments: Namespace) -> int:
    with needs_extra("explore"):
        from ..page.drawing import EXAMPLES, Drawing
        from ..page.server import serving
    drawing = (
        Drawing.of_graph(graph_of(arguments)) if arguments.graph else Drawing.of_text(next(iter(EXAMPLES.values())))
    )
    parse_query(arguments.query, drawing.graph)
    seconds = Options(timeout=arguments.seconds).timeout
    with serving(drawing, arguments.query, arguments.results, arguments.port, seconds) as (server, address):
        print(address, flush=True)
        if not arguments.no_browser:
            webbrowser.open(address)
        with suppress(KeyboardInterrupt):
            server.serve_forever()
    return 0
