"""A result in LaTeX, as a section of a paper."""

import re
from collections.abc import Iterator
from fractions import Fraction

from ..answer.result import NOT_RECOVERABLE, Result
from ..answer.witness import Witness
from ..formula.formula import Formula
from ..formula.printing.flowing import FlowingLatex
from ..formula.printing.latex_names import latex_name, latex_text
from ..formula.printing.layout import Layout
from ..graph.mgraph import MGraph
from ..graph.query import quoted
from .drawing import blamed_edges
from .steps import NOTATION, outline, told_steps
from .text import convention_text, positivity_text, reading_text, result_text, verdict_text
from .tikz import tikz_of
from .witnesses import ModelTable, model_tables, proof_text, standing_text

_SIGNS = {"<->": r"\leftrightarrow", "->": r"\to", "≤": r"\le", "≥": r"\ge", ">": ">", "<": "<", "|": r"\mid"}
_LONGEST_DISPLAYED, _MOST_LINES_DISPLAYED, _LONGEST_FRACTION = 70, 12, 16
_ROWS_IN_A_TABLE = 24
_OPENING = r"""% This compiles by itself. It can also be \input into a document that has amsmath, graphicx and tikz.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\endoftheproof{}
\else
  \documentclass{article}
  \usepackage{amsmath,graphicx,tikz}
  \def\endoftheproof{\end{document}}
  \def\startoftheproof{\begin{document}}
\fi
\csname startoftheproof\endcsname
"""


class _Prose:
    """Our sentences, with the names of a graph and our few signs set as mathematics, and all else as text."""

    def __init__(self, graph: MGraph) -> None:
        self._names = {spelt: name for name in graph.nodes for spelt in (name, quoted(name))}
        names = "|".join(map(re.escape, sorted(self._names, key=len, reverse=True)))
        self._name = re.compile(rf"(?<![\w'])(?:{names})(?![\w'])")
        signs = "|".join(map(re.escape, _SIGNS))
        self._token = re.compile(rf"({self._name.pattern}|Σ_\{{(?:(?:{names})(?:, )?)+\}}|[λT]\d+\b|λk|{signs}|,)")

    def __call__(self, text: str) -> str:
        parts = self._token.split(text)
        return "".join(self._math(part) if number % 2 else latex_text(part) for number, part in enumerate(parts))

    def _math(self, token: str) -> str:
        if token in self._names:
            return f"${latex_name(self._names[token])}$"
        if token.startswith("Σ"):
            over = [latex_name(self._names[name]) for name in self._name.findall(token[3:])]
            return "".join(rf"$\sum_{{{', '.join(over[n : n + 4])}}}$\allowbreak " for n in range(0, len(over), 4))
        if token[0] in "λT":
            return f"${token[0]}_{{{token[1:]}}}$".replace("λ", r"\lambda")
        return r",\allowbreak{}" if token == "," else f"${_SIGNS[token]}$"

    def paragraph(self, text: str, indent: int = 0) -> str:
        depth = indent + min(len(text) - len(text.lstrip()), 24) / 3
        return rf"{{\raggedright\leftskip={depth:.1f}em\noindent {self(text.strip())}\par\smallskip}}"


def _flowing_style(formula: Formula) -> FlowingLatex:
    style = FlowingLatex(formula.observed)
    style.selection = formula.selection
    return style


def _formula(formula: Formula) -> str:
    lines = formula.text.split("\n")
    if len(lines) <= _MOST_LINES_DISPLAYED and max(map(len, lines)) <= _LONGEST_DISPLAYED:
        return f"\\[\n{formula.latex}\n\\]"
    return Layout(formula._shared, _flowing_style(formula), formula.order).equations(formula.query)


def _derivation(result: Result, prose: _Prose) -> Iterator[str]:
    assert result.formula
    style = _flowing_style(result.formula)
    yield from map(prose.paragraph, (*outline(result), NOTATION))
    for step in told_steps(result, style):
        yield from map(prose.paragraph, filter(None, (step.heading, step.sentence)))
        yield from (prose.paragraph(line, 1) for line in (step.kernel, *step.proof))
        yield style.system([("", step.value), *step.definitions])


def _number(value: Fraction) -> str:
    return f"${value}$" if len(str(value)) <= _LONGEST_FRACTION else rf"$\approx {float(value):.6f}$"


def _fitted(box: str) -> str:
    """Shrunk to the width of the line, if it is wider."""
    return rf"\resizebox{{\ifdim\width>0.98\linewidth 0.98\linewidth\else\width\fi}}{{!}}{{{box}}}"


def _table(table: ModelTable, prose: _Prose) -> Iterator[str]:
    """In pieces that each fit a page, and that stand side by side where there is room."""
    header = " & ".join([*map(prose, table.names), "model 1", "model 2"])
    columns = f"{'c' * len(table.names)}|cc"
    rows = [" & ".join([*state, _number(a), _number(b)]) + r" \\" for state, a, b in table.rows]
    for start in range(0, len(rows), _ROWS_IN_A_TABLE):
        title = prose(table.title + ", continued" * bool(start))
        head = rf"\multicolumn{{{len(table.names) + 2}}}{{l}}{{{title}}} \\ \hline {header} \\ \hline"
        body = "\n".join(rows[start : start + _ROWS_IN_A_TABLE])
        yield _fitted(f"\\begin{{tabular}}[t]{{{columns}}}\n{head}\n{body}\n\\end{{tabular}}") + r"\quad"


def _witness(witness: Witness, prose: _Prose) -> Iterator[str]:
    yield prose.paragraph(f"The edges to blame are {'; '.join(witness.edges) or 'none'}.")
    yield prose.paragraph(" ".join([*proof_text(witness).split("\n"), standing_text(witness)]))
    if not (models := witness.models or ("tables" in witness.proof and witness.proof)):
        return
    tables = model_tables(models)
    state, first, second = max(tables[-1].rows, key=lambda row: abs(row[1] - row[2]))
    cell = ", ".join(f"{quoted(name)}={value}" for name, value in zip(tables[-1].names, state, strict=True))
    is_rounded = any(r"\approx" in _number(value) for table in tables for row in table.rows for value in row[1:])
    yield prose.paragraph(
        "In the tables an indicator is 1 where its variable is observed, and each bidirected edge has a latent of its "
        "own. Other nodes are independent of all, and alike in both models."
        + " Long fractions are rounded here, and whole in the JSON."
        * is_rounded
    )
    yield prose(f"At {cell}, {models['query']} is ") + f"{_number(first)} in model 1 and {_number(second)} in model 2."
    yield "\n".join(
        [
            r"\par\medskip{\raggedright\small\lineskip=2ex\noindent",
            *(piece for t in tables for piece in _table(t, prose)),
            r"\par}",
        ]
    )


def _proof(result: Result) -> Iterator[str]:
    assert result.graph
    prose = _Prose(result.graph)
    if result.witness:
        yield from _witness(result.witness, prose)
    elif result.derivation and result.formula:
        yield from _derivation(result, prose)


def result_latex(result: Result, *, explain: bool = False) -> str:
    """For the body of a document: the formula and, to explain it, the proof. All else stands in comments."""
    comments = "".join(f"% {line}".rstrip() + "\n" for line in result_text(result).replace("^^", "^ ^").split("\n"))
    verdict = "The query is not recoverable." if result.verdict == NOT_RECOVERABLE else "The verdict is unknown."
    proof = _proof(result) if result.graph and (explain or result.witness and result.witness.models) else ()
    return comments + "\n\n".join([_formula(result.formula) if result.formula else verdict, *proof])


def document(result: Result) -> str:
    assert result.graph
    graph, prose = result.graph, _Prose(result.graph)
    picture = _fitted("%\n" + tikz_of(graph, blamed_edges(result)).rstrip())
    parts = [r"\section*{Proof}", f"\\begin{{center}}\n{picture}\n\\end{{center}}"]
    parts.append(prose.paragraph(". ".join(reading_text(graph, notes=False).split("\n")) + "."))
    parts.append(r"\subsection*{Claim}" + "\n" + prose.paragraph(verdict_text(result).split("\n")[0]))
    if formula := result.formula:
        parts += [_formula(formula), prose.paragraph(f"{convention_text(formula.observed)} {positivity_text(graph)}")]
    parts.append(r"\subsection*{Why it holds}")
    return _OPENING + "\n\n".join([*parts, *_proof(result)]) + "\n\\endoftheproof\n"
