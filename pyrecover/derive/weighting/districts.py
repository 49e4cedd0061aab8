"""Weighting where indicators have latent parents: the answer set of derive/weighting/districts.lp as steps."""

from ...graph.bits import members
from ...graph.numbered import Kernel
from .fixed_point import FIXED_POINT, Weighting


class DistrictWeighting(Weighting):
    """The propensity of a confounded indicator is the ratio of its district, and weighting by it is a `fix`."""

    files: tuple[str, ...] = (*FIXED_POINT, "derive/weighting/districts")

    def facts(self, whole: bool) -> str:
        return super().facts(whole=True).replace("edge(", "arrow(")

    def _district(self, indicator: int) -> int:
        return self.sets["district", indicator] | 1 << indicator

    def _conditions(self, indicators: int) -> int:
        nodes = 0
        for indicator in members(indicators):
            nodes |= self._district(indicator)
        return self.graph.scope(nodes)

    def _propensity(self, indicator: int) -> Kernel:
        graph, node, district = self.graph, 1 << indicator, self._district(indicator)
        if district == node:
            return super()._propensity(indicator)
        goal, pins = graph.named(node), self.sets["selected", indicator]
        margin = self.margin(graph.scope(district), pins, self.sets["weights", indicator], goal)
        return self.ledger.add(graph.kernel(district, 0, pins, node), "ratio", margin, label="propensity", goal=goal)

    def _weighted(
        self, cases: Kernel, factors: dict[int, Kernel], goal: tuple[str, ...], rule: str = "divide"
    ) -> Kernel:
        siblings = self.graph.siblings
        if plain := {j: factor for j, factor in factors.items() if not siblings[j]}:
            cases = super()._weighted(cases, plain, goal)
        # A later indicator's district holds the earlier ones', so it is the larger.
        for j in sorted(sorted(factors.keys() - plain.keys()), key=lambda j: -self._district(j).bit_count()):
            cases = super()._weighted(cases, {j: factors[j]}, goal, "fix" if factors[j].focus else "divide")
        return cases


class PieceWeighting(DistrictWeighting):
    """Also reads the factors of the variables' c-components, as far as pieces.lp finds weights for them."""

    files = (*DistrictWeighting.files, "derive/weighting/pieces")

    def pieces(self) -> list[Kernel]:
        return [self.factor(first) for first in members(self.graph.variables) if self.sets["piece", first]]

    def factor(self, node: int) -> Kernel:
        """A propensity, or the factor of the c-component whose lowest node is this variable."""
        if not (piece := self.sets["piece", node]):
            return super().factor(node)
        if Kernel(piece) in self.ledger.entries:
            return Kernel(piece)
        goal, pins = self.graph.named(piece), self.sets["takes", node]
        margin = self.margin(self.graph.scope(piece), pins, self.sets["offsets", node], goal)
        return self.ledger.add(Kernel(piece), "extract", margin, label="weighting", goal=goal)
