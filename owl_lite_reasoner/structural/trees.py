"""EL: one description subsumes another exactly if its description tree maps homomorphically into the other's."""

from typing import NamedTuple

from owl_lite_reasoner.model.graphs import post_order, reachable
from owl_lite_reasoner.model.terms import THING, Terms


class _Node(NamedTuple):
    names: set[int]
    edges: list[tuple[int, int]]  # role and child


def homomorphism(terms: Terms, general: int, specific: int) -> list[tuple[int, int]] | None:
    """Pairs of a node of the general tree and its image, roots first. A node is the description below it."""
    nodes: dict[int, _Node] = {}

    def children(description: int) -> list[int]:
        conjuncts = reachable(
            [description], lambda each: terms[each][1:] if terms[each][0] == "ObjectIntersectionOf" else ()
        )
        edges = [terms[each][1:] for each in sorted(conjuncts) if terms[each][0] == "ObjectSomeValuesFrom"]
        nodes[description] = _Node({each for each in conjuncts if terms[each][0] == "Class"} - {THING}, edges)
        return [child for _, child in edges]

    def image(role: int, child: int, target: int) -> int | None:
        return next((other for r, other in nodes[target].edges if r == role and other in images[child]), None)

    targets = post_order([specific], children)
    images: dict[int, set[int]] = {}
    for node in post_order([general], children):  # bottom-up
        names, edges = nodes[node]
        images[node] = {
            t for t in targets if names <= nodes[t].names and all(image(*edge, t) is not None for edge in edges)
        }
    if specific not in images[general]:
        return None
    pairs = post_order([(general, specific)], lambda p: ((c, image(r, c, p[1]) or THING) for r, c in nodes[p[0]].edges))
    return pairs[::-1]
