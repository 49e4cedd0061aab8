"""pyrecover diff"""

import json
from argparse import ArgumentParser, Namespace

from ..batch.comparing import compared
from ..errors import printable
from ..formats.stored import read_results

EXAMPLES = """\
  pyrecover diff before.jsonl after.jsonl
  pyrecover diff before.jsonl after.jsonl --format json"""


def add_arguments(parser: ArgumentParser) -> None:
    for name in ("first", "second"):
        parser.add_argument(name, metavar="RESULTS", help=f"the {name} run, in JSON")
    parser.add_argument("--format", choices=("text", "json"), default="text")


def run(arguments: Namespace) -> int:
    diff = compared(read_results(arguments.first), read_results(arguments.second))
    print(json.dumps(diff.to_json()) if arguments.format == "json" else printable(str(diff)))
    return int(bool(diff.contradictions))
