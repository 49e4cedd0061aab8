"""pyrecover catalogue"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ..answer.result import json_line
from ..batch.files import in_chunks, write_whole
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
    further = list(graphs_in(arguments.collections, Overrides()))

    def lines() -> Iterator[str]:
        with Pool(arguments.jobs, arguments.scheduler) as pool:
            yield from map(json_line, build_catalogue(pool, tracked, arguments.sections, further))

    write_whole(arguments.output, in_chunks(lines()), overwrite=arguments.overwrite)
    return 0
