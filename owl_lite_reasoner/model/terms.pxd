# Lets the other compiled modules call terms.py at the speed of C.
cimport cython


@cython.final
cdef class Terms(list):
    cdef readonly dict ids
    cdef readonly set over_top_property
    cdef public bint rounds_decimals
    cdef dict _by_kind
    cpdef object intern(self, tuple term)
    cpdef object add_set(self, str kind, object members)
    cpdef tuple operands(self, int id_)
