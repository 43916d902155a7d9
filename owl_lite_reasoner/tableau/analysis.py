"""From a clash to the choice to blame: dependency-directed backjumping, semantic branching and lemmas."""

from __future__ import annotations

from owl_lite_reasoner.pools import Ints
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.propagation import Propagation

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import KEPT, LITERAL, MEMBER
    from owl_lite_reasoner.tableau.tbox import PERSONAL

LONGEST_LEMMA = 200

# The effort of a search. Each step adds to those before it.
EASY = 0  # it learns lemmas
STEERED = 1  # it avoids the disjuncts that have failed
HARD = 2  # it learns nogoods
STUCK = 3  # it restarts, and guesses first at what has clashed last


class Analysis:
    """Keeps a set of facts that cannot all hold, and replaces the latest by its premises until one can be denied.

    Whenever the set is just literals of one node, no element at all can satisfy them, so they are learnt as a lemma.
    That makes one mechanism of clause learning and of a cache of unsatisfiable successors.
    """

    def __init__(self, rules: Propagation) -> None:
        self._rules, self._graph = rules, rules.graph
        self._marked, self._seen, self._per_node, self._lemma = Ints(), Ints(), Ints(), Ints()
        self._causes = Ints()

    def conflict_level(self) -> cython.int:
        at: cython.int
        level: cython.int = 0
        for at in range(self._graph.conflict.size):
            level = max(level, self._graph.level.data[self._graph.conflict.data[at]])
        return level

    def backjump(self, level: cython.int, effort: cython.int) -> cython.int:
        """Undo the decision of that level and all after it, and assert the opposite of one of its consequences.

        What fails for one individual says little about the next, so the `effort` says how much is drawn from it.
        """
        graph: Graph = self._graph
        at: cython.int
        self._marked.grow(max(0, graph.count - self._marked.size))
        self._per_node.grow(max(0, graph.parent.size - self._per_node.size))
        self._start = self._rules.starts.data[level - 1]
        self._open = self._nodes = self._structural = self._seen.size = 0
        for at in range(graph.conflict.size):
            self._mark(graph.conflict.data[at])

        fact: cython.int = graph.count - 1
        was_spread: cython.bint = False
        is_learnt: cython.bint = False
        while True:
            while not self._marked.data[fact]:
                fact -= 1
            is_local: cython.bint = self._nodes == 1 and not self._structural
            is_last: cython.bint = self._open == 1 and (
                fact == self._start
                or (graph.kind.data[fact] == LITERAL and graph.birth.data[graph.node.data[fact]] < self._start)
            )
            is_learnt = is_local and (was_spread or is_last) and self._learn()
            if is_last:
                break
            was_spread = not is_local
            self._count(fact, -1)
            for at in range(graph.reason.data[fact], graph.reason.data[fact + 1]):
                self._mark(graph.reasons.data[at])

        self._causes.clear()
        for at in range(self._seen.size):
            if self._marked.data[self._seen.data[at]]:
                self._causes.push(self._seen.data[at])
        if effort >= HARD and not is_learnt:
            self._rules.nogoods.learn(self._causes, graph.count)
        if effort == STUCK:
            self._promote()
        node: cython.int = graph.node.data[fact]
        value: cython.int = graph.value.data[fact]
        other: cython.int = graph.other.data[fact]
        is_literal: cython.bint = graph.kind.data[fact] == LITERAL
        if effort >= STEERED and graph.kind.data[self._start] == LITERAL:
            self._rules.tbox.failures.data[graph.value.data[self._start] >> 1] += 1
        self._count(fact, -1)
        self._rules.backtrack(level - 1)
        for at in range(self._causes.size):
            if self._causes.data[at] != fact:
                graph.because(self._causes.data[at])
                self._count(self._causes.data[at], -1)
        if is_literal:
            graph.add(node, LITERAL, value ^ 1, 0)
        else:  # a merge, so the two nodes are distinct
            self._rules.failed_merges += 1
            group: cython.int = self._rules.new_group()
            graph.because(graph.add(node, MEMBER, group, 0))
            graph.add(other, MEMBER, group, 1)
        return 0

    def _promote(self) -> cython.int:
        """The literals that had a part in the clash are the next to be guessed."""
        at: cython.int
        fact: cython.int
        ground: cython.int
        for at in range(self._seen.size - 1, -1, -1):
            fact = self._seen.data[at]
            if self._graph.level.data[fact] >= KEPT and self._graph.kind.data[fact] == LITERAL:
                ground = self._rules.variables.of(fact, True)
                if ground >= 0:
                    self._rules.variables.promote(ground >> 1)
        return 0

    def _mark(self, fact: cython.int) -> cython.int:
        if not self._marked.data[fact]:
            self._seen.push(fact)
            self._count(fact, 1)
        return 0

    def _count(self, fact: cython.int, change: cython.int) -> cython.int:
        node: cython.int = self._graph.node.data[fact]
        self._marked.data[fact] = change > 0
        self._open += change * (fact >= self._start)
        self._structural += change * (self._graph.kind.data[fact] != LITERAL)
        self._nodes -= self._per_node.data[node] > 0
        self._per_node.data[node] += change
        self._nodes += self._per_node.data[node] > 0
        return 0

    def _learn(self) -> cython.bint:
        at: cython.int
        literal: cython.int
        self._lemma.clear()
        for at in range(self._seen.size - 1, -1, -1):
            if self._marked.data[self._seen.data[at]]:
                literal = self._graph.value.data[self._seen.data[at]]
                if self._rules.tbox.flags.data[literal >> 1] & PERSONAL:
                    return False
                self._lemma.push(literal)
        return self._lemma.size <= LONGEST_LEMMA and self._rules.tbox.clauses.learn(self._lemma)
