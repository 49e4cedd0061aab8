"""The graphs that tests ask about."""

import random
from itertools import combinations
from pathlib import Path

from pyrecover import Family, MGraph, read_graph, verify
from pyrecover.graph.query import parse_query
from pyrecover.graph.records import graph_from_json
from pyrecover.orders.policies import results_under_policies
from pyrecover.solving.case import Case
from pyrecover.solving.options import Options
from pyrecover.solving.pipeline import Watcher, finished
from pyrecover.solving.results import with_shadows

ROOT = Path(__file__).parents[2]
INSTANCES = ROOT / "instances"
STORED = ROOT / "tests" / "stored"
TWO_VARIABLES = Family(2, bidirected=True, self_masking=True, ordered=True)
THREE_VARIABLES = Family(3, up_to_renaming=True)
#: Names that some notation or output could take for its own syntax.
AWKWARD = ["a b", 'say "hi"', "it's", "a_b_c", "50%", "back\\slash", "end\\", "a;b", "not", "体重", "вес", "R_X", "X*"]
AWKWARD += ["a->b", "{x}", "#1", "a,b", "do", "graph", "node", "1", "<b>", "&amp;", "$x^2$", "α", "a|b", "(x)", "@"]


def instance(name):
    return read_graph(INSTANCES / f"{name}.json")


def solve_all(graphs, query=None, **options):
    """In this process, and sharing calls of clingo as a batch does."""
    cases, results = [Case(graph, parse_query(query, graph), Options(**options)) for graph in graphs], {}
    for done in finished(cases, Watcher()):
        results.update(zip(done, with_shadows(done, results_under_policies(done)), strict=True))
    return [results[case] for case in cases]


def random_graph(seed, most_variables=4, *, latents=True, missing=0.7):
    """A small m-graph with fully observed variables, bidirected edges, and latents that may have parents."""
    chance = random.Random(seed)
    variables = [f"V{n}" for n in range(chance.randint(2, most_variables))]
    indicator = {name: f"R_{name}" for name in variables if chance.random() < missing}
    hidden = ["U"] * (latents and chance.random() < 0.3)
    order = chance.sample(variables + hidden, len(variables + hidden))
    order += chance.sample(list(indicator.values()), len(indicator))
    density = chance.uniform(1.2, 2.8) / len(order)
    pairs = [(a, b) for a, b in combinations(order, 2) if indicator.get(a) != b]
    directed = [pair for pair in pairs if chance.random() < (0.45 if "U" in pair else density)]
    bidirected = [pair for pair in pairs if latents and "U" not in pair and chance.random() < density / 3]
    return MGraph(variables, missing=indicator, latent=hidden, directed=directed, bidirected=bidirected, name=str(seed))


def random_query(seed, graph):
    chance = random.Random(f"query {seed}")
    if chance.random() < 0.1:
        return "full-law"
    first, *others = chance.sample(graph.variables, len(graph.variables))
    roles = {role: [] for role in ("outcome", "given", "do", "none")}
    for name in others:
        roles[chance.choice(list(roles))].append(name)
    conditions = [f"do({','.join(roles['do'])})"] * bool(roles["do"]) + roles["given"]
    return f"P({','.join([first, *roles['outcome']])}{'|' * bool(conditions)}{','.join(conditions)})"


def passes(result):
    """Whether every checker passed. Only that of the strategy may say that the steps do not show its claim."""
    checks = verify(result).checks
    return all(text == "passed" or name == "strategy" and text.startswith("not run") for name, text in checks.items())


def sparse_graph(seed, variables=100):
    return next(Family(variables // 2, variables // 2, bidirected=True).sample(1, seed))


def with_edges(graph, directed=(), bidirected=(), missing=None):
    missing = missing or {}
    return MGraph(
        [*graph.variables, *missing],
        missing={**graph.missing, **missing},
        directed=[*graph.directed, *directed],
        bidirected=[*graph.bidirected, *bidirected],
    )


def random_wider_graph(seed, most_variables=4):
    """A small graph with one or two of the further assumptions."""
    chance = random.Random(f"wider {seed}")
    record = random_graph(seed, most_variables, latents=chance.random() < 0.3, missing=0.8).to_json()
    variables, missing = record["variables"], record["missing"]
    kinds = chance.sample(["sources", "selection", "shared", "dropout", "proxy_edges"], chance.choice((1, 1, 2)))
    assume = {}
    if "shared" in kinds and len(missing) > 1:
        first, second = chance.sample(list(missing), 2)
        gone, missing[second] = missing[second], missing[first]
        for key in ("directed", "bidirected"):
            record[key] = [edge for edge in record[key] if gone not in edge]
    order = [name for name in graph_from_json(record)._order if name in missing.values()]
    if "sources" in kinds:
        a, b = chance.sample(variables, 2)
        assume["sources"] = [chance.choice([f"P({a})", f"P({a},{b})", f"P({a}|{b})", f"P({a}|do({b}))"])]
    if "selection" in kinds:
        assume["selection"] = {"S": chance.sample(variables, chance.randint(1, 2))}
    if "dropout" in kinds and len(order) > 1:
        chain = chance.sample(order, chance.randint(2, len(order)))
        assume["dropout"] = [sorted(chain, key=order.index)]
    possible = [[x, r] for x in missing for r in order[order.index(missing[x]) + 1 :]]
    if "proxy_edges" in kinds and possible:
        assume["proxy_edges"] = chance.sample(possible, chance.randint(1, min(2, len(possible))))
    return graph_from_json(record | {"assume": assume})


def applied_graph(size, seed, density=0.5):
    """As a study draws it: dense among the variables, and each indicator with a few causes of both kinds."""
    chance = random.Random(f"applied {size} {seed}")
    variables = [f"X{k}" for k in range(1, size + 1)]
    missing = {name: f"R{name[1:]}" for name in variables if chance.random() < 0.7}
    directed = [pair for pair in combinations(variables, 2) if chance.random() < density]
    partial = chance.sample(list(missing), len(missing))
    for position, name in enumerate(partial):
        causes = chance.sample([other for other in variables if other != name], 2)
        causes += [missing[other] for other in chance.sample(partial[:position], min(position, chance.randint(0, 1)))]
        directed += [(cause, missing[name]) for cause in causes]
    return MGraph(variables, missing=missing, directed=directed, name=f"applied-{size}-{seed}")
