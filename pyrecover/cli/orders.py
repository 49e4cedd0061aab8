"""pyrecover orders"""

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from ..answer.measures import MEASURES
from ..batch.job import Job, runs_of
from ..check.verification import verified, verify
from ..errors import InputError, printable
from ..formats.collection import read_records, require_readable
from ..formats.reading import text_of_file
from ..graph.query import parse_query
from ..orders.asking import count_of, orders_of, replay_of
from ..orders.best import best_result
from ..orders.report import orders_text, replay_text
from ..report.text import reading_text, result_text
from ..solving.case import Case
from ..solving.options import POLICIES
from .arguments import (
    add_graph,
    add_output,
    add_question,
    add_workers,
    graph_of,
    options_of,
    overrides_of,
    user_rules_of,
)
from .batch import add_summary, summarised
from .limits import time_limit
from .solve import exit_code

EXAMPLES = """\
  pyrecover orders instances/figure-1a.json
  pyrecover orders instances/step-order.json --strategy rej --with last-factor --policy any-order --factor X
  pyrecover orders instances/figure-1b.json --replay "{Y,Z}: divide {R_X}; divide {R_Y}"
  pyrecover orders instances/figure-1b.json --constraints instances/rules/never-divide.lp --count
  pyrecover orders three.jsonl --compare"""
_LISTED, _COUNTED = 20, 100_000


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    add_question(parser)
    parser.add_argument(
        "--factor", metavar="NODES", help="derive one factor, such as X,Y or R_X/Y, instead of the query"
    )
    parser.add_argument("--policy", choices=POLICIES, help="which orders are allowed (default: the strategy's own)")
    parser.add_argument("--seed", type=int, default=0, help="of the random policy")
    parser.add_argument("--constraints", type=Path, metavar="FILE.lp", help="your own constraints and preferences")
    parser.add_argument(
        "--limit", type=int, metavar="N", help=f"list at most N orders (default: {_LISTED}; {_COUNTED:,} when counting)"
    )
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument("--verify", action="store_true", help="check every formula; exit 1 if one fails")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--count", action="store_true", help="only count the orders")
    mode.add_argument(
        "--best", choices=MEASURES, help="fewest steps, smallest formula, or fewest variables observed together"
    )
    mode.add_argument("--replay", metavar="ORDER", help="an order, or a file with one; exit 1 if it is illegal")
    mode.add_argument(
        "--compare", action="store_true", help="take GRAPH as a collection, and compare the policies on it"
    )
    add_output(parser, "with --compare: keeps each result, so that the comparison can resume", default="none")
    parser.add_argument("--resume", action="store_true", help="with --compare: continue that file")
    add_summary(parser)
    add_workers(parser)


def run(arguments: Namespace) -> int:
    if arguments.limit is not None and arguments.limit < 1:
        raise InputError(f"the limit must be a positive whole number, not {arguments.limit}")
    if arguments.constraints and (arguments.compare or arguments.replay is not None):
        raise InputError("--constraints narrows a list, a count or the best order, and not --replay or --compare")
    if arguments.compare:
        return _compare(arguments)
    if arguments.output or arguments.resume or arguments.summary:
        raise InputError("-o, --resume and --summary go with --compare")
    graph = graph_of(arguments)
    options = options_of(arguments, policy=arguments.policy, seed=arguments.seed)
    if options.algorithm:
        raise InputError(f"{options.strategy} gives a formula and no steps, so it has no orders")
    arguments.verify |= bool(options.files)
    # Checking is not part of the search, and takes the time that it needs.
    with nullcontext() if arguments.verify else time_limit(options.timeout):
        return _answer(arguments, Case(graph, parse_query(arguments.query, graph), options))


def _answer(arguments: Namespace, case: Case) -> int:
    graph = case.graph.graph
    rules = user_rules_of(arguments.constraints)
    status = 0
    if arguments.best:
        result, notation = best_result(case, arguments.best, rules, arguments.factor)
        result = verified(result) if arguments.verify else result
        record, text = (
            result.to_json() | {"order": notation},
            "\n\n".join(filter(None, (result_text(result), notation))),
        )
        status = exit_code(result)
    elif arguments.replay is not None:
        order = text_of_file(Path(arguments.replay)) if os.path.isfile(arguments.replay) else arguments.replay
        outcome = replay_of(case, arguments.factor, order)
        outcome = outcome._replace(result=verified(outcome.result)) if outcome.result and arguments.verify else outcome
        record = outcome._asdict() | {"result": outcome.result and outcome.result.to_json()}
        text, status = replay_text(graph, outcome), exit_code(outcome.result) if outcome.result else 1
    elif arguments.count:
        strategy, count, complete = count_of(case, arguments.factor, rules, arguments.limit or _COUNTED)
        record = {"strategy": strategy, "count": count, "complete": complete}
        counted = f"{count:,} order(s) under {strategy}"
        text = f"{reading_text(graph)}\n\n" + (
            f"{counted}." if complete else f"At least {counted}: a limit cut the count."
        )
    else:
        orders = orders_of(case, arguments.factor, rules, arguments.limit or _LISTED)
        record, text = orders.to_json(), orders_text(orders)
        if arguments.verify:
            status = sum(
                not verify(replace(orders.result, formula=o.formula, derivation=o.derivation)) for o in orders.orders
            )
            print(f"{len(orders.orders)} formula(s) checked, {status} failed.", file=sys.stderr)
    print(json.dumps(record) if arguments.format == "json" else printable(text))
    return min(status, 1)


def _compare(arguments: Namespace) -> int:
    require_readable(arguments.graph)
    strategy = "rej" if arguments.strategy == "auto" else arguments.strategy
    policies = [policy for policy in POLICIES if policy != "every" or arguments.policy == "every"]
    options = [options_of(arguments, strategy=strategy, policy=policy, seed=arguments.seed) for policy in policies]
    job = Job(runs_of([arguments.query], options), overrides_of(arguments), arguments.verify)
    summary = summarised(
        job,
        read_records(arguments.graph, arguments.encoding),
        arguments,
        writes=bool(arguments.output or arguments.resume),
    )
    print(json.dumps(summary.to_json()) if arguments.format == "json" else printable(str(summary)))
    return int(summary.failed_checks > 0)
