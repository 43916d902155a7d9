"""Lemmas about particular nodes, which keep a search among individuals from making one mistake twice."""

from __future__ import annotations

from typing import Any

from owl_lite_reasoner.pools import Ints
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.variables import Variables

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import LITERAL

LONGEST = 200
_SHORT = cython.declare(cython.int, 4)
_FIRST_CAPACITY = cython.declare(cython.int, 4000)
_MOST_KEPT = cython.declare(cython.int, 500_000)  # variables and short nogoods

# The cells of a nogood, after its length.
_USES = cython.declare(cython.int, 1)
_NEXT = cython.declare(cython.int, 2)  # for each of its first two literals, the next watch on that literal
_LITERALS = cython.declare(cython.int, 4)


class Nogoods:
    """Each is a set of ground literals that cannot all hold, and is looked at when one of its first two comes true.

    A watch is 2 * nogood, plus 1 for the second literal. Nogoods follow from the rules, so to miss one costs only time.
    """

    def __init__(self, graph: Graph, variables: Variables) -> None:
        self._graph, self._variables = graph, variables
        self._cells, self._watches = Ints(), Ints()
        self._seen, self._is_seen = Ints(), Ints()
        self._short: set[int] = set()  # a hash of each
        self._long, self._capacity = 0, _FIRST_CAPACITY  # short nogoods are never forgotten, and do not count

    def learn(self, facts: Ints, start: cython.int) -> cython.int:
        """From facts that cannot all hold. Those from `start` on are traced back to their guesses."""
        return self._learn(facts, start, -1)

    def learn_implied(self, fact: cython.int, start: cython.int) -> cython.int:
        """That what a literal follows from cannot hold along with its negation."""
        return self._learn(Ints([fact]), start, fact)

    def propagate(self, fact: cython.int) -> cython.int:
        following: cython.int
        ground: cython.int = self._variables.of(fact, False) if self._cells.size else -1
        if not 0 <= ground < self._watches.size:
            return 0
        watch: cython.int = self._watches.data[ground]
        self._watches.data[ground] = -1
        while watch >= 0:
            following = self._cells.data[(watch >> 1) + _NEXT + (watch & 1)]
            if not self._graph.clashed:
                self._visit(watch >> 1, watch & 1)
            self._watch(watch >> 1, watch & 1)
            watch = following
        return 0

    def review(self) -> cython.int:
        """Apply them all. The watches do not notice facts that the kept model has had all along, or has got back."""
        at: cython.int
        side: cython.int
        nogood: cython.int = 0
        for at in range(self._watches.size):
            self._watches.data[at] = -1
        while nogood < self._cells.size:
            for side in range(2):
                if self._variables.fact(self._cells.data[nogood + _LITERALS + side]) >= 0:
                    self._visit(nogood, side)
                self._watch(nogood, side)
            nogood += _LITERALS + self._cells.data[nogood]
        return 0

    def _learn(self, facts: Ints, start: cython.int, implied: cython.int) -> cython.int:
        graph: Graph = self._graph
        fact: cython.int
        if self._variables.atoms.size + len(self._short) > _MOST_KEPT:
            self._long = self._cells.size = self._watches.size = self._variables.clear()
            self._short.clear()
        if self._long >= self._capacity:
            self._forget()
        self._is_seen.grow(max(0, graph.count - self._is_seen.size))
        causes = self._causes(facts, start)
        while self._seen.size:
            self._is_seen.data[self._seen.pop()] = False
        if not 0 < len(causes) <= LONGEST or (implied >= 0 and self._variables.of(implied, True) < 0):
            return 0
        if implied >= 0:
            causes.add(implied)
        for fact in list(causes):
            # Its ⊤ sets the nogood off when a node is made again, and gives a lone literal a second one.
            if graph.parent.data[graph.node.data[fact]] >= 0 or len(causes) == 1:
                causes.add(graph.literal(graph.node.data[fact], 0))
        literals = [self._variables.of(fact, True) for fact in sorted(causes, reverse=True)]
        if implied >= 0:
            literals[0] ^= 1  # it is later than its causes
        if len(literals) <= _SHORT:
            key = hash(frozenset(literals))
            if len(literals) < 2 or key in self._short:
                return 0
            self._short.add(key)
        return self._store(Ints(literals))

    def _causes(self, facts: Ints, start: cython.int) -> set[int]:
        """Trace the facts back to literals that have variables. There are none if some other guess is among them."""
        graph: Graph = self._graph
        at: cython.int
        fact: cython.int
        is_guess: cython.bint
        done: cython.int = 0
        causes: set[int] = set()
        for at in range(facts.size):
            self._see(facts.data[at])
        while done < self._seen.size:
            fact = self._seen.data[done]
            done += 1
            if self._is_redundant(fact):
                continue
            is_guess = graph.reason.data[fact] == graph.reason.data[fact + 1]
            if (fact < start or is_guess) and graph.kind.data[fact] == LITERAL and self._variables.of(fact, True) >= 0:
                causes.add(fact)
            elif is_guess:
                return set()
            else:
                for at in range(graph.reason.data[fact], graph.reason.data[fact + 1]):
                    self._see(graph.reasons.data[at])
        return causes

    def _see(self, fact: cython.int) -> cython.int:
        if self._graph.level.data[fact] and not self._is_seen.data[fact]:
            self._is_seen.data[fact] = True
            self._seen.push(fact)
        return 0

    def _is_redundant(self, fact: cython.int) -> cython.bint:
        """Whether it has premises, and each is certain or is accounted for already."""
        graph: Graph = self._graph
        at: cython.int
        for at in range(graph.reason.data[fact], graph.reason.data[fact + 1]):
            if graph.level.data[graph.reasons.data[at]] and not self._is_seen.data[graph.reasons.data[at]]:
                return False
        return graph.reason.data[fact] < graph.reason.data[fact + 1]

    def _visit(self, nogood: cython.int, side: cython.int) -> cython.int:
        """A watched literal holds. Put one that does not in its place, or else deny the other."""
        graph: Graph = self._graph
        at: cython.int
        ground: cython.int
        first: cython.int = nogood + _LITERALS
        end: cython.int = first + self._cells.data[nogood]
        other: cython.int = self._cells.data[first + 1 - side]
        if self._variables.fact(other ^ 1) >= 0:
            return 0
        for at in range(first + 2, end):
            ground = self._cells.data[at]
            if self._variables.fact(ground) < 0:
                self._cells.data[at], self._cells.data[first + side] = self._cells.data[first + side], ground
                return 0
        node: cython.int = self._variables.node(other >> 1)
        if node < 0:
            return 0
        self._cells.data[nogood + _USES] = min(self._cells.data[nogood + _USES] + 1, 1 << 20)
        graph.because(0)  # it is true of these nodes only, so no lemma for all nodes may come of it
        for at in range(first, end):
            if self._cells.data[at] != other:
                graph.because(self._variables.fact(self._cells.data[at]))
        graph.add(node, LITERAL, self._variables.literal(other ^ 1), 0)
        return 0

    def _watch(self, nogood: cython.int, side: cython.int) -> cython.int:
        ground: cython.int = self._cells.data[nogood + _LITERALS + side]
        self._cells.data[nogood + _NEXT + side] = self._watches.data[ground]
        self._watches.data[ground] = 2 * nogood + side
        return 0

    def _store(self, literals: Ints) -> cython.int:
        at: cython.int
        nogood: cython.int = self._cells.grow(_LITERALS)
        self._cells.data[nogood], self._cells.data[nogood + _USES] = literals.size, 1
        for at in range(literals.size):
            self._cells.push(literals.data[at])
        while self._watches.size < 2 * self._variables.atoms.size:
            self._watches.push(-1)
        self._long += literals.size > _SHORT
        self._watch(nogood, 0)
        return self._watch(nogood, 1)

    def _forget(self) -> cython.int:
        """Of the long ones, keep the half that were used most for their length."""
        nogood: cython.int = 0
        length: cython.int
        cells = self._cells.to_array()
        nogoods: list[Any] = []
        while nogood < self._cells.size:
            length = self._cells.data[nogood]
            literals = cells[nogood + _LITERALS : nogood + _LITERALS + length]
            nogoods.append((length * length / float(self._cells.data[nogood + _USES]), -nogood, literals))
            nogood += _LITERALS + length
        nogoods.sort()
        self._long = self._cells.size = self._watches.size = 0
        self._capacity += self._capacity // 16
        for _, _, literals in nogoods:
            if len(literals) <= _SHORT or 2 * self._long < self._capacity:
                self._store(Ints(literals))
        return 0
