"""Users' names as LaTeX that compiles, whatever they contain."""

import re
from functools import lru_cache

_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "  # noqa: SIM905
        "varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
        strict=True,
    )
)
# Characters that text mode would act on, or set as other glyphs in the default font encoding.
_SPECIAL = re.compile(r"""[\\{}$&#^_%~<>|"`']|(?<=-)-""")
_BEYOND_PDFTEX = re.compile(r"[^ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]+")


@lru_cache(maxsize=4096)
def latex_name(name: str, unicode: bool = False) -> str:
    """With `unicode` the result is for MathJax, which shows any script but lacks TeX's primitives."""
    if name in _GREEK:
        return f"{{\\{_GREEK[name]}}}"
    if re.fullmatch(r"[A-Za-z]", name):
        return name
    if indexed := re.fullmatch(r"([A-Za-z])_(.+)", name):
        index = indexed[2] if re.fullmatch(r"[A-Za-z]|[0-9]+", indexed[2]) else _text(indexed[2], unicode)
        return f"{indexed[1]}_{{{index}}}"
    return _text(name, unicode)


def _text(name: str, unicode: bool) -> str:
    if unicode:
        escaped = re.sub(r"[^\w .\-]|_", lambda match: rf"}}\unicode{{{ord(match[0])}}}\text{{", name)
        return rf"{{\text{{{escaped}}}}}"
    return rf"\text{{{latex_text(name)}}}"


def latex_text(text: str) -> str:
    return _BEYOND_PDFTEX.sub(_either_engine, _SPECIAL.sub(lambda match: rf"\texttt{{\char{ord(match[0])}}}", text))


def _either_engine(match: re.Match[str]) -> str:
    """XeTeX and LuaTeX set the characters; pdfTeX, which would stop at them, sets their code points."""
    code_points = "".join(f"[U+{ord(character):04X}]" for character in match[0])
    return rf"\ifdefined\Umathcode {match[0]}\else {code_points}\fi{{}}"
