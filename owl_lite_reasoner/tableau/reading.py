"""The kept model as a graph that other parts can read."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from owl_lite_reasoner.normal.findings import Graph as Model
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.search import Search

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.blocking import FREE
    from owl_lite_reasoner.tableau.graph import CERTAIN, LITERAL


def whole_model(search: Search, nominals: Iterable[int], offset: cython.longlong) -> Model:
    """With its nodes numbered from the offset. A blocked node gives way to its blocker."""
    graph: Graph = search.graph
    node: cython.int
    other: cython.int
    blocker: cython.int
    search.restore()
    model = Model()
    edges: dict[Any, list[int]] = {}
    for node in range(graph.parent.size):
        search.rules.tick()
        if search.blocking.blocker(node) != FREE or not graph.size.data[node]:
            continue
        model.labels[node + offset] = set(graph.label(node))
        if graph.parent.data[node] < 0:
            model.individuals[node + offset] = []
        for other, role, _ in graph.neighbours(node):
            if other == node:
                model.loops.append((node + offset, role))
            elif other != graph.parent.data[node] and search.rules.is_lasting(node, other):
                edges.setdefault((node, other), []).append(role)
    for (node, other), roles in edges.items():
        blocker = search.blocking.blocker(other)
        model.edges.append((node + offset, tuple(roles), (other if blocker == FREE else blocker) + offset))
    for nominal in nominals:
        model.individuals[graph.representative(search.rules.home(nominal)) + offset].append(nominal)
    return model


def certain_part(search: Search, nominals: Iterable[int], offset: cython.longlong) -> Model:
    """The atoms of the individuals, and the edges between them, that rest on no guess."""
    graph: Graph = search.graph
    node: cython.int
    fact: cython.int
    search.restore()
    model = Model()
    for nominal in nominals:
        model.individuals.setdefault(search.certain_node(search.rules.home(nominal)) + offset, []).append(nominal)
    for shifted in model.individuals:
        search.rules.tick()
        node = shifted - offset
        label = model.labels[shifted] = set()
        fact = graph.atoms.data[node]
        while fact >= 0:
            if graph.level.data[fact] == CERTAIN:
                label.add(graph.value.data[fact] >> 1)
            fact = graph.next.data[fact]
        fact = graph.edges.data[node]
        while fact >= 0:
            target = graph.other.data[fact] + offset
            # The other end has the inverse.
            if graph.level.data[fact] == CERTAIN and not graph.value.data[fact] & 1 and target in model.individuals:
                model.edges.append((shifted, (graph.value.data[fact],), target))
            fact = graph.next.data[fact]
    return model


def has_guessed_links(search: Search) -> bool:
    """Whether a merge of individuals, or an edge between them, rests on a guess."""
    graph: Graph = search.graph
    node: cython.int
    fact: cython.int
    search.restore()
    for node in range(graph.parent.size):
        if graph.parent.data[node] >= 0:
            continue
        fact = graph.gone.data[node]
        if fact >= 0 and graph.level.data[fact] != CERTAIN:
            return True
        fact = graph.edges.data[node] if fact < 0 else -1
        while fact >= 0:
            if graph.level.data[fact] != CERTAIN and graph.parent.data[graph.other.data[fact]] < 0:
                return True
            fact = graph.next.data[fact]
    return False


def clashing_nominals(search: Search) -> list[int]:
    """Those of the nodes and facts that the latest clash was derived from, nearest first."""
    graph: Graph = search.graph
    at: cython.int
    fact: cython.int
    facts = graph.conflict.to_array().tolist() if graph.clashed else []
    seen = set(facts)
    nominals = []
    for fact in facts:
        nominals.append(search.rules.name(graph.node.data[fact]))
        if graph.kind.data[fact] == LITERAL and graph.is_name(graph.value.data[fact] >> 1):
            nominals.append(graph.value.data[fact] >> 1)
        for at in range(graph.reason.data[fact], graph.reason.data[fact + 1]):
            if graph.reasons.data[at] not in seen:
                seen.add(graph.reasons.data[at])
                facts.append(graph.reasons.data[at])
    return [nominal for nominal in dict.fromkeys(nominals) if nominal]
