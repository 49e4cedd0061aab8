"""The attributes of nodes, edges and graphs: which have a meaning here, and which affect only the drawing."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

LATENT = ("latent", "unobserved", "unmeasured", "hidden")
#: DoWhy says observed="no" of a latent.
OBSERVED = ("observed", "measured")
EXPOSURE, OUTCOME = ("exposure", "treatment"), ("outcome",)
ROLES = ("variable", "indicator", "latent", "selection", *LATENT, *EXPOSURE, *OUTCOME)
NODE = (*LATENT, *OBSERVED, *EXPOSURE, *OUTCOME, "indicator_of", "observed_by", "selected", "escaped")
EDGE = ("kind", "type", "edge_type", "bidirected", "dir", "arrowhead", "arrowtail")
GRAPH = ("assume", "query", "roles")

_TRUE, _FALSE = ("1", "1.0", "true", "yes", "y", "t"), ("0", "0.0", "false", "no", "n", "f")
_BLANK = ("none", "", "nan", "na")
# Those of Graphviz, dagitty, igraph, yEd and Gephi.
_DRAWING = re.compile(
    r".*(colou?r|label|width|height|size|tooltip|url|href|graphics|sep|margin|font|style|shape).*"
    r"|(node|edge)?_?(id|name|key|default)|[xyzrgb]|pos(ition)?|x?lp|(head|tail)_?(lp|port|clip)|same(head|tail)|l(head|tail)"
    r"|rank(dir)?|newrank|ordering|group|gid|constraint|(min)?len|weight|beta|eps|fill|peripheries|regular|sides|skew"
    r"|distortion|orientation|image.*|comment|pin|bb|layout|splines|overlap.*|ratio|pad|dpi|center|compound|concentrate"
    r"|pack(mode)?|outputorder|charset|decorate|nojustify|gradientangle|rotate|landscape|scale|start|mode|clusterrank"
    r"|cluster|curved?|lty|hierarchic|rects|sortv|layers?|title|resources",
    re.IGNORECASE,
)


def is_set(value: Any) -> bool:
    return _spelt(value) not in (*_FALSE, *_BLANK)


def is_denied(value: Any) -> bool:
    return _spelt(value) in _FALSE


def _spelt(value: Any) -> str:
    return str(value).strip().lower()


def unknown_marks(marks: Mapping[str, Any], known: tuple[str, ...]) -> Iterator[str]:
    """As text, those that might mean something and are not read."""
    for key, value in marks.items():
        name, spelt = str(key).lower(), _spelt(value)
        if name == "role" and known is NODE:
            understood = spelt in ROLES
        elif name in OBSERVED:
            understood = known is NODE and spelt in (*_TRUE, *_FALSE)
        else:
            understood = name in known or bool(_DRAWING.fullmatch(name))
        if not understood and spelt not in _BLANK:
            yield str(key) if value is True else f"{key}={str(value)[:40]}"
