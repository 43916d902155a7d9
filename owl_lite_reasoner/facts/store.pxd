# Lets join.py call store.py at the speed of C.
cimport cython


@cython.final
cdef class Relation:
    cdef readonly list rows
    cdef dict _by_subject, _by_object
    cdef Py_ssize_t _subjects_indexed, _objects_indexed
    cpdef int add(self, tuple row) except -1
    cpdef list candidates(self, object subject, object object_)
