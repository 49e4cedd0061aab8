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
        indicator = kernels[0].zeros & ~zeros & result.nodes
        cases = algebra.pinned(parts[1], pins | indicator, zeros), algebra.pinned(parts[0], pins, zeros | indicator)
        return algebra.compound(
            Compound("cases", cases, indicator | free_nodes(cases[0]) | free_nodes(cases[1]), indicator)
        )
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


def _until_dropout(algebra: Algebra, kernel: Kernel, factor: Product) -> Product:
    """After a dropout the data themselves show that the indicator is certain."""
    factor = algebra.bound(factor, algebra.graph.scope(kernel.nodes))
    for earlier in (1 << before for before, node in algebra.graph.dropout if kernel.nodes == 1 << node):
        cases = algebra.pinned(factor, earlier), algebra.probabilities.of(kernel.nodes, earlier, earlier, earlier)
        return algebra.compound(
            Compound("cases", cases, earlier | free_nodes(cases[0]) | free_nodes(cases[1]), earlier)
        )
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
