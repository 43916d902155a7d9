"""An explanation's links as a layered drawing, after Sugiyama. A label takes a place in a layer, so none overlap."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from rich.cells import cell_len

from owl_lite_reasoner.cli.reports.page.markup import text
from owl_lite_reasoner.cli.terminal import printable
from owl_lite_reasoner.model.graphs import post_order

Link = tuple[str, str, str]  # source, label and target

_MOST_LINKS = 24
_COLUMNS, _LONGEST_WORD, _MOST_LINES = 20, 32, 4  # of a wrapped text
_CELL, _LINE, _PADDING, _GAP, _LAYER_GAP = 7.2, 15, 6, 10, 18  # pixels
_SWEEPS = 4
_LEGEND = "Dashed: “only” limits the values, but does not say that there is one."


@dataclass(eq=False)
class _Place:
    """For a name, for a label, or with no text for a line that passes through a layer."""

    words: str = ""
    x: float = 0
    y: float = 0
    neighbours: list["_Place"] = field(default_factory=list)

    def __post_init__(self) -> None:
        columns = min(_LONGEST_WORD, max([_COLUMNS, *map(len, self.words.split())]))
        self.lines = textwrap.wrap(printable(self.words), columns, max_lines=_MOST_LINES, placeholder="…")
        self.width = max(map(cell_len, self.lines), default=0) * _CELL + 2 * _PADDING
        self.height = len(self.lines) * _LINE + _PADDING


def diagram(all_links: Sequence[Link]) -> str:
    links = [each for each in all_links if each[0] != each[2]]
    notes = [f"These are the first {_MOST_LINKS} of {len(links):,} links."] * (len(links) > _MOST_LINKS)
    if not (links := links[:_MOST_LINKS]):
        return ""
    depths = _depths(links)
    boxes = {name: _Place(name) for name in depths}
    layers: list[list[_Place]] = [[] for _ in range(max(depths.values()) + 1)]
    for name, box in boxes.items():
        layers[depths[name]].append(box)
    routes = []
    for source, label, target in links:
        step = 1 if depths[source] < depths[target] else -1
        route = [boxes[source]]
        for depth in range(depths[source] + step, depths[target], step):
            route.append(_Place(label if len(route) == 1 else ""))
            layers[depth].append(route[-1])
        route.append(boxes[target])
        for a, b in pairwise(route):
            a.neighbours.append(b)
            b.neighbours.append(a)
        routes.append((_style(label), route))
    width, height = _arrange(layers)
    shapes = [f'<path class="{style}" d="{" ".join(_path(route, layers))}"/>' for style, route in routes]
    shapes += [_caption(route[1], f"label {style}") for style, route in routes]
    shapes += [_caption(box, "box") for box in boxes.values()]
    notes += [_LEGEND] * any(style == "only" for style, _ in routes)
    size = f'width="{width:.0f}" viewBox="0 0 {width:.0f} {height:.0f}" style="min-width:{width * 0.75:.0f}px"'
    return (
        f'<figure><svg role="img" aria-label="The explanation as a diagram" {size}>{"".join(shapes)}</svg>'
        f"<figcaption>{' '.join(notes)}</figcaption></figure>"
    )


def _style(label: str) -> str:
    if label in ("disjoint", "different"):
        return "clash"
    return "only" if "only" in re.sub(r"'.*?'(?= |$)", "", label).split() else "link"


def _depths(links: Sequence[Link]) -> dict[str, int]:
    """Names get the even layers. Links lead down, except for those that close a cycle."""
    targets, neighbours = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for source, label, target in links:
        targets[source] += [target] * (_style(label) != "clash")
        neighbours[source].append(target)
        neighbours[target].append(source)
    depths: dict[str, int] = {}
    for name in reversed(post_order(neighbours, targets.__getitem__)):
        depths[name] = max((depths[each] + 2 for each in neighbours[name] if each in depths), default=0)
    for name in reversed(depths):  # one that nothing leads to moves down to what it leads to
        if all(depths[each] > depths[name] for each in neighbours[name]):
            depths[name] = min(depths[each] for each in neighbours[name]) - 2
    return depths


def _arrange(layers: list[list[_Place]]) -> tuple[float, float]:
    """Move each place towards its neighbours, a layer at a time. Return the size of the whole."""
    height = 1.0
    for layer in layers:
        tallest = max(each.height for each in layer)
        for each in layer:
            each.y = height + tallest / 2
        height += tallest + _LAYER_GAP
    for sweep in range(2 * _SWEEPS + 1):
        direction = -1 if sweep % 2 else 1
        for layer in layers[::direction]:
            for place in layer:
                earlier = [each.x for each in place.neighbours if (place.y - each.y) * direction > 0]
                place.x = fmean(earlier or [each.x for each in place.neighbours])
            _spread(layer)
    places = [each for layer in layers for each in layer]
    left = min(each.x - each.width / 2 for each in places) - 1
    for each in places:
        each.x -= left
    return max(each.x + each.width / 2 for each in places) + 1, height - _LAYER_GAP + 1


def _spread(layer: list[_Place]) -> None:
    """Pushing right and pushing left both make room, and so does their mean."""
    layer.sort(key=lambda each: each.x)
    distances = [(a.width + b.width) / 2 + _GAP for a, b in pairwise(layer)]
    rights, lefts = [each.x for each in layer], [each.x for each in layer]
    for at, distance in enumerate(distances):
        rights[at + 1] = max(rights[at + 1], rights[at] + distance)
    for at, distance in reversed(list(enumerate(distances))):
        lefts[at] = min(lefts[at], lefts[at + 1] - distance)
    for place, right, left in zip(layer, rights, lefts, strict=True):
        place.x = (right + left) / 2


def _path(route: list[_Place], layers: list[list[_Place]]) -> Iterator[str]:
    """Straight through a layer, and sideways only in the gap between two, so that it crosses no other text."""
    reach = {layer[0].y: max(each.height for each in layer) / 2 for layer in layers}
    source, *_, target = route
    sign = 1 if source.y < target.y else -1

    def port(place: _Place, other: _Place) -> float:
        leeway = place.width / 2 - _PADDING if place in (source, target) else 0
        return place.x + max(-leeway, min(leeway, (other.x - place.x) / 3))

    yield f"M{port(source, route[1]):.0f},{source.y + sign * source.height / 2:.0f}"
    for a, b in pairwise(route):
        yield f"V{a.y + sign * reach[a.y]:.0f} L{port(b, a):.0f},{b.y - sign * reach[b.y]:.0f}"
    if reach[target.y] > target.height / 2:
        yield f"V{target.y - sign * target.height / 2:.0f}"


def _caption(place: _Place, style: str) -> str:
    """The length is set, so that the text fits its place in any font."""
    top = place.y - (len(place.lines) - 1) * _LINE / 2
    lines = (
        f'<text x="{place.x:.0f}" y="{top + at * _LINE:.0f}" textLength="{cell_len(line) * _CELL:.0f}" '
        f'lengthAdjust="spacingAndGlyphs">{text(line)}</text>'
        for at, line in enumerate(place.lines)
    )
    corner = f'x="{place.x - place.width / 2:.0f}" y="{place.y - place.height / 2:.0f}"'
    box = f'<rect {corner} width="{place.width:.0f}" height="{place.height}" rx="6"/>'
    return f'<g class="{style}"><title>{text(place.words)}</title>{box}{"".join(lines)}</g>'
