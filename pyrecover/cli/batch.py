"""pyrecover batch"""

import gc
import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from pathlib import Path

from ..answer.result import VERDICTS
from ..batch.files import write_whole
from ..batch.job import Job, runs_of
from ..batch.output import Output
from ..batch.pool import Pool
from ..batch.running import run_job
from ..batch.summary import Summary
from ..errors import InputError, printable
from ..formats.collection import Record, count_records, read_records, require_readable
from ..formats.decoding import known_encoding
from ..graph.query import check_form
from ..solving.options import POLICIES
from .arguments import add_form, add_output, add_question, add_reading, add_workers, options_of, overrides_of
from .terminal import resumable, tracked, warn

_COLLECTOR_THRESHOLD = 100_000
_SUMMARIES: dict[str, Callable[[Summary], str]] = {
    ".csv": Summary.to_csv,
    ".tex": Summary.to_latex,
    ".json": lambda summary: json.dumps(summary.to_json()),
}
EXAMPLES = """\
  pyrecover batch graphs.jsonl.gz -o results.jsonl --timeout 10 --verify
  pyrecover batch graphs.jsonl.gz -o results.jsonl --timeout 10 --verify --resume
  pyrecover batch instances -s rej -s extended -o comparison.csv
  pyrecover batch graphs.jsonl -o results.jsonl --scheduler tcp://127.0.0.1:8786"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "collections", metavar="COLLECTION", nargs="+", help="JSON Lines (gzip too), a folder of graph files, or -"
    )
    add_output(parser, "one result a line; CSV if it ends in .csv, compressed if in .gz")
    parser.add_argument("--format", choices=("jsonl", "csv"), help="instead of telling it by the output's name")
    parser.add_argument("--resume", action="store_true", help="continue an output made from the same input and options")
    parser.add_argument("--verify", action="store_true", help="run the independent checkers; exit 1 if one fails")
    parser.add_argument(
        "--policy", action="append", choices=POLICIES, help="of orders, for rej, rej-m or extended; may be repeated"
    )
    parser.add_argument("--seed", type=int, default=0, help="of the random policy")
    parser.add_argument(
        "--verdicts-only", action="store_true", help="leave out formulas and derivations, which is faster"
    )
    parser.add_argument(
        "--only",
        choices=VERDICTS,
        action="append",
        help="of a file of results, ask only these again, and keep the others",
    )
    add_summary(parser)
    add_form(parser)
    add_question(parser, several=True)
    add_reading(parser)
    add_workers(parser)


def add_summary(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--summary", type=Path, metavar="FILE", help="also write the table of verdicts, as .csv, .tex or .json"
    )


def job_of(arguments: Namespace) -> Job:
    strategies = [name.strip() for text in arguments.strategy or ["auto"] for name in text.split(",")]
    if arguments.policy and "auto" in strategies:
        raise InputError("a policy needs a strategy that has orders: give --strategy rej, rej-m or extended")
    if arguments.verify and arguments.verdicts_only:
        raise InputError("--verdicts-only leaves out the evidence that --verify checks")
    for query in arguments.query or ():
        check_form(query)
    common = {name: getattr(arguments, name) for name in ("seed", "verdicts_only", "form")}
    options = [
        options_of(arguments, strategy=s, policy=p, **common) for s in strategies for p in arguments.policy or [None]
    ]
    return Job(
        runs_of(arguments.query or [], options), overrides_of(arguments), arguments.verify, tuple(arguments.only or ())
    )


def summarised(
    job: Job, records: Iterable[Record], arguments: Namespace, count: int | None = None, *, writes: bool = True
) -> Summary:
    path, summary = arguments.output, Summary(job.runs)
    kind = arguments.summary and arguments.summary.suffix.lower()
    if arguments.summary and (kind not in _SUMMARIES or not arguments.summary.parent.is_dir()):
        raise InputError(
            f"cannot write the summary {arguments.summary}: name a .csv, .tex or .json file in a folder that exists"
        )
    if arguments.summary and (
        arguments.summary == path or arguments.summary.exists() and not (arguments.overwrite or arguments.resume)
    ):
        raise InputError(f"{arguments.summary} exists, or is the output; choose another name, or give --overwrite")
    # The chunks in flight are many small objects, which frequent collections would only walk through again.
    gc.set_threshold(_COLLECTOR_THRESHOLD)
    format = arguments.format if arguments.format in ("jsonl", "csv") else None
    with (
        resumable(path and f"What is in {path} is kept: run the same command with --resume"),
        Pool(arguments.jobs, arguments.scheduler) as pool,
        Output(path, format, resume=arguments.resume, overwrite=arguments.overwrite)
        if writes
        else nullcontext() as output,
    ):
        for result, seconds in tracked(
            run_job(job, records, pool, output, brief=True), "solving", count and count * len(job.runs)
        ):
            summary.add(result, seconds)
    if arguments.summary:
        write_whole(arguments.summary, [_SUMMARIES[kind](summary).encode()], overwrite=True)
    return summary


def run(arguments: Namespace) -> int:
    job, path = job_of(arguments), arguments.output
    known_encoding(arguments.encoding or "utf-8")
    for source in arguments.collections:
        require_readable(source)
        if path and source != "-" and path.resolve().is_relative_to(Path(source).resolve()):
            raise InputError(f"the output {path} would be read as part of the input {source}")
    records = (record for source in arguments.collections for record in read_records(source, arguments.encoding))
    count = count_records(arguments.collections) if sys.stderr.isatty() else None
    summary = summarised(job, records, arguments, count)
    if not summary.verdicts[0].total():
        warn("the input holds no graph")
    print(printable(str(summary)), file=sys.stderr)
    return int(summary.failed_checks > 0)
