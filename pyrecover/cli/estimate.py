"""pyrecover estimate"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..batch.files import write_whole
from ..errors import InputError, check_choice, needs_extra
from ..solving.options import Options
from .arguments import add_data, add_graph, data_of, graph_of, graph_words, names_listed
from .terminal import tracked, warn

EXAMPLES = """\
  pyrecover estimate "age -> income; age -> R_income" survey.csv --query "E[income]" --na income=-99
  pyrecover estimate study.dagitty trial.dta --query "E[pain|do(arm)]" --reference arm=placebo --plot effects.png
  pyrecover estimate study.dagitty trial.dta --model "pain ~ dose + age" --cluster clinic
  pyrecover estimate "job -> income -> R_income" survey.csv --query "E[income]" --shadow job
  pyrecover estimate "income -> R_income" survey.csv --query "E[income]" --sensitivity "income->R_income=-1:1\""""
_REPORTS = {".html": "html", ".htm": "html", ".md": "md", ".markdown": "md", ".txt": "md"}


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    parser.add_argument("data", metavar="DATA", help="CSV, Excel, R, SAS, Stata, SPSS or Parquet")
    add_data(parser)
    target = parser.add_argument_group("the target")
    target.add_argument(
        "-q", "--query", help="P(Y|X) and the like, E[Y], E[Y|X], E[Y|do(X)] or OR(X,Y|Z) (default: the joint)"
    )
    target.add_argument("--model", metavar="FORMULA", help='a regression, such as "Y ~ X + Z"')
    target.add_argument(
        "--family",
        default="auto",
        metavar="NAME",
        help="linear, logistic or poisson (default: logistic for 0 and 1, or two categories)",
    )
    target.add_argument("--at", metavar="X=1,2", action="append", default=[], help="the values of X at which to ask")
    target.add_argument(
        "--reference",
        metavar="X=0",
        action="append",
        default=[],
        help="the value that the others are compared with (default: the first)",
    )
    target.add_argument("--margins", metavar="FILE", action="append", default=[], help="the table of a further source")
    how = parser.add_argument_group("the method")
    how.add_argument(
        "--method",
        default="auto",
        metavar="NAME",
        help="formula, or weighting by main effects (default: formula for discrete data, and else doubly robust)",
    )
    how.add_argument(
        "--propensity",
        metavar='"R ~ TERMS"',
        action="append",
        default=[],
        help="the terms of one propensity; may be repeated",
    )
    how.add_argument("--trim", type=float, default=0.0, metavar="CHANCE", help="raise smaller chances to this one")
    how.add_argument("--level", type=float, default=0.95, help="of the intervals (default: %(default)g)")
    how.add_argument("--replicates", type=int, default=500, metavar="N", help="of the bootstrap (default: %(default)d)")
    how.add_argument("--seed", type=int, default=0, help="of the bootstrap")
    beyond = parser.add_argument_group("where it is not recoverable")
    beyond.add_argument(
        "--shadow",
        metavar="Z|auto",
        action="append",
        default=[],
        help="estimate it from a variable that tells of the hidden values",
    )
    beyond.add_argument(
        "--sensitivity",
        metavar='"Y->R_Y=LOW:HIGH"',
        action="append",
        nargs="?",
        const="auto",
        default=[],
        help="estimate it at a log odds ratio on an edge, or over a range (default: on the edges to blame)",
    )
    beyond.add_argument(
        "--shift",
        metavar='"Y=LOW:HIGH"',
        help="the same with δ in the outcome's units: the missing are that much higher",
    )
    beyond.add_argument("--sensitivity-where", metavar="T=1", help="δ holds only there, and is 0 elsewhere")
    beyond.add_argument("--sensitivity-by", metavar="T", help="each level has its own δ, on a grid")
    beyond.add_argument(
        "--bounds", default="worst-case", metavar="KIND", help="worst-case, or sharp, which uses the graph"
    )
    beyond.add_argument("--range", metavar="LOW:HIGH", help="what a continuous outcome can be, for bounds on its mean")
    output = parser.add_argument_group("output")
    output.add_argument("--format", choices=("text", "json", "csv"), default="text")
    output.add_argument(
        "--table",
        metavar="NAME",
        help="for CSV: estimates, contrasts, covariance, bounds, sensitivity or sensitivity-contrasts",
    )
    output.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw the estimates and the checks, as PNG, SVG or PDF"
    )
    output.add_argument("--weights", type=Path, metavar="FILE", help="save each row's weight, as CSV")
    output.add_argument("--report", type=Path, metavar="FILE", help="write what a paper needs, as .html or .md")
    output.add_argument(
        "--mice", type=Path, metavar="FILE.R", help="write a script that imputes, with its data beside it"
    )
    output.add_argument("--overwrite", action="store_true", help="replace any of these files")


def _terms(texts: list[str]) -> dict[str, str]:
    for text in (text for text in texts if text.count("~") != 1):
        raise InputError(f"cannot read --propensity {text!r}; write INDICATOR ~ TERM + TERM")
    models: dict[str, str] = {}
    for name, terms in (text.split("~") for text in texts):
        if models.setdefault(name.strip().strip("`"), terms) != terms:
            raise InputError(f"--propensity gives {name.strip()} two models; join their terms with +")
    return models


def run(arguments: Namespace) -> int:
    with needs_extra("estimate"):
        return _run(arguments)


def _run(arguments: Namespace) -> int:
    from ..analysis.estimation.settings import Settings
    from ..analysis.estimation.targets import target_of
    from ..analysis.study.estimates import TABLES
    from ..analysis.study.estimating import estimates_of

    graph = graph_of(arguments)
    if arguments.table:
        check_choice("table", arguments.table, TABLES)
        if arguments.format != "csv":
            raise InputError("--table chooses what --format csv prints; the other formats give every table")
    target = target_of(
        graph, arguments.query, arguments.model, arguments.family, arguments.at, arguments.reference, arguments.range
    )
    settings = Settings(
        arguments.method,
        arguments.level,
        arguments.replicates,
        arguments.seed,
        _terms(arguments.propensity),
        Options(timeout=arguments.timeout, observed=arguments.observed),
        arguments.trim,
        names_listed(arguments.shadow),
        names_listed(arguments.sensitivity),
        arguments.bounds,
        tuple(arguments.margins),
        tracked,
        arguments.words,
        graph_words(arguments),
        arguments.sensitivity_where,
        arguments.sensitivity_by,
        arguments.shift,
    )
    beside = arguments.mice and arguments.mice.with_name(f"{arguments.mice.stem}-data.csv")
    if arguments.report and arguments.report.suffix.lower() not in _REPORTS:
        raise InputError(f"a report is HTML or Markdown, so the name {arguments.report} must end in .html or .md")
    for path in filter(None, (arguments.plot, arguments.weights, arguments.report, arguments.mice, beside)):
        if path.exists() and (not arguments.overwrite or path.resolve() == Path(arguments.data).resolve()):
            raise InputError(
                f"{path} exists" + (" and holds the data" if arguments.overwrite else "; replace it with --overwrite")
            )
    if arguments.plot:
        from ..analysis.study.plot import FORMATS, plot

        check_choice("kind of picture", arguments.plot.suffix[1:].lower(), FORMATS)
    answer = estimates_of(data_of(arguments, graph), target, settings)
    for warning in answer.warnings[len(graph.warnings) :]:
        warn(warning)
    if arguments.format == "csv":
        print(answer.to_csv(arguments.table), end="")
    else:
        print(json.dumps(answer.to_json()) if arguments.format == "json" else answer)
    if arguments.format == "csv" and answer.next_steps:
        warn(f"there is no estimate: the verdict is {answer.verdict}. Next:\n  {answer.next_steps[0].command}")
    if arguments.plot and (answer.estimates or answer.bounds or answer.sensitivity):
        _save(arguments.plot, plot(answer, arguments.plot.suffix[1:].lower()))
    elif arguments.plot:
        warn(f"there is nothing to plot, so {arguments.plot} is not written")
    if arguments.weights and answer.weights is not None:
        rows = (f"{row},{weight!r}\n" for row, weight in enumerate(answer.weights.tolist(), 1))
        _save(arguments.weights, f"row,weight\n{''.join(rows)}".encode())
    elif arguments.weights:
        warn(f"there are no weights, so {arguments.weights} is not written")
    if arguments.report:
        _save(arguments.report, answer.report(_REPORTS[arguments.report.suffix.lower()]).encode())
    if arguments.mice:
        for path, text in zip((arguments.mice, beside), answer.mice(beside.name), strict=True):
            _save(path, text.encode())
    return 0


def _save(path: Path, content: bytes) -> None:
    write_whole(path, [content], overwrite=True)
