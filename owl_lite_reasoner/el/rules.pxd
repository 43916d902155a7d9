# Lets saturation.py read the index at the speed of C.
cimport cython

from owl_lite_reasoner.normal.index cimport RestrictionIndex
from owl_lite_reasoner.pools cimport IntLists, Ints

cdef int TOP, BOTTOM
cdef int LINK, EDGE, SELF, NOMINAL, LOCAL, FATAL, FORWARD, HEAVY, WATCHED, DISJOINT, SIGNAL, BACKWARD, CLASS, AWAITS, OWN
cdef int TOLD, CONJUNCTIONS, WAITING, GROUPS


@cython.final
cdef class Rules:
    cdef Ints flags, roles, targets
    cdef IntLists lists
    cdef RestrictionIndex backward, forward
    cdef object compositions
    cdef readonly int exists, unsettled
    cdef int _mark(self, object atoms, int flag) except -1
    cdef int _index_conjunctions(self, Ints flat) except -1
    cdef int _list(self, int key, int other, int conclusion) except -1
