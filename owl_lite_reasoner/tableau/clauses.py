"""What holds at every node, as sets of literals that cannot all be true: the axioms, and the lemmas learnt."""

from __future__ import annotations

from typing import Any

from owl_lite_reasoner.normal.forms import BOTTOM, TOP, NormalForms
from owl_lite_reasoner.pools import IntLists, Ints
from owl_lite_reasoner.tableau.graph import Graph

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import LITERAL

_FIRST_CAPACITY = 2000


class Clauses:
    """A clause in `_cells` is its length, its number of uses and its literals.

    Nodes differ in what is true, so no two literals can be watched for all of them: a clause is listed under each one.
    """

    def __init__(self, forms: NormalForms, choices: dict[int, list[int]]) -> None:
        self._cells, self._guessable = Ints(), Ints()
        self._axioms, self._lemmas = IntLists(2 * forms.atom_count), IntLists(2 * forms.atom_count)
        self._find_guessable(forms, choices)
        self._store(Ints([2 * BOTTOM]), self._axioms)
        self._store_implications(Ints(forms.subsumptions), 2)
        self._store_implications(Ints(forms.conjunctions), 3)
        for atom, heads in choices.items():
            self._store(Ints([2 * atom, *{2 * head + 1 for head in heads}]), self._axioms)
        self._first_lemma, self._capacity = self._cells.size, _FIRST_CAPACITY
        self._learnt: set[int] = set()  # a hash of each lemma

    def new_atom(self) -> cython.int:
        self._guessable.push(True)
        self._axioms.reserve(2 * self._guessable.size)
        self._lemmas.reserve(2 * self._guessable.size)
        return self._guessable.size - 1

    def propagate(self, graph: Graph, fact: cython.int) -> cython.int:
        """Unit propagation from a literal, at its node."""
        at: cython.int
        literal: cython.int = graph.value.data[fact]
        start: cython.int = self._axioms.heads.data[2 * literal]
        for at in range(start, start + self._axioms.heads.data[2 * literal + 1]):
            self._visit(graph, fact, self._axioms.cells.data[at])
        start = self._lemmas.heads.data[2 * literal]
        for at in range(start, start + self._lemmas.heads.data[2 * literal + 1]):
            if graph.clashed:
                break
            self._visit(graph, fact, self._lemmas.cells.data[at])
        return 0

    def learn(self, literals: Ints) -> cython.bint:
        """Return whether the lemma is new."""
        if literals.size == 1 and literals.data[0] != 2 * TOP:
            literals.push(2 * TOP)  # or nothing would set it off
        if len(self._learnt) >= self._capacity:
            self._forget()
        key = hash(frozenset(literals.to_array()))
        if key in self._learnt:
            return False
        self._learnt.add(key)
        self._store(literals, self._lemmas)
        return True

    def _visit(self, graph: Graph, fact: cython.int, clause: cython.int) -> cython.int:
        at: cython.int
        literal: cython.int
        node: cython.int = graph.node.data[fact]
        first: cython.int = clause + 2
        end: cython.int = first + self._cells.data[clause]
        open_: cython.int = -1
        for at in range(first, end):
            literal = self._cells.data[at]
            if literal != graph.value.data[fact] and graph.find(node, LITERAL, literal, 0) < 0:
                if open_ >= 0 or graph.find(node, LITERAL, literal ^ 1, 0) >= 0:
                    # What ended this visit will most likely end the next, so it moves to the front.
                    first += open_ >= 0 and self._cells.data[first] == open_
                    self._cells.data[at], self._cells.data[first] = self._cells.data[first], literal
                    return 0
                open_ = literal
        if open_ >= 0 and not open_ & 1 and not self._guessable.data[open_ >> 1]:
            return 0
        self._cells.data[clause + 1] = min(self._cells.data[clause + 1] + 1, 1 << 20)
        for at in range(first, end):
            if self._cells.data[at] != open_:
                graph.because(graph.find(node, LITERAL, self._cells.data[at], 0))
        if open_ < 0:
            return graph.clash()
        graph.add(node, LITERAL, open_ ^ 1, 0)
        return 0

    def _find_guessable(self, forms: NormalForms, choices: dict[int, list[int]]) -> None:
        """An absent atom is false in the model anyway. Deriving that it is false pays only where it may rule out a guess."""
        at: cython.int
        atom: cython.int
        conclusions: IntLists = IntLists(forms.atom_count)
        flat: Ints = Ints(forms.subsumptions)
        for at in range(0, flat.size, 2):
            conclusions.append(flat.data[at], flat.data[at + 1])
        flat = Ints(forms.conjunctions)
        for at in range(0, flat.size, 3):
            conclusions.append(flat.data[at], flat.data[at + 2])
            conclusions.append(flat.data[at + 1], flat.data[at + 2])
        self._guessable.grow(forms.atom_count)
        stack = [head for heads in choices.values() for head in heads]
        while stack:
            atom = stack.pop()
            if not self._guessable.data[atom]:
                self._guessable.data[atom] = True
                stack += conclusions.items(atom)

    def _store_implications(self, flat: Ints, width: cython.int) -> cython.int:
        """Each row is some premises and a conclusion."""
        at: cython.int
        start: cython.int
        literals: Ints = Ints()
        for start in range(0, flat.size, width):
            literals.clear()
            for at in range(start, start + width - 1):
                literals.push(2 * flat.data[at])
            if flat.data[start + width - 1] != BOTTOM:
                literals.push(2 * flat.data[start + width - 1] + 1)
            if width == 2 and literals.size == 2 and not self._guessable.data[flat.data[start]]:
                self._axioms.append(literals.data[0], self._write(literals))  # its conclusion's negation leads nowhere
            else:
                self._store(literals, self._axioms)
        return 0

    def _store(self, literals: Ints, index: IntLists) -> cython.int:
        at: cython.int
        clause: cython.int = self._write(literals)
        for at in range(literals.size):
            index.append(literals.data[at], clause)
        return 0

    def _write(self, literals: Ints) -> cython.int:
        at: cython.int
        clause: cython.int = self._cells.size
        self._cells.push(literals.size)
        self._cells.push(1)
        for at in range(literals.size):
            self._cells.push(literals.data[at])
        return clause

    def _forget(self) -> cython.int:
        """Keep the half of the lemmas that were used most for their length."""
        at: cython.int
        clause: cython.int = self._first_lemma
        lemmas: list[Any] = []
        while clause < self._cells.size:
            length, uses = self._cells.data[clause], self._cells.data[clause + 1]
            members = [self._cells.data[at] for at in range(clause + 2, clause + 2 + length)]
            lemmas.append([length * length / float(uses), -clause, members])
            clause += 2 + length
        lemmas.sort()
        self._cells.truncate(self._first_lemma)
        self._lemmas = IntLists(2 * self._guessable.size)
        self._learnt, self._capacity = set(), self._capacity + self._capacity // 16
        for lemma in lemmas[: len(lemmas) // 2]:
            self.learn(Ints(lemma[2]))
        return 0
