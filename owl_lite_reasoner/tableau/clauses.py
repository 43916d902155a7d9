"""What holds at every node, as sets of literals that cannot all be true: the axioms, and the lemmas learnt."""

from __future__ import annotations

from typing import Any

from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.normal.forms import BOTTOM, TOP, NormalForms, rows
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

    def __init__(self, forms: NormalForms) -> None:
        implications: list[Any] = [((a,), (b,)) for a, b in rows(forms.subsumptions, 2) if a != b and b != TOP]
        implications += [((a, b), (c,)) for a, b, c in rows(forms.conjunctions, 3)]
        implications += [((a,), tuple(heads)) for a, heads in forms.disjunctions.items()]
        implications.append(((BOTTOM,), ()))

        # An absent atom is false in the model anyway. Deriving that it is false pays only where it may rule out a guess.
        implied: dict[int, list[int]] = {}
        for body, head in implications:
            for atom in body:
                implied.setdefault(atom, []).extend(head)
        disjuncts = [atom for heads in forms.disjunctions.values() for atom in heads]
        guessable = reachable(disjuncts, lambda atom: implied.get(atom, ()))
        self._guessable = Ints([atom in guessable for atom in range(forms.atom_count)])

        self._cells = Ints()
        self._axioms, self._lemmas = IntLists(2 * forms.atom_count), IntLists(2 * forms.atom_count)
        literals: Ints = Ints()
        for body, head in implications:
            literals.clear()
            for literal in dict.fromkeys([2 * atom for atom in body] + [2 * a + 1 for a in head if a != BOTTOM]):
                literals.push(literal)
            self._store(literals, self._axioms)
        self._first_lemma, self._lemma_count, self._capacity = self._cells.size, 0, _FIRST_CAPACITY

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

    def learn(self, literals: Ints) -> cython.int:
        if self._lemma_count >= self._capacity:
            self._forget()
        self._lemma_count += 1
        if literals.size == 1 and literals.data[0] != 2 * TOP:
            literals.push(2 * TOP)  # or nothing would set it off
        return self._store(literals, self._lemmas)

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

    def _store(self, literals: Ints, index: IntLists) -> cython.int:
        at: cython.int
        clause: cython.int = self._cells.size
        self._cells.push(literals.size)
        self._cells.push(1)
        for at in range(literals.size):
            self._cells.push(literals.data[at])
            index.append(literals.data[at], clause)
        return 0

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
        self._lemma_count, self._capacity = len(lemmas) // 2, self._capacity + self._capacity // 16
        for lemma in lemmas[: self._lemma_count]:
            self._store(Ints(lemma[2]), self._lemmas)
        return 0
