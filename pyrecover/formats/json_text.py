"""JSON text, as people save and paste it."""

import json
from typing import Any

from .. import limits
from ..errors import InputError
from .syntax import syntax_error

# Word processors and chat programs curl the quotes of pasted text.
_STRAIGHTEN = str.maketrans("“”„‟\u00a0", '"""" ')


def load_json(text: str, first_line: int = 1) -> Any:
    try:
        try:
            return _DECODER.decode(text)
        except json.JSONDecodeError:
            return _DECODER.decode(_tidied(text))
    except json.JSONDecodeError as error:
        raise syntax_error(f"broken JSON: {error.msg}", text, error.lineno, error.colno, first_line) from None
    except RecursionError:
        raise InputError(f"the JSON is nested too deeply: the limit is {limits.NESTING}") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"broken JSON: {error}") from None


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "//"))


def _tidied(text: str) -> str:
    return "\n".join("" if is_comment(line) else line for line in text.translate(_STRAIGHTEN).split("\n"))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        seen: set[str] = set()
        repeated = next(key for key, _ in pairs if key in seen or seen.add(key))  # type: ignore[func-returns-value]
        raise InputError(f"the key {repeated!r} appears twice in one JSON object")
    return record


# NaN and the infinities are not JSON, and would break the readers of a result that passed them through.
_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeats, parse_constant=lambda _: None)
