"""pyrecover estimate"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..batch.output import Output
from ..errors import InputError, check_choice, needs_extra
from ..solving.options import Options
from .arguments import add_data, add_graph, codes_of, graph_of
from .terminal import tracked, warn

EXAMPLES = """\
  pyrecover estimate "age -> income; age -> R_income" survey.csv --query "E[income]" --na=-99
  pyrecover estimate study.dagitty trial.dta --model "pain ~ dose + age" --plot effects.png
  pyrecover estimate study.dagitty trial.dta --query "E[pain|do(dose)]" --propensity "R_pain ~ age + I(age^2)\""""


def add_arguments(parser: ArgumentParser) -> None:
    add_graph(parser)
    parser.add_argument("data", metavar="DATA", help="CSV, Excel, Stata, SPSS or Parquet")
    add_data(parser)
    target = parser.add_argument_group("the target")
    target.add_argument("-q", "--query", help="P(Y|X) and the like, E[Y], E[Y|X] or E[Y|do(X)] (default: the joint)")
    target.add_argument("--model", metavar="FORMULA", help='a regression, such as "Y ~ X + Z"')
    target.add_argument(
        "--family",
        default="auto",
        metavar="NAME",
        help="linear or logistic (default: logistic for 0 and 1, or two categories)",
    )
    how = parser.add_argument_group("the method")
    how.add_argument(
        "--method", default="auto", metavar="NAME", help="formula or weighting (default: formula for discrete data)"
    )
    how.add_argument(
        "--propensity",
        metavar='"R ~ TERMS"',
        action="append",
        default=[],
        help="the terms of one propensity; may be repeated",
    )
    how.add_argument("--level", type=float, default=0.95, help="of the intervals (default: %(default)g)")
    how.add_argument("--replicates", type=int, default=500, metavar="N", help="of the bootstrap (default: %(default)d)")
    how.add_argument("--seed", type=int, default=0, help="of the bootstrap")
    output = parser.add_argument_group("output")
    output.add_argument("--format", choices=("text", "json", "csv"), default="text")
    output.add_argument("--plot", type=Path, metavar="FILE", help="draw the estimates, as PNG, SVG or PDF")
    output.add_argument("--weights", type=Path, metavar="FILE", help="save each row's weight, as CSV")
    output.add_argument("--overwrite", action="store_true", help="replace an existing plot or weights")


def _terms(texts: list[str]) -> dict[str, str]:
    for text in (text for text in texts if text.count("~") != 1):
        raise InputError(f"cannot read --propensity {text!r}; write INDICATOR ~ TERM + TERM")
    return {name.strip().strip("`"): terms for name, terms in (text.split("~") for text in texts)}


def run(arguments: Namespace) -> int:
    with needs_extra("estimate"):
        return _run(arguments)


def _run(arguments: Namespace) -> int:
    from ..analysis.data.dataset import dataset_of
    from ..analysis.estimation.estimating import Settings, estimates_of, require_estimable
    from ..analysis.estimation.targets import target_of

    graph = graph_of(arguments)
    require_estimable(graph)
    target = target_of(graph, arguments.query, arguments.model, arguments.family)
    settings = Settings(
        arguments.method,
        arguments.level,
        arguments.replicates,
        arguments.seed,
        _terms(arguments.propensity),
        Options(timeout=arguments.timeout, observed=arguments.observed),
        lambda items, total: tracked(items, "resampling", total),
    )
    for path in filter(None, (arguments.plot, arguments.weights)):
        if path.exists() and (not arguments.overwrite or path.resolve() == Path(arguments.data).resolve()):
            raise InputError(
                f"{path} exists" + (" and holds the data" if arguments.overwrite else "; replace it with --overwrite")
            )
    if arguments.plot:
        from ..analysis.estimation.plot import FORMATS, plot

        check_choice("kind of picture", arguments.plot.suffix[1:].lower(), FORMATS)
    data = dataset_of(graph, arguments.data, codes_of(arguments), arguments.observed, arguments.encoding)
    answer = estimates_of(data, target, settings)
    for warning in answer.warnings[len(graph.warnings) :]:
        warn(warning)
    if arguments.format == "csv":
        print(answer.to_csv(), end="")
    else:
        print(json.dumps(answer.to_json()) if arguments.format == "json" else answer)
    if arguments.format == "csv" and not answer.estimates:
        warn(f"there is no estimate: the verdict is {answer.verdict}")
    if arguments.plot and (answer.estimates or answer.bounds):
        _save(arguments.plot, plot(answer, arguments.plot.suffix[1:].lower()))
    elif arguments.plot:
        warn(f"there is nothing to plot, so {arguments.plot} is not written")
    if arguments.weights and answer.weights is not None:
        rows = (f"{row},{weight!r}\n" for row, weight in enumerate(answer.weights.tolist(), 1))
        _save(arguments.weights, f"row,weight\n{''.join(rows)}".encode())
    elif arguments.weights:
        warn(f"there are no weights, so {arguments.weights} is not written")
    return 0


def _save(path: Path, content: bytes) -> None:
    with Output(path, overwrite=True) as output:
        output.write_bytes(content)
