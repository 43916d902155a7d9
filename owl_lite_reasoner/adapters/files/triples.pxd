cimport cython


@cython.final
cdef class TripleReader:
    cdef object _late, _far_numbers
    cdef readonly object triples
    cdef dict _nodes, _iris, _blanks
    cdef long long _blank_count
    cdef object _links, _literals, _type, _annotation_property
    cdef bint _is_whole
    cdef set _dropped
    cdef object _add(self, object quads)
    cdef object _node(self, object term)
