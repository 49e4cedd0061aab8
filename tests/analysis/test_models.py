"""A model's terms mean what they do in R, and stay text."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from pyrecover import InputError, estimate

RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {"x": RANDOM.normal(size=200), "C": RANDOM.integers(1, 6, 200), "Solar.R": RANDOM.uniform(1, 9, 200)}
)
FRAME["y"] = RANDOM.normal(FRAME["x"] + FRAME["C"])
FRAME["status"] = np.where(RANDOM.random(200) < 1 / (1 + np.exp(-FRAME["x"])), "case", "control")
GRAPH = '{x C "Solar.R"} -> {y status}'
X, C, Y = FRAME["x"], FRAME["C"], FRAME["y"]


def slope(model, frame=FRAME, graph=GRAPH):
    return estimate(graph, frame, model=model, replicates=10).estimates[1].estimate


@pytest.mark.parametrize(
    ("model", "outcome", "term"),
    [
        ("y^2 ~ x", Y**2, X),
        ("1-y ~ x", 1 - Y, X),
        ("-y ~ x", -Y, X),
        ("y ~ I((x>0)+(C>2))", Y, (X > 0) * 1 + (C > 2)),
        ("y ~ log(Solar.R)", Y, np.log(FRAME["Solar.R"])),
        ("y ~ C", Y, C),
        ("y ~ np.sqrt(C)", Y, C**0.5),
        ("y ~ I(-x^2)", Y, -(X**2)),
        ("y ~ scale(C)", Y, (C - C.mean()) / C.std()),
    ],
)
def test_arithmetic_has_the_meaning_that_r_gives_it(model, outcome, term):
    assert slope(model) == pytest.approx(np.polyfit(term, outcome, 1)[0])


def test_a_comparison_on_the_left_is_the_event():
    assert slope('I(status=="case") ~ x') == pytest.approx(-slope("status ~ x")) and slope("status ~ x") < 0


def test_a_transform_learns_from_the_rows_and_not_from_the_levels():
    frame = pd.DataFrame({"z": [0] * 90 + [1] * 8 + [5] * 2, "y": [0, 2] * 45 + [3] * 8 + [7] * 2})
    z = (frame["z"] - frame["z"].mean()) / frame["z"].std()
    assert slope("y ~ scale(z)", frame, "z -> y") == pytest.approx(np.polyfit(z, frame["y"], 1)[0])


@pytest.mark.parametrize(
    "model", ["factor(C) ~ x", "y ~ print(x)", "y ~ __import__('os')", "y ~ np.load(x)", "y ~ x.__class__", "y ~ (1|C)"]
)
def test_anything_else_is_refused(model):
    with pytest.raises(InputError):
        slope(model)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x\ty\n1\t1,748\n2\t950\n3\t\n", "separator of thousands"),
        ("x;y\n1,5;1.748\n2,5;950\n3,5;\n", "decimal point"),
        ("id,x,y\na,1,2\nb,2,\nc,3,4\nTotal,6,6\n", "(?i)total"),
    ],
)
def test_numbers_that_can_be_misread_are_refused(tmp_path, text, message):
    (tmp_path / "d.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        estimate("x -> y; R_y", tmp_path / "d.csv", "E[y]")


def test_a_code_erases_a_labelled_value(tmp_path):
    labels = {"y": {1: "low", 2: "high", 9: "no idea"}}
    pyreadstat.write_sav(pd.DataFrame({"y": [1, 2, 2, 9]}), tmp_path / "d.sav", variable_value_labels=labels)
    answer = estimate("y; R_y", tmp_path / "d.sav", "P(y)", na=9)
    assert [(row.at["y"], round(row.estimate, 2)) for row in answer.estimates] == [("low", 0.33), ("high", 0.67)]


@pytest.mark.parametrize("code", [-9, 999])
def test_a_likely_code_is_named(code):
    frame = pd.DataFrame({"y": [*range(20, 60), code, code]})
    assert f"--na y={code}" in estimate("y; R_y", frame, "E[y]").warnings[0]


def test_a_code_can_hold_for_one_column():
    frame = pd.DataFrame({"age": [*range(60, 100)], "score": [1, 2, 3, 99] * 10})
    assert estimate("age; score; R_score", frame, "E[score]", na={"score": 99}).estimates[0].estimate == pytest.approx(
        2
    )
    with pytest.raises(InputError, match="COLUMN=99"):
        estimate("age; score; R_score", frame, "E[score]", na=99)
