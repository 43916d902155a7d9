"""The kept model: the facts that finished searches have left in the graph, and which of them rest on which guesses.

A later search starts from it. When a kept guess is in its way, that guess alone is retracted, with what follows from it.
"""

from __future__ import annotations

from owl_lite_reasoner.pools import IntLists, Ints
from owl_lite_reasoner.tableau.graph import Graph

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import CERTAIN, EDGE, KEPT, MERGED, SUPPORT

# The state of a fact, as bits.
_GUESS = cython.declare(cython.int, 1)
_RETRACTED = cython.declare(cython.int, 2)
_BLAMED = cython.declare(cython.int, 4)


class KeptModel:
    """The first `size` facts of the trail. Each is CERTAIN or KEPT."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.size = 0
        self.retracted = Ints()  # for the running search
        self.waste = 0  # how many facts are retracted for good
        self._state = Ints()
        self._dependents = IntLists()  # the facts that have this one among their grounds
        self.supports = IntLists()  # its other derivations
        self._grounds, self._stack, self._blamed = Ints(), Ints(), Ints()

    def keep(self) -> cython.int:
        """Make the running search's facts, and its retractions, part of the model."""
        fact: cython.int
        self.waste += self.retracted.size
        self.retracted.clear()
        self._make_room()
        self._dependents.reserve(self._graph.count)
        self.supports.reserve(self._graph.count)
        for fact in range(self.size, self._graph.count):
            self._adopt(fact)
        self.size = self._graph.count
        return 0

    def restore(self) -> cython.int:
        """Bring back what was retracted. The running search's facts must have been undone."""
        fact: cython.int
        while self.retracted.size:
            fact = self.retracted.pop()
            self._state.data[fact] &= ~_RETRACTED
            self._graph.link(fact)
        return 0

    def stands(self, fact: cython.int) -> cython.bint:
        return not self._state.data[fact] & _RETRACTED

    def blame(self, culprit: cython.int, thoroughly: cython.bint) -> cython.int:
        """Note the guesses without which a KEPT fact has no derivation: the latest for each, or else all."""
        at: cython.int
        fact: cython.int
        latest: cython.int
        self._make_room()
        self._stack.push(culprit)
        while self._stack.size:
            fact = self._stack.pop()
            if self._state.data[fact] & (_BLAMED | _RETRACTED):
                continue
            self._state.data[fact] |= _BLAMED
            self._blamed.push(fact)
            for at in range(self.supports.length(fact) if fact < self.size else 0):
                self._stack.push(self.supports.at(fact, at))
            if self._state.data[fact] & _GUESS:
                continue
            self._find_grounds(fact)
            latest = -1
            for at in range(self._grounds.size):
                latest = max(latest, self._grounds.data[at])
                if thoroughly:
                    self._stack.push(self._grounds.data[at])
            if latest >= 0:
                self._stack.push(latest)
        return 0

    def retract_blamed(self) -> cython.int:
        """Retract the guesses blamed, and all that rests on them. The running search's facts must have been undone."""
        at: cython.int
        fact: cython.int
        while self._blamed.size:
            fact = self._blamed.pop()
            self._state.data[fact] &= ~_BLAMED
            if self._state.data[fact] & _GUESS:
                self._stack.push(fact)
        while self._stack.size:
            fact = self._stack.pop()
            if self.stands(fact) and self._graph.level.data[fact] != CERTAIN:
                self._state.data[fact] |= _RETRACTED
                self.retracted.push(fact)
                self._graph.unlink(fact)
                for at in range(self._dependents.length(fact)):
                    self._stack.push(self._dependents.at(fact, at))
        return 0

    def confirm(self, proved: cython.int) -> cython.int:
        """A fact has turned out to be entailed, and so has all that had no other guess behind it."""
        graph: Graph = self._graph
        at: cython.int
        fact: cython.int
        dependent: cython.int
        self._stack.push(proved)
        while self._stack.size:
            fact = self._stack.pop()
            if graph.level.data[fact] == CERTAIN or not self.stands(fact):
                continue
            graph.level.data[fact] = CERTAIN
            self._state.data[fact] &= ~_GUESS
            if graph.kind.data[fact] == SUPPORT:
                self._stack.push(graph.value.data[fact])
            for at in range(self._dependents.length(fact)):
                dependent = self._dependents.at(fact, at)
                if not self._state.data[dependent] & _GUESS and not self._find_grounds(dependent):
                    self._stack.push(dependent)
        return 0

    def _adopt(self, fact: cython.int) -> cython.int:
        graph: Graph = self._graph
        at: cython.int
        if graph.level.data[fact] > KEPT and graph.reason.data[fact] == graph.reason.data[fact + 1]:
            self._state.data[fact] = _GUESS
        is_guessed: cython.bint = self._find_grounds(fact) > 0 or self._state.data[fact] & _GUESS != 0
        graph.level.data[fact] = KEPT if is_guessed else CERTAIN
        for at in range(self._grounds.size):
            self._dependents.append(self._grounds.data[at], fact)
        if graph.kind.data[fact] == SUPPORT and graph.level.data[fact] == CERTAIN:
            self.confirm(graph.value.data[fact])
        elif graph.kind.data[fact] == SUPPORT:
            self.supports.append(graph.value.data[fact], fact)
        return 0

    def _find_grounds(self, fact: cython.int) -> cython.int:
        """Set `_grounds` to the KEPT facts among its premises and the births of its nodes, and return how many."""
        graph: Graph = self._graph
        at: cython.int
        self._grounds.size = 0
        for at in range(graph.reason.data[fact], graph.reason.data[fact + 1]):
            self._note_ground(graph.reasons.data[at], fact)
        self._note_ground(graph.birth.data[graph.node.data[fact]], fact)
        if graph.kind.data[fact] == EDGE or graph.kind.data[fact] == MERGED:
            self._note_ground(graph.birth.data[graph.other.data[fact]], fact)
        return self._grounds.size

    def _note_ground(self, ground: cython.int, fact: cython.int) -> cython.int:
        if self._graph.level.data[ground] == KEPT and ground != fact:
            self._grounds.push(ground)
        return 0

    def _make_room(self) -> cython.int:
        return self._state.grow(max(0, self._graph.count - self._state.size))
