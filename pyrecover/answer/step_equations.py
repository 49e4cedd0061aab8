"""The formulas of the steps that split into cases, or solve equations."""

from ..formula.algebra import Algebra
from ..formula.factors import Compound, Product, free_nodes, inverse
from ..graph.numbered import Kernel
from .derivation import Step


def beyond_format_1(
    algebra: Algebra, step: Step, result: Kernel, kernels: list[Kernel], parts: list[Product]
) -> Product:
    if step.rule == "unique":
        return _solution(algebra, step, result, kernels, parts)
    if step.rule == "dropout":
        return algebra.times(*(_until_dropout(algebra, *pair) for pair in zip(kernels, parts, strict=True)))
    pins, zeros = result.pins, result.zeros
    if step.rule == "shadow":
        shown, everyone = (kernel.nodes & ~kernel.hidden & ~kernel.pins for kernel in kernels)
        system = tuple(algebra.bound(part, seen) for part, seen in zip(parts, (shown, everyone), strict=True))
        arguments = algebra.graph.scope(result.nodes) & ~pins
        return inverse(algebra.compound(Compound("bridge", system, arguments, shown & ~everyone, note=("shadow",))))
    if step.rule == "cases":
        # Visits that follow a dropout have no factor in the first premise.
        forced = result.nodes & ~kernels[0].nodes & algebra.graph.indicators
        indicator = (kernels[0].zeros | kernels[1].pins) & result.nodes & ~(pins | zeros | forced)
        missing = algebra.pinned(parts[0], pins, zeros | indicator | forced)
        if shown := forced & ~result.hidden:
            missing = algebra.times(missing, _certain(algebra, shown, indicator))
        return _cases(algebra, indicator, algebra.pinned(parts[1], pins | indicator, zeros), missing)
    if step.rule == "complement":
        indicator, scope = kernels[0].pins & ~pins, algebra.graph.scope(result.nodes) & ~result.hidden
        observed, *summed = (algebra.bound(algebra.pinned(part, pins | indicator, zeros), scope) for part in parts)
        terms = algebra.times(*summed), observed
        missing = algebra.compound(Compound("difference", terms, free_nodes(terms[0]) | free_nodes(observed)))
        return _cases(algebra, indicator, observed, missing)
    whole, twin, matrix, mean = kernels
    graph = algebra.graph
    split, child = whole.nodes & ~result.nodes & graph.indicators, mean.nodes & ~matrix.nodes & graph.indicators
    over = graph.scope(child) & whole.hidden
    pins |= (whole.pins | twin.pins) & ~zeros
    arguments = graph.scope(child) & ~(pins | zeros)
    system = tuple(algebra.pinned(part, mean.pins | matrix.pins, zeros | split) for part in parts[2:])
    stand_in = algebra.compound(Compound("bridge", system, arguments, over))
    observed = algebra.summed(algebra.times(algebra.pinned(parts[1], pins | split, zeros & ~split), stand_in), over)
    return algebra.added(algebra.pinned(parts[0], pins, zeros | split), observed)


def _cases(algebra: Algebra, indicator: int, observed: Product, missing: Product) -> Product:
    free = indicator | free_nodes(observed) | free_nodes(missing)
    return algebra.compound(Compound("cases", (observed, missing), free, indicator))


def _certain(algebra: Algebra, later: int, earlier: int) -> Product:
    """After a dropout the data themselves show that the later indicators are certain."""
    given = earlier | algebra.graph.selection
    return algebra.probabilities.of(later, given, given, earlier)


def _until_dropout(algebra: Algebra, kernel: Kernel, factor: Product) -> Product:
    factor = algebra.bound(factor, algebra.graph.scope(kernel.nodes))
    for earlier in (1 << before for before, node in algebra.graph.dropout if kernel.nodes == 1 << node):
        return _cases(algebra, earlier, algebra.pinned(factor, earlier), _certain(algebra, kernel.nodes, earlier))
    return factor


def _solution(algebra: Algebra, step: Step, result: Kernel, kernels: list[Kernel], parts: list[Product]) -> Product:
    graph = algebra.graph
    variables = graph.set_of(step.goal)
    indicators = graph.indicators_of(variables)
    visible = kernels[0].nodes & ~kernels[0].hidden & graph.variables
    patterns = tuple(
        algebra.bound(algebra.pinned(part, kernel.pins, indicators & ~kernel.pins), visible & ~kernel.hidden)
        for part, kernel in zip(parts, kernels, strict=True)
    )
    free = graph.scope(result.nodes) & ~result.pins
    return algebra.compound(Compound("solution", patterns, free, visible, result.pins, (step.label, *step.goal)))
