# Lets the other compiled modules call instances.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints, IntSets
from owl_lite_reasoner.tableau.expansion cimport Expansion
from owl_lite_reasoner.tableau.graph cimport LITERAL, Graph
from owl_lite_reasoner.tableau.propagation cimport Propagation
from owl_lite_reasoner.tableau.tbox cimport SIGNAL, UNFIXED


@cython.final
cdef class Instances:
    cdef Propagation _rules
    cdef Graph _graph
    cdef Expansion _expansion
    cdef object _grounder
    cdef dict _waiting
    cdef IntSets _seen
    cdef set _suspects
    cdef Ints _premises
    cdef bint _is_unfinished
    cdef int start(self) except -1
    cdef bint apply(self, int fact) except -1
    cdef int inspect(self) except -1
    cdef list _names(self, int node)
    cdef bint _notice(self, int nominal, int atom) except -1
    cdef int _admit(self, object instance) except -1
    cdef bint _fire(self, object instance) except -1
    cdef bint _holds(self, int nominal, int literal) except -1
    cdef bint _differ(self, int first, int second) except -1
    cdef int _node(self, int nominal) except -1
    cdef int _because_home(self, int nominal) except -1
    cdef int _give_premises(self) except -1
