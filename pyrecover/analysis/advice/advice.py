"""What `advise` answers, as data and as text."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...errors import printable
from ...graph.mgraph import MGraph
from ...report.meanings import RESTS_ON_GRAPH
from ...report.text import reading_text
from .separations import Independence

_TITLES = {"complete_case": "Complete cases", "imputation": "Ordinary multiple imputation", "weighting": "Weighting"}
_WORDS = {True: "valid", False: "not valid", None: "not shown"}
_MECHANISMS = {
    "MCAR": "values are missing completely at random",
    "MAR": "values are missing at random",
    "MNAR": "values are missing not at random",
}
REJECTION_LEVEL = 0.05


class Judgement(NamedTuple):
    """`valid` is False only with a proof, and None where neither is shown."""

    valid: bool | None
    why: str


class Subsample(NamedTuple):
    """Imputation is valid among the cases in which the `restricted` variables are observed."""

    restricted: tuple[str, ...]
    auxiliary: tuple[str, ...]
    why: str


class Test(NamedTuple):
    method: str
    rows: int
    #: None where the data cannot test it.
    p_value: float | None
    #: By Holm's method, over all the tests.
    adjusted_p_value: float | None = None

    @property
    def rejected(self) -> bool:
        return self.adjusted_p_value is not None and self.adjusted_p_value < REJECTION_LEVEL


@dataclass(frozen=True)
class Advice:
    graph: MGraph
    target: str
    mechanism: str
    why: str
    complete_case: Judgement
    imputation: Judgement
    weighting: Judgement
    implications: tuple[Independence, ...]
    #: Whether every pair of nodes that has a testable independence is listed.
    all_listed: bool
    tests: tuple[Test, ...] = ()
    observed: int = 1
    #: The sets of auxiliary variables that make imputation valid and have none to spare, and whether they are all.
    auxiliary_sets: tuple[tuple[str, ...], ...] = ()
    all_sets_listed: bool = True
    #: The variables that would spoil the first of those sets, or the one that was judged.
    biasing: tuple[str, ...] = ()
    #: For each term of a logistic model, whether the complete cases give its coefficient.
    coefficients: dict[str, Judgement] = field(default_factory=dict)
    #: Where imputation of all cases is not shown to be valid.
    subsample_imputation: Subsample | None = None

    def to_json(self) -> dict[str, Any]:
        tests = [test._asdict() | {"rejected": test.rejected} for test in self.tests] or [{}] * len(self.implications)
        return {
            "format": 1,
            "graph": self.graph.to_json(),
            "target": self.target,
            "mechanism": self.mechanism,
            "why": self.why,
            **{key: getattr(self, key)._asdict() for key in _TITLES},
            "subsample_imputation": self.subsample_imputation and self.subsample_imputation._asdict(),
            "rejects_graph": any(test.rejected for test in self.tests),
            "auxiliary_sets": list(map(list, self.auxiliary_sets)),
            "all_sets_listed": self.all_sets_listed,
            "biasing": list(self.biasing),
            "coefficients": [{"term": term} | judgement._asdict() for term, judgement in self.coefficients.items()],
            "implications": [
                {"text": claim.text(self.observed), "left": claim.left, "right": claim.right}
                | {"given": list(claim.given), "observed": list(claim.observed)}
                | test
                for claim, test in zip(self.implications, tests, strict=True)
            ],
            "all_listed": self.all_listed,
        }

    def __str__(self) -> str:
        judgements = [(title, getattr(self, key)) for key, title in _TITLES.items()]
        lines = [f"For {self.target}:", *(f"  {title}: {_WORDS[j.valid]}. {j.why}" for title, j in judgements)]
        if subsample := self.subsample_imputation:
            lines.insert(3, f"  Imputation within a subsample: valid. {subsample.why}")
        rejected = [claim for claim, test in zip(self.implications, self.tests, strict=False) if test.rejected]
        parts = [
            *(
                f"The data reject the graph, so this advice may not hold: they contradict {claim.text(self.observed)}."
                for claim in rejected[:1]
            ),
            reading_text(self.graph),
            f"The mechanism is {self.mechanism}. That is, {_MECHANISMS[self.mechanism]}. {self.why}",
            "\n".join(lines),
        ]
        if self.coefficients:
            lines = [f"  {term}: {_WORDS[j.valid]}. {j.why}" for term, j in self.coefficients.items()]
            parts.append("\n".join(["If the outcome is binary and the model logistic, in the complete cases:", *lines]))
        return printable("\n\n".join([*parts, *self._imputation_text(), self._implications_text(), RESTS_ON_GRAPH]))

    def _imputation_text(self) -> list[str]:
        lines = []
        if any(self.auxiliary_sets):
            lines = ["Imputation is valid with the model's variables and any one of these sets:"]
            lines += [f"  {', '.join(names)}" for names in self.auxiliary_sets]
            lines += ["  A limit cut the list."] * (not self.all_sets_listed)
        if self.biasing:
            lines.append(
                f"Keep these out of the imputation model, as each can bring bias in: {', '.join(self.biasing)}"
            )
        return ["\n".join(lines)] * bool(lines)

    def _implications_text(self) -> str:
        if not self.implications:
            return "No independence was found that the observed data can test."
        lines = [f"  {claim.text(self.observed)}" for claim in self.implications]
        for number, test in enumerate(self.tests):
            outcome = "cannot test: too few cases"
            if test.p_value is not None:
                outcome = f"p = {test.p_value:.2g}, adjusted {test.adjusted_p_value:.2g}, {test.rows:,} rows"
            lines[number] += f"   {outcome}{', REJECTED' * test.rejected}"
        lines += [] if self.all_listed else ["  A limit cut the list."]
        if rejected := sum(test.rejected for test in self.tests):
            lines.append(
                f"The data contradict the graph: Holm's method rejects {rejected} at the level {REJECTION_LEVEL}."
            )
        elif any(test.p_value is not None for test in self.tests):
            lines.append("None is rejected. That does not prove the graph right.")
        return "\n".join(
            [
                "The graph implies these independences, which the observed data can test. "
                "Read ⊥ as 'is independent of':",
                *lines,
            ]
        )
