"""No estimator gives a number where nobody was observed, and none refuses a study that is only uneven."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from support.studies import hidden

from pyrecover import InputError, estimate, parse_graph
from pyrecover.analysis.models import fitting

MAR = "x -> {y R_y}"
VISITS = parse_graph(
    "w -> {a1 y1 l y2}; a1 -> {y1 l a2 y2}; l -> {a2 y2}; a2 -> y2; y1 -> {y2 R}",
    missing=dict.fromkeys(("l", "a2", "y2"), "R"),
)


@pytest.fixture
def random():
    return np.random.default_rng(3)


def two_visits(random, returns, rows=1500):
    def coin(logit):
        return 1.0 * (random.random(rows) < expit(logit))

    a1 = coin(w := random.normal(size=rows))
    y1, level = coin(0.3 * w - 0.3 * a1 - 0.5), random.normal(w + a1)
    a2 = coin(0.5 * level)
    frame = pd.DataFrame({"w": w, "a1": a1, "y1": y1, "l": level, "a2": a2, "y2": coin(0.3 * level - a2 + y1)})
    frame.loc[random.random(rows) > np.where(y1, returns, 0.9), ["l", "a2", "y2"]] = np.nan
    return frame


def numbers(answer):
    return [row.estimate is not None for row in answer.estimates]


@pytest.mark.parametrize("query", ["E[y2|do(a1,a2)]", "E[y2|do(a1)]"])
def test_a_second_visit_that_a_group_never_makes_leaves_no_effect(random, query):
    answer = estimate(VISITS, two_visits(random, 0), query, replicates=10)
    assert not any(numbers(answer)) and any("positivity fails" in text and "y1=1" in text for text in answer.warnings)
    assert all(numbers(estimate(VISITS, two_visits(random, 0.5), query, replicates=10)))


def test_a_second_treatment_that_a_region_never_gets_spoils_its_arms(random):
    frame = two_visits(random, 0.5)
    frame.loc[frame["l"] < 0, "a2"] = 0
    assert numbers(estimate(VISITS, frame, "E[y2|do(a1,a2)]", replicates=10)) == [True, False, True, False]


def test_complete_cases_say_nothing_of_a_value_at_which_none_is_seen(random):
    x = random.normal(size=2000)
    frame = pd.DataFrame({"x": x, "y": np.where(x < 0.5, random.normal(x), np.nan)})
    assert numbers(estimate(MAR, frame, "E[y|x]", at={"x": [0, 1.5]})) == [True, False]


def test_a_dose_that_one_site_never_gives_has_no_effect(random):
    site = random.integers(2, size=1000)
    dose = random.uniform(5 * site, 10)
    frame = pd.DataFrame({"site": site, "dose": dose, "y": random.normal(dose + site)})
    assert numbers(estimate("site -> {dose y}; dose -> y", frame, "E[y|do(dose)]", at={"dose": [2, 7]})) == [
        False,
        True,
    ]


@pytest.mark.parametrize("seed", range(6))
def test_rare_levels_and_steep_chances_are_only_warned_of(seed):
    random = np.random.default_rng(seed)
    site, x = np.minimum(random.geometric(0.12, 300), 30), random.normal(size=2000)
    rare = pd.DataFrame({"x": site, "y": hidden(random, random.normal(size=300), np.zeros(300))})
    steep = pd.DataFrame({"x": x, "y": hidden(random, random.normal(x), 6 * x - 2)})
    answers = estimate(MAR, rare, "E[y]", categorical="x"), estimate(MAR, steep, "E[y]")
    assert list(map(numbers, answers)) == [[True]] * 2 and "positivity is" in str(answers[1].warnings)


@pytest.mark.parametrize("method", ["auto", "formula"])
def test_a_probability_that_is_0_is_given_as_0(random, method):
    x = random.normal(size=500)
    answer = estimate("x -> y", pd.DataFrame({"x": x, "y": x > 0}), "E[y|x]", at="x=-2,2", method=method, replicates=10)
    assert [row.estimate for row in answer.estimates] == [0, 1]


def test_a_shadow_with_fewer_values_than_its_trouble_gives_no_estimate(random):
    z = random.integers(2, size=5000)
    y = random.binomial(3, 0.3 + 0.4 * z)
    frame = pd.DataFrame({"z": z, "y": hidden(random, y, 0.5 * y)})
    answer = estimate("z -> y -> R_y", frame, "E[y]", shadow="z")
    assert numbers(answer) == [False] and "z has too few values" in answer.warnings[0] and answer.bounds


@pytest.mark.parametrize(("time", "count"), [(1e9, 1), (1e12, 1), (1e-12, 1), (1, 1e9)])
def test_a_rate_has_the_same_slope_in_any_units(random, time, count):
    x, t = random.normal(size=2000), random.uniform(1, 3, 2000)
    frame = pd.DataFrame({"x": x, "t": time * t, "y": hidden(random, random.poisson(count * t * np.exp(0.5 * x)), x)})
    intercept, slope = estimate(
        "{x t} -> y; x -> R_y", frame, model="y ~ x + offset(log(t))", family="poisson"
    ).estimates
    assert slope.estimate == pytest.approx(0.5, abs=0.05) and slope.low < slope.estimate < slope.high
    assert intercept.estimate == pytest.approx(np.log(count / time), abs=0.08)


def test_rates_far_apart_are_no_separation(random):
    group = np.arange(400) % 2
    frame = pd.DataFrame({"x": group, "y": random.poisson(np.where(group, 3e9, 30))})
    answer = estimate("x -> y", frame, model="y ~ x", family="poisson")
    assert answer.estimates[1].estimate == pytest.approx(np.log(1e8), abs=0.05) and len(answer.warnings) == 1


def test_a_fit_that_has_not_converged_gives_no_number(random, monkeypatch):
    monkeypatch.setattr(fitting, "_NEWTON_STEPS", 2)
    x = random.normal(size=300)
    with pytest.raises(InputError, match="does not converge"):
        estimate("x -> y", pd.DataFrame({"x": x, "y": random.poisson(np.exp(x))}), model="y ~ x", family="poisson")


@pytest.mark.parametrize("method", ["auto", "weighting"])
@pytest.mark.parametrize(
    "term", ["center(x)", "scale(x)", "I(x - median(x))", "poly(x, 2)", "ns(x, 2, Boundary.knots=c(-1, 5))"]
)
@pytest.mark.parametrize("is_discrete", [False, True])
def test_a_term_learns_from_the_population_and_not_from_the_observed(random, method, term, is_discrete):
    z = random.integers(2, size=20_000)
    x = random.binomial(4, 0.25 + 0.5 * z) if is_discrete else random.normal(2 * z)
    whole = pd.DataFrame({"z": z, "x": x, "y": random.normal(1 + 0.5 * x, 0.3)})
    seen, options = whole.assign(x=hidden(random, x, 3 * z - 1.5)), {"model": f"y ~ {term}", "replicates": 10}
    truth = [row.estimate for row in estimate("z -> x -> y", whole, **options).estimates]
    found = [row.estimate for row in estimate("z -> x -> y; z -> R_x", seen, method=method, **options).estimates]
    assert found == pytest.approx(truth, abs=0.03 * np.abs(truth).max())


def test_a_centre_that_cannot_be_recovered_is_said_to_be_that_of_the_observed(random):
    x = random.normal(size=500)
    answer = estimate(
        "x -> {y R_x}", pd.DataFrame({"x": hidden(random, x, x), "y": random.normal(x)}), model="y ~ center(x)"
    )
    assert "center(x) learns from the observed cases" in answer.warnings[0]
