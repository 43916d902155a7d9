"""Lemmas about particular individuals, which keep a search over a large ABox from making one mistake twice."""

from __future__ import annotations

from collections.abc import Iterable

from owl_lite_reasoner.tableau.graph import Graph

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import LITERAL

LONGEST = 50
_CAPACITY = 100_000


class Nogoods:
    """Each is a list of nodes and literals, in turn, that cannot all hold."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._size = graph, 0
        self._by_literal: dict[int, list[list[int]]] = {}
        self.lasting = 0  # the nodes below this number are the same in every test

    def learn(self, facts: Iterable[int]) -> cython.int:
        """Trace facts that cannot all hold back to literals of lasting nodes, unless some other guess is among the causes."""
        graph: Graph = self._graph
        fact: cython.int
        at: cython.int
        stack = list(facts)
        seen, nogood = set(stack), []
        while stack:
            fact = stack.pop()
            if not graph.level.data[fact]:
                continue
            if graph.kind.data[fact] == LITERAL and graph.node.data[fact] < self.lasting:
                nogood += [graph.node.data[fact], graph.value.data[fact]]
            elif graph.reason.data[fact] == graph.reason.data[fact + 1]:
                return 0
            else:
                for at in range(graph.reason.data[fact], graph.reason.data[fact + 1]):
                    if graph.reasons.data[at] not in seen:
                        seen.add(graph.reasons.data[at])
                        stack.append(graph.reasons.data[at])
        if self._size > _CAPACITY:
            self._by_literal, self._size = {}, 0
        for at in range(0, len(nogood) if len(nogood) <= 2 * LONGEST else 0, 2):
            self._by_literal.setdefault(nogood[at] << 32 | nogood[at + 1], []).append(nogood)
            self._size += 1
        return 0

    def propagate(self, fact: cython.int) -> cython.int:
        graph: Graph = self._graph
        at: cython.int
        open_: cython.int
        node: cython.longlong = graph.node.data[fact]
        for nogood in self._by_literal.get(node << 32 | graph.value.data[fact], ()) if self._size else ():
            open_ = -1
            for at in range(0, len(nogood), 2):
                if graph.literal(nogood[at], nogood[at + 1]) < 0:
                    if open_ >= 0:
                        break
                    open_ = at
            else:
                if open_ >= 0 and graph.atoms.data[nogood[open_]] < 0:
                    continue  # the fresh element, while none is tested: the kept model must hold nothing about it
                # What is true of the individuals is true of them only, so no lemma for all nodes may come of this.
                graph.because(0)
                for at in range(0, len(nogood), 2):
                    if at != open_:
                        graph.because(graph.literal(nogood[at], nogood[at + 1]))
                if open_ < 0:
                    return graph.clash()
                graph.add(nogood[open_], LITERAL, nogood[open_ + 1] ^ 1, 0)
        return 0
