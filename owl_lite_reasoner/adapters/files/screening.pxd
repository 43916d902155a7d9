cimport cython


@cython.locals(
    at=Py_ssize_t, last=Py_ssize_t, value=Py_ssize_t, state=int, row=int, depth=int, roots=int, tags=int, is_leaf=bint,
    is_split=bint, steps=bytes, attributes=set,
)
cpdef bint is_plain(bytes data, object budget) except -1
