# Lets the other compiled modules call index.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport IntLists, Ints


@cython.final
cdef class RestrictionIndex:
    cdef IntLists _by_filler, _supers
    cdef Ints _leaders
    cpdef bint has(self, int filler) except -1 nogil
    cpdef int collect(self, int filler, int role, Ints conclusions) except -1 nogil
    cpdef bint includes(self, int sup, int role) except -1 nogil
