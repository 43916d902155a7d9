# Lets the other compiled modules call model.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport IntLists, Ints
from owl_lite_reasoner.tableau.graph cimport CERTAIN, EDGE, KEPT, MERGED, SUPPORT, Graph


@cython.final
cdef class KeptModel:
    cdef Graph _graph
    cdef int size, waste
    cdef Ints retracted, _state, _grounds, _stack, _blamed
    cdef IntLists supports, _dependents
    cdef int keep(self) except -1
    cdef int restore(self) except -1
    cdef inline bint stands(self, int fact) except -1
    cdef int blame(self, int culprit, bint thoroughly) except -1
    cdef int retract_blamed(self) except -1
    cdef int confirm(self, int proved) except -1
    cdef int _adopt(self, int fact) except -1
    cdef int _find_grounds(self, int fact) except -1
    cdef inline int _note_ground(self, int ground, int fact) except -1
    cdef int _make_room(self) except -1
