"""pyrecover catalogue"""

from argparse import ArgumentParser, Namespace

from ..answer.result import json_line
from ..batch.output import Output
from ..batch.pool import Pool
from ..families.cataloguing import SECTIONS, build_catalogue
from .arguments import add_output, add_workers
from .terminal import tracked

EXAMPLES = "  pyrecover catalogue -o pyrecover/refute/catalogue.jsonl --overwrite"


def add_arguments(parser: ArgumentParser) -> None:
    add_output(parser, "one proof a line")
    parser.add_argument(
        "--sections", type=int, choices=range(1, len(SECTIONS) + 1), help="only the first so many families"
    )
    add_workers(parser)


def run(arguments: Namespace) -> int:
    # An existing file is refused now, but replaced only at the end: the workers read the catalogue as they start.
    if not arguments.overwrite and arguments.output and arguments.output.exists():
        Output(arguments.output)
    with Pool(arguments.jobs, arguments.scheduler) as pool:
        lines = list(map(json_line, build_catalogue(pool, tracked, arguments.sections)))
    with Output(arguments.output, "jsonl", overwrite=arguments.overwrite) as output:
        output.write_lines(lines)
    return 0
