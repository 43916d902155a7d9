# Lets the other compiled modules call blocking.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport IntLists, Ints
from owl_lite_reasoner.tableau.graph cimport LITERAL, MARK, Graph
from owl_lite_reasoner.tableau.tbox cimport AT_MOST, EXISTENTIAL, NOMINAL, TBox

cdef int FREE, CACHED, INDIRECT


@cython.final
cdef class Blocking:
    cdef Graph _graph
    cdef TBox _tbox
    cdef Ints _blockers, _states, _upward, _counted, _others
    cdef IntLists _blocked
    cdef dict _table, _kept_table, _kept_blockers, _cache
    cdef set _changed
    cdef bint _spares_root_children, _remembered_kept
    cdef int probe, _room, _kept_nodes
    cdef bint is_blocked(self, int node) except -1
    cdef int blocker(self, int node) except? -1
    cdef int update(self, int kept_facts, Ints retracted, Ints free) except -1
    cdef int revised_count(self) except -1
    cdef int keep(self) except -1
    cdef int restore(self) except -1
    cdef int remember(self) except -1
    cdef int _note_change(self, int fact) except -1
    cdef int _update_kept(self, Ints free) except -1
    cdef list _kept_children(self, int node)
    cdef int _revise(self, int node, Ints free) except -1
    cdef int _blocker(self, int node) except? -1
    cdef int _look_up(self, int node, int signature) except? -1
    cdef int _set(self, int node, int blocker) except -1
    cdef bint _is_blockable(self, int node) except -1
    cdef bint _is_individual(self, int node) except -1
    cdef int _signature(self, int node) except -1
    cdef bint _matches(self, int node, int blocker) except -1
    cdef bint _has_atoms_of(self, int blocker, int node) except -1
    cdef list _description(self, int node)
    cdef int _count_parent(self, int node, Ints atoms) except -1
    cdef bint _is_cached(self, int node, int signature) except -1
    cdef set _reliant(self, int first)
