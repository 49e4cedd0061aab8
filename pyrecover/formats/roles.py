"""Gives the nodes of a sketch their roles: from options, then from the file, then from proxies, then from names."""

from collections import defaultdict
from typing import Any, NamedTuple

from ..errors import InputError, did_you_mean
from ..graph.query import Query
from ..graph.validation import check_edges, check_names, topological_order
from .names import Names, Suggestion, lookalikes, looks_like_indicator, looks_like_latent
from .sketch import Sketch

_MOST_UNREAD = 20
NO_INDICATOR = "no indicator was found, so nothing is missing; name one with --missing X=R_X"


class Overrides(NamedTuple):
    """What the user states beside the graph: (variable, indicator) pairs, latents, and ordinary variables.

    `assume` is the JSON of further assumptions, as text, so that equal options have equal fingerprints.
    """

    missing: tuple[tuple[str, str], ...] = ()
    latent: tuple[str, ...] = ()
    variables: tuple[str, ...] = ()
    assume: str = ""


class Reading(NamedTuple):
    """The arguments of an m-graph, what was inferred on the way to them, and what is doubtful."""

    arguments: dict[str, Any]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    #: The effect of the marked exposures on the marked outcomes.
    effect: Query | None


def assign_roles(sketch: Sketch, overrides: Overrides) -> Reading:
    if not sketch.nodes:
        raise InputError("the graph is empty")
    drawn = dict(sketch.nodes)
    sketch.add_assumptions(overrides.assume or {})
    for node in sketch.selection.difference(drawn, (head for _, head in sketch.directed)):
        raise InputError(f"--selection names {node}, which is not in the graph.{did_you_mean(node, drawn)}")
    roles = _Roles(sketch, overrides)
    if not sketch.explicit:
        roles.read_proxies()
        roles.read_names()
    return roles.reading()


class _Roles:
    def __init__(self, sketch: Sketch, overrides: Overrides) -> None:
        self.sketch = sketch
        check_names(list(sketch.nodes))
        check_edges(sketch.nodes, sketch.directed, sketch.bidirected)
        self.order = topological_order(list(sketch.nodes), sketch.directed)
        self.parents: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self.children: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for tail, head in sketch.directed:
            self.parents[head][tail] = self.children[tail][head] = None
        self.confounded = {name for edge in sketch.bidirected for name in edge}
        self.notes = list(sketch.notes)
        self.warnings = list(sketch.warnings)
        #: Each proxy, and its variable.
        self.proxies: dict[str, str] = {}
        self._apply(overrides)
        self.names = Names(name for name in sketch.nodes if name not in overrides.latent)

    def _apply(self, overrides: Overrides) -> None:
        sketch, stated = self.sketch, dict(overrides.missing)
        if len(stated) < len(set(overrides.missing)):
            raise InputError("--missing gives one variable two indicators")
        for option, names in (("missing", stated), ("latent", overrides.latent), ("variable", overrides.variables)):
            for name in names:
                if name not in sketch.nodes:
                    raise InputError(
                        f"--{option} names {name}, which is not in the graph.{did_you_mean(name, sketch.nodes)}"
                    )
        for indicator in stated.values():
            if indicator not in sketch.nodes:
                self.warnings.append(
                    f"{indicator} is not in the graph, so it has no edges.{did_you_mean(indicator, sketch.nodes)}"
                )
        if both := set(overrides.latent) & {*stated, *stated.values(), *overrides.variables}:
            raise InputError(f"{min(both)} is given both as latent and as observed")
        claimed = {*overrides.latent, *stated.values()}
        kept = {x: r for x, r in sketch.missing.items() if claimed.isdisjoint((x, r)) and r not in overrides.variables}
        self.missing = kept | stated
        self.latent = (sketch.latent - set(overrides.variables) - set(stated.values())) | set(overrides.latent)
        self.settled = sketch.variables | self.latent | {*overrides.variables, *self.missing, *self.missing.values()}
        for name in sorted(sketch.selection & self.settled - sketch.variables):
            raise InputError(f"{name} cannot be a selection node, since it is latent, partly observed or an indicator")
        self.settled |= sketch.selection

    def _suggestion(self, name: str) -> Suggestion | None:
        return None if name in self.settled else self.names.indicated_by(name)

    # ---- Proxies

    def read_proxies(self) -> None:
        suggested = {
            name: s for name in self.sketch.nodes if name not in self.settled and (s := self.names.copied_by(name))
        }
        for name, ((variable,), plain) in suggested.items():
            others = [parent for parent in self.parents[name] if parent != variable]
            if variable in self.parents[name] and len(others) == 1 and name not in self.confounded:
                self._read_proxy(name, variable, others[0], plain, set(suggested))
            elif plain and self.children[name] and not self.parents[name] and name not in self.confounded:
                self._take_as_proxy(name, variable)
            elif plain:
                raise InputError(
                    f"{name} looks like the proxy of {variable}, but its parents are not {variable} and one indicator. "
                    f"If it is an ordinary variable, say --variable '{name}'"
                )

    def _read_proxy(self, proxy: str, variable: str, indicator: str, plain: bool, possible_proxies: set[str]) -> None:
        suggestion = self._suggestion(indicator)
        certain = (
            plain or self.missing.get(variable) == indicator or bool(suggestion and variable in suggestion.variables)
        )
        if not certain:
            others = [child for child in self.children[indicator] if child not in possible_proxies]
            taken = indicator in self.settled or variable in self.missing or suggestion
            if self.children[proxy] or taken or not all(map(self._suggestion, others)):
                return
        if self.missing.setdefault(variable, indicator) != indicator:
            raise InputError(
                f"the proxy {proxy} makes {indicator} the indicator of {variable}, not {self.missing[variable]}"
            )
        if not (suggestion or indicator in self.settled or looks_like_indicator(indicator)):
            self.warnings.append(
                f"{indicator} is taken as the indicator of {variable}, since both cause {proxy}. If {proxy} is a noisy "
                f"measurement instead, this misreads it: say --variable '{proxy}'"
            )
        self.settled |= {variable, indicator}
        self._take_as_proxy(proxy, variable)

    def _take_as_proxy(self, proxy: str, variable: str) -> None:
        self.proxies[proxy] = variable
        self.settled.add(proxy)
        self.notes.append(f"{proxy} is the proxy of {variable}, and is left out")

    # ---- Names

    def read_names(self) -> None:
        indicators = set(self.missing.values())
        harmless = indicators.union(self.proxies)
        rivals: defaultdict[str, list[tuple[str, bool]]] = defaultdict(list)
        for name in reversed(self.order):
            caused = next((child for child in self.children[name] if child not in harmless), None)
            suggestion = self._suggestion(name)
            free = (
                [v for v in suggestion.variables if v not in self.missing and v not in harmless] if suggestion else []
            )
            if name in self.latent and caused is None:
                harmless.add(name)
            elif suggestion and free and self._agrees(name, free, suggestion.plain, caused):
                harmless.add(name)
                rivals[free[0]].append((name, suggestion.plain))
        for variable, found in rivals.items():
            if len(found) > 1:
                raise InputError(
                    f"{' and '.join(sorted(name for name, _ in found))} both look like the indicator of {variable}; "
                    f"settle it with --missing '{variable}={max(found, key=lambda rival: rival[1])[0]}'"
                )
            self.missing[variable] = found[0][0]

    def _agrees(self, name: str, variables: list[str], plain: bool, caused: str | None) -> bool:
        if caused and plain:
            hint = (
                f"--missing 'VARIABLE={caused}' if {caused} is an indicator too, or "
                if looks_like_indicator(caused)
                else ""
            )
            raise InputError(
                f"an indicator may not cause a variable: {name} -> {caused}. "
                f"Say {hint}--variable '{name}' if {name} is not the indicator of {variables[0]}"
            )
        if caused:
            self.warnings.append(
                f"{name} could be the indicator of {variables[0]}, but it causes {caused}, so it is a variable"
            )
        elif len(variables) > 1:
            remedy = f"settle it with --missing '{variables[0]}={name}'"
            raise InputError(f"{name} could be the indicator of {' or '.join(variables)}; {remedy}")
        return not caused

    # ---- The m-graph

    def reading(self) -> Reading:
        sketch, indicators = self.sketch, set(self.missing.values())
        for name in sorted(self.latent & self.missing.keys()):
            self.notes.append(f"{name} is marked as unobserved but has an indicator, so it is partly observed")
        latent = self.latent - self.missing.keys()
        others = latent.union(indicators, self.proxies, sketch.selection)
        variables = [name for name in sketch.nodes if name not in others]
        arguments = {
            "variables": variables,
            "missing": {name: self.missing[name] for name in variables if name in self.missing} | self.missing,
            "latent": [name for name in sketch.nodes if name in latent],
            "directed": [edge for edge in sketch.directed if self.proxies.keys().isdisjoint(edge)],
            "bidirected": sketch.bidirected,
            "query": sketch.query,
            "assume": self._assumptions(indicators),
        }
        effect = self._effect(variables)
        return Reading(
            arguments, tuple(self.notes), (*self.warnings, *self._unread(), *self._doubts(variables)), effect
        )

    def _effect(self, variables: list[str]) -> Query | None:
        exposures, outcomes = (
            {self.proxies.get(name, name) for name in marked}
            for marked in (self.sketch.exposures, self.sketch.outcomes)
        )
        if not (exposures and outcomes):
            return None
        if unfit := sorted((exposures | outcomes).difference(variables) | exposures & outcomes):
            self.warnings.append(
                f"the marked effect is left out: {unfit[0]} is no observed variable, or has both marks"
            )
            return None
        outcome, exposure = (tuple(name for name in variables if name in marked) for marked in (outcomes, exposures))
        return Query(outcome, (), exposure)

    def _unread(self) -> list[str]:
        lines = [
            f"{mark} on {places[0]}{f' and {len(places) - 1} more' * (len(places) > 1)} is not understood, "
            "and changes nothing"
            for mark, places in self.sketch.unread.items()
        ]
        more = len(lines) - _MOST_UNREAD
        return lines[:_MOST_UNREAD] + [f"so are {more:,} further attributes"] * (more > 0)

    def _assumptions(self, indicators: set[str]) -> dict[str, Any]:
        sketch = self.sketch
        for name in sorted(sketch.selection & self.missing.keys()):
            raise InputError(f"{name} cannot be a selection node, since it has an indicator")
        leaving = [(tail, head) for tail, head in sketch.directed if tail in self.proxies]
        for proxy, child in leaving:
            if child not in indicators:
                raise InputError(f"the edge {proxy} -> {child} leaves a proxy, which may cause only an indicator")
        assume = sketch.assume | {
            "proxy_edges": sketch.assume.get("proxy_edges", []) + [[self.proxies[p], r] for p, r in leaving],
            "selection": {node: [] for node in sketch.nodes if node in sketch.selection},
        }
        return {key: value for key, value in assume.items() if value}

    def _doubts(self, variables: list[str]) -> list[str]:
        doubts = [] if self.missing or self.sketch.selection else [NO_INDICATOR]
        if self.sketch.explicit:
            return doubts
        doubts += [f"{' and '.join(group)} are read as different nodes" for group in lookalikes(self.sketch.nodes)]
        ends = {*self.missing.values(), *self.proxies}
        for name in variables:
            if name in self.settled or name in self.missing:
                continue
            if looks_like_indicator(name):
                doubts.append(
                    f"{name} looks like an indicator, but of no variable that lacks one, so it is read as a variable; "
                    "add its variable to the graph, or use --missing"
                )
            elif self.children[name].keys() <= ends and (held := self.names.held_in(name)) and held not in ends:
                doubts.append(
                    f"{name} causes no variable and its name holds that of {held}, but it is read as a variable. "
                    f"If it says whether {held} is missing, say --missing '{held}={name}'; if not, --variable '{name}'"
                )
            elif looks_like_latent(name) and not self.parents[name]:
                doubts.append(f"{name} is read as observed; if it is latent, say --latent '{name}'")
        return doubts
