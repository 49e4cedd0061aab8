"""pyrecover hunt"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..batch.pool import Pool
from ..errors import InputError, printable
from ..families.conjectures import hunter_of
from ..families.report import hunt_text
from ..formats.collection import graphs_in
from ..solving.options import POLICIES
from .arguments import add_family, add_question, add_reading, add_workers, family_of, options_of, overrides_of
from .terminal import resumable, tracked

EXAMPLES = """\
  pyrecover hunt --partial 2 --bidirected
  pyrecover hunt --partial 3 --bidirected --max-edges 5 -o work
  pyrecover hunt --partial 3 --strategy extended --without fix
  pyrecover hunt graphs.jsonl --strategy rej-m --format json"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("collections", metavar="COLLECTION", nargs="*", help="graphs to hunt in, instead of a family")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", help="keeps every result, so that the hunt can resume"
    )
    parser.add_argument("--resume", action="store_true", help="continue the hunt in that folder")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument(
        "--conjecture", metavar="FILE", help="FILE.py:NAME or FILE.lp: find where your criterion is wrong"
    )
    parser.add_argument("--policy", choices=POLICIES, help="find where this policy of orders loses")
    parser.add_argument("--seed", type=int, default=0, help="of the random policy")
    add_family(parser)
    add_question(parser, strategy="rej")
    add_reading(parser)
    add_workers(parser)


def run(arguments: Namespace) -> int:
    folder, options = arguments.output, options_of(arguments, policy=arguments.policy, seed=arguments.seed)
    if arguments.collections and (
        arguments.partial is not None or arguments.constraints or arguments.max_edges is not None
    ):
        raise InputError("give either collections or a family, not both")
    if arguments.resume and not folder:
        raise InputError("--resume needs the hunt's folder, given with -o")
    graphs = graphs_in(arguments.collections, overrides_of(arguments), arguments.encoding)
    source = graphs if arguments.collections else family_of(arguments)
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        if not arguments.resume and any(folder.glob("edges-*.jsonl")):
            raise InputError(f"{folder} holds a hunt; continue it with --resume, or choose another folder")
    with resumable(folder and "Run the same command with --resume"), Pool(arguments.jobs, arguments.scheduler) as pool:
        hunt = hunter_of(options, arguments.conjecture, arguments.query, pool, folder, tracked).run(source)
    print(json.dumps(hunt.to_json()) if arguments.format == "json" else printable(hunt_text(hunt, options)))
    return int(any(result.checks for result in hunt.errors))
