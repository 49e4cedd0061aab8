"""pyrecover check"""

import json
import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..errors import InputError, printable
from ..formats.formulas import read_formula
from ..formats.reading import text_of_file
from ..graph.polarity import observed_value
from ..graph.query import parse_query
from ..report.text import convention_text, reading_text
from ..report.witnesses import counterexample_text
from ..users.judging import judged
from .arguments import add_graph, add_observed, graph_of

EXAMPLES = """\
  pyrecover check "X -> Y; X -> R_Y" "sum_{X} P(Y|X, R_Y=1) * P(X)" --query "P(Y)"
  pyrecover check instances/figure-1a.json formula.tex --format json"""


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    parser.add_argument("formula", metavar="FORMULA", help="a file, or the text: as printed here, typed, or in LaTeX")
    group = parser.add_argument_group("the question")
    group.add_argument("-q", "--query", help="what it should equal (default: its left side, or the graph's query)")
    add_observed(group)
    parser.add_argument("--format", choices=("text", "json"), default="text")


def run(arguments: Namespace) -> int:
    graph, is_file = graph_of(arguments), os.path.isfile(arguments.formula)
    text = text_of_file(Path(arguments.formula)) if is_file else arguments.formula
    query = parse_query(arguments.query, graph) if arguments.query else None
    try:
        formula = read_formula(text, graph, query, observed_value(arguments.observed, graph.missing.items()))
    except InputError as error:
        raise InputError(f"{arguments.formula if is_file else 'the formula'}: {error}") from None
    judgement = judged(graph, formula)
    if arguments.format == "json":
        print(json.dumps({"query": str(formula.query)} | judgement._asdict() | {"model": judgement.model or None}))
    else:
        verdict = {True: "equals", False: "does not give", None: "could not be compared with"}[judgement.correct]
        headline = f"The formula {verdict} {formula.query}: {judgement.why}.\n{convention_text(formula.observed)}"
        print(
            printable("\n\n".join(filter(None, (reading_text(graph), headline, counterexample_text(judgement.model)))))
        )
    return {True: 0, False: 1, None: 2}[judgement.correct]
