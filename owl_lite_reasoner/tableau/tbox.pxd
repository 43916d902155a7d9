# Lets the other compiled modules call tbox.py at the speed of C.
cimport cython

from owl_lite_reasoner.normal.index cimport RestrictionIndex
from owl_lite_reasoner.pools cimport IntLists, IntMap, Ints, IntSets
from owl_lite_reasoner.tableau.clauses cimport Clauses

cdef int EXISTENTIAL, DISJUNCTION, AT_MOST, QUALIFIER, SELF, NOMINAL, DATA, IDENTITY
cdef int ENUMERATION, VALUE, SIGNAL, UNFIXED, PERSONAL


@cython.final
cdef class TBox:
    cdef readonly object forms
    cdef readonly bint pairwise, by_subset
    cdef readonly IntMap efforts
    cdef Clauses clauses
    cdef RestrictionIndex restrictions
    cdef Ints flags, roles, fillers, numbers, failures, is_counted, is_exclusive
    cdef IntLists disjuncts, groups, known, shared
    cdef list enumerations
    cdef IntSets members
    cdef dict _atoms, _covered
    cdef object are_disjoint, _known
    cdef int known_count(self, int atom) except -1
    cdef bint excludes(self, int enumeration, int group, int place) except -1
    cdef int charge(self, int atom) except -1
    cpdef int atom(self, object key, int flags) except -1
    cdef int _mark(self, object atoms, int flag) except -1
