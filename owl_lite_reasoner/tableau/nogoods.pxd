# Lets the other compiled modules call nogoods.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints
from owl_lite_reasoner.tableau.graph cimport LITERAL, Graph
from owl_lite_reasoner.tableau.variables cimport Variables


@cython.final
cdef class Nogoods:
    cdef Graph _graph
    cdef Variables _variables
    cdef Ints _cells, _watches, _seen, _is_seen
    cdef set _short
    cdef int _long, _capacity
    cdef int learn(self, Ints facts, int start) except -1
    cdef int learn_implied(self, int fact, int start) except -1
    cdef int propagate(self, int fact) except -1
    cdef int review(self) except -1
    cdef int _learn(self, Ints facts, int start, int implied) except -1
    cdef set _causes(self, Ints facts, int start)
    cdef int _see(self, int fact) except -1
    cdef bint _is_redundant(self, int fact) except -1
    cdef int _visit(self, int nogood, int side) except -1
    cdef int _watch(self, int nogood, int side) except -1
    cdef int _store(self, Ints literals) except -1
    cdef int _forget(self) except -1
