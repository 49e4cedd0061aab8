"""Data drawn from a random model of a graph, with the truth beside them."""

import numpy as np
import pandas as pd

from pyrecover import parse_graph
from pyrecover.arithmetic.tables import Reals
from pyrecover.check.random_model import RandomModel
from pyrecover.graph.query import parse_query


class Study:
    def __init__(self, graph, seed=0):
        self.graph = parse_graph(graph) if isinstance(graph, str) else graph
        self.model = RandomModel(self.graph, {}, Reals(), np.random.default_rng(seed))
        self.names = [*self.graph.variables, *self.graph.indicators]
        self.law = self.model.margin(self.names, {}).along(self.names)

    def frame(self, counts):
        cells = np.repeat(np.indices(self.law.shape).reshape(len(self.names), -1).T, counts, axis=0)
        frame = pd.DataFrame(cells, columns=self.names, dtype=float)
        for variable, indicator in self.graph.missing.items():
            frame[variable] = frame[variable].where(frame[indicator] == 1)
        return frame[list(self.graph.variables)]

    def population(self, rows=200_000):
        """Each cell as often as its probability says, so that an estimate has next to no sampling error."""
        return self.frame(np.round(self.law.ravel() * rows).astype(int))

    def sample(self, rows, seed=0):
        return self.frame(np.random.default_rng(seed).multinomial(rows, self.law.ravel()))

    def truth(self, query, at):
        values = {name: int(value) for name, value in at.items()}
        return float(self.model.truth(parse_query(query, self.graph), values).array)


def hidden(random, values, logit):
    """The values, each seen with these log odds."""
    return np.where(random.random(len(values)) < 1 / (1 + np.exp(-logit)), values, np.nan)
