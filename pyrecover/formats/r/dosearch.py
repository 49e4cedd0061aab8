"""What the arguments of dosearch say: which nodes are seen, and in which data."""

import re
from typing import NamedTuple

from ...errors import InputError, did_you_mean
from ..sketch import Sketch

_DISTRIBUTION = re.compile(r"[\s;]*[Pp]\s*\(([^|()]*)(?:\|((?:[^|()]|\([^|()]*\))*))?\)[\s;]*")
_INTERVENTION = re.compile(r"\bdo\s*\(([^()]*)\)")


class _Distribution(NamedTuple):
    text: str
    outcome: list[str]
    given: list[str]
    intervened: list[str]


def _names(text: str) -> list[str]:
    return [name.strip() for name in re.split(r"[,;\n]", text) if name.strip()]


def _distributions(text: str, what: str) -> list[_Distribution]:
    found, position = [], 0
    while position < len(text) and (match := _DISTRIBUTION.match(text, position)):
        if "=" in match[0]:
            raise InputError(f"{what} holds a node at a value, in {match[0].strip()}, which is not supported")
        conditions = match[2] or ""
        intervened = _names(",".join(_INTERVENTION.findall(conditions)))
        found.append(
            _Distribution(
                match[0].strip(" ;\n"), _names(match[1]), _names(_INTERVENTION.sub("", conditions)), intervened
            )
        )
        position = match.end()
    if position < len(text) or not found:
        raise InputError(
            f"cannot read {text[position:].strip()[:40]!r} in {what}; write distributions such as p(x,y|do(z))"
        )
    return found


def apply_arguments(sketch: Sketch, arguments: dict[str, str]) -> None:
    if _names(arguments.get("transportability", "")):
        raise InputError("transportability is not supported: all data must come from one population")
    for pair in _names(arguments.get("missing_data", "")):
        indicator, _, variable = (part.strip() for part in pair.partition(":"))
        if not (indicator and variable):
            raise InputError(f"cannot read {pair!r} in missing_data; write INDICATOR : VARIABLE")
        sketch.add_node(variable)
        sketch.add_node(indicator, {"indicator_of": variable})
    selection = _names(arguments.get("selection_bias", ""))
    for name in (name for name in selection if name not in sketch.nodes):
        raise InputError(f"selection_bias names {name}, which is not in the graph.{did_you_mean(name, sketch.nodes)}")
    if "data" in arguments:
        _remove_proxies(sketch)
        _apply_data(sketch, _distributions(arguments["data"], "the data"), selection)
    else:
        sketch.selection.update(selection)
    if "query" in arguments:
        query, *others = _distributions(arguments["query"], "the query")
        if others:
            raise InputError("the query holds more than one distribution")
        everything = set(sketch.nodes) - sketch.latent - sketch.selection
        is_full_law = sketch.missing and set(query.outcome) == everything
        sketch.query = "full-law" if is_full_law else query.text


def _remove_proxies(sketch: Sketch) -> None:
    for variable, indicator in sketch.missing.items():
        if (proxy := f"{variable}*") in sketch.nodes:
            for tail, head in sketch.directed:
                if head == proxy and tail not in (variable, indicator):
                    raise InputError(
                        f"the edge {tail} -> {proxy} enters a proxy, which only {variable} and {indicator} cause"
                    )
                if tail == proxy:
                    sketch.add_assumptions({"proxy_edges": [[variable, head]]})
            sketch.directed = [edge for edge in sketch.directed if proxy not in edge]
            del sketch.nodes[proxy]


def _apply_data(sketch: Sketch, data: list[_Distribution], selection: list[str]) -> None:
    """One distribution is the study's own data, and the others are further sources."""
    special = {*selection, *sketch.missing.values()}
    own = [d for d in data if any(name.endswith("*") or name in special for name in d.outcome + d.given + d.intervened)]
    if len(own) > 1:
        raise InputError(f"both {own[0].text} and {own[1].text} involve missingness or selection, and only one may")
    study = own[0] if own else max(data, key=lambda d: (not (d.given or d.intervened), len(d.outcome)))
    if study.intervened or set(study.given) - set(selection) or set(study.outcome) & set(selection):
        raise InputError(f"the study's data, {study.text}, must be a joint distribution, given only selection nodes")
    seen = {name.removesuffix("*"): name for name in study.outcome}
    for name, written in seen.items():
        if (written != name) != (name in sketch.missing):
            raise InputError(
                f"the data have {written}, but missing_data gives {name} {'no' if written != name else 'an'} indicator"
            )
        sketch.add_node(name)
    for name in (name for pair in sketch.missing.items() for name in pair if name not in seen):
        raise InputError(f"missing_data names {name}, which the data lack")
    for source in (source for source in data if source is not study):
        for name in (name for name in source.outcome + source.given + source.intervened if name not in seen):
            raise InputError(
                f"{name} is in {source.text} but not in {study.text}; a source may name only the study's variables"
            )
        sketch.add_assumptions({"sources": [source.text]})
    for name in sorted(sketch.latent & seen.keys() - sketch.missing.keys()):
        raise InputError(f"{name} is latent in the graph, but is in the data")
    sketch.explicit = True
    sketch.selection.update(study.given)
    for name in (
        name for name in sketch.nodes if name not in seen and name not in study.given and name not in sketch.latent
    ):
        sketch.latent.add(name)
        sketch.notes.append(f"{name} is in no data, so it is latent")
