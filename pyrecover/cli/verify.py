"""pyrecover verify"""

from argparse import ArgumentParser, Namespace
from collections import Counter

from ..check.verification import verify
from ..errors import InputError, printable
from ..formats.stored import placed_results
from .terminal import tracked

EXAMPLES = """\
  pyrecover solve "X -> Y; X -> R_Y" --format json | pyrecover verify -
  pyrecover verify results.jsonl"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "results", metavar="RESULT", nargs="+", help="a saved result, a file of them, or - for standard input"
    )


def run(arguments: Namespace) -> int:
    outcomes: Counter[str] = Counter()
    count = failed = unreadable = 0
    for place, result in tracked(
        (found for source in arguments.results for found in placed_results(source)), "verifying", None
    ):
        if isinstance(result, InputError):
            if not count and len(arguments.results) == 1 and place == arguments.results[0]:
                raise InputError(f"{place}: {result}")
            unreadable += 1
            print(printable(f"{place}: cannot be read: {result}"))
            continue
        verification = verify(result)
        count, failed = count + 1, failed + (not verification)
        outcomes.update(
            f"{name} {'failed' if outcome.startswith('failed') else outcome}"
            for name, outcome in verification.checks.items()
        )
        outcomes.update([f"nothing to check ({result.verdict})"] * (not verification.checks))
        if not verification:
            print(printable(f"{place}{f' ({result.name})' if result.name else ''}: {verification}"))
    for outcome, times in sorted(outcomes.items()):
        print(printable(f"{times:>9,}  {outcome}"))
    if not count or (unreadable and not failed):
        raise InputError(
            f"{unreadable:,} record(s) could not be read" if unreadable else "there is no result to verify"
        )
    print(f"{count:,} result(s), {failed:,} failed.")
    return int(failed > 0)
