# Lets the compiled readers of XML take its tags at the speed of C.
cimport cython


@cython.final
cdef class Tag:
    cdef readonly str name
    cdef readonly tuple attributes
    cdef object meaning
    cdef bytes closing
    cdef dict longer


cdef class Handler:
    cdef readonly list text
    cdef bint skips_text, keeps_space
    cpdef object start(self, Tag tag, list[str] values)
    cpdef object end(self)
    cdef str take_text(self)
