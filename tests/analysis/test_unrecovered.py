"""Shadows, sensitivity and bounds, against the truth of the models that the data come from."""

import json

import numpy as np
import pandas as pd
import pytest
from support.graphs import random_graph
from support.studies import Study, hidden

from pyrecover import InputError, estimate

SELF_MASKING = "{z w} -> y; {y w} -> R_y"


def self_masking(strength, rows=4000, seed=0):
    random = np.random.default_rng(seed)
    z, w = random.normal(size=(2, rows))
    y = random.normal(1 + strength * z + 0.5 * w)
    return pd.DataFrame({"z": z, "w": w, "y": hidden(random, y, 0.6 * y - 0.4 * w)})


def test_a_strong_shadow_gives_the_mean_and_leaves_the_verdict():
    answer = estimate(SELF_MASKING, self_masking(1), "E[y]", shadow="auto")
    (row,), (strength,) = answer.estimates, answer.shadows
    assert answer.verdict == "not_recoverable" and row.low < 1 < row.high < 1.1 < row.complete_case
    assert strength.shadows == ("z",) and strength.f_statistic > 1000 and strength.delta == pytest.approx(0.6, abs=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_a_shadow_that_tells_nothing_gives_a_wide_interval(seed):
    answer = estimate(SELF_MASKING, self_masking(0, seed=seed), "E[y]", shadow="z")
    (row,) = answer.estimates
    assert row.low < 1 < row.high and row.high - row.low > 0.5 and "weak shadow" in answer.warnings[0]


@pytest.mark.parametrize(
    "graph", ["Z -> Y <- W; {Y W} -> R_Y", "Z -> Y <- X; X -> R_Y; Y -> R_X -> R_Y", "Z <-> Y -> R_Y"]
)
def test_discrete_shadows_assume_no_form_of_the_propensity(graph):
    study = Study(graph, seed=2)
    answer = estimate(study.graph, study.population(1_000_000), "P(Y)", shadow="auto")
    assert all(abs(row.estimate - study.truth("P(Y)", row.at)) < 2e-3 for row in answer.estimates)


def test_a_variable_that_causes_missingness_is_refused_as_a_shadow():
    with pytest.raises(InputError, match="w cannot serve as the shadows of E.y., and z can"):
        estimate(SELF_MASKING, self_masking(1), "E[y]", shadow="w")


def test_the_true_delta_gives_the_truth_and_no_delta_the_graph_without_the_edge():
    frame = self_masking(1)
    true, none = (
        estimate(SELF_MASKING, frame, "E[y]", sensitivity=f"y->R_y={d}").to_json()["sensitivity"] for d in (0.6, 0)
    )
    assert true[0]["delta"] == 0.6 and true[0]["low"] < 1 < true[0]["high"] < 1.1
    without = estimate("w -> {y R_y}", frame, "E[y]").estimates[0]
    assert none[0]["estimate"] == pytest.approx(without.estimate, abs=0.005)


def test_a_sensitivity_analysis_of_a_binary_outcome_has_a_closed_form():
    frame = pd.DataFrame({"y": [1] * 30 + [0] * 30 + [None] * 40})
    (row,) = estimate("y -> R_y", frame, "E[y]", sensitivity=f"y->R_y={np.log(3)}").sensitivity.points[0].estimates
    assert row.estimate == pytest.approx(0.3 + 0.4 / 4)


def test_the_tipping_point_is_where_the_effect_vanishes(cli, tmp_path):
    random = np.random.default_rng(0)
    t = random.integers(2, size=3000)
    pd.DataFrame({"t": t, "y": hidden(random, random.normal(0.2 * t), 2 - 2 * t)}).to_csv(
        data := tmp_path / "d.csv", index=False
    )
    command = "estimate", "t -> {y R_y}; y -> R_y", data, "-q", "E[y|do(t)]", "--sensitivity"
    record = json.loads(cli(*command, "--format", "json", "--plot", tmp_path / "p.png").out)
    (tipping,) = record["tipping_points"]
    assert (
        0 < tipping["interval_delta"] < tipping["estimate_delta"]
        and "standard deviation" in record["sensitivity_scale"]
    )
    there = json.loads(cli(*command, f"y->R_y={tipping['estimate_delta']}", "--format", "json").out)
    assert there["sensitivity_contrasts"][0]["estimate"] == pytest.approx(0, abs=0.002)
    assert "Tipping point" in cli(*command).out and (tmp_path / "p.png").exists()


def test_an_edge_that_the_graph_lacks_can_be_doubted():
    answer = estimate("{z w} -> y; w -> R_y", self_masking(1), "E[y]", sensitivity="y->R_y=0:1")
    curve = answer.to_frame("sensitivity")
    assert curve["estimate"].is_monotonic_decreasing and curve["estimate"][0] == pytest.approx(
        answer.estimates[0].estimate, abs=0.4
    )


def test_worst_case_bounds_cover_means_and_effects():
    frame = pd.DataFrame({"z": [0] * 4 + [1] * 4, "x": [0, 0, 1, 1] * 2, "y": [1, None, 5, 5, 2, 2, None, 3]})
    answer = estimate("z -> {x y}; x -> y -> R_y", frame, "E[y|do(x)]", outcome_range=(0, 10))
    assert [bound[2:] for bound in answer.bounds] == [(1.25, 3.75), (3.25, 5.75)]
    assert answer.to_json()["contrast_bounds"][0]["low"] == -0.5


def test_an_effect_with_a_continuous_confounder_is_bounded_by_filling_in():
    frame = self_masking(1).assign(t=lambda f: (f["z"] > 0) * 1, y=lambda f: (f["y"] > 1).where(f["y"].notna()) * 1.0)
    bounds = estimate("w -> {t y}; t -> y -> R_y", frame, "E[y|do(t)]").bounds
    lacking = frame["y"].isna().groupby(frame["t"]).mean()
    assert [bound.high - bound.low for bound in bounds] == pytest.approx(list(lacking), abs=0.02)


def test_without_an_estimate_the_answer_ends_with_commands(cli, tmp_path):
    self_masking(1, 200).to_csv(data := tmp_path / "d.csv", index=False)
    out = cli("estimate", SELF_MASKING, data, "-q", "E[y]").out
    assert "-q 'E[y]' --shadow auto" in out and "--sensitivity auto" in out and out.endswith("--repairs\n")


@pytest.mark.parametrize("seed", range(14))
@pytest.mark.lowest
def test_sharp_bounds_hold_the_truth(seed):
    study = Study(random_graph(seed, 2, missing=0.9), seed)
    a, b = study.graph.variables
    query = f"P({a})" if seed % 3 == 0 else f"P({a}|{b})" if seed % 3 == 1 else f"P({b}|do({a}))"
    answer = estimate(study.graph, study.population(100_000), query, bounds="sharp", replicates=10, timeout=2)
    assert answer.bounds and all(b.low <= study.truth(query, b.at) <= b.high for b in answer.bounds)


def test_the_graph_narrows_the_bounds():
    study = Study("X -> Y; X -> R_Y; Y -> R_X -> R_Y")
    frame = study.population(1_000_000)
    worst, sharp = (estimate(study.graph, frame, "P(Y)", bounds=kind).bounds[1] for kind in ("worst-case", "sharp"))
    assert worst.low < sharp.low < study.truth("P(Y)", sharp.at) < sharp.high < worst.high
    assert sharp.high - sharp.low < (worst.high - worst.low) / 2


def test_data_can_reject_the_graph():
    frame = pd.DataFrame({"x": [0, 1] * 500, "y": [0, 1] * 450 + [None] * 100})
    record = estimate("x -> y -> R_y", frame, "P(y)", bounds="sharp").to_json()
    assert not record["rejects_graph"]
    record = estimate("x; y -> R_y", frame, "P(x,y)", bounds="sharp").to_json()
    assert record["rejects_graph"] and not record["bounds"] and "reject the graph" in record["warnings"][0]


def test_past_the_stated_size_sharp_bounds_fall_back():
    random = np.random.default_rng(0)
    frame = pd.DataFrame({name: hidden(random, random.integers(12, size=500), np.ones(500)) for name in "ab"})
    answer = estimate("a -> b -> R_b; R_a", frame, "P(a,b)", bounds="sharp")
    assert answer.to_json()["bounds_kind"] == "worst-case" and "these are the worst-case" in answer.warnings[-1]


def test_a_range_may_start_below_zero(cli, tmp_path):
    (data := tmp_path / "d.csv").write_text("y\n0.5\n1.5\nNA\nNA\n")
    out = cli("estimate", "y -> R_y", data, "-q", "E[y]", "--range", "-2:2", "--format", "json").out
    assert [(bound["low"], bound["high"]) for bound in json.loads(out)["bounds"]] == [(-0.5, 1.5)]
