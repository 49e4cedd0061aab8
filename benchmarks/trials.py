"""How often the intervals cover in trials, surveys and cohorts that invite a wrong answer, and how often they warn."""

import argparse
import warnings
from multiprocessing import Pool

import numpy as np
import pandas as pd
from machine import describe
from scipy.special import expit

from pyrecover import estimate, parse_graph
from pyrecover.report.columns import columns

TRIAL, AT_RANDOM = "T -> Y -> R_Y; T -> R_Y", "X -> Y; X -> R_Y"


def hidden(random, values, log_odds):
    return np.where(random.random(len(values)) < expit(log_odds), values, np.nan)


def one_arm(random):
    treated, outcome = random.integers(2, size=1000), random.normal(size=1000)
    data = pd.DataFrame({"T": treated, "Y": hidden(random, outcome, 1 + 0.8 * outcome * treated)})
    answer = estimate(TRIAL, data, "E[Y|do(T)]", sensitivity="Y->R_Y=0.8", sensitivity_where="T=1")
    return answer, answer.sensitivity.points[0].contrasts[0], 0


def shifted(random):
    treated, baseline = random.integers(2, size=600), random.normal(size=600)
    chance = expit(1 + baseline - treated)
    lacks = random.random(600) > chance
    outcome = treated + baseline + random.normal(size=600) - 2 * lacks
    data = pd.DataFrame({"T": treated, "X": baseline, "Y": np.where(lacks, np.nan, outcome)})
    answer = estimate(f"{TRIAL}; {AT_RANDOM}", data, "E[Y|do(T)]", shift="Y=-2")
    grid = np.random.default_rng(0).normal(size=10**6)
    return answer, answer.sensitivity.points[0].contrasts[0], 1 - 2 * (expit(1 + grid) - expit(grid)).mean()


def survey(random):
    """Fifteen strata of two districts, each with three schools of twenty."""
    stratum, district, school, _ = np.indices((15, 2, 3, 20)).reshape(4, -1)
    shared = (
        random.normal(0, 0.4, (15, 2))[stratum, district] + random.normal(0, 0.4, (15, 2, 3))[stratum, district, school]
    )
    cause = random.normal(size=len(stratum))
    outcome = stratum / 7 + shared + cause + random.normal(size=len(stratum))
    data = pd.DataFrame({"X": cause, "Y": hidden(random, outcome, 1 + cause), "weight": 1 + stratum % 3})
    data = data.assign(stratum=stratum, district=district, school=school)
    answer = estimate(
        AT_RANDOM, data, "E[Y]", survey_weights="weight", strata="stratum", cluster=["district", "school"]
    )
    return answer, answer.estimates[0], np.average(stratum / 7, weights=data.weight)


def counted(random):
    cause = random.integers(3, size=800)
    data = pd.DataFrame({"X": cause, "Y": hidden(random, random.random(800) < 0.2 + 0.2 * cause, cause)})
    answer = estimate(AT_RANDOM, data.value_counts(dropna=False).reset_index(), "E[Y]", counts="count")
    return answer, answer.estimates[0], 0.4


def uneven_clusters(random):
    cluster = np.repeat(np.arange(12), [600, 300, *[15] * 10])
    treated, cause = random.permutation(12)[cluster] % 2, random.normal(size=len(cluster))
    outcome = treated + random.normal(0, 0.5, 12)[cluster] + cause + random.normal(size=len(cluster))
    data = pd.DataFrame({"T": treated, "X": cause, "Y": hidden(random, outcome, 1 + cause), "cluster": cluster})
    answer = estimate(f"T -> Y; {AT_RANDOM}", data, "E[Y|do(T)]", cluster="cluster")
    return answer, answer.contrasts[0], 1


def lognormal(random):
    cause = random.normal(size=200)
    data = pd.DataFrame({"X": cause, "Y": hidden(random, np.exp(cause + 1.3 * random.normal(size=200)), 1 - cause / 2)})
    answer = estimate(AT_RANDOM, data, "E[Y]")
    return answer, answer.estimates[0], np.exp((1 + 1.3**2) / 2)


def bent_shadow(random):
    shadow = random.normal(size=4000)
    outcome = shadow + random.normal(size=4000)
    data = pd.DataFrame({"Z": shadow, "Y": hidden(random, outcome, 1.5 + 0.5 * outcome - 0.12 * outcome**2)})
    answer = estimate("Z -> Y -> R_Y", data, "E[Y]", shadow="Z")
    return answer, answer.estimates[0], 0


def returns(random):
    first = random.normal(size=800)
    second = first + random.normal(size=800)
    third, seen = second + random.normal(size=800), hidden(random, second, 1.5 + first)
    later = hidden(random, third, np.where(np.isnan(seen), -2, 1.5 + second / 2))
    graph = parse_graph("A -> B -> C; A -> R_B; B -> R_C", assume={"dropout": [["R_B", "R_C"]]})
    answer = estimate(graph, pd.DataFrame({"A": first, "B": seen, "C": later}), "E[C]", censor_at_gap=True)
    return answer, answer.estimates[0], 0


STUDIES = {
    "δ in one arm, at its true value": one_arm,
    "a shift, at its true value": shifted,
    "strata, two stages and weights": survey,
    "a table of counts": counted,
    "12 clusters, of 600, 300 and 15 rows": uneven_clusters,
    "a lognormal mean, 200 rows": lognormal,
    "a shadow, and a propensity that is not logistic": bent_shadow,
    "dropout with returns, censored": returns,
}


def outcome_of(task):
    warnings.simplefilter("ignore")
    answer, row, truth = STUDIES[task[0]](np.random.default_rng(task[1]))
    covers, warns = row.low is not None and row.low <= truth <= row.high, "not to be trusted" in str(answer.warnings)
    return covers, warns, covers or warns


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=400)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    print(describe())
    rows = [("study", "covers, %", "warns, %", "either, %")]
    with Pool() as pool:
        for name in STUDIES:
            shares = np.mean(
                pool.map(outcome_of, [(name, arguments.seed + n) for n in range(arguments.repeats)]), axis=0
            )
            rows.append((name, *(f"{100 * share:.1f}" for share in shares)))
    print(columns(rows))


if __name__ == "__main__":
    main()
