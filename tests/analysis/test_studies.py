"""What a study reports: contrasts, robustness to a wrong model, the sampling design and the checks."""

import json
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from causaldata import nhefs
from scipy.special import expit
from support.graphs import INSTANCES
from support.studies import Study, hidden

from pyrecover import InputError, estimate, parse_graph, read_graph

MAR = "x -> {y R_y}"


@pytest.fixture
def random():
    return np.random.default_rng(1)


def covers(row, truth, width):
    return row.low < truth < row.high < row.low + width


def test_a_binary_outcome_has_a_difference_and_two_ratios_against_the_chosen_reference():
    frame = pd.DataFrame({"arm": ["drug"] * 200 + ["placebo"] * 200, "y": [1] * 80 + [0] * 120 + [1] * 40 + [0] * 160})
    answer = estimate("arm -> y", frame, "P(y|do(arm))", reference={"arm": "placebo"}, replicates=2000)
    difference, ratio, odds = answer.contrasts
    assert [row.kind for row in answer.contrasts] == ["difference", "ratio", "odds_ratio"]
    assert (difference.at, difference.against) == ({"arm": "drug", "y": "1"}, {"arm": "placebo"})
    # Newcombe's interval, and the usual ones on the logarithm.
    assert difference[2:6] == pytest.approx((0.2, 0.0447, 0.111, 0.285), abs=0.005)
    assert (ratio.estimate, ratio.low, ratio.high) == pytest.approx((2, 1.45, 2.77), abs=0.06)
    assert (odds.estimate, odds.low, odds.high) == pytest.approx((8 / 3, 1.71, 4.17), abs=0.1)
    covariance = answer.to_frame("covariance").to_numpy()
    assert np.sqrt(covariance.diagonal()) == pytest.approx(answer.to_frame()["std_error"])
    assert covariance[0, 1] == pytest.approx(-covariance[0, 0])


def test_the_default_survives_a_propensity_that_bends_and_plain_weighting_says_that_it_does_not(random):
    x = random.normal(size=4000)
    frame = pd.DataFrame({"x": x, "y": hidden(random, random.normal(x), -0.5 + x + 0.8 * x**2)})
    default, plain = (estimate(MAR, frame, "E[y]", method=method) for method in ("auto", "weighting"))
    assert (default.method, default.estimator, plain.estimator) == ("weighting", "augmented", "weighted")
    assert covers(default.estimates[0], 0, 0.15) and plain.estimates[0].high < -0.05
    assert any("fits the data badly" in warning for warning in plain.warnings)


def test_the_outcome_model_makes_up_for_a_propensity_that_is_held_wrong(random):
    x = random.normal(size=4000)
    frame = pd.DataFrame({"x": x, "y": hidden(random, random.normal(x**2), x)})
    assert covers(estimate(MAR, frame, "E[y]", propensities={"R_y": "1"}).estimates[0], 1, 0.3)


@pytest.mark.parametrize("seed", range(3))
def test_outcome_models_that_reach_far_beyond_the_data_are_left_out(seed):
    random, names = np.random.default_rng(seed), "abcdefg"
    values = {"a": random.normal(size=8000)}
    for earlier, later in pairwise(names):
        values[later] = random.normal(values[earlier])
    frame, edges = pd.DataFrame(values), [f"{x} -> {y}" for x, y in combinations(names, 2)]
    for first, second, name in zip(names, names[1:], names[2:], strict=False):
        frame[name] = hidden(random, values[name], 2 * values[first] - 2 * values[second])
        edges += [f"{first} -> R_{name}", f"{second} -> R_{name}"]
    answer = estimate("; ".join(edges), frame, model="c ~ a + b + d + e + f + g")
    assert answer.estimator == "weighted" and any("not doubly robust" in warning for warning in answer.warnings)
    assert [row.estimate for row in answer.estimates[1:]] == pytest.approx([0, 0.5, 0.5, 0, 0, 0], abs=0.35)


def test_large_data_with_few_complete_cases_choose_on_a_sample_and_estimate_on_all(random):
    x = random.normal(size=120_000)
    frame = pd.DataFrame({"x": x, "y": hidden(random, random.normal(x**2), 0.5 * x - 4.2)})
    answer = estimate(MAR, frame, "E[y]")
    assert covers(answer.estimates[0], 1, 0.15) and np.count_nonzero(answer.weights) == frame["y"].count()


def test_numbers_that_are_labels_are_fitted_as_such_or_warned_of(random):
    effects, site = random.normal(size=50), random.integers(50, size=5000)
    frame = pd.DataFrame({"x": site, "y": hidden(random, random.normal(effects[site]), 0.5 + effects[site])})
    assert covers(estimate(MAR, frame, "E[y]").estimates[0], effects[site].mean(), 0.15)
    assert any("--categorical x" in warning for warning in estimate(MAR, frame, "E[y]", method="weighting").warnings)
    assert estimate(MAR, frame, "E[y]", method="weighting", categorical="x").propensities == {"R_y": "C(x)"}


@pytest.mark.parametrize("method", ["auto", "weighting"])
@pytest.mark.parametrize(("cut", "region"), [(lambda x: x > -0.8, "x <= -0.8"), (lambda x: abs(x) > 0.3, "x <= 0.3")])
def test_where_positivity_fails_there_is_no_estimate_and_the_region_is_named(random, method, cut, region):
    x = random.normal(size=2000).round(1)
    answer = estimate(
        MAR, pd.DataFrame({"x": x, "y": np.where(cut(x), random.normal(x), np.nan)}), "E[y]", method=method
    )
    assert answer.estimates[0].estimate is None and answer.next_steps
    assert any(text.startswith("positivity fails") and region[:-1] in text for text in answer.warnings)


def test_a_region_without_one_arm_spoils_only_that_arm(random):
    z = random.normal(size=2000)
    t = (z > 0) & (random.random(2000) < 0.6)
    answer = estimate("z -> {t y}; t -> y", pd.DataFrame({"z": z, "t": t, "y": random.normal(z + t)}), "E[y|do(t)]")
    assert covers(answer.estimates[0], 0, 0.3) and answer.estimates[1].estimate is answer.contrasts[0].estimate is None


def test_trimming_bounds_the_weights(random):
    x = random.normal(size=2000)
    frame = pd.DataFrame({"x": x, "y": hidden(random, random.normal(x), 2 * x)})
    plain, trimmed = (estimate(MAR, frame, "E[y]", method="weighting", trim=trim).weights.max() for trim in (0, 0.1))
    assert trimmed == pytest.approx(10) and plain > 20


@pytest.mark.parametrize("method", ["formula", "weighting"])
def test_a_group_without_an_event_has_an_interval_and_a_warning(method):
    frame = pd.DataFrame({"x": [0] * 60 + [1] * 14, "y": [1, 0, 0] * 20 + [0] * 12 + [None] * 2})
    risk = estimate(MAR, frame, "E[y|x]", method=method)
    assert risk.estimates[1][2:6] == pytest.approx((0, 0, 0, 0.265), abs=0.001) and 0.5 < risk.contrasts[1].high < 1.2
    model = estimate(MAR, frame, model="y ~ x", method=method, replicates=50)
    assert covers(model.estimates[1], -2.5, 9) and model.estimates[1].high > -0.5 and "separation" in model.warnings[0]


def test_a_level_without_a_complete_case_never_shifts_the_reference(random):
    group = np.array(["a", "b", "c"])[random.integers(3, size=300)]
    frame = pd.DataFrame({"x": group, "y": np.where(group == "a", np.nan, random.normal(size=300))})
    answer = estimate(MAR, frame, model="y ~ x")
    assert [row.estimate for row in answer.estimates] == [None] * 3 and "reference" in answer.warnings[-1]


def test_an_empty_cell_falls_back_on_models_and_says_so(random):
    z = random.integers(2, size=(5, 1500))
    t = (random.random(1500) < 0.5) & (z.sum(axis=0) < 5)
    frame = pd.DataFrame(
        {f"z{k}": z[k] for k in range(5)} | {"t": t, "y": random.random(1500) < 0.2 + 0.1 * z[0] + 0.3 * t}
    )
    answer = estimate("{z0 z1 z2 z3 z4} -> {t y}; t -> y", frame, "E[y|do(t)]", replicates=10)
    assert covers(answer.contrasts[0], 0.3, 0.2) and "come from models" in answer.warnings[1]


def test_a_continuous_exposure_is_taken_at_given_values(random):
    x = random.normal(z := random.normal(size=3000))
    frame = pd.DataFrame({"z": z, "x": x, "y": hidden(random, random.normal(x**2 + z), 1 + z)})
    answer = estimate("z -> {x y R_y}; x -> y", frame, "E[y|do(x)]", at={"x": [0, 2]})
    assert [row.at for row in answer.estimates] == [{"x": "0"}, {"x": "2"}] and answer.contrasts[
        0
    ].estimate == pytest.approx(4, abs=0.25)


def test_a_poisson_model_gives_rate_ratios(random):
    x, time = random.normal(size=2000), random.uniform(1, 3, 2000)
    frame = pd.DataFrame({"x": x, "t": time, "y": hidden(random, random.poisson(time * np.exp(0.4 * x)), x)})
    answer = estimate("{x t} -> y; x -> R_y", frame, model="y ~ x + offset(log(t))", family="poisson")
    assert covers(answer.estimates[0], 0, 0.2) and covers(answer.contrasts[0], np.exp(0.4), 0.2)


@pytest.mark.parametrize("noise", [0, 0.1])
def test_survey_weights_act_as_repeated_rows_and_clusters_as_single_cases(random, noise):
    frame = Study("x -> {y R_y}").sample(400).assign(w=random.integers(1, 4, 400), unit=range(400))
    frame["y"] += noise * random.normal(size=400)
    repeated = frame.loc[frame.index.repeat(frame["w"])]
    weighted = estimate(MAR, frame, "E[y]", survey_weights="w", replicates=3000).estimates[0]
    clustered, naive = (
        estimate(MAR, repeated, "E[y]", cluster=c, replicates=3000).estimates[0] for c in ("unit", None)
    )
    assert weighted.estimate == pytest.approx(naive.estimate) == clustered.estimate
    assert (
        clustered.std_error == pytest.approx(weighted.std_error, rel=0.06)
        and naive.std_error < 0.75 * weighted.std_error
    )


@pytest.mark.parametrize("noise", [0, 1])
def test_a_table_of_margins_undoes_selection(random, noise):
    x = random.random(8000) < 0.3
    frame = pd.DataFrame({"x": x, "y": 2 * x + (random.random(8000) < 0.5) + noise * random.normal(size=8000)})
    graph = parse_graph("x -> y", assume={"selection": {"S": ["x"]}, "sources": ["P(x)"]})
    census = pd.DataFrame({"x": [0, 1], "people": [700, 300]})
    (row,) = estimate(graph, frame[random.random(8000) < 0.2 + 0.7 * x], "E[y]", margins=census).estimates
    assert covers(row, 1.1, 0.15) and row.complete_case > 1.7


def test_the_front_door_works_on_continuous_data(random):
    x = random.normal(u := random.normal(size=4000))
    m = random.normal(0.5 * x)
    frame = pd.DataFrame({"x": x, "m": m, "y": hidden(random, random.normal(2 * m + u), 1 + 0.5 * m)})
    answer = estimate("x -> m -> {y R_y}; x <-> y", frame, "E[y|do(x)]", at="x=0,1", replicates=20)
    assert answer.estimator == "modelled-formula" and covers(answer.contrasts[0], 1, 0.2) and "models" not in answer.how


def test_an_odds_formula_works_on_continuous_data(random):
    x, z = random.normal(size=(2, 20_000))
    y = random.normal(0.5 * x + 0.5 * z)
    seen = random.random(20_000) < expit(1 + 0.8 * y)
    frame = pd.DataFrame({"X": hidden(random, x, 1 + 0.4 * z + seen), "Y": hidden(random, y, 1 + 0.6 * x + seen)})
    graph = "X -> Y <- Z; X -> R_Y; Y -> R_Z; Z -> R_X; R_Z -> {R_X R_Y}"
    frame = frame.assign(X=hidden(random, x, 1 + seen), Z=np.where(seen, z, np.nan))
    (row,) = estimate(graph, frame, "E[Z]", replicates=10).estimates
    assert abs(row.estimate) < 0.03 < row.complete_case - 0.03


def test_an_odds_ratio_and_the_logistic_slopes_survive_an_outcome_that_hides_itself(random):
    x, z = random.integers(2, size=(2, 20_000))
    y = random.random(20_000) < expit(x - z)
    frame, graph = pd.DataFrame({"x": x, "z": z, "y": hidden(random, y, 2 * y * z - y)}), "{x z} -> y; {y z} -> R_y"
    answer = estimate(graph, frame, "OR(x,y|z)")
    assert [row.at["z"] for row in answer.estimates] == ["0", "1"] and all(
        covers(row, np.e, 0.9) for row in answer.estimates
    )
    intercept, slope, other = estimate(graph, frame, model="y ~ x + z").estimates
    assert intercept.estimate is other.estimate is None and covers(slope, 1, 0.25)


def test_quitting_smoking_adds_about_three_and_a_half_kilograms():
    answer = estimate(read_graph(INSTANCES / "nhefs.dagitty"), nhefs.load_pandas().data, "E[wt82_71|do(qsmk)]")
    assert answer.contrasts[0][2:6] == pytest.approx((3.45, 0.5, 2.5, 4.45), abs=0.3)
    assert all(abs(row.after) < 0.1 for check in answer.checks for row in check.balance)


def test_the_command_prints_the_checks_and_each_table(cli, tmp_path, random):
    z = random.normal(size=500)
    t = random.random(500) < expit(z)
    pd.DataFrame({"z": z, "t": t * 1, "y": hidden(random, random.normal(z + t), 1 + z)}).to_csv(
        data := tmp_path / "d.csv", index=False
    )
    command = "estimate", "z -> {t y R_y}; t -> y", data, "-q", "E[y|do(t)]"
    record = json.loads(cli(*command, "--format", "json").out)
    assert [check["name"] for check in record["checks"]] == ["R_y", "t=0", "t=1"] and len(record["covariance"]) == 2
    assert all(abs(row["after"]) < abs(row["before"]) for check in record["checks"] for row in check["balance"])
    assert (
        "once weighted" in cli(*command, "--plot", tmp_path / "p.svg").out
        and "Balance" in (tmp_path / "p.svg").read_text()
    )
    assert cli(*command, "--format", "csv", "--table", "contrasts").out.split("\n")[0].endswith("kind,against_t")


def test_a_refusal_ends_with_the_next_command(cli, tmp_path):
    pd.DataFrame({"x": range(30), "y": range(30)}).to_csv(data := tmp_path / "d.csv", index=False)
    assert cli("estimate", "x -> y", data, "-q", "P(y)").err.endswith(
        f"pyrecover estimate 'x -> y' {data} --query 'E[y]'\n"
    )
    with pytest.raises(InputError, match=r"--at=x=7.25,14.5,21.8$"):
        estimate("x -> y", data, "E[y|x]")


def test_a_mean_is_estimated_where_a_latent_causes_missingness_and_two_covariates():
    """The graph of midoc's bmi data."""
    random = np.random.default_rng(0)
    mated, pregsize = 1.0 * (random.normal(u := random.normal(size=3000)) > 0), random.integers(2, size=3000)
    bmi = random.normal(17 + (matage := random.normal(0.4 * mated)) - 2 * mated + pregsize)
    columns = {"matage": matage, "mated": mated, "pregsize": pregsize, "bwt": random.normal(0.2 * u - pregsize)}
    graph = (
        "dag { u [latent] u -> {mated R_bmi bwt}; mated -> matage; {mated matage pregsize} -> bmi; pregsize -> bwt }"
    )
    (row,) = estimate(graph, pd.DataFrame(columns | {"bmi": hidden(random, bmi, 0.5 + 1.5 * u)}), "E[bmi]").estimates
    assert row.low < 16.7 < row.high and row.complete_case < row.low
