"""pyrecover explore"""

import webbrowser
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from dataclasses import replace
from os.path import isfile
from pathlib import Path

from ..errors import InputError, needs_extra
from ..formats.reading import text_of_file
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
        from ..page.document import EXAMPLES, Document
        from ..page.server import serving
    first = Document().typed(next(iter(EXAMPLES.values())))
    if arguments.graph:
        graph = graph_of(arguments)
        first = Document.of_graph(graph)
        # Its own text has its comments and positions too, unless the options change what that says.
        with suppress(InputError):
            own = Document.opened(text_of_file(Path(arguments.graph)) if isfile(arguments.graph) else arguments.graph)
            first = own if own.sheet.graph == graph else first
    first = replace(first, query=arguments.query or first.query)
    if drawn := first.sheet.graph:
        parse_query(arguments.query, drawn)
    seconds = Options(timeout=arguments.seconds).timeout
    with serving(first, arguments.results, arguments.port, seconds) as (server, address):
        print(address, flush=True)
        if not arguments.no_browser:
            webbrowser.open(address)
        with suppress(KeyboardInterrupt):
            server.serve_forever()
    return 0
