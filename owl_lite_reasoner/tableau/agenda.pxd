# Lets the other compiled modules call agenda.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints


@cython.final
cdef class Agenda:
    cdef Ints _cells, _saved
    cdef int _top
    cdef bint _is_queue
    cdef int push(self, int item) except -1
    cdef int peek(self) except -2
    cdef int pop(self) except -1
    cdef int clear(self) except -1
    cdef int save(self) except -1
    cdef int restore(self, int depth) except -1
