"""Options that several commands share, and what they stand for."""

import json
import os
import re
import sys
from argparse import ArgumentParser, Namespace, _ArgumentGroup
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..answer.forms import FORMS
from ..derive.rules import RULES, STRATEGIES
from ..errors import InputError
from ..formats.decoding import cleaned
from ..formats.reading import graph_of_bytes, graph_of_file, graph_of_text, read_bounded, text_of_file
from ..formats.roles import Overrides
from ..graph.mgraph import MGraph
from ..graph.polarity import AS_NAMED, polarity_doubt
from ..solving.options import DEFAULT_BUDGET, DEFAULT_TIMEOUT, Options
from ..solving.stating import options_from
from .terminal import warn

if TYPE_CHECKING:
    from ..analysis.data.dataset import Dataset
    from ..asp.user_rules import UserRules
    from ..families.family import Family


def add_graph(parser: ArgumentParser, *, optional: bool = False) -> None:
    parser.add_argument(
        "graph",
        metavar="GRAPH",
        nargs="?" if optional else None,
        help="a file, - for standard input, or the text of a graph",
    )
    add_reading(parser).add_argument(
        "--input-format",
        metavar="NAME",
        help="such as dot, dagitty, mermaid or csv, instead of telling it by the content",
    )


def add_reading(parser: ArgumentParser) -> Any:
    group = parser.add_argument_group("reading graphs")
    group.add_argument("--missing", metavar="X=R_X", action="append", default=[], help="R_X is the indicator of X")
    group.add_argument("--latent", metavar="U", action="append", default=[], help="U is latent")
    group.add_argument(
        "--variable", metavar="V", action="append", default=[], help="V is an ordinary variable, whatever its name"
    )
    wider = parser.add_argument_group("further assumptions")
    wider.add_argument(
        "--source",
        metavar="P(X)",
        action="append",
        default=[],
        help="a distribution known from elsewhere: P(X), P(Y|X) or P(Y|do(X))",
    )
    wider.add_argument(
        "--selection",
        metavar="S[=X,Y]",
        action="append",
        default=[],
        help="only cases with S are seen; its parents are those drawn, and those listed",
    )
    wider.add_argument(
        "--dropout",
        metavar="R1,R2",
        action="append",
        default=[],
        help="indicators, earliest first, of which a missing one is never followed by an observed one",
    )
    group.add_argument("--encoding", help="of a file that is not Unicode (default: cp1252)")
    return group


def overrides_of(arguments: Namespace) -> Overrides:
    def listed(texts: list[str]) -> tuple[str, ...]:
        parts = (part.strip() for text in texts for part in re.findall(r'(?:"[^"]*"|[^,])+', cleaned(text)))
        return tuple(filter(None, parts))

    def unquoted(name: str) -> str:
        return re.sub(r'^"(.*)"$', r"\1", name.strip())

    pairs = []
    for text in listed(arguments.missing):
        match = re.fullmatch(r'("[^"]*"\s*|[^=]+(?==)|[^:]+)([=:])(.+)', text)
        if not match:
            raise InputError(
                f"cannot read --missing {text!r}; write VARIABLE=INDICATOR, or 'INDICATOR : VARIABLE' as in dosearch"
            )
        left, right = unquoted(match[1]), unquoted(match[3])
        pairs.append((left, right) if match[2] == "=" else (right, left))
    selection = [text.partition("=") for text in arguments.selection]
    assume = {
        "sources": list(map(cleaned, arguments.source)),
        "selection": {
            unquoted(cleaned(node)): list(map(unquoted, listed([parents]))) for node, _, parents in selection
        },
        "dropout": [list(map(unquoted, listed([text]))) for text in arguments.dropout],
    }
    latent, variables = (tuple(map(unquoted, listed(texts))) for texts in (arguments.latent, arguments.variable))
    return Overrides(tuple(pairs), latent, variables, json.dumps(assume) if any(assume.values()) else "")


def graph_of(arguments: Namespace) -> MGraph:
    text, overrides = arguments.graph, overrides_of(arguments)
    if text == "-":
        graph = graph_of_bytes(read_bounded(sys.stdin.buffer), overrides, arguments.input_format, arguments.encoding)
    elif os.path.exists(text) or (
        text.strip() and not re.search(r'->|<-|--|-\+|\+-|[→←↔{;,\n~|]|\[.*\]\s*$|\(.*"|^\s*<', text)
    ):
        graph = graph_of_file(Path(text), overrides, arguments.input_format, arguments.encoding)
    else:
        graph = graph_of_text(text, overrides, arguments.input_format)
    doubt = polarity_doubt(getattr(arguments, "observed", 1), graph.missing.items())
    for warning in filter(None, (*graph.warnings, doubt)):
        warn(warning)
    return graph


def add_observed(group: _ArgumentGroup) -> None:
    group.add_argument(
        "--observed",
        type=int,
        choices=(0, 1),
        default=AS_NAMED,
        help="the value of an indicator that means observed (default: 1, or 0 if a name such as bp_missing says so)",
    )


def add_question(
    parser: ArgumentParser, *, several: bool = False, strategy: str = "auto", with_files: bool = True
) -> None:
    group = parser.add_argument_group("the question")
    action, again = ("append", "; may be repeated") if several else ("store", "")
    group.add_argument(
        "-q", "--query", action=action, help=f"P(Y), P(Y|X), P(Y|do(X),Z) or full-law (default: the joint){again}"
    )
    group.add_argument(
        "-s",
        "--strategy",
        action=action,
        default=None if several else strategy,
        metavar="NAME",
        help=f"{', '.join(STRATEGIES)}; with switches, as rej+fix; or FILE.py:NAME (default: {strategy}){again}",
    )
    group.add_argument(
        "--with", dest="with_rules", metavar="RULE", action="append", default=[], help=f"switch on: {', '.join(RULES)}"
    )
    group.add_argument(
        "--without", dest="without_rules", metavar="RULE", action="append", default=[], help="switch a rule off"
    )
    parser.set_defaults(rule_files=[])
    if with_files:
        group.add_argument(
            "--rules",
            dest="rule_files",
            metavar="FILE.lp",
            action="append",
            default=[],
            help="add moves of your own to the search",
        )
    group.add_argument(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="for each graph (default: %(default)g)",
    )
    group.add_argument(
        "--budget",
        type=int,
        default=DEFAULT_BUDGET,
        metavar="UNITS",
        help="of search, for each graph (default: %(default)d)",
    )
    add_observed(group)


def options_of(arguments: Namespace, **changes: Any) -> Options:
    settings = {name: getattr(arguments, name) for name in ("strategy", "timeout", "budget", "observed")}
    settings |= {name: getattr(arguments, name) for name in ("with_rules", "without_rules", "rule_files")}
    return options_from(**settings | changes)


def add_form(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--form",
        choices=FORMS,
        default="auto",
        help="of the formula: complete cases over propensities, or a product of factors (default: the shorter)",
    )


def add_workers(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("workers")
    group.add_argument("-j", "--jobs", type=int, help="worker processes (default: all cores)")
    group.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster, to run there instead")


def add_output(parser: ArgumentParser, what: str, default: str = "standard output") -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help=f"{what} (default: {default})")
    parser.add_argument("--overwrite", action="store_true", help="replace an existing output")


def add_family(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the family")
    group.add_argument("--partial", type=int, metavar="N", help="partly observed variables")
    group.add_argument("--full", type=int, default=0, metavar="N", help="fully observed variables (default: 0)")
    group.add_argument("--bidirected", action="store_true", help="allow bidirected edges")
    group.add_argument("--self-masking", action="store_true", help="allow an edge between a variable and its indicator")
    group.add_argument("--max-edges", type=int, metavar="N", help="of both kinds together")
    group.add_argument("--ordered", action="store_true", help="edges between variables follow their names: no Y -> X")
    group.add_argument("--constraints", type=Path, metavar="FILE.lp", help="your own ASP, to narrow the family")


def family_of(arguments: Namespace, *, up_to_renaming: bool = False) -> "Family":
    from ..families.family import Family

    if arguments.partial is None:
        raise InputError("say how many partly observed variables the family has, with --partial N")
    settings = {
        name: getattr(arguments, name)
        for name in ("partial", "full", "bidirected", "self_masking", "max_edges", "ordered")
    }
    settings["mechanisms"] = getattr(arguments, "mechanisms", False)
    return Family(**settings, up_to_renaming=up_to_renaming, constraints=user_rules_of(arguments.constraints) or "")


def user_rules_of(path: Path | None) -> "UserRules | None":
    from ..asp.user_rules import UserRules

    return UserRules(text_of_file(path), str(path)) if path else None


def add_data(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading data")
    group.add_argument(
        "--na",
        metavar="[COLUMN=]CODE",
        action="append",
        default=[],
        help="a further value that means missing, in every column or in one; may be repeated",
    )
    group.add_argument("--categorical", metavar="COLUMN", action="append", default=[], help="its numbers are labels")
    group.add_argument("--survey-weights", metavar="COLUMN", help="how many people each row stands for")
    group.add_argument(
        "--cluster",
        metavar="COLUMN",
        action="append",
        help="rows with the same value were sampled together; for several stages, the largest first",
    )
    group.add_argument("--strata", metavar="COLUMN", help="rows or clusters were sampled within each of its values")
    group.add_argument("--counts", metavar="COLUMN", help="each row is so many cases")
    group.add_argument("--censor-at-gap", action="store_true", help="under dropout, ignore what follows a first gap")
    add_observed(group)
    parser.add_argument(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="for all the work once the data are read (default: %(default)g for each search, and no other limit)",
    )


def names_listed(texts: list[str]) -> tuple[str, ...]:
    """From repeated options, each of which may list several with commas."""
    parts = (part.strip() for text in texts for part in re.findall(r'(?:"[^"]*"|[^,])+', cleaned(text)))
    return tuple(re.sub(r'^"(.*)"$', r"\1", part) for part in parts if part)


def data_of(arguments: Namespace, graph: MGraph) -> "Dataset":
    from ..analysis.data.codes import codes_of
    from ..analysis.data.dataset import Reading, dataset_of

    codes = []
    for text in arguments.na:
        column = ""
        # In age=98,99 the column holds for both codes.
        for part in text.split(","):
            column = f"{part.rpartition('=')[0]}=" if "=" in part else column
            codes.append(part if "=" in part else column + part)
    design = (
        names_listed(arguments.categorical),
        arguments.survey_weights,
        arguments.cluster,
        arguments.strata,
        arguments.counts,
        arguments.censor_at_gap,
    )
    return dataset_of(graph, arguments.data, Reading(codes_of(codes), arguments.observed, arguments.encoding, *design))


def graph_words(arguments: Namespace) -> tuple[str, ...]:
    """The words that give the same graph to another command."""
    repeated = ("missing", "latent", "variable", "source", "selection", "dropout")
    words = [word for name in repeated for value in getattr(arguments, name) for word in (f"--{name}", value)]
    for option, value in (("--input-format", arguments.input_format), ("--encoding", arguments.encoding)):
        words += [option, value] * bool(value)
    return arguments.graph, *words
