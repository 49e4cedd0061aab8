"""Estimates, against the truth of the models that the data come from."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from support.graphs import applied_graph, random_graph, random_query
from support.studies import Study

from pyrecover import Formula, InputError, estimate, parse_graph
from pyrecover.analysis.data.dataset import dataset_of
from pyrecover.analysis.estimation.checks import _balance
from pyrecover.analysis.estimation.frequencies import Frequencies
from pyrecover.analysis.estimation.plugin import PlugIn, named_in
from pyrecover.graph.query import Query, parse_query

CROSSED = "X -> Y -> R_X; X -> R_Y"
QUESTIONS = {
    "weights": (CROSSED, "P(X,Y)"),
    "latents": ("X -> Y -> R_X; Z -> R_Y; Y <-> Z; X <-> R_Z", "P(X,Y,Z)"),
    "front door": ("X -> M -> Y; X <-> Y; Y -> R_X; X -> R_Y", "P(Y|do(X))"),
    "odds": ("X -> Y <- Z; X -> R_Y; Y -> R_Z; Z -> R_X; R_Z -> {R_X R_Y}", "P(Y|X)"),
    "bridge": ("X -> {Y Z R_Y}; Y -> R_Z; Z -> R_X -> R_Y -> R_Z", "P(X,Y,Z)"),
    "theorem": ("X -> {Y R_Y}; Y -> {R_X R_Z}; Z -> {R_X R_Y}; R_Z -> R_Y", "P(X,Y,Z)"),
    "proxy edge": ('X -> Y -> R_X -> R_Y; "X*" -> R_Y', "P(X,Y)"),
    "dropout": (parse_graph("W -> X -> Y; W -> R_X; X -> R_Y", assume={"dropout": [["R_X", "R_Y"]]}), "P(Y)"),
    "shared": (parse_graph("W -> X -> Y; W -> R", missing={"X": "R", "Y": "R"}), "P(X,Y)"),
}


def worst(study, query, answer):
    return max(abs(row.estimate - study.truth(query, row.at)) for row in answer.estimates)


@pytest.mark.parametrize("kind", QUESTIONS)
def test_the_formula_of_any_rule_gives_the_truth(kind):
    study, query = Study(QUESTIONS[kind][0]), QUESTIONS[kind][1]
    answer = estimate(study.graph, study.population(), query, replicates=10)
    assert answer.method == "formula" and worst(study, query, answer) < 3e-3


def test_a_formula_can_count_the_states_of_a_variable_that_it_reads_nowhere():
    data = dataset_of(parse_graph("X -> Y -> R_X"), pd.DataFrame({"X": [0, 1, 2, None], "Y": [0, 1, 1, 1]}))
    nodes = [
        {"op": "probability", "of": ["Y"], "given": [], "pins": []},
        {"op": "product", "numerator": [], "denominator": []},
        {"op": "sum", "over": ["X"], "body": 1},
        {"op": "add", "terms": [0, 2]},
    ]
    table = PlugIn(Formula(Query(("Y",)), tuple(nodes)), [], ["Y"], {})(Frequencies(data, named_in(nodes)))
    assert table.ravel() == pytest.approx([3.25 / 7, 3.75 / 7])


@pytest.mark.parametrize("kind", ["weights", "proxy edge", "dropout", "shared"])
def test_weighting_gives_the_truth_and_complete_cases_do_not(kind):
    study, query = Study(QUESTIONS[kind][0]), QUESTIONS[kind][1]
    answer = estimate(study.graph, study.population(), query, method="weighting")
    assert worst(study, query, answer) < 1e-4 < max(abs(row.complete_case - row.estimate) for row in answer.estimates)


@pytest.mark.parametrize("seed", [0, 3, 5])
def test_weighting_recurs_through_indicators_that_cause_each_other(seed):
    study = Study(applied_graph(4, seed), seed)
    frame = study.population()
    used = estimate(study.graph, frame, "P(X1,X4)", method="weighting").propensities
    saturated = {name: terms.replace("+", "*") for name, terms in used.items()}
    assert worst(study, "P(X1,X4)", estimate(study.graph, frame, "P(X1,X4)", propensities=saturated)) < 3e-3


def continuous(rows, seed):
    """The propensity of X needs that of Y, which X's indicator causes."""
    random = np.random.default_rng(seed)
    w = random.normal(size=rows)
    t = (random.random(rows) < expit(0.5 + 0.7 * w)) * (1.0 + (random.random(rows) < 0.4))
    x = random.normal(w)
    y = random.normal(1 + 2 * x + t)
    r_x = random.random(rows) < expit(0.8 + 0.25 * y)
    r_y = random.random(rows) < expit(0.5 + 0.5 * w + r_x)
    return pd.DataFrame({"W": w, "T": t, "X": np.where(r_x, x, np.nan), "Y": np.where(r_y, y, np.nan)})


CONTINUOUS = "W -> {T X R_Y}; {T X} -> Y -> R_X -> R_Y"


@pytest.mark.parametrize(
    ("target", "row", "truth"),
    [
        ({"query": "E[X]"}, 0, 0),
        pytest.param({"model": "Y ~ X + T"}, 0, 1, marks=pytest.mark.slow),
        pytest.param({"query": "E[Y|do(T)]"}, 1, 2, marks=pytest.mark.slow),
    ],
)
def test_the_sandwich_matches_the_spread_of_the_estimates(target, row, truth):
    graph = parse_graph(CONTINUOUS)
    rows = [estimate(graph, continuous(1000, seed), **target).estimates[row] for seed in range(40)]
    spread = np.std([row.estimate for row in rows])
    assert abs(np.mean([row.estimate for row in rows]) - truth) < 0.5 * spread
    assert 0.78 < np.mean([row.std_error for row in rows]) / spread < 1.25


@pytest.mark.slow
def test_the_sandwich_is_the_jackknife_of_the_whole_procedure():
    graph, frame = parse_graph(CONTINUOUS), continuous(3000, 0)
    stated = estimate(graph, frame, "E[X]", method="weighting").estimates[0].std_error
    groups = [
        estimate(graph, frame[frame.index % 60 != k], "E[X]", method="weighting").estimates[0].estimate
        for k in range(60)
    ]
    assert stated == pytest.approx(np.std(groups) * 59**0.5, rel=0.2)


def test_both_methods_agree_on_a_saturated_logistic_model():
    study = Study(CROSSED)
    frame = study.sample(5000)
    one, other = (estimate(study.graph, frame, model="Y ~ X", method=m).to_frame() for m in ("formula", "weighting"))
    assert list(one["term"]) == ["Intercept", "X"] and np.allclose(one["estimate"], other["estimate"], atol=1e-5)
    assert np.allclose(one["std_error"], other["std_error"], rtol=0.15)
    complete = frame.dropna()
    assert expit(one["complete_case"][0]) == pytest.approx(complete["Y"][complete["X"] == 0].mean())


def test_a_regression_falls_back_on_complete_cases_where_only_they_are_valid():
    frame = continuous(2000, 0)
    frame = frame.assign(X=frame["W"].where(frame["W"] < 1), Y=3 * frame["W"] + np.sin(frame.index))
    answer = estimate("X -> {Y R_X}", frame, model="Y ~ X + I(X^2)")
    assert (
        answer.estimator == "complete-cases"
        and [row.term for row in answer.estimates]
        == [
            "Intercept",
            "X",
            "I(X^2)",
        ]
        and "only the complete" in answer.warnings[0]
    )
    assert answer.estimates[1].estimate == pytest.approx(3, abs=0.1)


def test_the_bootstrap_is_seeded_and_ignores_the_order_of_rows():
    study = Study(CROSSED)
    frame = study.sample(500)
    first, shuffled, other = (
        estimate(study.graph, f, seed=s).estimates for f, s in ((frame, 1), (frame[::-1], 1), (frame, 2))
    )
    assert [row.low for row in first] == pytest.approx([row.low for row in shuffled]) and first != other


def test_an_empty_cell_is_named_and_spoils_only_what_rests_on_it():
    frame = pd.DataFrame({"X": [0] * 40 + [1] * 5, "Y": [0, 1] * 20 + [None] * 5})
    answer = estimate("X -> {Y R_Y}", frame, "E[Y|X]")
    assert [row.estimate for row in answer.estimates] == [0.5, None] and "no case has X=1, R_Y=1" in answer.warnings[0]
    assert "nan" not in str(answer).lower() and "NaN" not in json.dumps(answer.to_json())
    assert estimate("X -> {Y R_Y}", frame, "E[Y]").estimates[0].estimate is None


def test_rare_observation_is_warned_of_and_shows_in_the_weights():
    frame = pd.DataFrame({"X": [0] * 400 + [1] * 400, "Y": [0, 1] * 200 + [0, 1] + [None] * 398})
    for method in ("formula", "weighting"):
        record = estimate("X -> {Y R_Y}", frame, "E[Y]", method=method).to_json()
        assert any("positivity" in warning for warning in record["warnings"])
        assert record["largest_weights"][:3] == pytest.approx([200, 200, 1], rel=1e-4)
        assert record["effective_sample_size"] == pytest.approx(800**2 / (400 + 2 * 200**2), rel=1e-4)


def test_what_is_not_recoverable_gets_bounds_and_no_estimate():
    frame = pd.DataFrame({"X": [0, 0, 0, 0, None, 1], "Y": [1, 1, 0, None, 0, 1]})
    answer = estimate("X -> Y -> R_Y; R_X", frame, "P(Y|X)")
    assert (answer.verdict, answer.estimates) == ("not_recoverable", ())
    assert answer.bounds[1][1:] == ({"X": "0", "Y": "1"}, 2 / 5, 3 / 4)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (CONTINUOUS, {"query": "P(Y)"}, "Y has more than 12 values, so it is continuous; ask for its mean"),
        (CONTINUOUS, {"query": "E[Y|X]"}, "group its values, or give a --model"),
        (CONTINUOUS, {"model": "Y ~ w"}, "Did you mean W?"),
        (CONTINUOUS, {"model": "Y ~ log(X)"}, "not a finite number"),
        (CONTINUOUS, {"model": "Y ~ X +"}, "cannot use the terms"),
        (CONTINUOUS, {"model": "T ~ X", "family": "logistic"}, "a logistic model needs two"),
        (CONTINUOUS, {"query": "E[X]", "propensities": {"R_X": "X"}}, "may use only Y"),
        (CONTINUOUS, {"query": "E[X]", "propensities": {"R_Q": "1"}}, "no propensity of R_Q is fitted"),
        (CONTINUOUS, {"query": "E[X]", "level": 95}, "between 0 and 1"),
        (
            "X -> {W R_Y}; Y -> {W R_X}; R_X -> R_Y",
            {"model": "X ~ Y + W", "method": "weighting"},
            "but not by weighting, since the data do not show the chance of R_X directly. Next:",
        ),
        (
            parse_graph("T -> Y; R_Y", assume={"selection": {"S": ["T"]}, "sources": ["P(T)"]}),
            {"query": "E[Y]"},
            "--margins FILE",
        ),
        (CONTINUOUS, {"query": "E[Y|T]", "reference": "T=7"}, "T is never 7"),
        (CONTINUOUS, {"query": "E[Y|X=90]"}, "X=90 is not among the data"),
        (CONTINUOUS, {"query": "E[Y]", "family": "poisson"}, "give the regression with --model"),
    ],
)
def test_a_refusal_names_its_cause(graph, options, message):
    with pytest.raises(InputError) as refusal:
        estimate(graph, continuous(300, 0), **options)
    assert message in str(refusal.value)


@pytest.mark.lowest
def test_the_command_gives_json_csv_a_plot_and_weights(cli, tmp_path):
    continuous(400, 0).to_csv(data := tmp_path / "data.csv", index=False)
    plot, weights = tmp_path / "plot.png", tmp_path / "weights.csv"
    command = "estimate", CONTINUOUS, data, "-q", "E[Y|T]", "--propensity", "R_Y ~ W + I(W^2) + R_X"
    record = json.loads(cli(*command, "--format", "json", "--plot", plot, "--weights", weights).out)
    assert set(record["estimates"][2]) == {"term", "at", "estimate", "std_error", "low", "high", "complete_case"}
    assert record["estimates"][2]["at"] == {"T": "2"} and record["propensities"]["R_Y"] == "W + I(W^2) + R_X"
    assert plot.read_bytes().startswith(b"\x89PNG") and len(pd.read_csv(weights)) == 400
    assert cli(*command, "--format", "csv").out.startswith("term,at_T,estimate,")
    assert cli(*command, "--weights", weights).status == cli(*command, "--weights", data, "--overwrite").status == 2


def test_without_the_extra_the_command_says_how_to_get_it():
    script = "import sys; sys.modules['pandas'] = None; import pyrecover.__main__"
    done = subprocess.run(
        [sys.executable, "-c", script, "estimate", CROSSED, "data.csv"], capture_output=True, text=True
    )
    assert done.returncode == 2 and "pip install '.[estimate]'" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("seed", range(40))
def test_saturated_weights_give_the_truth_on_random_graphs_with_latents(seed):
    study = Study(random_graph(seed, 4), seed)
    query, frame = f"P({','.join(study.graph.variables[:2])})", study.population(100_000)
    try:
        used = estimate(study.graph, frame, query, method="weighting").propensities
    except InputError as refusal:
        assert "not by weighting" in str(refusal)
        return
    saturated = {name: terms.replace("+", "*") for name, terms in used.items()}
    answer = estimate(study.graph, frame, query, propensities=saturated, replicates=10)
    assert answer.verdict != "recoverable" or worst(study, query, answer) < 5e-3


def test_a_propensity_holds_beyond_the_cases_that_it_is_fitted_on():
    study = Study("X -> Y -> R_X -> R_W -> R_Y; W")
    assert worst(study, "P(X)", estimate(study.graph, study.population(), "P(X)", method="weighting")) < 1e-3


@pytest.mark.parametrize("seed", range(25))
def test_a_continuous_outcome_gets_the_mean_of_any_recoverable_query(seed):
    study = Study(random_graph(seed, 4), seed)
    query, graph = parse_query(random_query(seed, study.graph), study.graph), study.graph
    leaves = [name for name in graph.variables if name not in query.given + query.intervened]
    query = query._replace(outcome=(leaves[-1],), full_law=False)
    frame = study.sample(20_000)
    frame[leaves[-1]] += np.random.default_rng(0).uniform(-0.01, 0.01, len(frame))
    answer = estimate(graph, frame, f"E[{str(query)[2:-1]}]", replicates=20, timeout=5)
    assert bool(answer.estimates) == (answer.verdict == "recoverable")
    for row in answer.estimates:
        assert abs(row.estimate - study.truth(str(query), row.at | {leaves[-1]: 1})) < 0.01 + 4.5 * row.std_error


def test_an_odds_ratio_of_1_is_not_scaled_as_a_distribution_is():
    frame = pd.DataFrame({"X": [0, 0, 1, 1, 1, 0, 1], "Y": [1, 0, 1, None, 0, 1, 1]})
    (row,) = estimate("X; Y -> R_Y", frame, "OR(X,Y)").estimates
    assert (row.estimate, row.complete_case) == pytest.approx((1, 1))


@pytest.mark.filterwarnings("error")
def test_a_constant_cause_is_in_balance():
    """Nine ninths add up to a little more than one."""
    data = dataset_of(parse_graph("X -> R_Y; Y"), pd.DataFrame({"X": [1] * 9 + [0], "Y": [0, 1, None] * 3 + [1]}))
    assert _balance(data, "X", np.arange(10) < 9, *[np.ones(9)] * 3)[1:] == (0, 0)
