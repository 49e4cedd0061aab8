"""The entry point: picks a command, and turns every expected failure into a message and an exit code."""

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from math import inf
from typing import Any

from .. import __version__
from ..asp.guard import Overdue, guarded, left_work_behind
from ..errors import ContradictionError, EncodingError, InputError, did_you_mean, printable
from .signals import Terminated, raising
from .terminal import warn

COMMANDS = {
    "solve": "give the verdict for one graph, with its formula or witness",
    "estimate": "estimate a probability, a mean or a regression from a data file",
    "advise": "say which of the usual analyses a graph justifies",
    "explore": "draw a graph in the browser, and see its answer as you draw",
    "verify": "re-check saved results, without clingo",
    "certify": "write a result's proof so that a referee can check it without pyrecover",
    "check": "say whether a formula of your own equals a query",
    "batch": "solve collections of graphs on all cores",
    "diff": "compare the verdicts of two runs",
    "generate": "write an exhaustive or a random family of graphs",
    "orders": "list, count, constrain and replay orders of reduction",
    "hunt": "find minimal counterexamples, minimal refuted graphs and open graphs",
    "draw": "draw a graph, its obstruction or its derivation",
    "convert": "write a graph as JSON, dagitty, DOT or a dosearch call",
    "facts": "print a graph's facts, to run the encodings under plain clingo",
    "catalogue": "regenerate the catalogue of minimal refuted graphs",
}
#: A script may state these and let its caller override them, since they change no question.
_LIMITS = ("timeout", "seconds", "budget", "jobs")
_EXAMPLES = """examples:
  pyrecover solve "X -> Y; X -> R_Y"
  pyrecover generate --partial 2 | pyrecover batch - -o results.jsonl
  pyrecover solve --help"""


class _Once(argparse._StoreAction):
    """An option that takes one value. A second would replace the first in silence."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        if vars(namespace).setdefault("given", {}).setdefault(self.dest, values) != values:
            both = f"{option_string} takes one value, and is given both {getattr(namespace, self.dest)} and {values}"
            if self.dest not in _LIMITS:
                raise InputError(both)
            warn(f"{both}; the last holds")
        super().__call__(parser, namespace, values, option_string)


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    formatter = argparse.RawDescriptionHelpFormatter
    description = "Can a distribution be recovered from data with missing values, and by which formula?"
    parser = argparse.ArgumentParser("pyrecover", description=description, epilog=_EXAMPLES, formatter_class=formatter)
    parser.add_argument("--version", action="version", version=f"pyrecover {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        # Abbreviated options would break when a new one is added.
        command = commands.add_parser(
            name, help=summary, description=summary, formatter_class=formatter, allow_abbrev=False
        )
        # No option starts with a digit, so a value such as -5:5 is not taken for one.
        command._negative_number_matcher = re.compile(r"-\.?\d")
        for kind in (None, "store"):
            command.register("action", kind, _Once)
        # Only the chosen command is imported, which keeps start-up short.
        if name == chosen:
            module = import_module(f".{name}", __package__)
            module.add_arguments(command)
            command.epilog = f"examples:\n{module.EXAMPLES}"
            command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        warnings.filterwarnings("default", category=UserWarning, module="pyrecover")
        status = _run(sys.argv[1:] if arguments is None else arguments)
    if left_work_behind():
        # Nothing else stops the grounder.
        sys.stderr.flush()
        os._exit(status)
    return status


def _run(arguments: Sequence[str]) -> int:
    chosen = arguments[0] if arguments else None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        if chosen and not chosen.startswith("-") and chosen not in COMMANDS:
            raise InputError(f"unknown command {chosen!r}; see pyrecover --help.{did_you_mean(chosen, COMMANDS)}")
        namespace = _parser(chosen).parse_args(arguments)
        namespace.words = ("pyrecover", *arguments)
        with raising("SIGTERM", Terminated), guarded(getattr(namespace, "timeout", inf)):
            status: int = namespace.run(namespace)
        sys.stdout.flush()
    except InputError as error:
        return _fail(f"error: {error}", 2)
    except ContradictionError as error:
        return _fail(f"FAULT IN PYRECOVER, do not trust this run: {error}", 3)
    except EncodingError as error:
        return _fail(f"error: a file of rules is at fault:\n{error}", 2)
    except KeyboardInterrupt as interruption:
        return _fail(f"interrupted{_advice(interruption)}", 143 if isinstance(interruption, Terminated) else 130)
    except Overdue:
        return _fail("error: the time ran out; give a higher --timeout, or simpler --constraints if there are any", 2)
    except MemoryError:
        return _fail("error: the memory ran out", 2)
    except OSError as error:
        _abandon_output()
        return 141 if isinstance(error, BrokenPipeError) else _fail(f"error: {error}{_advice(error)}", 2)
    return status


def _advice(error: BaseException) -> str:
    return "".join(f". {note}" for note in getattr(error, "__notes__", ()))


def _abandon_output() -> None:
    """Or Python would try the failed write again as it exits, and print a traceback."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def _fail(message: str, status: int) -> int:
    print(f"pyrecover: {printable(message)}", file=sys.stderr)
    return status
