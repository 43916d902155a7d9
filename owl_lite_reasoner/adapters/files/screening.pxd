cimport cython


@cython.locals(at=Py_ssize_t, state=int, depth=int, roots=int)
cpdef bint is_plain(bytes data) except -1
