"""pyrecover generate"""

from argparse import ArgumentParser, Namespace

from ..answer.result import json_line
from ..batch.files import in_chunks, write_whole
from ..errors import InputError
from ..graph.query import parse_query
from ..solving.options import DEFAULT_TIMEOUT
from .arguments import add_family, add_output, family_of
from .terminal import tracked

EXAMPLES = """\
  pyrecover generate --partial 3 --up-to-renaming -o three.jsonl
  pyrecover generate --partial 4 --mechanisms -o mechanisms.jsonl.gz
  pyrecover generate --partial 2 --bidirected --self-masking --ordered -o two.jsonl
  pyrecover generate --partial 50 --full 50 --bidirected --random 1000 --seed 1 -o random.jsonl.gz"""
_DENSITIES = ("degree", "indicator_edges", "latents")


def add_arguments(parser: ArgumentParser) -> None:
    add_family(parser)
    add_output(parser, "JSON Lines, compressed if it ends in .gz")
    parser.add_argument("--up-to-renaming", action="store_true", help="one graph for each class of renamings")
    parser.add_argument(
        "--mechanisms",
        action="store_true",
        help="keep all variables adjacent, and give one graph for each class of renamings, or uniform --random ones",
    )
    parser.add_argument("-q", "--query", help="to write into each graph; renamings then respect it")
    parser.add_argument(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="for grounding the family and its constraints (default: %(default)g)",
    )
    group = parser.add_argument_group("random families")
    group.add_argument("--random", type=int, metavar="COUNT", help="so many random graphs, instead of all")
    group.add_argument("--seed", type=int, default=0)
    group.add_argument(
        "--degree", type=float, help="a node's mean number of parents among the variables (default: 1.5)"
    )
    group.add_argument(
        "--indicator-edges",
        type=float,
        help="an indicator's mean number of parents among the indicators (default: 0.3)",
    )
    group.add_argument("--latents", type=float, help="with --bidirected, such edges for each node (default: 0.1)")


def run(arguments: Namespace) -> int:
    every_mechanism = arguments.mechanisms and arguments.random is None
    family = family_of(arguments, up_to_renaming=arguments.up_to_renaming or every_mechanism)
    asked = {"query": str(parse_query(arguments.query, family.blank))} if arguments.query else {}
    densities = {name: value for name in _DENSITIES if (value := getattr(arguments, name)) is not None}
    if densities and arguments.random is None:
        raise InputError("--degree, --indicator-edges and --latents need --random COUNT")
    if densities and arguments.mechanisms:
        raise InputError("random mechanisms are drawn uniformly, so they take no density")
    if arguments.latents and not arguments.bidirected:
        raise InputError("--latents needs --bidirected")
    graphs = (
        family.graphs(query=arguments.query)
        if arguments.random is None
        else family.sample(arguments.random, arguments.seed, **densities)
    )
    lines = (json_line(graph.to_json() | asked) for graph in tracked(graphs, "generating", arguments.random))
    write_whole(arguments.output, in_chunks(lines), overwrite=arguments.overwrite)
    return 0
