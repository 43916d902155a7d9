# Lets the other compiled modules call repair.py at the speed of C.
cimport cython

from owl_lite_reasoner.tableau.graph cimport EDGE, LITERAL, MARK, MEMBER, MERGED, PRUNED, Graph
from owl_lite_reasoner.tableau.model cimport KeptModel
from owl_lite_reasoner.tableau.propagation cimport Propagation


@cython.final
cdef class Repair:
    cdef Propagation _rules
    cdef Graph _graph
    cdef KeptModel _model
    cdef int begin(self) except -1
    cdef int review(self, int node) except -1
    cdef int _rederive(self, int fact) except -1
    cdef int _reconnect(self, int node) except -1
    cdef int _revive(self, int node) except -1
