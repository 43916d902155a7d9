cimport cython


@cython.locals(at=Py_ssize_t, state=int, depth=int, roots=int, is_leaf=bint, is_split=bint, steps=bytes)
cdef bint _has_plain_markup(bytes data, int start, object budget) except -1
