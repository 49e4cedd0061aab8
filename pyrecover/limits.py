"""Input past these limits is refused. docs/formats.md states them."""

from .errors import InputError

FILE_BYTES = 10_000_000
NODES = 5_000
EDGES = 200_000
TOKENS = 1_000_000
NESTING = 50
NAME_LENGTH = 500
#: The most cells of the law, and of the data, in the models of a witness.
MODEL_CELLS, MODEL_DATA_CELLS = 2_000_000, 12_000


def require(what: str, amount: int, limit: int) -> None:
    if amount > limit:
        raise InputError(f"too many {what}: the limit is {limit:,}")
