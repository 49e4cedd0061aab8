"""A derivation in the user's names: kernels, each following from earlier ones by one rule."""

from collections.abc import Iterable
from typing import Any, NamedTuple

Names = tuple[str, ...]


class Step(NamedTuple):
    """The kernel K(nodes, hidden, pins) or, with a focus, its ratio to its sum over the focus.

    `premises` are positions in the derivation, from 0. `label` names the move that the step is part of,
    such as "step4b", and `goal` holds the visible nodes of the factor that it works towards.
    """

    rule: str
    premises: tuple[int, ...]
    nodes: Names
    hidden: Names = ()
    pins: Names = ()
    focus: Names = ()
    label: str = ""
    goal: Names = ()

    def to_json(self) -> dict[str, Any]:
        return {key: value if isinstance(value, str) else list(value) for key, value in zip(self._fields, self)}  # noqa: B905

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> "Step":
        parts: Any = {key: tuple(value) if isinstance(value, list) else value for key, value in record.items()}
        return cls(**{key: parts[key] for key in cls._fields if key in parts})


Derivation = tuple[Step, ...]


def derivation_from_json(records: Iterable[dict[str, Any]]) -> Derivation:
    return tuple(map(Step.from_json, records))
