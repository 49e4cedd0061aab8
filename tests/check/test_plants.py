"""A fault that is planted in a rule, or in the refuter's models, fails `verify`. So does each checker's absence."""

import json
import shutil
from functools import cache

import pytest
from support.graphs import ROOT, THREE_VARIABLES, instance, solve_all

from pyrecover import Family, Result, advise, list_orders, parse_graph, replay_order, solve, verify
from pyrecover.asp import records, solver
from pyrecover.check import steps, witnesses
from pyrecover.errors import EncodingError, InputError, Rejected
from pyrecover.graph.query import stored_query
from pyrecover.refute.model_space import ModelSpace

STUCK = "X -> {Y R_Y}; Y -> R_X -> R_Y"
SOURCED = json.dumps(
    {"variables": ["X"], "missing": {"X": "R"}, "directed": [["X", "R"]], "assume": {"sources": ["P(X)"]}}
)


@pytest.fixture
def encodings(tmp_path, monkeypatch):
    """A copy to edit, which this process then reads."""

    def reread():
        solver.encoding.cache_clear()
        solver.program.cache_clear()
        records.forget()

    monkeypatch.setattr(solver, "ENCODINGS", shutil.copytree(ROOT / "encodings", tmp_path / "encodings"))
    reread()
    yield solver.ENCODINGS, reread
    reread()


@pytest.mark.parametrize(
    ("file", "guard", "graph", "strategy"),
    [
        ("paper/req", ", not closed_to_lemma_2(T)", "X -> R_X", "rej"),
        ("derive/search/extended/last_factor", ", not has_more(T)", "X -> R_X", "extended"),
        ("derive/weighting/fixed_point", "stuck(K) :- own(K,R), tainted(K,R).", STUCK, "propensity"),
        ("derive/weighting/odds", ":- trouble(Variable), part(unknown,Child), edge(Variable,Child).", None, "calculus"),
        ("derive/local/masks", ", Node & Nodes & ~(Hidden?Pins?Zeros) > 0", STUCK, "calculus"),
        ("refute/paths", ", not out_of_scope(G)", SOURCED, "auto"),
    ],
)
def test_a_rule_that_loses_a_guard_gives_no_verified_answer(encodings, file, guard, graph, strategy):
    folder, _ = encodings
    path = folder / f"{file}.lp"
    assert guard in (text := path.read_text())
    path.write_text(text.replace(guard, "", 1))
    graphs = [parse_graph(graph)] if graph else [instance("criss-cross"), *list(THREE_VARIABLES)[::150]]
    results = solve_all(graphs, strategy=strategy, budget=2_000, shadows=False)
    assert any(result.verdict == "error" or not verify(result) for result in results)


def test_a_rule_whose_answer_is_no_derivation_is_named(encodings):
    path = encodings[0] / "derive/local/masks.lp"
    path.write_text(path.read_text().replace(", Focus & ~Clear == 0", ""))
    with pytest.raises(EncodingError, match="derive/local"):
        solve_all([parse_graph(STUCK)], strategy="calculus")


def test_a_fault_in_the_refuters_models_fails_verify(monkeypatch):
    honest = ModelSpace.manifest_jacobian

    def faulty(space, tables, modulus=None):
        slopes = honest(space, tables, modulus)
        slopes[:, 0] = 0
        return slopes

    monkeypatch.setattr(ModelSpace, "manifest_jacobian", faulty)
    # Without these rules nothing derives it, though it is recoverable.
    off = ("odds", "normalise", "fix", "chain", "full-law", "bridge", "unique", "inner-sum", "last-factor", "any-s")
    (result,) = solve_all(
        [instance("full-law-only")], without_rules=off, from_scratch=True, shadows=False, budget=2_000
    )
    assert result.verdict == "not_recoverable" and verify(result).checks["witness"].startswith("failed")


def test_an_extra_show_changes_nothing(encodings):
    def answers():
        graphs = [instance(name) for name in ("figure-1b", "full-law-only", "chain", "criss-cross", "mohan-pearl-4c")]
        results = solve_all(graphs, budget=2_000) + solve_all(graphs[:1], "P(X|Y)")
        orders = [order.notation for order in list_orders(graphs[0]).orders]
        return [r.to_json() for r in results], orders, advise(graphs[0]).to_json(), len(list(Family(2)))

    folder, reread = encodings
    before = answers()
    for path in folder.rglob("*.lp"):
        extra = (
            '#defined edge/2. #show edge/2. #show 7. #show note("a, b"). #show stuck(10001,2,3). #show taken(1,2,3).'
        )
        path.write_text(f"{path.read_text()}\n{extra}\n")
    reread()
    assert answers() == before


@cache
def stored():
    """Results with every kind of step and of witness."""
    lines = (ROOT / "tests/stored/kinds-3.jsonl").read_text().splitlines()
    return [result for line in lines if (result := Result.from_json(json.loads(line))).graph]


def is_rejected(check, *arguments):
    try:
        check(*arguments)
    except (Rejected, InputError, LookupError, ValueError, TypeError, ArithmeticError):
        return True
    return False


def forged_steps(rule):
    """Each step of the rule, with one node put into or taken out of one of its sets, or with another premise."""
    for result in stored():
        derivation = result.derivation or (result.conditional.derivation if result.conditional else ())
        replay, known = steps.Replay(result.graph), []
        replay.with_shadows = True
        for step in (step for step in derivation if step.rule != "odds-ratio"):
            if step.rule == rule:
                for field in ("nodes", "hidden", "pins", "focus"):
                    for node in result.graph.nodes:
                        changed = step._replace(**{field: tuple({*getattr(step, field)} ^ {node})})
                        yield replay.next_step, changed.at_zero(step.zeros), list(known)
                for other in range(len(known)):
                    changed = step._replace(premises=(*step.premises[:-1], other))
                    yield replay.next_step, changed.at_zero(step.zeros), list(known)
            known.append(replay.next_step(step, known))


def altered(value):
    """Each copy of a piece of JSON in which one list has lost its last item or is reversed, or one number is larger."""
    if isinstance(value, dict):
        yield from (value | {key: other} for key in value for other in altered(value[key]))
    elif isinstance(value, list) and value:
        yield from (value[:-1], value[::-1])
        yield from ([other, *value[1:]] for other in altered(value[0]))
    elif type(value) is int:
        yield value + 1


def forged_witnesses():
    def check(record):
        result = Result.from_json(record)
        witnesses.check_witness(result.graph, stored_query(result.query, result.graph), result.witness)

    for record in (result.to_json() for result in stored() if result.witness):
        yield from ((check, record | {part: other}) for part in ("witness", "graph") for other in altered(record[part]))


def lets_a_forgery_through(monkeypatch, owner, name, forgeries):
    for forgery in forgeries:
        with monkeypatch.context() as emptied:
            emptied.setattr(owner, name, lambda *arguments, **options: None)
            passes_without = not is_rejected(*forgery)
        if passes_without and is_rejected(*forgery):
            return True
    return False


@pytest.mark.parametrize(
    "rule", ["data", "source", "full-law", "sum", "extract", "divide", "multiply", "ratio", "fix", "chain", "join"]
)
def test_the_checker_of_each_rule_of_kernels_stops_a_forgery(monkeypatch, rule):
    assert lets_a_forgery_through(monkeypatch, steps.Replay, f"_{rule}".replace("-", "_"), forged_steps(rule))


@pytest.mark.parametrize("rule", ["cases", "complement", "dropout", "odds", "shadow", "bridge", "unique"])
def test_the_checker_of_each_rule_of_equations_stops_a_forgery(monkeypatch, rule):
    assert lets_a_forgery_through(monkeypatch, steps, f"check_{rule}", forged_steps(rule))


@pytest.mark.parametrize(
    ("graph", "order", "why"),
    [
        (
            "X -> Y; R_X; R_Y",
            "(1) data: {X,Y,R_X,R_Y} at {R_X,R_Y} | (2) ratio (1): {Y} over {Y} | (3) multiply (2): {Y}",
            "a ratio is used as a kernel",
        ),
        ("X; Y; R_Y", "(1) data: {X,R_Y} | (2) extract (1): {X} | (3) multiply (2) (2): {X}", "overlap"),
    ],
)
def test_a_premise_is_known_exactly_and_used_once(graph, order, why):
    assert why in replay_order(graph, order).why


def test_an_odds_ratio_is_not_taken_from_a_kernel_that_distorts_it():
    result = solve("X -> Y -> R_Y", "OR(X,Y)")
    graph = parse_graph("X -> Y -> R_Y; X -> R_Y")
    with pytest.raises(Rejected, match="other c-components mention both"):
        steps.check_derivation(graph, stored_query(result.query, graph), result.derivation)


@pytest.mark.parametrize(
    "name",
    ["_check_path", "_check_hedge", "_check_submodel", "_check_pair", "_demand_edges", "check_nearby", "check_rank"],
)
def test_the_checker_of_each_kind_of_witness_stops_a_forgery(monkeypatch, name):
    assert lets_a_forgery_through(monkeypatch, witnesses, name, forged_witnesses())
