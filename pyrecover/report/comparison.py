"""The lines of a comparison, as a person follows them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..graph.query import quoted

Record = Mapping[str, Any]
_INTRODUCTION = (
    "Take any two models with the same data. Write λk for the logarithm of the ratio of Tk between them, "
    "a function of its variables. In brackets stand the values that a factor has for its indicator parents."
)
_MOST_CASES_TOLD = 40


def _term(term: Record, mechanism: Mapping[str, Sequence[str]], observed: int) -> str:
    def value(node: str, name: str) -> str:
        return f"{quoted(name)}={1 - observed if name in term['zeros'].get(node, ()) else observed}"

    factors = []
    for node in term["nodes"]:
        parents = [value(node, name) for name in mechanism.get(node, ()) if name != node]
        own = value(node, node) if node in mechanism.get(node, ()) else quoted(node)
        factors.append(own + f" ({', '.join(parents)})" * bool(parents))
    return f"Σ_{{{', '.join(map(quoted, term['hidden']))}}} " * bool(term["hidden"]) + f"Q[{', '.join(factors)}]"


def _product(numbers: Sequence[int]) -> str:
    return " ".join(f"T{number + 1}" for number in numbers) or "1"


def _equation(equation: Record, premises: Sequence[str]) -> str:
    left, right = _product(equation["left"]), " + ".join(map(_product, equation["right"]))
    if "premise" in equation:
        return left + f" / ({right})" * (right != "1") + f" is given by {premises[equation['premise']]}"
    return (
        f"{left} = Σ_{{{', '.join(map(quoted, equation['over']))}}} {right}"
        if "over" in equation
        else f"{left} = {right}"
    )


def _form(*parts: Sequence[Sequence[int]]) -> str:
    total: dict[int, int] = {}
    for term, times in (pair for part in parts for pair in part):
        total[term] = total.get(term, 0) + times
    ordered = sorted(((times < 0, term, abs(times)) for term, times in total.items() if times))
    text = "".join(f" {'-' if minus else '+'} {size if size > 1 else ''}λ{term + 1}" for minus, term, size in ordered)
    return text.removeprefix(" + ").replace(" - ", "-", text.startswith(" - ")) or "0"


def _gap(one: Sequence[int], other: Sequence[int] = ()) -> list[Sequence[int]]:
    return [*([term, 1] for term in one), *([term, -1] for term in other)]


def _gaps(equation: Record) -> list[str]:
    (missing, observed), whole = equation["right"], equation["left"]
    return [_form(_gap(*pair)) for pair in ((missing, whole), (whole, observed), (missing, observed))]


def _line(line: Record, equations: Sequence[Record], premises: Sequence[str]) -> str:
    forms, stated = list(map(_form, line["forms"])), [_equation(equation, premises) for equation in equations]
    by = f"by {', '.join(f'[{number + 1}]' for number in line['from'])}" if line["from"] else "as it stands"
    first = equations[0] if equations else {}
    over = ", ".join(map(quoted, first.get("over", ())))
    match line["rule"]:
        case "data":
            return f"{stated[0]}, so {_form(_gap(first['left'], *first['right']))} = 0."
        case "sum":
            summand, gap = _form(_gap(*first["right"])), _form(_gap(first["left"], *first["right"]))
            return f"{stated[0]}, and {by} {summand} does not depend on {over}. So {gap} = 0."
        case "two-of-three":
            return f"{stated[0]}, and {by} two of the three have equal ratios. So {' = '.join(_gaps(first)[:2])} = 0."
        case "bridge":
            form = _form(_gap(equations[2]["left"], first["left"] + equations[1]["left"]), *line["forms"])
            return (
                f"{'; '.join(stated)}. {by.capitalize()}, {forms[0]} depends on nothing that is summed here, and the "
                f"ratio of neither of the first two sums on what the other sums over. So {form} = 0."
            )
        case "sign":
            return "{}, whose ratio is a mean of its parts'. So {}, {} and {} have one sign.".format(
                *stated, *_gaps(first)
            )
        case "cone":
            return f"{by.capitalize()}, {forms[0]} and {forms[1]} have one sign. So has {_form(*line['forms'])}."
        case "signed-sum":
            form = _form(line["forms"][0], _gap(first["left"], *first["right"]))
            return (
                f"{stated[0]}. {by.capitalize()}, {forms[0]} has the sign of {forms[1]}, and only the summand's ratio "
                f"depends on {over}. So {form} has that sign too."
            )
        case "zero":
            return f"{by.capitalize()}, {forms[0]} has the sign of its own negative. So it is 0."
        case "witnesses":
            return f"{forms[0]} = 0 {by}, for if (1) it is positive at a point p0, in one order of the models, then:"
    return f"{by.capitalize()}, {forms[0]} = 0, which is what was to be shown."


def _cases(node: Record, equations: Sequence[Record], count: int, points: int, indent: str) -> Iterator[str]:
    if "clash" in node:
        parts = " + ".join(f"{times if times > 1 else ''}({number + 1})" for number, times in node["clash"])
        yield f"{indent}{parts} gives 0 > 0."
        return
    if "split" in node:
        a, b, _ = (f"{gap} at p{node['at']}" for gap in _gaps(equations[node["split"]]))
        ways = [[f"{gap} {sign} 0" for gap in (a, b)] for sign in ("≤>" if node["sign"] > 0 else "≥<")]
        heads, more = ["", ""], [0, 0]
    else:
        equation = equations[node["sum"]]
        gap = _form(_gap(*[*equation["right"], equation["left"]][:: node["sign"]]))
        ways, more = [[f"{gap} at p0 ≤ 0"], [f"{gap} at p0 > 0", f"{gap} at p{points} < 0"]], [0, 1]
        heads = ["", f", where p{points} differs from p0 only in {', '.join(map(quoted, equation['over']))}"]
    yield f"{indent}Since {_equation(equations[node.get('split', node.get('sum'))], ())}, one of these holds."
    for case, way, head, further in zip(node["cases"], ways, heads, more, strict=True):
        yield f"{indent}- {', '.join(f'({count + n}) {text}' for n, text in enumerate(way, 1))}{head}:"
        yield from _cases(case, equations, count + len(way), points + further, indent + "  ")


def _leaves(node: Record) -> int:
    return sum(map(_leaves, node["cases"])) if "cases" in node else 1


def comparison_lines(
    proof: Record, premises: Sequence[str], mechanism: Mapping[str, Sequence[str]], observed: int
) -> Iterator[str]:
    """`premises` says how to refer to each, and `mechanism` which indicators each factor holds."""
    yield _INTRODUCTION
    yield from (f"  T{n} = {_term(term, mechanism, observed)}" for n, term in enumerate(proof["terms"], 1))
    for number, line in enumerate(proof["lines"], 1):
        equations = [proof["equations"][own] for own in line["equations"]]
        yield f"[{number}] {_line(line, equations, premises)}"
        if "cases" in line and (count := _leaves(line["cases"])) > _MOST_CASES_TOLD:
            yield f"  each of {count} cases, which the JSON form lists with multipliers, is a clash of inequalities."
            yield "  They part the signs of the gaps in these, since the ratio of a sum is a mean of its parts':"
            yield from (f"  {_equation(equation, premises)}" for equation in equations)
        elif "cases" in line:
            yield from _cases(line["cases"], equations, 1, 1, "  ")
