# Lets the other compiled modules call analysis.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints
from owl_lite_reasoner.tableau.graph cimport KEPT, LITERAL, MEMBER, Graph
from owl_lite_reasoner.tableau.propagation cimport Propagation
from owl_lite_reasoner.tableau.tbox cimport PERSONAL

cdef int EASY, STEERED, HARD, STUCK


@cython.final
cdef class Analysis:
    cdef Propagation _rules
    cdef Graph _graph
    cdef Ints _marked, _seen, _per_node, _lemma, _causes
    cdef int _start, _open, _nodes, _structural
    cdef int conflict_level(self) except -1
    cdef int backjump(self, int level, int effort) except -1
    cdef int _promote(self) except -1
    cdef int _mark(self, int fact) except -1
    cdef int _count(self, int fact, int change) except -1
    cdef bint _learn(self) except -1
