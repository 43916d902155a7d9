# Lets the other compiled modules call variables.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints
from owl_lite_reasoner.tableau.graph cimport Graph


@cython.final
cdef class Variables:
    cdef Graph _graph
    cdef Ints atoms, _owners, _origins, _places, _terms, _nodes, _positions, _order, _path
    cdef dict _term_numbers, _numbers
    cdef int _cursor
    cdef int clear(self) except -1
    cdef int add_node(self, int node, int origin, int place) except -1
    cdef int of(self, int fact, bint may_add) except -2
    cdef inline int node(self, int variable) except -2
    cdef inline int literal(self, int ground) except -1
    cdef int fact(self, int ground) except -2
    cdef int promote(self, int variable) except -1
    cdef int rewind(self) except -1
    cdef int forget_order(self) except -1
    cdef int latest_node(self) except -2
    cdef set promoted_nodes(self)
    cdef int next_open(self) except -2
    cdef int _compact(self) except -1
    cdef int _term(self, int node, bint may_add) except -2
