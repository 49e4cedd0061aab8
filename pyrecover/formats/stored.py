"""Reading saved results."""

from collections.abc import Iterator
from os import PathLike
from typing import Any

from ..answer.result import Result
from ..errors import InputError
from .collection import read_records
from .json_text import load_json

# A result is far longer than its graph.
_LONGEST = 1_000_000_000


def read_results(path: str | PathLike[str]) -> Iterator[Result]:
    """The results that `solve`, `batch`, `orders` or `hunt` saved as JSON.

    Examples:
        >>> import json, pathlib, tempfile, pyrecover
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "results.jsonl")
        ...     _ = path.write_text(json.dumps(pyrecover.solve("Y -> R_Y").to_json()))
        ...     list(read_results(path))
        [<Result P(Y): not_recoverable>]
    """
    for place, result in placed_results(str(path)):
        if isinstance(result, InputError):
            raise InputError(f"{place}: {result}")
        yield result


def placed_records(source: str) -> Iterator[tuple[str, Any]]:
    """Each as JSON, or as the error that kept it from being read."""
    for record in read_records(source, longest=_LONGEST):
        place = f"{source}, line {record.line}" if record.line else source
        try:
            if record.fault:
                raise InputError(record.fault)
            results = _results_in(load_json(record.text, record.line or 1))
        except InputError as error:
            results = [error]
        yield from ((place, stored) for stored in results)


def placed_results(source: str) -> Iterator[tuple[str, Result | InputError]]:
    for place, stored in placed_records(source):
        try:
            yield place, stored if isinstance(stored, InputError) else Result.from_json(stored)
        except InputError as error:
            yield place, error


def _results_in(stored: Any) -> list[Any]:
    """The report of `orders` or `hunt` holds many."""
    keys = ("orders", "counterexamples", "refuted", "open", "false_yes", "false_no")
    reports = [stored[key] for key in keys if isinstance(stored, dict) and isinstance(stored.get(key), list)]
    entries = [entry for report in reports for entry in report] if reports else [stored]
    return [entry.get("result", entry) if isinstance(entry, dict) else entry for entry in entries]
