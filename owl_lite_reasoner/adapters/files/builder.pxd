# Lets the compiled readers call builder.py at the speed of C.
cimport cython

from owl_lite_reasoner.model.terms cimport Terms


@cython.final
cdef class _Sort:
    cdef str name, leaf
    cdef frozenset kinds
    cdef dict entities


@cython.final
cdef class _Form:
    cdef str kind
    cdef list sorts
    cdef bint is_cardinality, is_open, is_annotation, is_set, is_distinct


@cython.final
cdef class Builder:
    cdef readonly object document
    cdef readonly bint is_whole
    cdef Terms _terms, _known
    cdef object _labels
    cdef list _table
    cdef dict _forms, _entities
    cpdef object state(self, object statement)
    cpdef object build(self, str kind, list operands)
    cdef str _kind(self, object operand)
    cdef bint _is_annotation(self, object operand) except -1
    cdef object _note_label(self, object operands)
    cdef object _construct(self, _Form form, list operands)
