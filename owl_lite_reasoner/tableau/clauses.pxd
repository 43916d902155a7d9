# Lets the other compiled modules call clauses.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport IntLists, Ints
from owl_lite_reasoner.tableau.graph cimport LITERAL, Graph


@cython.final
cdef class Clauses:
    cdef Ints _cells, _guessable
    cdef IntLists _axioms, _lemmas
    cdef int _first_lemma, _capacity
    cdef set _learnt
    cdef int new_atom(self) except -1
    cdef int propagate(self, Graph graph, int fact) except -1
    cdef bint learn(self, Ints literals) except -1
    cdef int _visit(self, Graph graph, int fact, int clause) except -1
    cdef int _store_implications(self, Ints flat, int width) except -1
    cdef int _store(self, Ints literals, IntLists index) except -1
    cdef int _write(self, Ints literals) except -1
    cdef int _forget(self) except -1
