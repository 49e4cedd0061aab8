"""Follows R code to the one graph that it makes. A function that is not known here is refused by name."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ... import limits
from ...errors import InputError, did_you_mean
from ...graph.query import Query
from .. import bnlearn, dagitty, dot, igraph, lavaan, mermaid
from ..sketch import Sketch
from ..syntax import error_at
from .causaleffect import describe_edges, describe_vertices
from .dosearch import apply_arguments
from .grammar import STRING, Call, Literal, Name, Row, statements

_SETUP = (
    "library",
    "require",
    "set.seed",
    "install.packages",
    "options",
    "par",
    "ggsave",
    "suppressPackageStartupMessages",
)
# These only show or question their first argument.
_VIEWER = re.compile(
    r"\(|print|plot|cat|summary|invisible|graphLayout|tidy_dagitty|ggdag\w*|node_(status|parents|children|exogenous|collider)|dag_(label|paths|adjustment_sets)|ggplot|drawdag|graphviz\.plot|adjustmentSets|paths"
    r"|impliedConditionalIndependencies|get_formula|get_derivation|is_identifiable|as\.dagitty|suppress(Messages|Warnings)"
)
_DECORATION = re.compile(r"(theme|geom|scale|coord)(_\w+)?|labs|ggtitle|guides|expand_plot|[xy]lim")
_ROLE_SETTERS = {"latents": "latent", "exposures": "exposures", "outcomes": "outcomes"}
_LAYOUT_SETTERS = ("coordinates", "adjustedNodes")
_TABLES = (
    "c",
    "list",
    "data.frame",
    "tibble",
    "tribble",
    "data_frame",
    "coords2df",
    "coords2list",
    "time_ordered_coords",
)
_DESCRIBERS = ("set_edge_attr", "set.edge.attribute", "set_vertex_attr", "set.vertex.attribute")
# The outcome, its predictors, its indicator and the graph.
_MIDOC = {"checkCRA": ("y", "covs", "r_cra", "mdag"), "checkMI": ("dep", "preds", "r_dep", "mdag")}
_CAUSALEFFECT = {
    "recover": ("y", "x", "G", "expr", "simp", "steps", "primes", "stop_on_nonid"),
    "causal.effect": ("y", "x", "z", "G", "expr", "simp", "steps", "primes", "prune", "stop_on_nonid"),
}
# The columns in which a tidy graph holds its nodes, its edges and their roles.
_TIDY_COLUMNS = ("name", "to", "direction", "status")
_TEXT_READERS = {"dagitty": dagitty, "grViz": dot, "mermaid": mermaid, "model2network": bnlearn}
_LITERALS = ("graph_from_literal", "graph.formula", "make_graph")
_DOSEARCH = ("data", "query", "graph", "transportability", "selection_bias", "missing_data", "control")
_MAKE_GRAPH = ("obs_variables", "missing_variables", "missing_indicators", "di_edges", "bi_edges")
_PIPES = ("|>", "%>%")


def recognises(text: str) -> bool:
    code = re.sub(rf"{STRING}|#[^\n]*", lambda match: "" if match[0][0] == "#" else '""', text)
    if re.match(
        r'\s*+(> )?+(([\w.]++\s*+(<-|=)\s*+)?+""[\s;]*+(%>%|\|>)?+\s*+)*+([\w.]++\s*+(<-|=)\s*+)?+[\w.:]++\(', code
    ):
        # A table may start with a name such as weight(kg).
        return not re.match(r"\s*+[\w.]++\([\w% /]*+\)[ ]*+[,\t]", code)
    return bool(
        re.fullmatch(r'(\s*+([\w.]++\s*+(<-|=)\s*+)?""\s*+;?)++\s*', code)
        # Strings side by side are the cells of a table.
        and not re.search(r'""[ \t;]*+""', code)
        and re.search("->|<-|--|[{~]", text.partition('"')[2] or text.partition("'")[2])
    )


def read(text: str) -> Sketch:
    script = _Script(text)
    for row in statements(text):
        script.statement(row)
    if not script.graphs:
        return script.from_strings()
    if len(script.graphs) > 1:
        raise InputError(f"the R code holds {len(script.graphs)} graphs; it must hold exactly one")
    return script.graphs[0]


def _split(row: Row, *operators: str) -> list[Row]:
    cuts = [-1, *(n for n, part in enumerate(row) if isinstance(part, str) and part in operators), len(row)]
    return [row[start + 1 : end] for start, end in zip(cuts, cuts[1:], strict=False)]


class _Script:
    """A value is a `Literal`, a list of values, or a `Sketch`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.values: dict[str, Any] = {"NULL": []}
        self.graphs: list[Sketch] = []
        self.asked = self.edges_in_order = False

    def error(self, complaint: str, where: Row) -> InputError:
        return error_at(complaint, self.text, next((part.start for part in where if not isinstance(part, str)), 0))

    def statement(self, row: Row) -> None:
        *targets, source = _split(row, "<-", "<<-", "=")
        source, *later = _split(source, "->")
        match targets:
            case [(Call(function, (graph,)),)] if function in (*_ROLE_SETTERS, *_LAYOUT_SETTERS):
                sketch = self._sketch(self.value(graph), graph)
                if function in _ROLE_SETTERS:
                    setattr(sketch, _ROLE_SETTERS[function], set(self._declared(sketch, self.names(source), source)))
                return
        try:
            value = self.value(source)
        except InputError as error:
            # Layout may be computed in any way. It is refused only if the graph comes to depend on it.
            if not targets or len(source) != 1 or not isinstance(source[0], Call) or source[0].function not in _TABLES:
                raise
            value = error
        for target in targets + later:
            if len(target) != 1 or not isinstance(target[0], Name):
                what = f"{target[0].function}()" if target and isinstance(target[0], Call) else "this"
                raise self.error(
                    f"an assignment to {what} is not understood, and might change the graph", target or row
                )
            self.values[target[0].text] = value
        if not targets and not later and isinstance(value, Literal):
            self.values[f"the string at {value.start}"] = value

    def value(self, row: Row) -> Any:
        first, *decorations = _split(row, "+")
        if not all(
            len(d) == 1 and isinstance(d[0], Call) and _DECORATION.fullmatch(d[0].function) for d in decorations
        ):
            first = row
        start, *stages = _split(first, *_PIPES)
        limits.require("levels of nesting", len(stages), limits.NESTING)
        for stage in stages:
            match stage:
                case (Call() as call,):
                    start = (call._replace(arguments=(start, *call.arguments)),)
                case (Name(function, position),):
                    start = (Call(function, (start,), position),)
                case _:
                    raise self.error("a pipe must lead to a function", stage or row)
        match start:
            case (Literal() as literal,):
                return literal
            case (Literal(low, position), ":", Literal(high, _)) if re.fullmatch(r"\d{1,4} \d{1,4}", f"{low} {high}"):
                return [Literal(str(number), position) for number in range(int(low), int(high) + 1)]
            case (Name(name, _),) if name in self.values:
                if isinstance(value := self.values[name], InputError):
                    raise value
                return value
            case (Name(name, _),):
                raise self.error(f"{name} has no value in this code.{did_you_mean(name, self.values)}", row)
            case (Call() as call,):
                return self._call(call)
        raise self.error("this expression is not understood, and no code is run", row)

    def names(self, row: Row) -> list[str]:
        return [literal.text for literal in self._literals(self.value(row), row)]

    def _literals(self, value: Any, where: Row) -> Iterator[Literal]:
        if isinstance(value, Sketch):
            raise self.error("expected text here, and not a graph", where)
        yield from (
            [value] if isinstance(value, Literal) else (part for item in value for part in self._literals(item, where))
        )

    def _sketch(self, value: Any, where: Row) -> Sketch:
        if not isinstance(value, Sketch):
            raise self.error("expected a graph here", where)
        return value

    def _declared(self, sketch: Sketch, names: list[str], where: Row) -> list[str]:
        for name in (name for name in names if name not in sketch.nodes):
            raise self.error(f"{name} is not in the graph.{did_you_mean(name, sketch.nodes)}", where)
        return names

    def _arguments(self, call: Call, known: Sequence[str], rest: list[Row] | None = None) -> dict[str, Row]:
        """By name, by a unique start of one, then by position. With `rest`, unnamed arguments go there."""
        named: dict[str, Row] = {}
        unnamed = [] if rest is None else rest
        for row in call.arguments:
            match row:
                case (Name(name, _) | Literal(name, _), "=", *value):
                    fits = [name] if name in known else [full for full in known if full.startswith(name)]
                    if len(fits) != 1 or fits[0] in named:
                        raise self.error(f"the argument {name} of {call.function} is unknown, or given twice", row)
                    named[fits[0]] = tuple(value)
                case _:
                    unnamed.append(row)
        free = [name for name in known if name not in named]
        if rest is None and len(unnamed) > len(free):
            raise self.error(f"{call.function} has too many arguments", unnamed[len(free)])
        return named if rest is not None else named | dict(zip(free, unnamed, strict=False))

    def _call(self, call: Call) -> Any:
        function = call.function
        makers: dict[str, Callable[[Call], Sketch]] = {"dagify": self._dagify, "make.graph": self._make_graph}
        makers |= dict.fromkeys(_TEXT_READERS, self._from_text) | dict.fromkeys(_LITERALS, self._from_literal)
        makers |= dict.fromkeys(("sem", "lavaan", "cfa", "lavaanify"), self._from_lavaan)
        if function in makers:
            self.graphs.append(makers[function](call))
            return self.graphs[-1]
        if function == "dosearch":
            return self._dosearch(call)
        if function in _MIDOC:
            return self._midoc(call)
        if function in _CAUSALEFFECT:
            return self._causaleffect(call)
        if function == "mutate" and call.arguments:
            return self._mutated(call)
        if function in _DESCRIBERS:
            return self._described(call)
        if function in _SETUP:
            return []
        if function in ("c", "list"):
            values = [self.value(_split(row, "=")[-1]) for row in call.arguments]
            flat = [part for value in values for part in self._literals(value, (call,))]
            limits.require("words and signs", len(flat), limits.TOKENS)
            return flat if function == "c" else values
        if function in ("paste", "paste0"):
            return self._paste(call)
        if _VIEWER.fullmatch(function) and call.arguments:
            return self.value(_split(call.arguments[0], "=")[-1])
        raise self.error(f"the function {function} is not understood, and might change the graph", (call,))

    def _paste(self, call: Call) -> Literal:
        rows: list[Row] = []
        joints = {
            key: "".join(self.names(row)) for key, row in self._arguments(call, ("sep", "collapse"), rows).items()
        }
        parts = [self.names(row) for row in rows]
        if len(parts) == 1 and "collapse" in joints:
            pieces, joint = parts[0], joints["collapse"]
        elif all(len(part) == 1 for part in parts):
            pieces, joint = [part[0] for part in parts], joints.get("sep", " " * (call.function == "paste"))
        else:
            raise self.error("paste is read only for single strings, or for one vector with collapse", (call,))
        limits.require("characters", sum(len(piece) + len(joint) for piece in pieces), limits.FILE_BYTES)
        return Literal(joint.join(pieces), call.start)

    def _placed(self, value: Any, where: Row) -> str:
        """The text on the lines where it stood, so that errors point there."""
        literals = list(self._literals(value, where))
        if not literals:
            raise self.error("expected the text of a graph here", where)
        return "\n" * self.text.count("\n", 0, literals[0].start) + "\n".join(literal.text for literal in literals)

    # ---- The functions that make a graph

    def _from_text(self, call: Call) -> Sketch:
        first = {"dagitty": "x", "model2network": "string"}.get(call.function, "diagram")
        row = self._arguments(call, (first, "layout", "width", "height", "engine", "ordering", "debug")).get(
            first, (call.function,)
        )
        text = self._placed(self.value(row), row)
        # DiagrammeR lets DOT's quotes be single.
        return _TEXT_READERS[call.function].read(text.replace("'", '"') if call.function == "grViz" else text)  # type: ignore[no-any-return]

    def _from_literal(self, call: Call) -> Sketch:
        start, end = call.inside
        self.edges_in_order = bool(re.search(r"simplify\s*=\s*F", self.text[start:end]))
        inside = re.sub(
            r"^\s*\(\s*~?|,\s*simplify\s*=\s*\w+", lambda match: re.sub(r"\S", " ", match[0]), self.text[start:end]
        )
        return igraph.read(re.sub(r"[^\n]", " ", self.text[:start]) + inside)

    def _dagify(self, call: Call) -> Sketch:
        sketch, formulas = Sketch(), list[Row]()
        named = self._arguments(call, ("exposure", "outcome", "latent", "labels", "coords"), formulas)
        for formula in formulas:
            sides = _split(formula, "~")
            is_bidirected = len(sides) == 3 and not sides[1]
            terms = [_split(side, "+") for side in (sides[::2] if is_bidirected else sides)]
            names = [[t[0].text for t in side if len(t) == 1 and isinstance(t[0], Name)] for side in terms]
            if len(terms) != 2 or list(map(len, names)) != list(map(len, terms)):
                raise self.error("a formula of dagify is effect ~ cause + cause, or a ~~ b", formula)
            for effect in names[0]:
                for cause in names[1]:
                    sketch.add_edge(cause, "<->" if is_bidirected else "->", effect)
        for key, marked in (("latent", sketch.latent), ("exposure", sketch.exposures), ("outcome", sketch.outcomes)):
            if row := named.get(key):
                marked.update(self._declared(sketch, self.names(row), row))
        return sketch

    def _make_graph(self, call: Call) -> Sketch:
        named = self._arguments(call, _MAKE_GRAPH)
        observed, partial, indicators = (self.names(named[key]) if key in named else [] for key in _MAKE_GRAPH[:3])
        if len(partial) != len(indicators):
            raise self.error(f"there are {len(partial)} missing variables and {len(indicators)} indicators", (call,))
        sketch = Sketch(
            dict.fromkeys(observed + partial + indicators),
            missing=dict(zip(partial, indicators, strict=True)),
            explicit=True,
        )
        for key, kind in (("di_edges", "->"), ("bi_edges", "<->")):
            edges = self.value(row := named.get(key, (Name("NULL", 0),)))
            for edge in edges if isinstance(edges, list) else [edges]:
                ends = self._declared(sketch, [end.text for end in self._literals(edge, row)], row)
                if len(ends) != 2:
                    raise self.error(f"{key} must be a list of pairs, as in list(c('a', 'b'))", row)
                sketch.add_edge(ends[0], kind, ends[1])
        return sketch

    def _from_lavaan(self, call: Call) -> Sketch:
        row = _split(call.arguments[0], "=")[-1] if call.arguments else (call.function,)
        return lavaan.read(self._placed(self.value(row), row))

    def _described(self, call: Call) -> Sketch:
        named = self._arguments(call, ("graph", "name", "index", "value"))
        if len(named) < 4 or self.names(named["name"]) != ["description"] or len(self.names(named["value"])) != 1:
            raise self.error(
                f"{call.function} is read only with a graph, 'description', an index and one value", (call,)
            )
        sketch, index = self._sketch(self.value(named["graph"]), named["graph"]), self.names(named["index"])
        try:
            if "edge" in call.function:
                numbers = [int(text) if text.isdecimal() else 0 for text in index]
                describe_edges(sketch, numbers, self.names(named["value"])[0], in_order=self.edges_in_order)
            else:
                describe_vertices(sketch, index, self.names(named["value"])[0])
        except InputError as error:
            raise self.error(str(error), (call,)) from None
        return sketch

    def _midoc(self, call: Call) -> Sketch:
        named, keys = self._arguments(call, _MIDOC[call.function]), _MIDOC[call.function]
        sketch = self._asked_about(call, named.get("mdag"))
        outcome, given, indicator = (
            self._declared(sketch, " ".join(self.names(named[key])).split() if key in named else [], (call,))
            for key in keys[:3]
        )
        if len(outcome) != 1 or len(indicator) != 1:
            raise self.error(f"{call.function} needs one name for {keys[0]}, and one for {keys[2]}", (call,))
        sketch.add_indicator(outcome[0], indicator[0])
        sketch.query = str(Query(tuple(outcome), tuple(given)))
        sketch.notes += [f"midoc does not say what {indicator[0]} hides; if not {outcome[0]} alone, add --missing"]
        return sketch

    def _causaleffect(self, call: Call) -> Sketch:
        named = self._arguments(call, _CAUSALEFFECT[call.function])
        sketch = self._asked_about(call, named.get("G"))
        outcome, intervened, given = (
            tuple(self._declared(sketch, self.names(named[key]), named[key])) if key in named else () for key in "yxz"
        )
        if not outcome:
            raise self.error(f"{call.function} needs an outcome y", (call,))
        sketch.query = str(Query(outcome, given, intervened))
        return sketch

    def _mutated(self, call: Call) -> Sketch:
        """Further columns only label or colour the nodes."""
        graph, *columns = call.arguments
        for row in columns:
            match row:
                case (Name(name, _) | Literal(name, _), "=", *_) if name not in _TIDY_COLUMNS:
                    continue
            raise self.error(f"mutate is read only for other columns than {', '.join(_TIDY_COLUMNS)}", row)
        return self._sketch(self.value(graph), graph)

    def _asked_about(self, call: Call, row: Row | None) -> Sketch:
        if self.asked or row is None:
            raise self.error(f"the code must call {call.function} once, and give it a graph", (call,))
        self.asked = True
        if not isinstance(sketch := self.value(row), Sketch):
            self.graphs.append(sketch := dagitty.read(self._placed(sketch, row)))
        return sketch

    def _dosearch(self, call: Call) -> Sketch:
        named = self._arguments(call, _DOSEARCH)
        sketch = self._asked_about(call, named.pop("graph", None))
        apply_arguments(sketch, {key: "\n".join(self.names(row)) for key, row in named.items() if key != "control"})
        return sketch

    def from_strings(self) -> Sketch:
        """dosearch's arguments, assigned without the call. Each is known by its name or else by its form."""
        arguments: dict[str, Literal] = {}
        for name, value in self.values.items():
            if name == "NULL":
                continue
            text = value.text if isinstance(value, Literal) else ""
            by_form = "graph" if re.search(r"->|<-|--|[{~]", text) else "missing_data" if ":" in text else None
            key = name if name in _DOSEARCH and text else by_form
            if key is None or key in arguments:
                raise InputError(
                    "the R code holds 2 graphs in strings; it must hold exactly one"
                    if key == "graph"
                    else f"{name} is assigned and never used, so its meaning is not known"
                )
            arguments[key] = value
        if "graph" not in arguments:
            raise InputError("the R code holds 0 graphs; it must hold exactly one")
        text = self._placed(arguments.pop("graph"), ())
        sketch: Sketch = (lavaan if lavaan.recognises(text) else dagitty).read(text)
        apply_arguments(sketch, {key: value.text for key, value in arguments.items()})
        return sketch
