"""How an estimate is to be made."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from shlex import join
from typing import Any

from ...errors import InputError, check_choice
from ...solving.options import Options

METHODS = ("auto", "formula", "weighting")
WORST_CASE, SHARP = BOUNDS = "worst-case", "sharp"
AUTO = "auto"
_MOST_REPLICATES = 100_000


@dataclass(frozen=True)
class Settings:
    """The arguments of `pyrecover.estimate`, which documents them."""

    method: str = AUTO
    level: float = 0.95
    replicates: int = 500
    seed: int = 0
    terms: Mapping[str, str] = field(default_factory=dict)
    options: Options = field(default_factory=Options)
    trim: float = 0.0
    shadow: tuple[str, ...] = ()
    sensitivity: tuple[str, ...] = ()
    bounds: str = WORST_CASE
    margins: tuple[Any, ...] = ()
    #: Shows progress through some items, given a title and their number.
    track: Callable[[Iterable[Any], str, int], Iterable[Any]] = lambda items, title, total: items
    #: The words of the command that asked, from which the next one is made.
    command: tuple[str, ...] = ("pyrecover", "estimate", "GRAPH", "DATA")
    graph_words: tuple[str, ...] = ("GRAPH",)
    sensitivity_where: str | None = None
    sensitivity_by: str | None = None
    shift: str | None = None

    @property
    def varies_delta(self) -> bool:
        return bool(self.sensitivity or self.shift or self.sensitivity_where or self.sensitivity_by)

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_choice("kind of bounds", self.bounds, BOUNDS)
        if not isinstance(self.level, int | float) or not 0 < self.level < 1:
            raise InputError(f"the level must lie between 0 and 1, such as 0.95, and is {self.level!r}")
        if not isinstance(self.replicates, int) or not 10 <= self.replicates <= _MOST_REPLICATES:
            raise InputError(f"the replicates must be a whole number from 10 to {_MOST_REPLICATES:,}")
        if not isinstance(self.seed, int) or self.seed < 0:
            raise InputError(f"the seed must be a whole number from 0 up, not {self.seed!r}")
        if not isinstance(self.trim, int | float) or not 0 <= self.trim < 0.5:
            raise InputError(f"--trim is the least chance to allow, below 0.5 and such as 0.01, not {self.trim!r}")
        if self.trim and self.method == "formula":
            raise InputError("--trim bounds weights, and --method formula has none")
        if self.shift and self.sensitivity:
            raise InputError("--shift and --sensitivity state δ in two ways; give one of the two")
        if self.sensitivity_where and self.sensitivity_by:
            raise InputError("give --sensitivity-where for one group, or --sensitivity-by for all, not both")
        if self.shadow and self.varies_delta:
            raise InputError("a shadow estimates what --sensitivity assumes; give one of the two")

    def again(self, *words: str, without: Iterable[str] = ()) -> str:
        """The same command with these words added. The options named go, each with its value."""
        gone, kept, skips = (
            {*without, *(word for word in words if word.startswith("--") and "=" not in word)},
            [],
            False,
        )
        for word in self.command:
            is_value, skips = skips and not word.startswith("--"), word in gone
            kept += [word] * (not is_value and word.partition("=")[0] not in gone)
        return join([*kept, *words])

    def solving(self, query: str | None) -> str:
        """The command that lists the repairs of the same graph."""
        return join(["pyrecover", "solve", *self.graph_words, "--query", query or "", "--repairs"])

    def refusal(self, cause: str, *words: str, without: Iterable[str] = ()) -> InputError:
        return InputError(f"{cause}. Next:\n  {self.again(*words, without=without)}")
