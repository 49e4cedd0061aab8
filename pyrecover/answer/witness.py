"""Why a query is not recoverable."""

from dataclasses import dataclass, field
from typing import Any

from ..graph.mgraph import Edge, edge_texts


@dataclass(frozen=True)
class Witness:
    """A proof that `verify` can check. docs/refutation.md describes each `kind` and its `proof`.

    `directed` and `bidirected` are the edges to blame, in the graph with its latents projected out.
    `models`, where asked for, holds two models that have the same data and differ on the query.
    """

    kind: str
    directed: tuple[Edge, ...]
    bidirected: tuple[Edge, ...]
    proof: dict[str, Any] = field(default_factory=dict)
    models: dict[str, Any] | None = None

    @property
    def edges(self) -> list[str]:
        return edge_texts(self.directed, self.bidirected)

    def to_json(self) -> dict[str, Any]:
        record = {
            "kind": self.kind,
            "directed": [list(edge) for edge in self.directed],
            "bidirected": [list(edge) for edge in self.bidirected],
            "proof": self.proof,
        }
        return record if self.models is None else record | {"models": self.models}

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> "Witness":
        directed, bidirected = (tuple((a, b) for a, b in record[key]) for key in ("directed", "bidirected"))
        return cls(record["kind"], directed, bidirected, dict(record["proof"]), record.get("models"))
