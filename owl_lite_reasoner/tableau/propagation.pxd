# Lets the other compiled modules call propagation.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints
from owl_lite_reasoner.tableau.agenda cimport Agenda
from owl_lite_reasoner.tableau.graph cimport EDGE, LITERAL, MARK, MEMBER, MERGED, NODE, PRUNED, Graph
from owl_lite_reasoner.tableau.tbox cimport AT_MOST, DATA, DISJUNCTION, EXISTENTIAL, NOMINAL, QUALIFIER, SELF, TBox


@cython.final
cdef class Propagation:
    cdef Graph graph
    cdef TBox tbox
    cdef Agenda choices, checks, visits
    cdef dict weights, homes
    cdef Ints starts, _found
    cdef int _next, _steps
    cdef object _poll
    cdef int run(self) except -1
    cdef int reset(self) except -1
    cdef int tick(self) except -1
    cdef int open_level(self) except -1
    cdef int backtrack(self, int depth) except -1
    cdef int decide(self, int node, int kind, int value, int other) except -1
    cdef int new_node(self, int parent) except -1
    cdef int new_group(self) except -1
    cdef int home(self, int nominal) except -1
    cdef bint is_lasting(self, int node, int other) except -1
    cdef int connect(self, int node, int role, int other) except -1
    cdef int merge(self, int first, int second, bint as_decision) except -1
    cdef int _atom(self, int fact) except -1
    cdef int _edge(self, int fact) except -1
    cdef int _restrict(self, int edge, int fact, int role, int node) except -1
    cdef int _move(self, int merged) except -1
    cdef int _prune(self, int node, int merged) except -1
