"""Hands a study over to R's mice, where the graph allows imputation."""

import json
import re
from typing import NamedTuple

from ...graph.numbered import Numbered
from ...graph.query import Query
from ..advice.separations import auxiliary_sets, back_door_set, open_paths, subsample_of
from ..data.dataset import Dataset
from ..estimation.settings import Settings
from ..estimation.targets import MEAN, REGRESSION, Target

_FAMILIES = {"linear": "gaussian", "logistic": "binomial", "poisson": "poisson"}
_SCRIPT = """\
# Multiple imputation with the variables that the graph calls for. Run it as: Rscript THIS_FILE [DATA.csv]
# It is valid if the graph is right, and if the models that impute are: add any square or interaction that matters.
library(mice)
library(splines)
center <- function(x) x - mean(x)

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
path <- c(commandArgs(trailingOnly = TRUE), file.path(dirname(c(script, ".")[1]), {file}))[1]
columns <- {columns}
cases <- read.csv(path, na.strings = "", colClasses = {classes}, encoding = "UTF-8")
# mice needs plain names, and imputes a column of two numbers well only as a factor.
names(cases) <- paste0("v", seq_along(cases))
binary <- vapply(cases, function(x) is.numeric(x) && length(unique(na.omit(x))) == 2, TRUE)
cases[binary] <- lapply(cases[binary], factor)
cases <- cases[complete.cases(cases[columns %in% {restricted}]) | {is_whole}, , drop = FALSE]

imputed <- mice(cases, m = {imputations}, maxit = 10, seed = 1, printFlag = FALSE)
fits <- lapply(complete(imputed, "all"), function(filled) {{
  filled[binary] <- lapply(filled[binary], function(x) as.numeric(as.character(x)))
  names(filled) <- columns
  glm(as.formula({model}), family = {family}, data = filled)
}})
print(summary(pool(fits), conf.int = TRUE, conf.level = {level}))
"""


class Imputation(NamedTuple):
    """A regression that gives the target, the further variables to impute with, and those that must be observed."""

    model: str
    family: str
    variables: tuple[str, ...]
    auxiliary: tuple[str, ...]
    restricted: tuple[str, ...]


def _text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _vector(texts: tuple[str, ...] | list[str]) -> str:
    return f"c({', '.join(map(_text, texts))})"


def _name(name: str) -> str:
    return "`" + name.replace("\\", "\\\\").replace("`", "\\`") + "`"


def imputation_for(data: Dataset, target: Target, settings: Settings) -> Imputation | None:
    """For a mean or a regression, on rows that were sampled one by one."""
    query, seconds = target.query, settings.options.timeout / 8
    if (
        target.kind not in (MEAN, REGRESSION)
        or data.clusters is not None
        or data.weights.std()
        or query.names_indicator(data.graph)
    ):
        return None
    adjusted = back_door_set(Numbered(data.graph, query), seconds) if query.intervened else ()
    if adjusted is None:
        return None
    further = tuple(name for name in adjusted if name not in target.conditions)
    asked = Numbered(data.graph, Query(query.outcome, target.conditions + further))
    sets = [] if open_paths(asked)[1]["selected"] else auxiliary_sets(asked, 1, seconds)[0]
    found = (sets[0], ()) if sets else subsample_of(asked, seconds)
    if not found:
        return None
    if target.kind == REGRESSION:
        model, family = re.sub(r"\bC\(", "factor(", re.sub(r"\bnp\.", "", target.model)), target.regression(data).family
    else:
        cells = ":".join(f"factor({_name(n)})" if data.is_discrete(n) else _name(n) for n in target.conditions)
        is_by_cell = cells and not further and all(map(data.is_discrete, target.conditions))
        terms = ["0" if is_by_cell else "1", *filter(None, [cells]), *map(_name, further)]
        model, family = f"{_name(query.outcome[0])} ~ {' + '.join(terms)}", "linear"
    return Imputation(model, family, (*target.variables, *further), *found)


def mice_files(data: Dataset, imputation: Imputation, level: float, file: str) -> tuple[str, str]:
    """The script, and as CSV the data as they were read here, which it looks for in this file beside it."""
    columns = [*imputation.variables, *imputation.auxiliary]
    script = _SCRIPT.format(
        file=_text(file),
        columns=_vector(columns),
        classes=_vector(["numeric" if data.is_numeric(name) else "factor" for name in columns]),
        restricted=_vector(imputation.restricted),
        is_whole="FALSE" if imputation.restricted else "TRUE",
        imputations=max(20, round(100 * (1 - data.complete(columns).mean()))),
        model=_text(imputation.model),
        family=_FAMILIES[imputation.family],
        level=level,
    )
    return script, data.frame[columns].to_csv(index=False, lineterminator="\n")
