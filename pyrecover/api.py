"""The functions of the public API that join the parts together."""

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from .answer.result import TIME, Result
from .batch.timely import about, asked_in_time, solved_in_time
from .errors import InputError, needs_extra
from .formats.reading import parse_graph
from .graph.mgraph import MGraph
from .graph.polarity import AS_NAMED, polarity_doubt
from .graph.query import parse_query
from .graph.records import record_of
from .solving.case import Case
from .solving.options import DEFAULT_BUDGET, DEFAULT_TIMEOUT, Options
from .solving.results import at_limit
from .solving.stating import Files, options_from

if TYPE_CHECKING:
    from .analysis.advice.advice import Advice
    from .analysis.study.estimates import Estimates
    from .asp.user_rules import UserRules
    from .batch.comparing import Diff
    from .families.family import Family
    from .families.hunting import Hunt
    from .formats.collection import Record
    from .orders.listing import Orders
    from .orders.replay import Replay
    from .solving.repairs import Repairs

Names = str | Iterable[str]
Rules = Names


def _case(graph: MGraph | str, query: str | None, options: Options) -> Case:
    graph = graph if isinstance(graph, MGraph) else parse_graph(graph)
    if doubt := polarity_doubt(options.observed, graph.missing.items()):
        warnings.warn(doubt, stacklevel=3)
    return Case(graph, parse_query(query, graph), options)


def _options(
    strategy: str, timeout: float, budget: int, with_rules: Rules, without_rules: Rules, **more: Any
) -> Options:
    return options_from(strategy, with_rules, without_rules, timeout=timeout, budget=budget, **more)


def _user_rules(text: str | None) -> "UserRules | None":
    from .asp.user_rules import UserRules

    return UserRules(text) if text else None


def solve(
    graph: MGraph | str,
    query: str | None = None,
    strategy: str = "auto",
    *,
    timeout: float = DEFAULT_TIMEOUT,
    budget: int = DEFAULT_BUDGET,
    with_rules: Rules = (),
    without_rules: Rules = (),
    observed: int = AS_NAMED,
    models: bool = False,
    best: str | None = None,
    form: str = "auto",
    rules: Files = (),
) -> Result:
    """Decide whether a query is recoverable. Without a query it is the graph's own, or else the joint.

    `strategy` is "auto", which derives and refutes, or one that only derives: "rej", "rej-m", "extended",
    "propensity" or "calculus". It may carry switches, as "rej+last-factor" does, or be an algorithm of your own,
    "FILE.py:NAME". `rules` names files with moves of your own.
    `with_rules` and `without_rules` switch rules by name. Past `timeout` seconds or `budget` units of
    work the verdict is "unknown". `observed` is the value of an indicator that means observed: if it is not
    given, 1, or 0 where a name such as bp_missing says so.
    `models` adds two concrete models to a witness. `best` is "steps", "formula" or "together".
    `form` asks for a formula with named "weights", or as a product of "factors".

    Examples:
        >>> print(solve("X -> Y; X -> R_Y").formula)
        P(X, Y) = P(X) P(Y | X, R_Y=1)
        >>> solve("X -> R_X").witness.edges
        ['X -> R_X']
    """
    case = _case(
        graph,
        query,
        _options(
            strategy,
            timeout,
            budget,
            with_rules,
            without_rules,
            observed=observed,
            models=models,
            form=form,
            rule_files=rules,
        ),
    )
    return solved_in_time(case, best)


def solve_many(
    graphs: Iterable[MGraph | Result | str | dict[str, Any]] | str | PathLike[str],
    query: str | Iterable[str | None] | None = None,
    strategy: str | Iterable[str] = "auto",
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    verify: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    budget: int = DEFAULT_BUDGET,
    with_rules: Rules = (),
    without_rules: Rules = (),
    observed: int = AS_NAMED,
    policy: str | Iterable[str] | None = None,
    seed: int = 0,
    verdicts_only: bool = False,
    form: str = "auto",
    rules: Files = (),
    only: Names = (),
) -> Iterator[Result]:
    """Solve graphs, or the collection at a path, on all cores or on the Dask cluster at `scheduler`.

    Results come in input order, for each graph by query, then strategy, then policy. A bad graph gives
    the verdict "error", and `timeout` holds for each graph. `verdicts_only` leaves out formulas and derivations.
    Results stand for their questions, and `only` names the verdicts of those that are to be asked again.

    Examples:
        >>> [result.verdict for result in solve_many(["X -> R_X", "X -> Y; X -> R_Y"], jobs=1)]
        ['not_recoverable', 'recoverable']
    """
    from .batch.job import Job, runs_of
    from .batch.pool import Pool
    from .batch.running import run_job

    def several(value: Any) -> list[Any]:
        return [value] if value is None or isinstance(value, str) else list(value)

    options = [
        _options(
            name,
            timeout,
            budget,
            with_rules,
            without_rules,
            observed=observed,
            policy=each,
            seed=seed,
            verdicts_only=verdicts_only,
            form=form,
            rule_files=rules,
        )
        for name in several(strategy)
        for each in several(policy)
    ]
    if verify and verdicts_only:
        raise InputError("verdicts_only leaves out the evidence that verify checks")
    job = Job(runs_of(several(query), options), verify=verify, only=_listed(only))

    def results() -> Iterator[Result]:
        with Pool(jobs, scheduler) as pool:
            yield from (Result.from_json(result) for result, _ in run_job(job, _records(graphs), pool))

    return results()


def _records(graphs: Iterable[MGraph | Result | str | dict[str, Any]] | str | PathLike[str]) -> Iterator["Record"]:
    from .formats.collection import Record, read_records

    if isinstance(graphs, str | PathLike):
        yield from read_records(str(graphs))
        return
    for number, graph in enumerate(graphs, 1):
        if isinstance(graph, str):
            yield Record(None, number, graph, is_file=True)
        else:
            record = record_of(graph) if isinstance(graph, MGraph) else graph
            yield Record(
                None, number, json.dumps(record.to_json() if isinstance(record, Result) else record, default=str)
            )


def find_repairs(
    graph: MGraph | str, query: str | None = None, *, limit: int = 10, timeout: float = DEFAULT_TIMEOUT
) -> "Repairs":
    """Up to `limit` smallest sets of edges whose removal makes the query recoverable.

    Examples:
        >>> find_repairs("X -> Y; Y -> R_Y").sets
        [['Y -> R_Y']]
    """
    from .solving.repairs import Repairs, smallest_repairs

    return asked_in_time(smallest_repairs, _case(graph, query, Options(timeout=timeout)), limit) or Repairs(
        [], False, False
    )


def list_orders(
    graph: MGraph | str,
    query: str | None = None,
    strategy: str = "auto",
    *,
    factor: str | None = None,
    policy: str | None = None,
    seed: int = 0,
    constraints: str | None = None,
    limit: int = 100,
    timeout: float = DEFAULT_TIMEOUT,
    budget: int = DEFAULT_BUDGET,
    with_rules: Rules = (),
    without_rules: Rules = (),
    observed: int = AS_NAMED,
) -> "Orders":
    """The derivations of a query, or of one `factor` such as "X,Y", that `policy` and the ASP in `constraints` allow.

    Examples:
        >>> print(list_orders("X -> Y; X -> R_Y", factor="Y").orders[0].notation)
        {Y}: data {Y}; extract
    """
    from .orders.asking import orders_of
    from .orders.listing import Orders

    options = _options(
        strategy, timeout, budget, with_rules, without_rules, observed=observed, policy=policy, seed=seed
    )
    case = _case(graph, query, options)
    orders = asked_in_time(orders_of, case, factor, _user_rules(constraints), limit, is_heavy=bool(constraints))
    return replace(orders, result=about(case, orders.result)) if orders else Orders(at_limit(case, TIME), (), False)


def replay_order(
    graph: MGraph | str,
    order: str,
    query: str | None = None,
    strategy: str = "auto",
    *,
    factor: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    budget: int = DEFAULT_BUDGET,
    with_rules: Rules = (),
    without_rules: Rules = (),
    observed: int = AS_NAMED,
) -> "Replay":
    """Follow an order in the notation that `list_orders` gives, to its formula or its first illegal step.

    Examples:
        >>> replay_order("X -> Y; X -> R_Y", "{Y}: data {Y}; sum {R_Y}").step
        2
    """
    from .orders.asking import replay_of

    options = _options(strategy, timeout, budget, with_rules, without_rules, observed=observed)
    case = _case(graph, query, options)
    if not (outcome := asked_in_time(replay_of, case, factor, order)):
        raise InputError("the time ran out; give a higher timeout")
    return outcome._replace(result=outcome.result and about(case, outcome.result))


def hunt(
    graphs: "Family | Iterable[MGraph]",
    query: str | None = None,
    strategy: str = "rej",
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    budget: int = DEFAULT_BUDGET,
    with_rules: Rules = (),
    without_rules: Rules = (),
    rules: Files = (),
    policy: str | None = None,
    seed: int = 0,
    conjecture: str | None = None,
) -> "Hunt":
    """The minimal graphs, up to renaming, that a strategy misses, that are refuted, and that are open.

    With a `policy`, those that it loses. With a `conjecture`, "FILE.py:NAME" or "FILE.lp", those where that errs.

    Examples:
        >>> from pyrecover import Family
        >>> len(hunt(Family(2), jobs=1).refuted)
        2
    """
    from .batch.pool import Pool
    from .families.conjectures import hunter_of

    options = _options(strategy, timeout, budget, with_rules, without_rules, rule_files=rules, policy=policy, seed=seed)
    with Pool(jobs, scheduler) as pool:
        return hunter_of(options, conjecture, query, pool).run(graphs)


def diff(first: Iterable[Result] | str | PathLike[str], second: Iterable[Result] | str | PathLike[str]) -> "Diff":
    """Where two runs differ. Each is a file of results, or the results themselves.

    Examples:
        >>> len(diff([solve("X -> R_X", strategy="rej")], [solve("X -> R_X")]).changed)
        1
    """
    from .batch.comparing import compared
    from .formats.stored import read_results

    return compared(*(read_results(run) if isinstance(run, str | PathLike) else run for run in (first, second)))


def estimate(
    graph: MGraph | str,
    data: Any,
    query: str | None = None,
    *,
    model: str | None = None,
    family: str = "auto",
    method: str = "auto",
    propensities: Mapping[str, str] | None = None,
    level: float = 0.95,
    replicates: int = 500,
    seed: int = 0,
    na: Iterable[object] | str = (),
    observed: int = AS_NAMED,
    timeout: float = DEFAULT_TIMEOUT,
    at: Mapping[str, Any] | Names = (),
    reference: Mapping[str, Any] | Names = (),
    categorical: Names = (),
    survey_weights: str | None = None,
    cluster: Names | None = None,
    trim: float = 0.0,
    margins: Any = (),
    shadow: Names = (),
    sensitivity: Names = (),
    bounds: str = "worst-case",
    outcome_range: tuple[float, float] | None = None,
    strata: str | None = None,
    counts: str | None = None,
    censor_at_gap: bool = False,
    sensitivity_where: str | None = None,
    sensitivity_by: str | None = None,
    shift: str | None = None,
) -> "Estimates":
    """Estimate a query, a mean such as "E[Y|do(X)]", or the regression `model`, from a data frame or a file.

    Each argument is an option of the command `estimate`. `family` is "linear", "logistic" or "poisson", and `method`
    "formula" or "weighting". `propensities` gives an indicator, or the treatment, the terms of its logistic model.
    `na` holds further values that mean missing, or maps columns to theirs. `at` maps a variable to the values at which
    it is asked, and `reference` to the one that the others are compared with. `margins` holds a table for each further
    source. `shadow` is "auto" or names, and `sensitivity` "auto" or texts such as "Y->R_Y=-1:1". `bounds` may be
    "sharp", which needs the extra `bounds`. All this needs the extra `estimate`.

    Examples:
        >>> import pandas as pd
        >>> data = pd.DataFrame({"X": [0, 0, 0, 1, 1, 1], "Y": [1, 0, None, 1, None, 1]})
        >>> round(estimate("X -> Y; X -> R_Y", data, "E[Y]").estimates[0].estimate, 2)
        0.75
    """
    graph = graph if isinstance(graph, MGraph) else parse_graph(graph)
    with needs_extra("estimate"):
        from .analysis.data.codes import codes_of
        from .analysis.data.dataset import Reading, dataset_of
        from .analysis.estimation.settings import Settings
        from .analysis.estimation.targets import target_of
        from .analysis.study.estimating import estimates_of

        target = target_of(graph, query, model, family, at, reference, outcome_range)
        settings = Settings(
            method,
            level,
            replicates,
            seed,
            propensities or {},
            Options(timeout=timeout, observed=observed),
            trim,
            _listed(shadow),
            _listed(sensitivity),
            bounds,
            tuple(margins) if isinstance(margins, list | tuple) else (margins,),
            sensitivity_where=sensitivity_where,
            sensitivity_by=sensitivity_by,
            shift=shift,
        )
        design = survey_weights, _listed(cluster), strata, counts, censor_at_gap
        reading = Reading(codes_of(na), observed, None, _listed(categorical), *design)
        return estimates_of(dataset_of(graph, data, reading), target, settings)


def advise(
    graph: MGraph | str,
    model: str | None = None,
    *,
    data: Any = None,
    na: Iterable[object] | str = (),
    observed: int = AS_NAMED,
    timeout: float = DEFAULT_TIMEOUT,
    impute_with: Names | None = None,
    categorical: Names = (),
    survey_weights: str | None = None,
    cluster: Names | None = None,
    strata: str | None = None,
    counts: str | None = None,
    censor_at_gap: bool = False,
) -> "Advice":
    """The mechanism, the analyses that the graph justifies for `model` or the joint, and what `data` can test.

    `impute_with` names the auxiliary variables of an imputation model, to be judged.

    Examples:
        >>> advice = advise("X -> Y; A -> Y; A -> R_Y", "Y ~ X")
        >>> advice.mechanism, advice.complete_case.valid, advice.auxiliary_sets
        ('MAR', False, (('A',),))
    """
    from .analysis.advice.advising import advice_on

    graph = graph if isinstance(graph, MGraph) else parse_graph(graph)
    auxiliary = None if impute_with is None else _listed(impute_with)
    advice = advice_on(graph, model, Options(timeout=timeout, observed=observed), auxiliary)
    if data is None:
        return advice
    with needs_extra("estimate"):
        from .analysis.data.codes import codes_of
        from .analysis.data.dataset import Reading, dataset_of
        from .analysis.estimation.independence import tested

        design = survey_weights, _listed(cluster), strata, counts, censor_at_gap
        reading = Reading(codes_of(na), observed, None, _listed(categorical), *design)
        return tested(advice, dataset_of(graph, data, reading))


def _listed(names: Names | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names or ())
