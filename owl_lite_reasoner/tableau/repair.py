"""Takes up what a retraction has left undone: facts that have another derivation, and rules that apply again."""

from __future__ import annotations

from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.model import KeptModel
from owl_lite_reasoner.tableau.propagation import Propagation

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import EDGE, LITERAL, MARK, MEMBER, MERGED, PRUNED


class Repair:
    def __init__(self, rules: Propagation, model: KeptModel) -> None:
        self._rules, self._graph, self._model = rules, rules.graph, model

    def begin(self) -> cython.int:
        graph: Graph = self._graph
        at: cython.int
        fact: cython.int
        kind: cython.int
        node: cython.int
        if not self._model.retracted.size:
            return 0
        returned, deprived = [], set()
        for at in range(self._model.retracted.size):
            fact = self._model.retracted.data[at]
            kind = graph.kind.data[fact]
            self._rederive(fact)
            if kind in (MERGED, PRUNED):
                returned.append(graph.node.data[fact])
            if kind in (LITERAL, MEMBER, MARK):
                deprived.add(graph.node.data[fact])
            elif kind == MERGED:
                deprived.add(graph.representative(graph.other.data[fact]))
        returned.sort()
        for node in returned:
            if graph.parent.data[node] >= 0 and graph.gone.data[graph.parent.data[node]] >= 0 > graph.gone.data[node]:
                self._rules.prune(node, graph.gone.data[graph.parent.data[node]])
        for node in returned:
            self._reconnect(node)
        for node in returned:
            self._revive(node)
        for node in deprived:
            self.review(node)
        return 0

    def review(self, node: cython.int) -> cython.int:
        """Apply the node's clauses again, and put its open work on the agendas."""
        graph: Graph = self._graph
        fact: cython.int
        for fact in (graph.others.data[node], graph.atoms.data[node]):
            while fact >= 0 and graph.gone.data[node] < 0:
                self._rules.tick()
                if graph.kind.data[fact] == LITERAL:
                    self._rules.tbox.clauses.propagate(graph, fact)
                    if not graph.value.data[fact] & 1:
                        self._rules.schedule(fact)
                fact = graph.next.data[fact]
        return 0

    def _rederive(self, fact: cython.int) -> cython.int:
        graph: Graph = self._graph
        at: cython.int
        support: cython.int
        for at in range(self._model.supports.length(fact)):
            support = self._model.supports.at(fact, at)
            if self._model.stands(support):
                graph.because(support)
                if graph.kind.data[fact] == EDGE:
                    self._rules.connect(graph.node.data[fact], graph.value.data[fact], graph.other.data[fact])
                else:
                    graph.add(
                        graph.node.data[fact], graph.kind.data[fact], graph.value.data[fact], graph.other.data[fact]
                    )
        return 0

    def _reconnect(self, node: cython.int) -> cython.int:
        """A neighbour that was merged while the node was gone has left their edge behind."""
        graph: Graph = self._graph
        edge: cython.int = graph.edges.data[node]
        while edge >= 0 and graph.gone.data[node] < 0 and not graph.clashed:
            if graph.gone.data[graph.other.data[edge]] >= 0:
                self._rules.forward(graph.mirror(edge))
            edge = graph.next.data[edge]
        return 0

    def _revive(self, node: cython.int) -> cython.int:
        """The rules passed over the node while it was gone."""
        graph: Graph = self._graph
        fact: cython.int
        for fact in (graph.others.data[node], graph.atoms.data[node], graph.edges.data[node]):
            while fact >= 0 and graph.gone.data[node] < 0 and not graph.clashed:
                self._rules.tick()
                self._rules.process(fact)
                if graph.kind.data[fact] == EDGE and graph.gone.data[graph.other.data[fact]] < 0:
                    self._rules.process(graph.mirror(fact))
                fact = graph.next.data[fact]
        return 0
