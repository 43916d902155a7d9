# Lets the other compiled modules call propagation.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport IntMap, Ints
from owl_lite_reasoner.tableau.agenda cimport Agenda
from owl_lite_reasoner.tableau.graph cimport EDGE, LITERAL, MEMBER, MERGED, PRUNED, SUPPORT, Graph
from owl_lite_reasoner.tableau.nogoods cimport Nogoods
from owl_lite_reasoner.tableau.tbox cimport (
    AT_MOST, DATA, DISJUNCTION, ENUMERATION, EXISTENTIAL, IDENTITY, NOMINAL, QUALIFIER, SELF, SIGNAL, VALUE, TBox,
)
from owl_lite_reasoner.tableau.variables cimport Variables


@cython.final
cdef class Propagation:
    cdef Graph graph
    cdef TBox tbox
    cdef Variables variables
    cdef Nogoods nogoods
    cdef Agenda signals, choices, identities, checks, visits, roots
    cdef dict weights
    cdef IntMap homes
    cdef Ints starts, _names, _found
    cdef int failed_merges, _next, _steps
    cdef bint _has_rules
    cdef object _poll
    cdef int run(self) except -1
    cdef int process(self, int fact) except -1
    cdef int schedule(self, int fact) except -1
    cdef bint is_at_rest(self) except -1
    cdef int close_levels(self) except -1
    cdef int tick(self) except -1
    cdef int open_level(self) except -1
    cdef int backtrack(self, int depth) except -1
    cdef int decide(self, int node, int kind, int value, int other) except -1
    cdef int new_node(self, int parent, int origin, int place) except -1
    cdef int empty_node(self, int parent, int origin, int place) except -1
    cdef int new_group(self) except -1
    cdef int name(self, int node) except -1
    cdef int home(self, int nominal) except -1
    cdef int because_named(self, int nominal) except -1
    cdef bint is_lasting(self, int node, int other) except -1
    cdef int connect(self, int node, int role, int other) except -1
    cdef int merge(self, int first, int second, bint as_decision) except -1
    cdef int forward(self, int fact) except -1
    cdef int prune(self, int node, int cause) except -1
    cdef int share(self, int enumeration) except -1
    cdef int _atom(self, int fact) except -1
    cdef int _edge(self, int fact) except -1
    cdef int _keep_disjoint(self, int edge, int parallel, int role) except -1
    cdef int _restrict(self, int edge, int fact, int atom, int role, int node) except -1
    cdef int _move(self, int merged) except -1
