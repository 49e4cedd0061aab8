"""The answer to one question, and its JSON form. docs/results.md is the reference."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from .. import __version__
from ..errors import InputError
from ..formula.formula import Formula
from ..graph.mgraph import MGraph
from ..graph.query import stored_query
from ..graph.records import graph_from_json
from ..graph.upward import display
from .conditional import Conditional
from .derivation import Derivation, Step, derivation_from_json
from .witness import Witness

FORMATS = (1, 2, 3, 4)
RECOVERABLE, NOT_RECOVERABLE, UNKNOWN, ERROR = VERDICTS = "recoverable", "not_recoverable", "unknown", "error"
NO_DERIVATION, LIMIT = "no_derivation", "limit"
TIME, BUDGET, MEMORY, SIZE = LIMITS = "time", "budget", "memory", "size"
_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)


@dataclass(frozen=True)
class Result:
    """A verdict with its evidence. `graph` is None only in an `error` of a batch.

    `failure` says, for `unknown`, which factors were not recovered and what blocked them.
    `source` and `line` say where in a collection the graph stood, and `fingerprint` is what resuming compares.
    """

    graph: MGraph | None
    query: str | None
    strategy: str
    verdict: str
    reason: str | None = None
    formula: Formula | None = None
    derivation: Derivation | None = None
    witness: Witness | None = None
    failure: tuple[dict[str, Any], ...] = ()
    with_rules: tuple[str, ...] = ()
    without_rules: tuple[str, ...] = ()
    policy: str | None = None
    name: str | None = None
    meta: dict[str, Any] = field(default_factory=dict)
    source: str | None = None
    line: int | None = None
    fingerprint: str | None = None
    #: What the checkers said, if they were run.
    checks: dict[str, str] = field(default_factory=dict)
    #: The measure by which this derivation is the best, its value, and whether that was proved.
    best: dict[str, Any] = field(default_factory=dict)
    #: The release that wrote it. The first two did not say.
    version: str | None = __version__
    #: Where the reason is "limit", which one: see `LIMITS`.
    limit: str | None = None
    #: For `unknown`: what was tried, and how far.
    tried: dict[str, Any] = field(default_factory=dict)
    #: Where the query is not derived, the formula that shadows would give.
    conditional: Conditional | None = None
    _shadows_sought: bool = field(default=False, repr=False, compare=False)
    #: What a stored record held beside the keys of a result.
    _further: dict[str, Any] = field(default_factory=dict, repr=False)
    #: The user's own files that it rests on, each with its digest.
    files: dict[str, str] = field(default_factory=dict)
    #: For an `error`: a model on which the formula from a user's file is wrong.
    model: dict[str, Any] = field(default_factory=dict)

    @property
    def _format(self) -> int:
        """The earliest whose reader would not misread the result."""
        if self.files or any(step.proof for step in self.derivation or ()):
            return 4
        proof = self.witness.proof if self.witness else {}
        has_newer_proof = isinstance(proof.get("latent_states"), dict) or proof.keys() & {"solved", "held_by"}
        if has_newer_proof or self._has_newer_query or self._has_newer_step:
            return 3
        zeros = self.derivation and any(step.zeros for step in self.derivation)
        wider = self.graph and not self.graph._is_plain
        bare = self.verdict == RECOVERABLE and not self.formula
        relayed = self.witness and "relays" in self.witness.proof
        return 2 if wider or zeros or bare or relayed or (self.formula and not self.formula._fits_format_1) else 1

    @property
    def _has_newer_step(self) -> bool:
        rules = {step.rule for step in self.derivation or ()}
        parts_dropout = "cases" in rules and self.query == "full-law" and self.graph and self.graph._assumed.dropout
        return bool(parts_dropout or rules & {"dropout", "complement"})

    @property
    def _has_newer_query(self) -> bool:
        graph, text = self.graph, self.query or ""
        if (
            self.verdict == ERROR
            or not graph
            or not (text.startswith("OR(") or any(r in text for r in graph.indicators))
        ):
            return False
        query = stored_query(text, graph)
        return query.odds_ratio or (not query.factor and query.names_indicator(graph))

    def to_json(self) -> dict[str, Any]:
        record: dict[str, Any] = {
            "format": self._format,
            "name": self.name,
            "query": self.query,
            "strategy": self.strategy,
            "graph": self.graph and self.graph.to_json(),
            "verdict": self.verdict,
            "reason": self.reason,
            "formula": self.formula and self.formula.to_json(),
            "derivation": self.derivation and [step.to_json() for step in self.derivation],
            "witness": self.witness and self.witness.to_json(),
            "meta": self.meta,
        }
        if self.graph and self.graph.warnings:
            record["warnings"] = list(self.graph.warnings)
        if self.conditional:
            record["conditional"] = self.conditional.to_json()
        for key in _OPTIONAL:
            if value := getattr(self, key):
                record[key] = list(value) if isinstance(value, tuple) else value
        return record | self._further

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Result:
        """Read what `to_json` wrote, in this release or an earlier one."""
        if not isinstance(record, dict) or "verdict" not in record:
            raise InputError("this is not a result: it has no 'verdict'")
        if record.get("format") not in FORMATS:
            raise InputError(
                f"the result has format {record.get('format')!r}; this release reads formats 1 to {FORMATS[-1]}"
            )
        try:
            return cls._from_record(record)
        except InputError:
            raise
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"the result is damaged: {type(error).__name__}: {error}") from None

    @classmethod
    def _from_record(cls, record: dict[str, Any]) -> Result:
        graph = graph_from_json(record["graph"]) if record.get("graph") else None
        if graph:
            graph.warnings = tuple(record.get("warnings", ()))
        _require_known_keys(record)
        formula = _formula(stored, record["query"], graph) if (stored := record.get("formula")) and graph else None
        conditional = None
        if (stored := record.get("conditional")) and graph:
            parts = _formula(stored["formula"], record["query"], graph), derivation_from_json(stored["derivation"])
            conditional = Conditional(stored["shadows"], stored["condition"], *parts)
        optional: dict[str, Any] = {"version": None} | {
            key: tuple(value) if isinstance(value := record[key], list) else value for key in _OPTIONAL if key in record
        }
        for key, kind in (
            ("query", str),
            ("verdict", str),
            ("name", str),
            ("best", dict),
            ("checks", dict),
            ("files", dict),
        ):
            if not isinstance(record.get(key), kind | None):
                raise InputError(f"the result is damaged: its {key!r} is {str(record[key])[:40]}")
        return cls(
            graph,
            record["query"],
            record["strategy"],
            record["verdict"],
            record.get("reason"),
            formula,
            derivation_from_json(record["derivation"]) if record.get("derivation") else None,
            Witness.from_json(record["witness"]) if record.get("witness") else None,
            name=record.get("name"),
            meta=record.get("meta") or {},
            **optional,
            _further={
                key: value
                for key, value in record.items()
                if key not in (*_ALWAYS, *_OPTIONAL, "warnings", "conditional")
            },
            conditional=conditional,
        )

    def explain(self) -> str:
        """The answer with its derivation step by step, or with what blocked one."""
        return display().result_text(self, explain=True)

    def __str__(self) -> str:
        return display().result_text(self)

    def __repr__(self) -> str:
        return f"<Result {self.query}: {self.verdict}>"

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return display().result_bundle(self)


_OPTIONAL: tuple[str, ...] = (
    "failure",
    "with_rules",
    "without_rules",
    "policy",
    "checks",
    "best",
    "source",
    "line",
    "fingerprint",
)
_OPTIONAL += ("limit", "tried", "version", "files", "model")
_ALWAYS = (
    "format",
    "name",
    "query",
    "strategy",
    "graph",
    "verdict",
    "reason",
    "formula",
    "derivation",
    "witness",
    "meta",
)


def _formula(stored: dict[str, Any], query: str, graph: MGraph) -> Formula:
    nodes, edition = tuple(stored["nodes"]), stored.get("edition", 1)
    formula = Formula(
        stored_query(query, graph), nodes, stored["observed"], edition, graph.nodes, graph._assumed.selection
    )
    vars(formula).update(text=stored["text"], latex=stored["latex"])
    return formula


def _require_known_keys(record: dict[str, Any]) -> None:
    """What the evidence holds beside these could not be checked."""
    parts: list[tuple[str, Any, tuple[str, ...]]] = [
        ("formula", record.get("formula"), ("text", "latex", "observed", "nodes", "edition"))
    ]
    parts += [("witness", record.get("witness"), ("kind", "directed", "bidirected", "proof", "models"))]
    conditional = record.get("conditional") or {}
    parts += [("conditional", conditional, ("shadows", "condition", "formula", "derivation"))]
    parts += [("formula", conditional.get("formula"), parts[0][2])]
    for name, part, known in parts:
        for key in sorted(set(part or ()).difference(known)):
            raise InputError(f"the result is damaged: its {name} has the unknown key {key!r}")
    for key in sorted(
        set()
        .union(*record.get("derivation") or (), *conditional.get("derivation", ()))
        .difference(Step._fields, ["zeros", "proof"])
    ):
        raise InputError(f"the result is damaged: a step has the unknown key {key!r}")


def run_name(strategy: str, with_rules: Iterable[str], without_rules: Iterable[str], files: Iterable[str] = ()) -> str:
    """A strategy with its switches and files of rules, such as rej+last-factor, extended-fix or rej+mine.lp."""
    with_rules = [*with_rules, *(file for file in files if not strategy.startswith(f"{file}:"))]
    return strategy + "".join(f"+{rule}" for rule in with_rules) + "".join(f"-{rule}" for rule in without_rules)


def json_line(record: dict[str, Any]) -> str:
    """ASCII only, so that it means the same in any encoding."""
    return _ENCODER.encode(record)
