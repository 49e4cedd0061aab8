"""Takes one view through the rules of comparison, the cheapest first."""

from functools import cached_property
from itertools import product
from math import prod

from ...asp.records import QUESTION, Record, fact
from ...graph.bits import members
from ...graph.numbered import Kernel
from ..local.views import View
from . import proof
from .ratios import Ratios
from .signs import Signs
from .terms import terms_of

# In the units of the budget: what any comparison takes, and what a step of the search for witnesses does.
_LEAST_WORK, _WORK_PER_STEP = 2_500, 4
_CUBED_TERMS_PER_WORK = 1_700_000_000


class Comparison:
    def __init__(self, view: View) -> None:
        self.view = view
        graph = view.graph
        #: Under these assumptions some factors do not exist, or change their parents with the pattern.
        self.is_exhausted = bool(graph.dropout or graph.graph._assumed.proxy_edges)
        #: The allowance at which it last ran.
        self.tried_at: float = 0
        self._ratios: Ratios | None = None

    @cached_property
    def work(self) -> int:
        """It grows faster than the number of terms does, so that a large view waits for the other stages."""
        view, graph = self.view, self.view.graph
        copies = [(graph.scope(1 << r) & view.indicators).bit_count() for r in members(view.indicators)]
        variables = view.mask(graph.variables)
        count, links = variables.bit_count(), [kind for kind, a, b in view.links if a & variables and b & variables]
        is_one_factor = links == ["arrow"] * (count * (count - 1) // 2) and not graph.intervened
        terms = prod(1 + 2**own for own in copies) * (1 + 2**count if is_one_factor else 3**count)
        return _LEAST_WORK + int(terms**3 // _CUBED_TERMS_PER_WORK)

    def _facts(self) -> str:
        view, graph, weighting = self.view, self.view.graph, self.view.weighting
        facts = view.facts + view.question_facts() * (not graph.names_indicator and not graph.query.full_law)
        facts += "".join([fact("aim", QUESTION, view.mask(1 << aim)) for aim in members(view.aims)])
        for known in members(view.indicators & ~weighting.stuck):
            if not (factor := weighting.factor(known)).focus:
                facts += fact("propensity", QUESTION, view.mask(1 << known), view.mask(factor.pins & view.indicators))
        return facts

    def _reached(self, ratios: Ratios) -> Record | None:
        """The query goes before a propensity."""
        goals = ratios.terms.records["wanted"]
        return next((goal for goal in goals if not ratios.value(ratios.terms.conditional(*goal[1:]))), None)

    def run(self, allowance: float, share: float) -> tuple[int, Kernel] | None:
        """The indicator whose propensity was derived, as a set, or 0 for the query, and the kernel."""
        self.tried_at = allowance
        if not (ratios := self._ratios):
            ratios = self._ratios = Ratios(terms_of(self._facts()))
            while not self._reached(ratios) and (ratios.by_equations() or ratios.by_bridges() or Signs(ratios).run()):
                pass
        if not self._reached(ratios):
            self._by_witnesses(ratios, int(share) // _WORK_PER_STEP)
        if not (goal := self._reached(ratios)):
            return None
        aim = self.view.nodes(goal[0])
        return aim, proof.write(self.view, ratios, goal[1], goal[2], aim or self.view.graph.outcome)

    def _by_witnesses(self, ratios: Ratios, steps: int) -> None:
        from .cases import line_of
        from .witnesses import OutOfSteps, Witnesses

        goals = [ratios.terms.conditional(term, over) for _, term, over in ratios.terms.records["wanted"]]
        self.is_exhausted = True
        for tied, goal in product((2, 1), goals):
            search = Witnesses(ratios, tied, steps / len(goals))
            try:
                if tree := search.refute(goal):
                    ratios.learn(line_of(search, goal, tree), goal)
                    return
            except (OutOfSteps, RecursionError):
                self.is_exhausted = False
