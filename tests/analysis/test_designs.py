"""Trials, surveys and cohorts: δ by arm, shifts, sampling designs, the hand-over to mice, and the report."""

import io
import json
import pickle
import shutil
import subprocess

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from scipy.special import expit

from pyrecover import InputError, advise, estimate, parse_graph
from pyrecover.analysis.data.dataset import dataset_of
from pyrecover.analysis.models import fitting
from pyrecover.analysis.study.mice import Imputation, mice_files
from pyrecover.analysis.study.plot import plot
from pyrecover.analysis.unrecovered import tipping
from pyrecover.cli.main import main

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
TRIAL, AT_RANDOM = "T -> Y -> R_Y; T -> R_Y", "X -> Y; X -> R_Y"


def hidden(random, values, log_odds):
    return np.where(random.random(len(values)) < expit(log_odds), values, np.nan)


def in_r(folder, code):
    return subprocess.run(["Rscript", "-e", code], cwd=folder, capture_output=True, text=True, check=True).stdout


@pytest.fixture(scope="module")
def trial():
    """No effect, and only the treated hide their low outcomes."""
    random = np.random.default_rng(1)
    treated, outcome = random.integers(2, size=8000), random.normal(size=8000)
    return pd.DataFrame({"T": treated, "Y": hidden(random, outcome, 1 + 0.8 * outcome * treated)})


def test_delta_in_one_arm_finds_that_there_is_no_effect(trial):
    answer = estimate(TRIAL, trial, "E[Y|do(T)]", sensitivity="Y->R_Y=0:1.2", sensitivity_where="T=1")
    assert answer.sensitivity.tipping_points[0].estimate_delta == pytest.approx(0.8, abs=0.2)


def test_a_common_delta_keeps_its_rows_and_calls_nothing_robust(trial):
    answer = estimate(TRIAL, trial, "E[Y|do(T)]", sensitivity="auto")
    record, text = answer.to_json(), str(answer)
    assert len(record["sensitivity_contrasts"]) == 21 and min(r["low"] for r in record["sensitivity_contrasts"]) > 0
    assert (
        "keeps its sign" not in text
        and "changes sign first at" in text
        and record["tipping_lines"][0]["estimate_deltas"]
    )
    assert "--sensitivity-by T" in str(estimate("T -> Y -> R_Y", trial, "E[Y|do(T)]", sensitivity="auto"))


def test_each_arm_has_its_own_delta_on_a_grid(trial):
    answer = estimate(TRIAL, trial, "E[Y|do(T)]", sensitivity="Y->R_Y=-1:1", sensitivity_by="T")
    frame = answer.to_frame("sensitivity-contrasts").set_index([f"delta Y -> R_Y where T={arm}" for arm in (0, 1)])
    assert len(frame) == 121 and frame.low[0, 0.8] < 0 < frame.high[0, 0.8] and frame.low[0, 0] > 0
    assert b"tipping line" in plot(answer, "svg")


@pytest.mark.parametrize("question", [{"query": "E[Y|do(T)]"}, {"model": "Y ~ T"}])
@pytest.mark.parametrize("where", [None, "T=1"])
def test_a_shift_is_the_filling_of_each_blank_with_its_prediction_and_delta(trial, question, where):
    point = estimate(TRIAL, trial, **question, shift="Y=-2", sensitivity_where=where).sensitivity.points[0]
    filled = trial.Y.fillna(trial.groupby("T").Y.transform("mean") - 2 * (trial["T"] if where else 1))
    means = filled.groupby(trial["T"]).mean()
    assert (point.contrasts or point.estimates)[-1].estimate == pytest.approx(means[1] - means[0])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shift": "Y"}, "write Y=-2"),
        ({"shift": "T=1"}, "no partly observed"),
        ({"shift": "Y=1", "sensitivity": "auto"}, "give one of the two"),
        ({"sensitivity_where": "T"}, "VARIABLE=VALUE"),
        ({"sensitivity_where": "T=2"}, "T is never 2"),
        ({"sensitivity_by": "Y"}, "continuous"),
        ({"counts": "Y"}, "whole number"),
        ({"strata": "Y"}, "stratum is missing"),
        ({"censor_at_gap": True}, "--dropout"),
    ],
)
def test_what_cannot_be_meant_is_refused(trial, options, cause):
    with pytest.raises(InputError, match=cause):
        estimate(TRIAL, trial, "E[Y|T]", **options)


def test_a_named_edge_that_does_not_matter_is_set_aside(trial):
    data = trial.assign(Z=trial.Y.where(trial.index % 3 > 0))
    graph = parse_graph(f"{TRIAL}; Y -> Z -> R_Z", assume={"dropout": [["R_Y", "R_Z"]]})
    answer = estimate(graph, data, "E[Y]", sensitivity=["Y->R_Y=0.4", "Z->R_Z=0.4"])
    assert answer.sensitivity.points[0].deltas == {"Y -> R_Y": 0.4} and "its δ is not used" in str(answer.warnings)


@needs_r
@pytest.mark.parametrize(
    ("options", "design"),
    [
        ({"strata": "stratum"}, "~1, strata=~stratum"),
        ({"cluster": "whole,school"}, "~whole+school"),
        ({"strata": "stratum", "cluster": ["district", "school"]}, "~district+school, strata=~stratum, nest=TRUE"),
    ],
)
def test_standard_errors_are_those_of_the_survey_package(tmp_path, options, design):
    random = np.random.default_rng(2)
    stratum, district, school = (random.integers(count, size=900) for count in (6, 2, 3))
    cause, shared = random.normal(size=900), random.normal(size=(6, 2))[stratum, district]
    data = pd.DataFrame(
        {"X": cause, "Y": cause + shared + stratum + random.normal(size=900), "weight": random.uniform(1, 5, 900)}
    )
    data = data.assign(
        B=(data.Y > 3) * 1, stratum=stratum, district=district, school=school, whole=2 * stratum + district
    )
    data.to_csv(tmp_path / "data.csv", index=False)
    theirs = in_r(
        tmp_path,
        f"library(survey); d <- svydesign({design}, weights=~weight, data=read.csv('data.csv'));"
        "cat(SE(svymean(~Y + B, d)), SE(svyglm(Y ~ X, d)), SE(svyglm(B ~ X, d, family=quasibinomial())))",
    )
    questions = {"query": "E[Y]"}, {"query": "E[B]"}, {"model": "Y ~ X"}, {"model": "B ~ X"}
    answers = [estimate("X -> Y -> B", data, **question, survey_weights="weight", **options) for question in questions]
    ours = [row.std_error for answer in answers for row in answer.estimates]
    assert ours == pytest.approx(list(map(float, theirs.split())), rel=0.005)


def test_a_design_that_shows_no_spread_or_is_upside_down_is_refused():
    data = pd.DataFrame({"Y": np.arange(24.0), "class": np.arange(24) // 3, "school": np.arange(24) // 12})
    with pytest.raises(InputError, match="largest clusters first"):
        estimate("Y", data, "E[Y]", cluster=["class", "school"])
    with pytest.raises(InputError, match="school=0 has one cluster"):
        estimate("Y", data, "E[Y]", cluster="school", strata="school")


def test_counts_give_what_the_rows_would():
    table = pd.DataFrame({"X": [0, 0, 0, 1, 1, 1, 2], "Y": [0, 1, None, 0, 1, None, 1], "n": [30, 10, 5, 8, 20, 27, 0]})
    rows = table.loc[table.index.repeat(table.n)]
    assert estimate(AT_RANDOM, table, "E[Y]", counts="n").estimates == estimate(AT_RANDOM, rows, "E[Y]").estimates


def test_intervals_that_cannot_be_trusted_say_so():
    random = np.random.default_rng(4)
    cause, cluster = random.normal(size=4200), np.repeat(np.arange(12), [2400, 1200, *[60] * 10])
    outcome = cause + random.normal(size=4200)
    data = pd.DataFrame({"X": cause, "Y": hidden(random, outcome, 1 + cause), "cluster": cluster})
    assert not estimate(AT_RANDOM, data, "E[Y]").warnings
    assert "worth only 2.4" in str(estimate(AT_RANDOM, data, "E[Y]", cluster="cluster").warnings)
    skewed = estimate(AT_RANDOM, data[:200].assign(Y=np.exp(2.5 * data.Y)), "E[Y]")
    assert (
        "extreme cases" in str(skewed.warnings)
        and skewed.estimates[0].high - skewed.estimates[0].estimate > 3 * skewed.estimates[0].std_error
    )
    for bend, warns in (0, False), (0.3, True):
        shadowed = data.assign(Y=hidden(random, outcome, 1.5 + outcome / 2 - bend * outcome**2))
        assert ("logistic form" in str(estimate("X -> Y -> R_Y", shadowed, "E[Y]", shadow="X").warnings)) == warns


def test_returns_after_a_gap_are_counted_and_can_be_censored():
    graph = parse_graph("A -> B; R_A; R_B", assume={"dropout": [["R_A", "R_B"]]})
    data = pd.DataFrame({"A": [1, 0, 1, 0, None, None, None], "B": [1, 0, 0, 0, 1, 1, None]})
    with pytest.raises(InputError, match="row 5.* 2 of 7 rows return.*--censor-at-gap"):
        estimate(graph, data, "E[B]")
    answer = estimate(graph, data, "E[B]", censor_at_gap=True)
    assert answer.estimates[0].estimate == pytest.approx(0.25) and "2 row(s) return" in str(answer.warnings)


@pytest.mark.lowest
@needs_r
def test_files_of_r_and_sas_read_as_csv_does(tmp_path):
    data = pd.DataFrame({"X": ["a", "a", "b", "b", "b", "a"], "Y": [1, None, 3, 4.5, None, 2], "N": [1, 2, 3, 4, 5, 6]})
    data.to_csv(tmp_path / "d.csv", index=False)
    pyreadstat.write_xport(data, str(tmp_path / "d.xpt"))
    in_r(
        tmp_path,
        "d <- read.csv('d.csv', stringsAsFactors=TRUE); saveRDS(d, 'd.rds'); saveRDS(d, 'x.rds', compress='xz');"
        "other <- data.frame(Z=1); save(d, other, file='d.RData'); saveRDS(1:3, 'none.rds')",
    )
    for name in "d.rds", "x.rds", "d.RData", "d.xpt":
        assert estimate(AT_RANDOM, tmp_path / name, "E[Y]").estimates == estimate(AT_RANDOM, data, "E[Y]").estimates
    with pytest.raises(InputError, match="no data frame"):
        estimate(AT_RANDOM, tmp_path / "none.rds", "E[Y]")


#: What hides which in Y ~ X + W, whether imputation of all cases is valid, and what a subsample must have observed.
TEXTBOOK = [
    ("X -> R_Y", True, None),
    ("Y -> R_X", True, None),
    ("X -> R_X", False, None),
    ("Y -> R_Y", False, None),
    ("X -> R_X; Y -> R_W", False, ("X",)),
    ("X -> R_X; X -> R_Y", False, ("X",)),
    ("W -> R_W; W -> R_X", False, ("W",)),
    ("W -> R_W; Y -> R_X; W -> R_X", False, ("W",)),
    ("X -> R_Y; R_X", False, ("Y",)),
]


@pytest.mark.parametrize(("mechanism", "valid", "restricted"), TEXTBOOK)
def test_imputation_is_decided_in_the_textbook_cases(mechanism, valid, restricted):
    advice = advise(f"W -> X -> Y; W -> Y; {mechanism}", "Y ~ X + W")
    subsample = advice.subsample_imputation
    assert (advice.imputation.valid, subsample and subsample.restricted) == (valid, restricted)


def textbook_data(mechanism, rows):
    random = np.random.default_rng(5)
    whole = {"W": random.normal(size=rows)}
    whole["X"] = whole["W"] / 2 + random.normal(size=rows)
    whole["Y"] = whole["X"] + whole["W"] + random.normal(size=rows)
    graph = parse_graph(f"W -> X -> Y; W -> Y; {mechanism}")
    causes = {x: sum(2.5 * whole[a] for a, b in graph.directed if b == r) for x, r in graph.missing.items()}
    return graph, pd.DataFrame(whole | {x: hidden(random, whole[x], 0.3 + odds) for x, odds in causes.items()})


def misses_by(folder, script):
    """The largest error of the pooled coefficients, in standard errors."""
    (folder / "script.R").write_text(
        script.replace("print(summary(", "write.csv(summary(").replace("maxit = 10", "maxit = 5")
    )
    done = subprocess.run(["Rscript", "script.R"], cwd=folder, capture_output=True, text=True, check=True)
    pooled = pd.read_csv(io.StringIO(done.stdout))
    return (abs(pooled.estimate - [0, 1, 1]) / pooled["std.error"]).max()


@needs_r
@pytest.mark.parametrize(
    ("mechanism", "valid", "restricted"),
    [case if n == 6 else pytest.param(*case, marks=pytest.mark.slow) for n, case in enumerate(TEXTBOOK)],
)
def test_mice_bears_each_verdict_out(tmp_path, mechanism, valid, restricted):
    graph, data = textbook_data(mechanism, 10_000)
    for kept, is_right in [((), valid), *[(restricted, True)] * bool(restricted)]:
        plan = Imputation("Y ~ X + W", "linear", ("X", "W", "Y"), (), kept)
        script, text = mice_files(dataset_of(graph, data), plan, 0.95, "data.csv")
        (tmp_path / "data.csv").write_text(text)
        assert (
            misses_by(
                tmp_path,
                script.replace("imputed <- mice(cases, m = ", "imputed <- mice(cases, method = 'norm', m = 8 + 0 * "),
            )
            < 3.5
        ) == is_right


@needs_r
def test_with_few_complete_cases_it_hands_over_to_mice(tmp_path, capsys):
    random = np.random.default_rng(6)
    names, cause = ["a b", "2x", "größe", "D", "E"], random.normal(size=400)
    whole = {name: cause + random.normal(size=400) for name in names} | {"E": random.integers(2, size=400)}
    data = pd.DataFrame({name: hidden(random, values, 1 + cause / 2) for name, values in whole.items()})
    data.assign(Y=sum(whole.values()) + random.normal(size=400), A=cause).to_csv(tmp_path / "d.csv", index=False)
    edges = [*(("A", n) for n in names), *(("A", f"R{n}") for n in names), *((n, "Y") for n in names)]
    graph = {"variables": [*names, "A", "Y"], "missing": {n: f"R{n}" for n in names}, "directed": edges}
    words = ["estimate", json.dumps(graph), str(tmp_path / "d.csv"), "--model", "Y ~ `a b` + `2x` + größe + D + C(E)"]
    assert main([*words, "--mice", str(tmp_path / "m.R")]) == 0 and "may be far more precise" in capsys.readouterr().err
    done = subprocess.run(
        ["Rscript", tmp_path / "m.R"], capture_output=True, text=True, env={"LANG": "C.UTF-8", "PATH": "/usr/bin:/bin"}
    )
    assert '"A")' in (tmp_path / "m.R").read_text() and "factor(E)1" in done.stdout, done.stderr


def test_data_that_reject_the_graph_are_the_first_thing_said(trial):
    wrong, trial = "T -> Y; R_Y", trial.assign(Y=trial.Y.mask((trial["T"] == 1) & (trial.index % 4 == 0)))
    assert str(advise(wrong, data=trial)).startswith("The data reject the graph")
    assert "the data reject the graph" in str(estimate(wrong, trial, "E[Y]").warnings)
    assert not estimate("T -> Y; T -> R_Y", trial, "E[Y]").warnings


@pytest.mark.parametrize("name", ["report.html", "report.md"])
def test_the_report_has_what_a_paper_needs_and_keeps_names_as_text(tmp_path, trial, name):
    trial.rename(columns={"T": "<b>"}).to_csv(tmp_path / "d.csv", index=False)
    words = [
        "estimate",
        '"<b>" -> Y; "<b>" -> R_Y',
        str(tmp_path / "d.csv"),
        "-q",
        'E[Y|do("<b>")]',
        "--shift",
        "Y=-1:1",
    ]
    assert main([*words, "--report", str(tmp_path / name)]) == 0
    text = (tmp_path / name).read_text()
    assert all(part in text for part in ("Patterns of", "Methods", "Estimates", "Checks", "Sensitivity", "Tipping"))
    assert text.count("image/png") == 2 and "<b>" not in text.replace("\\<b>", "") and f"{trial.Y.count():,}" in text
    assert main([*words, "--report", str(tmp_path / name)]) == main([*words, "--report", str(tmp_path / "r.pdf")]) == 2


def test_a_rare_event_in_many_rows_is_fitted_although_a_sample_of_them_is_separated():
    random, rows = np.random.default_rng(0), np.arange(60_000)
    matrix, outcome = np.column_stack([np.ones(len(rows)), random.normal(size=(len(rows), 3))]), np.zeros(len(rows))
    sample = fitting.thinned(rows, 50_000)
    outcome[[sample[matrix[sample, 1].argmax()], *np.setdiff1d(rows, sample)[:5]]] = 1
    coefficients, _ = fitting.logistic(matrix.__getitem__, rows, outcome, np.ones(len(rows)))
    assert np.allclose(matrix.T @ (outcome - expit(matrix @ coefficients)), 0, atol=1e-3)


def test_an_answer_is_pickled_without_the_studys_data(trial):
    answer = estimate("T -> Y; T -> R_Y", trial, "E[Y]")
    again = pickle.loads(pickle.dumps(answer))
    assert again.to_json() == answer.to_json() and "Methods" in answer.report("md")
    with pytest.raises(InputError, match="keeps no data"):
        again.report()


def test_a_sign_that_changes_across_a_point_without_an_estimate_is_found():
    assert list(tipping._zeros([[0, 1, 2]], [-1, None, 3])) == [[0.5]]
