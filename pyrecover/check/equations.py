"""The conditions of the steps that split into cases, or solve equations."""

from collections.abc import Iterator
from itertools import product, takewhile

from ..answer.derivation import Step
from ..errors import demand
from ..graph.query import Query
from ..graph.theorems import THEOREMS
from .kernels import Claim
from .structure import Nodes, Structure


def _holds_at(graph: Structure, known: Claim, shape: tuple[Nodes, Nodes], pins: Nodes, zeros: Nodes) -> bool:
    """Whether what is known gives the kernel of this shape at these values."""
    return known.shape == graph.at(zeros).without_barren(*shape) and known.pins <= pins and known.zeros <= zeros


def check_cases(graph: Structure, result: Claim, premises: list[Claim]) -> None:
    missing, observed = premises
    held = (missing.zeros | observed.pins) - result.held
    # After a dropout the later indicators are certain, and have no factor.
    forced = frozenset().union(*(_later_visits(graph, name, result.nodes) for name in held))
    split, rest = held - forced, (result.nodes - forced, result.hidden - forced)
    demand(len(split) == 1 and split <= result.visible, "it does not part the cases of one indicator")
    demand(not forced & result.held, "it holds a later visit")
    demand(_holds_at(graph, missing, rest, result.pins, result.zeros | split | forced), "the first case does not fit")
    demand(_holds_at(graph, observed, result.shape, result.pins | split, result.zeros), "the second case does not fit")


def _later_visits(graph: Structure, indicator: str, within: Nodes) -> Iterator[str]:
    for chain in graph.chains:
        yield from takewhile(within.__contains__, chain[chain.index(indicator) + 1 :] if indicator in chain else ())


def check_complement(graph: Structure, result: Claim, premises: list[Claim]) -> None:
    """The sum over the indicator goes unsaid where it is 1."""
    observed, *whole = premises
    opened = observed.pins - result.pins
    demand(len(opened) == 1 and opened <= (result.visible - result.zeros) & graph.indicators, "it opens no indicator")
    demand(not opened & graph.scope(result.nodes - opened), "the indicator has a child in the kernel")
    demand(
        _holds_at(graph, observed, result.shape, result.pins | opened, result.zeros), "the observed case does not fit"
    )
    (summed,) = whole or [Claim(*[frozenset()] * 5)]
    shape = result.nodes, result.hidden | opened
    demand(_holds_at(graph, summed, shape, result.pins, result.zeros), "it lacks the sum over the indicator")


def check_dropout(graph: Structure, result: Claim, joint: Claim, *factors: Claim) -> None:
    demand(result.nodes == graph.nodes and not any(result[1:]) and not graph.selection, "it is not the full law")
    demand(joint.nodes == graph.variables and not any(joint[1:]), "its first premise is not the joint")
    owners = sorted(name for factor in factors for name in factor.nodes)
    demand(owners == sorted(graph.indicators) and len(owners) == len(factors), "it needs one factor for each indicator")
    for factor in factors:
        (name,) = factor.nodes
        earlier = {other for chain in graph.chains if name in chain for other in chain[: chain.index(name)]}
        demand(graph.is_union(factor.nodes, *result.shape), f"{name} has a latent parent")
        demand(
            factor.pins <= earlier and not (factor.hidden or factor.zeros), f"the factor of {name} is not known whole"
        )


def check_odds(graph: Structure, result: Claim, observed: Claim, cases: Claim) -> None:
    """The kernel where R says "observed", times the odds of R in `cases`, up to a factor without the focus."""
    opened = observed.pins - result.pins
    demand(not observed.focus and opened <= (cases.focus or opened), "a ratio is used as a kernel")
    demand(not (result.zeros or observed.zeros or cases.zeros), "it holds an indicator at 'missing'")
    demand(len(opened) == 1 and result.shape == observed.shape and result.focus, "it does not open one indicator")
    demand(opened <= cases.visible - cases.pins and opened <= graph.indicators, "the cases do not show both its values")
    demand(not opened & graph.scope(result.nodes - opened), "the indicator has a child in the kernel")
    demand(all(graph.is_union(opened, *claim.shape) for claim in (result, cases)), "its factor is not its own")
    demand(cases.pins & graph.scope(opened) <= result.pins, "the odds hold at other values")
    demand(result.focus <= result.visible - opened, "its focus is not among the kernel's other nodes")
    demand(not graph.chains and not graph.vanishing, "it needs every pattern to occur, on one graph")
    for part in graph.components(*cases.shape):
        mentions = graph.scope(part) - cases.hidden
        demand(part == opened or not (opened & mentions and result.focus & mentions), "another factor mentions both")


def check_odds_ratio(graph: Structure, query: Query, premises: list[Claim]) -> None:
    """Together the premises have the query's c-components that mention both variables, and no other that does."""
    pair = frozenset(query.outcome)

    def interacting(structure: Structure, nodes: Nodes, hidden: Nodes) -> list[tuple[list[str], list[str]]]:
        parts = [part for part in structure.components(nodes, hidden) if pair <= structure.scope(part) - hidden]
        return [(sorted(part), sorted(part & hidden)) for part in parts]

    had = []
    for premise in premises:
        demand(not premise.focus or premise.focus & pair, "an unknown factor may mention both variables")
        had += interacting(graph.at(premise.zeros), *premise.shape)
    wanted = interacting(graph, *graph.without_barren(graph.variables, graph.variables - pair - set(query.given)))
    demand(sorted(had) == sorted(wanted), "other c-components mention both variables than in the query's kernel")


def check_shadow(graph: Structure, step: Step, result: Claim, observed: Claim, everyone: Claim) -> None:
    """The cases where R says "observed", over R's propensity and summed over the trouble, are all the cases."""
    aim, scope = frozenset(step.goal), graph.scope(result.nodes)
    demand(len(aim) == 1 and aim <= graph.indicators & observed.pins & observed.nodes, "it needs one pinned indicator")
    demand(not any(claim.focus or claim.zeros for claim in (observed, everyone)), "a ratio is used as a kernel")
    demand(not aim & graph.scope(observed.nodes - aim), "the indicator has a child in the kernel")
    is_district = aim <= result.nodes and result.nodes in graph.components(*observed.shape)
    demand(is_district and not scope & observed.hidden and not result.hidden, "it is not the indicator's c-component")
    demand(result.focus == (aim if result.nodes != aim else frozenset()), "it is not the indicator's propensity")
    demand(observed.pins & scope <= result.pins and not result.zeros, "the propensity holds at other values")
    trouble = observed.visible - everyone.visible - observed.pins
    demand(trouble and trouble <= scope, "it sums over what the propensity does not mention")
    summed = graph.without_barren(observed.nodes - aim, observed.hidden | trouble)
    demand(everyone.shape == summed and everyone.pins <= observed.pins - aim, "the two kernels do not fit")
    demand(observed.pins & graph.scope(summed[0]) <= everyone.pins, "the two kernels hold at different values")


def check_bridge(graph: Structure, result: Claim, premises: list[Claim]) -> None:
    """The premises: the kernel where S is 0; K1 where S is 1, without its child J; K2; and K2 times J, summed."""
    whole, twin, matrix, mean = premises
    vanished = {r for x, r in graph.vanishing if graph.missing[x] in result.zeros}
    demand(not any(vanished & claim.nodes for claim in premises), "bridges are not built over proxy edges")
    split, child = (whole.nodes - result.nodes) & graph.indicators, (mean.nodes - matrix.nodes) & graph.indicators
    demand(
        len(split) == len(child) == 1 and child <= whole.visible and split <= whole.visible, "it needs one S and one J"
    )
    (j,) = child
    over = graph.parents[j] & whole.hidden
    demand(split <= result.zeros and not split & graph.scope(result.nodes - child), "S has another child")
    demand(
        over and not graph.confounding[j] and not child & graph.scope(whole.nodes - child), "J's factor is not its own"
    )
    demand(result.shape == graph.without_barren(whole.nodes - split, whole.hidden), "other nodes have changed")
    # A parent of S alone may be held at any value, since S is summed out.
    held = result.pins | (whole.pins | twin.pins) - graph.scope(result.nodes) - result.zeros
    demand(_holds_at(graph, whole, whole.shape, held, result.zeros), "the kernel holds at other values")
    others = result.zeros - split
    unhidden = whole.nodes - child, whole.hidden - over
    demand(_holds_at(graph, twin, unhidden, held | split, others), "K1 does not fit")
    pins = mean.pins | matrix.pins
    demand(over <= matrix.visible and not split & matrix.nodes, "K2 does not show what is summed")
    demand(not (graph.parents[j] - over) & matrix.hidden, "K2 hides a parent of J")
    demand(
        _holds_at(graph, mean, (matrix.nodes | child, matrix.hidden | over), pins, result.zeros),
        "the mean does not fit",
    )
    # Bring back in K1 what K2 shows. Then the two must have the same factors in what is summed.
    rows = twin.hidden - matrix.visible

    def factors(nodes: Nodes, hidden: Nodes) -> tuple[Nodes, Nodes]:
        chosen = frozenset().union(*(part for part in graph.components(nodes, hidden) if over & graph.scope(part)))
        return chosen, hidden & chosen

    shared = factors(*matrix.shape)
    demand(shared == factors(twin.nodes, rows), "the rows of K1 are not combinations of those of K2")
    scope = graph.scope(shared[0] | child)
    demand(pins & scope <= result.pins and matrix.zeros <= result.zeros, "K2 holds at other values")


def check_unique(graph: Structure, step: Step, result: Claim, premises: list[Claim]) -> None:
    demand(step.label in THEOREMS, "there is no such theorem")
    theorem = THEOREMS[step.label]
    node = dict(zip("XYZxyz", (*step.goal, *(graph.missing[name] for name in step.goal)), strict=True))
    variables, indicators = (frozenset(node[role] for role in roles) for roles in ("XYZ", "xyz"))
    demand(len(variables) == len(indicators) == 3, "it needs three variables with indicators of their own")
    demand(indicators.isdisjoint(name for chain in graph.chains for name in chain), "it needs every pattern to occur")
    context = premises[0].visible - variables - indicators
    demand(context <= graph.variables, "it has other indicators")
    # Other indicators have been weighted out, and stay at "observed".
    elsewhere = graph.indicators - indicators
    for own, parents in theorem.tables:
        if own.islower():
            allowed = context | elsewhere | {node[role] for role in parents}
            demand(
                graph.parents[node[own]] <= allowed and not graph.confounding[node[own]],
                f"{node[own]} has other causes",
            )
    left, right = (frozenset(node[role] for role in roles) for roles in theorem.independent)
    demand(graph.separated(left, right, context), "the theorem's independence does not hold")
    for premise, seen in zip(premises, product(*((name, None) for name in step.goal)), strict=True):
        shown = frozenset(filter(None, seen))
        shape = graph.variables | indicators, graph.variables - shown - context
        pins = elsewhere | {graph.missing[name] for name in shown}
        demand(_holds_at(graph, premise, shape, pins, frozenset()), "a pattern of the data does not fit")
    stuck = frozenset([node[theorem.stuck]])
    is_factor = result.shape == (stuck, frozenset()) and result.pins == graph.scope(stuck) & graph.indicators
    demand(is_factor, "the theorem gives another propensity")
