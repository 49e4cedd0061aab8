"""The errors that pyrecover raises on purpose."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

CONTRADICTION = "both derived and refuted"


class InputError(ValueError):
    """A graph, query, option or file cannot be used. The message names the cause and the place."""


class ContradictionError(RuntimeError):
    """A query was both derived and refuted, so a rule or a refutation is unsound."""


class EncodingError(RuntimeError):
    """clingo complained of a program, if only of a predicate that nothing defines, or the answer makes no sense."""


def printable(text: str) -> str:
    """Escape control characters, so that users' text cannot steer a terminal."""
    return "".join(c if c.isprintable() or c in "\n\t" else ascii(c)[1:-1] for c in text)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence naming the choice nearest to a misspelt word, or nothing."""
    from difflib import get_close_matches

    by_lower = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), by_lower, n=1, cutoff=0.4)
    return f" Did you mean {by_lower[nearest[0]]}?" if nearest else ""


def check_choice(kind: str, name: str, choices: tuple[str, ...]) -> None:
    if name not in choices:
        hint = did_you_mean(str(name), choices)
        raise InputError(f"unknown {kind} {name!r}; choose from {', '.join(choices)}.{hint}")


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Turns the lack of a library into advice on how to get it."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise InputError(
            f"this needs {error.name}, from the extra '{extra}'. In pyrecover's folder, run: pip install '.[{extra}]'"
        ) from None


class Rejected(Exception):
    """A checker found a claim to be false."""


def demand(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)
