cimport cython


@cython.final
cdef class _Numbers:
    cdef bytes _text
    cdef Py_ssize_t _at
    cdef long long take(self) except *
