"""Mermaid's flowcharts. A node is known by its label, and the class `latent` marks a latent."""

import html
import re
from collections.abc import Iterator

from ..errors import InputError
from .sketch import Sketch, is_kind
from .syntax import error_at

_HEADER = re.compile(
    r"\s*+(?:---\n.*?\n---)?(?:\s|%%[^\n]*+)*+"
    r"(?:flowchart(?:[ \t]+(?:T[BD]|LR|RL|BT))?|graph[ \t]+(?:T[BD]|LR|RL|BT))\b(?!\s*\{|\s*-+>)",
    re.DOTALL,
)
_GAP = re.compile(r"(?:[\s;]|%%[^\n]*+)*+")
_END = re.compile(r"[ \t]*+(?:[;\n]|%%|\Z)")
_LAYOUT = re.compile(
    r"(?:(?:style|classDef|linkStyle|click|direction)[ \t]+\w[^;\n]*+"
    r"|acc(?:Title|Descr):[^\n]*+|end(?=\s*?(?:[;\n]|\Z)))"
)
_SUBGRAPH = re.compile(r"subgraph[ \t]++([\w.]*+)[^;\n]*+")
_CLASS = re.compile(r"class[ \t]++([\w., ]+)[ \t]+(\w+)")
_LABEL = r"""(?:"[^"\n]*+"|[^][(){}"\n]*+)"""
_NODE = re.compile(
    rf"""[ \t]*+(?P<id>[\w.*]++(?:-[\w.*]++)*+)
    (?:@\{{(?P<settings>[^}}\n]*+)\}} | [ \t]*+(?:[\[({{]{{1,3}}+|>)[/\\]?(?P<label>{_LABEL})[/\\]?[\])}}]{{1,3}})?
    (?::::(?P<style>\w++))?(?P<more>[ \t]*+&)?""",
    re.VERBOSE,
)
_LINK = re.compile(
    r"""[ \t]*+(?P<tail>[<ox]?)(?:(?:--|==|-\.)[ \t]++(?P<inner>[^\n>]+?)[ \t]++(?=--|==|\.-))?
    (?P<line>-{2,}+|={2,}+|-?\.++-|~{3,}+)(?P<head>>|[ox](?=\s))?(?:[ \t]*+\|(?P<text>[^|\n]*+)\|)?\s*+""",
    re.VERBOSE,
)


def recognises(text: str) -> bool:
    return bool(_HEADER.match(text))


def read(text: str) -> Sketch:
    if not (header := _HEADER.match(text)):
        raise InputError("a Mermaid graph starts with 'flowchart' or 'graph', and a direction such as LR")
    chart = _Chart(text, header.end())
    while chart.take(_GAP) and chart.position < len(text):
        chart.statement()
    return chart.sketch()


class _Chart:
    def __init__(self, text: str, position: int) -> None:
        self.text, self.position = text, position
        self.drawn = Sketch()
        self.labels: dict[str, str] = {}
        self.groups: set[str] = set()

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match

    def statement(self) -> None:
        if group := self.take(_SUBGRAPH):
            self.groups.add(group[1])
        elif styled := self.take(_CLASS):
            for node in styled[1].split(","):
                self.drawn.add_node(node.strip(), {styled[2].lower(): True})
        elif not self.take(_LAYOUT):
            left = list(self._nodes())
            while link := self.take(_LINK):
                right = list(self._nodes())
                try:
                    self._join(left, link, right)
                except InputError as error:
                    raise error_at(str(error), self.text, link.start("line")) from None
                left = right
        if not _END.match(self.text, self.position):
            raise error_at("cannot read this in a Mermaid graph", self.text, self.position)

    def _nodes(self) -> Iterator[str]:
        while node := self.take(_NODE):
            setting = re.search(r'label:\s*("[^"]*"|[^,]+)', node["settings"] or "")
            if label := (setting[1] if setting else node["label"] or "").strip(' "`/\\'):
                self.labels[node["id"]] = " ".join(html.unescape(re.sub(r"<br\s*/?>", " ", label)).split())
            self.drawn.add_node(node["id"], {node["style"].lower(): True} if node["style"] else None)
            yield node["id"]
            if not node["more"]:
                return
        raise error_at("expected a node of the Mermaid graph", self.text, self.position)

    def _join(self, tails: list[str], link: re.Match[str], heads: list[str]) -> None:
        if "~" in link["line"]:
            return
        if {link["tail"], link["head"]} & {"o", "x"}:
            raise InputError("an edge that ends in a circle or a cross is neither directed nor bidirected")
        kind = f"{link['tail']}->" if link["head"] else "<-" if link["tail"] else "--"
        label = (link["text"] or link["inner"] or "").strip(' "')
        if kind == "->" and is_kind(label):
            kind = label
        if kind == "->" and "." in link[0].partition("|")[0].replace(link["inner"] or " ", ""):
            self.drawn.warnings.append(
                f"the dotted edge {tails[0]} -> {heads[0]} is read as directed; <-.-> is bidirected"
            )
        for tail in tails:
            for head in heads:
                self.drawn.add_edge(tail, kind, head)

    def sketch(self) -> Sketch:
        drawn, sketch = self.drawn, Sketch(warnings=self.drawn.warnings, unread=self.drawn.unread)
        name = {node: self.labels.get(node, node) for node in drawn.nodes if node not in self.groups}
        for node, label in name.items():
            if label in sketch.nodes:
                raise InputError(f"two nodes have the label {label}")
            marked = {"latent": drawn.latent, "selected": drawn.selection}
            marked |= {"exposure": drawn.exposures, "outcome": drawn.outcomes}
            sketch.add_node(label, {mark: node in nodes for mark, nodes in marked.items()})
        for kind, edges in (("->", drawn.directed), ("<->", drawn.bidirected)):
            for tail, head in edges:
                if tail not in name or head not in name:
                    raise InputError(f"the edge {tail} {kind} {head} ends at a subgraph; draw it to each node")
                sketch.add_edge(name[tail], kind, name[head])
        return sketch
