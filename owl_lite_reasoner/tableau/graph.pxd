# Lets the other compiled modules call graph.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints

cdef int LITERAL, EDGE, MEMBER, NODE, MERGED, PRUNED, MARK, SUPPORT
cdef int CERTAIN, ASSUMED, KEPT


@cython.final
cdef class Graph:
    cdef readonly int count, depth
    cdef readonly bint clashed
    cdef bint keeps_supports
    cdef long long undone
    cdef Ints kind, node, value, other, level, reason, next, _previous, _chain, _buckets, reasons, conflict
    cdef Ints parent, gone, birth, atoms, edges, others, name_count, size, signature
    cdef int _premises, _named_end
    cdef int find(self, int node, int kind, int value, int other) except -2
    cpdef int literal(self, int node, int literal) except -2
    cdef int mirror(self, int edge) except -2
    cdef int because(self, int fact) except -1
    cdef int add(self, int node, int kind, int value, int other) except -2
    cdef int clash(self) except -1
    cdef int new_node(self, int parent) except -1
    cpdef int representative(self, int node) except -1
    cdef int undo(self, int count) except -1
    cdef inline int link(self, int fact) except -1
    cdef inline int unlink(self, int fact) except -1
    cdef inline bint is_name(self, int atom) except -1
    cpdef list label(self, int node)
    cpdef list neighbours(self, int node)
    cdef inline int _append(self, int node, int kind, int value, int other) except -1
    cdef inline int _tally(self, int node, int literal, int change) except -1
    cdef inline int _bucket_of(self, int fact) except -1
    cdef int _bucket(self, long long node, int kind, long long value, long long other) except -1
    cdef Ints _list(self, int kind, int value)
    cdef int _grow(self) except -1
