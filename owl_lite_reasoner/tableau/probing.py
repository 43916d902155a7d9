"""Tries out each disjunct, for a search that is stuck, to see what it implies and which others it excludes.

The rules run one way only: an edge gives a class, but no lack of that class denies the edge. A nogood runs both ways.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from owl_lite_reasoner.pools import Ints
from owl_lite_reasoner.tableau.expansion import Expansion
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.pigeonhole import has_room
from owl_lite_reasoner.tableau.propagation import Propagation

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import LITERAL
    from owl_lite_reasoner.tableau.tbox import DISJUNCTION

_NARROWEST = 3
_MOST_DISJUNCTS = 2000


@cython.final
@cython.cclass
class Probing:
    """One round of it. Disjuncts are known by their place in `_nodes` and `_literals`."""

    _rules: Propagation
    _graph: Graph
    _expansion: Expansion
    _propagate: Callable[[], object]
    _nodes: Ints
    _literals: Ints
    _start: cython.int
    _premises: set[int]
    _disjuncts: set[tuple[int, int]]

    def __init__(self, rules: Propagation, expansion: Expansion, propagate: Callable[[], object]) -> None:
        """`propagate` applies the rules that need no guess."""
        self._rules, self._graph, self._expansion, self._propagate = rules, rules.graph, expansion, propagate
        self._nodes, self._literals, self._start, self._premises = Ints(), Ints(), rules.graph.count, set()
        self._disjuncts = set()

    def refutes(self, nodes: Iterable[int]) -> bool:
        """Learn from the open disjunctions of the nodes. Clash if they have too few holes, and return whether they do."""
        disjunct: cython.int
        pigeons = self._pigeons(nodes)
        rivals = [self._rivals(disjunct) for disjunct in range(self._nodes.size)]
        if has_room(pigeons, rivals):
            return False
        for fact in sorted(self._premises):
            self._graph.because(fact)
        self._graph.clash()
        return True

    @cython.cfunc
    def _pigeons(self, nodes: Iterable[int]) -> list[list[int]]:
        graph: Graph = self._graph
        node: cython.int
        atom: cython.int
        fact: cython.int
        pigeons = []
        for node in nodes:
            for atom in graph.label(node) if graph.gone.data[node] < 0 else ():
                fact = graph.literal(node, 2 * atom)
                if self._rules.tbox.flags.data[atom] & DISJUNCTION and self._expansion.is_open(fact):
                    heads = self._rules.tbox.disjuncts.items(atom)
                    if _NARROWEST <= len(heads) <= _MOST_DISJUNCTS - self._nodes.size:
                        self._premises.add(fact)
                        pigeons.append(list(range(self._nodes.size, self._nodes.size + len(heads))))
                        for head in heads:
                            self._nodes.push(node)
                            self._literals.push(2 * head)
                            self._disjuncts.add((node, 2 * head))
        return pigeons

    @cython.cfunc
    def _rivals(self, disjunct: cython.int) -> set[int] | None:
        """The disjuncts that cannot hold along with this one, or None if it cannot hold at all."""
        other: cython.int
        depth: cython.int = self._graph.depth
        rivals = None
        if self._suppose(disjunct):
            rivals = set()
            self._learn_implied()
            for other in range(self._nodes.size):
                # The same atom at another node is worth a try, as its clash may come from a count.
                if self._fact(other, True) >= 0 or (
                    other < disjunct and self._literals.data[other] == self._literals.data[disjunct]
                ):
                    if not self._suppose(other):
                        rivals.add(other)
                    self._retreat(depth + 1)
        self._retreat(depth)
        return rivals

    @cython.cfunc
    def _learn_implied(self) -> cython.int:
        """Of the atoms that a disjunct has just led to, those that are disjuncts or have had a part in a clash."""
        graph: Graph = self._graph
        fact: cython.int
        for fact in range(self._start + 1, graph.count):
            if (
                graph.kind.data[fact] == LITERAL
                and not graph.value.data[fact] & 1
                and graph.birth.data[graph.node.data[fact]] < self._start
                and (
                    self._rules.variables.of(fact, False) >= 0
                    or (graph.node.data[fact], graph.value.data[fact]) in self._disjuncts
                )
            ):
                self._rules.nogoods.learn_implied(fact, self._start)
        return 0

    @cython.cfunc
    def _fact(self, disjunct: cython.int, is_negated: cython.bint) -> cython.int:
        return self._graph.literal(self._nodes.data[disjunct], self._literals.data[disjunct] + is_negated)

    @cython.cfunc
    def _suppose(self, disjunct: cython.int) -> cython.bint:
        """Return whether that leads to no clash."""
        denial: cython.int = self._fact(disjunct, True)
        if denial >= 0:
            self._rely_on(denial)
            return False
        if self._fact(disjunct, False) >= 0:
            self._rules.open_level()
        else:
            self._rules.decide(self._nodes.data[disjunct], LITERAL, self._literals.data[disjunct], 0)
            if not self._propagate():
                self._rules.nogoods.learn(self._graph.conflict, self._start)
        return not self._graph.clashed

    @cython.cfunc
    def _retreat(self, depth: cython.int) -> cython.int:
        """Backtrack, and note the facts from before the attempt that were used."""
        graph: Graph = self._graph
        at: cython.int
        if graph.depth > depth:
            for at in range(graph.reason.data[self._rules.starts.data[depth]], graph.reasons.size):
                self._rely_on(graph.reasons.data[at])
            for at in range(graph.conflict.size if graph.clashed else 0):
                self._rely_on(graph.conflict.data[at])
            self._rules.backtrack(depth)
        return 0

    @cython.cfunc
    def _rely_on(self, fact: cython.int) -> cython.int:
        if fact < self._start:
            self._premises.add(fact)
        return 0
