# Lets the compiled readers call builder.py at the speed of C.
cimport cython

from owl_lite_reasoner.model.terms cimport Terms


@cython.final
cdef class Builder:
    cdef readonly object document
    cdef readonly bint is_whole
    cdef Terms _terms, _known
    cdef object _labels
    cpdef object state(self, object statement)
    cpdef object build(self, str kind, object operands)
    cdef bint _is_annotation(self, object operand) except -1
    cdef object _note_label(self, object operands)
    cdef object _construct(self, str kind, object sorts, object operands)
