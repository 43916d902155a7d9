cimport cython


@cython.final
cdef class TripleReader:
    cdef object _late, _far_numbers
    cdef readonly object triples
    cdef readonly dict nodes, iris
    cdef dict _blanks
    cdef long long _blank_count
    cdef object _links, _literals, _type, _annotation_property
    cdef bint _is_whole
    cdef set _dropped
    cpdef object named(self, str iri)
    cpdef object blank(self)
    cpdef object link(self, object subject, object predicate, object object_)
    cpdef object value(self, object subject, object predicate, object literal)
    cpdef bint skips(self, object predicate) except -1
    cdef object _add(self, object quads)
    cdef object _node(self, object term)
