"""The counting argument that case splits need exponential time for: n disjunctions cannot share fewer than n holes.

A hole is a set of disjuncts of which no two can hold. Trying them out shows which those are, however the axioms say it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from owl_lite_reasoner.pools import Ints
from owl_lite_reasoner.tableau.expansion import Expansion
from owl_lite_reasoner.tableau.graph import Graph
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
class Pigeonhole:
    """One attempt at the argument. Disjuncts are known by their place in `_nodes` and `_literals`."""

    _rules: Propagation
    _graph: Graph
    _expansion: Expansion
    _propagate: Callable[[], object]
    _nodes: Ints
    _literals: Ints
    _start: cython.int
    _premises: set[int]

    def __init__(self, rules: Propagation, expansion: Expansion, propagate: Callable[[], object]) -> None:
        """`propagate` applies the rules that need no guess."""
        self._rules, self._graph, self._expansion, self._propagate = rules, rules.graph, expansion, propagate
        self._nodes, self._literals, self._start, self._premises = Ints(), Ints(), rules.graph.count, set()

    def refute(self, nodes: Iterable[int]) -> bool:
        """Clash if the open disjunctions of the nodes have too few holes, and return whether they do."""
        pigeons = self._pigeons(nodes)
        rivals = [self._rivals(disjunct) for disjunct in range(self._nodes.size)]
        if _can_match(_holes(pigeons, rivals)):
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
        return pigeons

    @cython.cfunc
    def _rivals(self, disjunct: cython.int) -> set[int] | None:
        """The disjuncts that cannot hold along with this one, or None if it cannot hold at all."""
        other: cython.int
        depth: cython.int = self._graph.depth
        rivals = None
        if self._suppose(disjunct):
            rivals = set()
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
            self._propagate()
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


def _holes(pigeons: list[list[int]], rivals: list[set[int] | None]) -> list[list[int]]:
    """Put each possible disjunct into the first hole that has only its rivals. Return the holes of each pigeon."""
    excluded = {disjunct: each for disjunct, each in enumerate(rivals) if each is not None}
    for disjunct, others in excluded.items():
        for other in excluded.keys() & others:
            excluded[other].add(disjunct)
    admitted: list[set[int]] = []  # by hole: the rivals of all that are in it
    choices = []
    for pigeon in pigeons:
        holes = []
        for disjunct in sorted(excluded.keys() & pigeon):
            hole = next((at for at, each in enumerate(admitted) if disjunct in each), len(admitted))
            if hole == len(admitted):
                admitted.append(excluded[disjunct].difference(pigeon))
            admitted[hole] &= excluded[disjunct].difference(pigeon)
            holes.append(hole)
        choices.append(holes)
    return choices


def _can_match(choices: list[list[int]]) -> bool:
    """Whether each pigeon can have one of its holes to itself, by augmenting paths."""
    owners: dict[int, int] = {}
    for newcomer in range(len(choices)):
        came_from = dict.fromkeys(choices[newcomer], -1)
        queue = list(came_from)
        for hole in queue:
            if hole not in owners:
                break
            for other in choices[owners[hole]]:
                if other not in came_from:
                    came_from[other] = hole
                    queue.append(other)
        else:
            return False
        while hole >= 0:
            owners[hole] = owners.get(came_from[hole], newcomer)
            hole = came_from[hole]
    return True
