# Lets the other compiled modules call blocking.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints
from owl_lite_reasoner.tableau.graph cimport MARK, Graph
from owl_lite_reasoner.tableau.tbox cimport TBox

cdef int FREE, CACHED, INDIRECT


@cython.final
cdef class Blocking:
    cdef Graph _graph
    cdef TBox _tbox
    cdef Ints blockers
    cdef dict _table, _cache
    cdef bint _spares_root_children
    cdef int _room
    cdef bint is_blocked(self, int node) except -1
    cdef int update(self) except -1
    cdef int remember(self) except -1
    cdef int _blocker(self, int node) except? -1
    cdef bint _is_blockable(self, int node) except -1
    cdef int _signature(self, int node) except -1
    cdef bint _matches(self, int node, int blocker) except -1
    cdef bint _has_atoms_of(self, int blocker, int node) except -1
    cdef list _description(self, int node)
    cdef frozenset _roles(self, int node)
