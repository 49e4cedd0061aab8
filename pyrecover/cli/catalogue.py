"""pyrecover catalogue"""

from argparse import ArgumentParser, Namespace

from ..answer.result import json_line
from ..batch.output import Output
from ..batch.pool import Pool
from ..families.cataloguing import SECTIONS, build_catalogue
from ..formats.collection import graphs_in
from ..formats.roles import Overrides
from .arguments import add_output, add_workers
from .terminal import tracked

EXAMPLES = (
    "  pyrecover catalogue instances/census/minimal-refuted.jsonl -o pyrecover/refute/catalogue.jsonl --overwrite"
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "collections", metavar="COLLECTION", nargs="*", default=[], help="further graphs, to add those that are refuted"
    )
    add_output(parser, "one proof a line")
    parser.add_argument(
        "--sections", type=int, choices=range(1, len(SECTIONS) + 1), help="only the first so many families"
    )
    add_workers(parser)


def run(arguments: Namespace) -> int:
    # An existing file is refused now, but replaced only at the end: the workers read the catalogue as they start.
    if not arguments.overwrite and arguments.output and arguments.output.exists():
        Output(arguments.output)
    further = list(graphs_in(arguments.collections, Overrides()))
    with Pool(arguments.jobs, arguments.scheduler) as pool:
        lines = list(map(json_line, build_catalogue(pool, tracked, arguments.sections, further)))
    with Output(arguments.output, "jsonl", overwrite=arguments.overwrite) as output:
        output.write_lines(lines)
    return 0
