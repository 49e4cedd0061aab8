"""Where the nodes of a sheet stand: as its text says, else where they were, and else where there is room."""

from itertools import count, product
from math import dist
from statistics import fmean, median

from ..graph.places import Places, places_of
from .sheet import Sheet

#: The distances between neighbours that a text's own positions may give, and the one that others are scaled to.
_NEAREST, _FURTHEST, _USUAL = 80, 300, 130
_ROOM = 95


def placed(sheet: Sheet, before: Places) -> dict[str, tuple[float, float]]:
    if not (graph := sheet.graph):
        return {}
    stated = sheet.stated_places()
    if len(stated) > 1 and not any(name in before and dist(before[name], place) < 2 for name, place in stated.items()):
        gap = median(min(dist(place, other) for o, other in stated.items() if o != n) for n, place in stated.items())
        scale = _USUAL / gap if gap and not _NEAREST <= gap <= _FURTHEST else 1
        stated = {name: (x * scale, y * scale) for name, (x, y) in stated.items()}
    kept = {name: before[name] for name in graph.nodes if name in before}
    is_another = len(kept) * 2 < len(before) and len(kept) < len(graph.nodes)
    places = ({} if is_another else kept) | stated
    if len(places) * 2 < len(graph.nodes) and not stated:
        return {name: (round(x), round(y)) for name, (x, y) in places_of(graph).items()}
    for name in (name for name in graph._order if name not in places):
        own = [places[x] for x, r in graph.missing.items() if r == name and x in places]
        near = [places[o] for edge in graph.directed + graph.bidirected if name in edge for o in edge if o in places]
        x, y = map(fmean, zip(*(own or near or places.values()), strict=True))
        places[name] = _free_near((x, y + _ROOM * bool(own)), places)
    return {name: (round(x), round(y)) for name, (x, y) in places.items()}


def _free_near(wanted: tuple[float, float], taken: Places) -> tuple[float, float]:
    rings = (
        sorted(product(range(-reach, reach + 1), repeat=2), key=lambda step: dist(step, (0, 0.1))) for reach in count()
    )
    spots = ((wanted[0] + _USUAL / 2 * across, wanted[1] + _ROOM / 2 * down) for ring in rings for across, down in ring)
    return next(spot for spot in spots if all(dist(spot, other) >= _ROOM for other in taken.values()))
