"""A derivation in the user's names: kernels, each following from earlier ones by one rule."""

from collections.abc import Iterable
from typing import Any, NamedTuple

Names = tuple[str, ...]


class Step(NamedTuple):
    """The kernel K(nodes, hidden, pins) or, with a focus, its ratio to its sum over the focus.

    `premises` are positions in the derivation, from 0. `label` names the move that the step is part of,
    such as "step4b", and `goal` holds the visible nodes of the factor that it works towards.
    Two more are no fields of the tuple: `zeros` holds the indicators that are at "missing", and `proof` the lines
    of a step that compares two models.
    """

    rule: str
    premises: tuple[int, ...]
    nodes: Names
    hidden: Names = ()
    pins: Names = ()
    focus: Names = ()
    label: str = ""
    goal: Names = ()

    @property
    def zeros(self) -> Names:
        zeros: Names = getattr(self, "_zeros", ())
        return zeros

    @property
    def proof(self) -> dict[str, Any]:
        proof: dict[str, Any] = getattr(self, "_proof", {})
        return proof

    def at_zero(self, zeros: Iterable[str], proof: dict[str, Any] | None = None) -> "Step":
        if not (zeros := tuple(zeros)) and not proof:
            return self
        step = _StepAtZero(*self)
        step._zeros, step._proof = zeros, proof or {}
        return step

    def to_json(self) -> dict[str, Any]:
        fields = zip(self._fields, self, strict=True)
        record: dict[str, Any] = {key: value if isinstance(value, str) else list(value) for key, value in fields}
        record = record | {"zeros": list(self.zeros)} if self.zeros else record
        return record | {"proof": self.proof} if self.proof else record

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> "Step":
        parts: Any = {key: tuple(value) if isinstance(value, list) else value for key, value in record.items()}
        return cls(**{key: parts[key] for key in cls._fields if key in parts}).at_zero(
            parts.get("zeros", ()), parts.get("proof")
        )


class _StepAtZero(Step):
    """Programs unpack a step into its eight fields, so the others ride beside them."""

    _zeros: Names
    _proof: dict[str, Any]


Derivation = tuple[Step, ...]


def derivation_from_json(records: Iterable[dict[str, Any]]) -> Derivation:
    return tuple(map(Step.from_json, records))
