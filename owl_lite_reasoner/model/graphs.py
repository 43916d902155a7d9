"""Reachability in directed graphs, without recursion."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cache
from itertools import pairwise
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> set[Node]:
    """The starts, and all that can be reached from them."""
    seen = set(starts)
    stack = list(seen)
    while stack:
        for node in successors(stack.pop()):
            if node not in seen:
                seen.add(node)
                stack.append(node)
    return seen


def closure(successors: Callable[[Node], Iterable[Node]]) -> Callable[[Node], frozenset[Node]]:
    """What each node reaches, worked out when first asked for. The nodes of a cycle share one set."""
    known: dict[Node, frozenset[Node]] = {}

    def reached(start: Node) -> frozenset[Node]:
        if start not in known:
            nodes = frozenset(reachable([start], successors))
            predecessors: defaultdict[Node, list[Node]] = defaultdict(list)
            for node in nodes:
                for successor in successors(node):
                    predecessors[successor].append(node)
            known.update(dict.fromkeys(reachable([start], predecessors.__getitem__), nodes))
        return known[start]

    return cache(reached)  # which answers without a call into Python


def post_order(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The reachable nodes, each after its successors, except those that close a cycle."""
    order: list[Node] = []
    seen: set[Node] = set()
    path: list[Node] = []
    pending = [iter(starts)]
    while pending:
        for node in pending[-1]:
            if node not in seen:
                seen.add(node)
                path.append(node)
                pending.append(iter(successors(node)))
                break
        else:
            pending.pop()
            if path:
                order.append(path.pop())
    return order


def owners(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> dict[Node, Node]:
    """For each reachable node, the first of the starts that reaches it."""
    owner: dict[Node, Node] = {}

    def unowned(node: Node) -> Iterable[Node]:
        return (each for each in successors(node) if each not in owner)

    for start in starts:
        if start not in owner:
            owner |= dict.fromkeys(reachable([start], unowned), start)
    return owner


def sources(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """As few of the starts as reach all the others. On a cycle, the first stands for them all."""
    return list(dict.fromkeys(owners(reversed(post_order(starts, successors)), successors).values()))


def leaders(groups: Iterable[Iterable[Node]]) -> dict[Node, Node]:
    """For each node that shares a group with another, one that stands for all that overlapping groups join it to."""
    neighbours: defaultdict[Node, list[Node]] = defaultdict(list)
    for group in groups:
        for a, b in pairwise(group):
            neighbours[a].append(b)
            neighbours[b].append(a)
    return owners(neighbours, neighbours.__getitem__)
