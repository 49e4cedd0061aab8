"""Each family and each kind of term against R's glm, in good units and in bad ones."""

import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from pyrecover import estimate

pytestmark = [
    pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed"),
    pytest.mark.xdist_group("R"),
]

TERMS = [
    *("x + z", "x * g", "g + g:x", "g / x", "(x + z + g)^2", "0 + g + x", "g * h", "x + I(x^2)", "log(t) + sqrt(t)"),
    *("scale(x) + z", "scale(x, scale=FALSE)", "I(x - mean(x))", "I(x / sd(x))", "I(x > quantile(x, 0.25))"),
    *("I(x > median(x)):z", "(z > 0) * h", "0 + I(z > 0)", "I(z > 0 & k == 2)", "I(!(z > 0)) + I(k %in% c(1, 2)):z"),
    *("poly(x, 3)", "poly(z, 2, raw=TRUE)", "ns(x, 3)", "ns(x, df=1)", "ns(x, df=4) * h", "ns(z, knots=c(-1, 0.5))"),
    *("ns(z, knots=0, Boundary.knots=c(-1, 1))", "0 + ns(x, 4, intercept=TRUE)", "bs(x, 5)", "bs(x, df=4, degree=2)"),
    *(
        "bs(z, knots=0)",
        "bs(z, knots=c(-0.5, 0.5), Boundary.knots=c(-5, 5))",
        "factor(k)",
        "m",
        "as.numeric(factor(m))",
    ),
    *("relevel(factor(g), ref='Low')", "C(factor(g), contr.sum)", "ifelse(z > 0, 'up', 'Down')", "pmin(z, 0.5)"),
    *("x + offset(z)", "z + offset(log(t))"),
]
FAMILIES = {"linear": ("y", "gaussian"), "logistic": ("b", "binomial"), "poisson": ("n", "poisson")}
#: The units of x, its origin, and the units of the time and of the outcomes.
UNITS = {"plain": (1, 0, 1, 1), "large": (1e9, 3e9, 1e12, 1e9), "small": (1e-9, 0, 1e-9, 1), "far": (1, 1e3, 1, 1)}
CASES = [(terms, family, "plain") for terms in TERMS for family in FAMILIES]
CASES += [(t, f, units) for t in TERMS for f in FAMILIES for units in list(UNITS)[1:] if "x" in t or "(t)" in t]
SCRIPT = """
library(splines); invisible(Sys.setlocale("LC_COLLATE", "C.UTF-8")); icuSetCollate(locale = "en_US")
for (case in strsplit(readLines("cases"), "\t")) {
  fit <- glm(as.formula(case[1]), get(case[2]), read.csv(case[3]), control = list(epsilon = 1e-11, maxit = 100))
  x <- qr.Q(fit$qr); scores <- residuals(fit, "pearson") / (1 - pmin(rowSums(x^2), 0.8))
  errors <- sqrt(rowSums(backsolve(qr.R(fit$qr), t(x * scores))^2))
  cat("[", paste(sprintf("%.15g", c(coef(fit), errors)), collapse = ","), "]\n")
}
"""


def frame(units):
    random, (unit, origin, time, size) = np.random.default_rng(0), UNITS[units]
    x, z, t = *random.normal(size=(2, 400)), random.uniform(1, 3, 400)
    labels = {"g": ["high", "Low", "mid"], "h": ["no", "Yes"], "k": [1, 2, 10], "m": ["5-9", "10-14", "<5", "b", "B"]}
    columns = {"x": origin + unit * x, "z": z, "t": time * t, "y": size * random.normal(x + z)}
    columns |= {"b": 1 * (random.random(400) < expit(0.5 * x)), "n": random.poisson(size * t * np.exp(0.5 * x))}
    return pd.DataFrame(columns | {name: random.choice(values, 400) for name, values in labels.items()})


@pytest.fixture(scope="module")
def by_r(tmp_path_factory):
    folder = tmp_path_factory.mktemp("r")
    for units in UNITS:
        frame(units).to_csv(folder / units, index=False)
    lines = (f"{FAMILIES[f][0]} ~ {terms}\t{FAMILIES[f][1]}\t{units}\n" for terms, f, units in CASES)
    (folder / "cases").write_text("".join(lines))
    (folder / "script.R").write_text(SCRIPT)
    printed = subprocess.check_output(["Rscript", "script.R"], cwd=folder, text=True)
    return dict(zip(CASES, map(json.loads, printed.splitlines()), strict=True))


@pytest.mark.parametrize("terms", TERMS)
def test_coefficients_and_sandwich_errors_are_those_of_r(by_r, terms):
    for _, family, units in (case for case in CASES if case[0] == terms):
        model = f"{FAMILIES[family][0]} ~ {terms}"
        rows = estimate("{x z t g h k m} -> {y b n}", frame(units), model=model, family=family, method="weighting")
        coefficients, errors = np.reshape(by_r[terms, family, units], (2, -1))
        found = np.array([(row.estimate, row.std_error) for row in rows.estimates], dtype=float)
        assert found[:, 1] == pytest.approx(errors, rel=1e-3), (family, units)
        assert abs((found[:, 0] - coefficients) / errors).max() < 1e-3, (family, units)
