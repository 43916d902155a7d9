# Lets the other compiled modules call nogoods.py at the speed of C.
cimport cython

from owl_lite_reasoner.tableau.graph cimport LITERAL, Graph


@cython.final
cdef class Nogoods:
    cdef Graph _graph
    cdef dict _by_literal
    cdef int lasting, _size
    cdef int learn(self, object facts) except -1
    cdef int propagate(self, int fact) except -1
