# Lets the other compiled modules call expansion.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints, IntSets
from owl_lite_reasoner.tableau.graph cimport LITERAL, MARK, MEMBER, NODE, Graph
from owl_lite_reasoner.tableau.propagation cimport Propagation
from owl_lite_reasoner.tableau.tbox cimport AT_MOST, DATA, DISJUNCTION, EXISTENTIAL, NOMINAL, TBox


@cython.final
cdef class Expansion:
    cdef Propagation _rules
    cdef Graph _graph
    cdef TBox _tbox
    cdef Ints _heads, _counted
    cdef IntSets _habits
    cdef int _habit_count
    cdef object _counting
    cdef dict _at_least, _at_most
    cdef int keep_habits(self, int count) except -1
    cdef bint is_open(self, int fact) except -1
    cdef int choose(self, int fact) except -1
    cdef bint check(self, int node) except -1
    cdef bint generate(self, int node) except -1
    cdef bint apply_keys(self, object nominals) except -1
    cdef int _branch(self, int node, object premises) except -1
    cdef bint _at_most_rule(self, int node, int fact) except -1
    cdef int _name_neighbour(self, int node, int fact, int other, object premises) except -1
    cdef list _distinction(self, int first, int second)
    cdef bint _data_rule(self, int node, object atoms) except -1
    cdef bint _is_satisfied(self, int node, int atom) except -1
    cdef int _successor(self, int node, int premise, object roles, object fillers) except -1
    cdef bint _follow_plan(self, int node) except -1
    cdef bint _is_refuted(self, int node, object label) except -1
    cdef int _because(self, object facts) except -1
