# Lets the other compiled modules call expansion.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints
from owl_lite_reasoner.tableau.graph cimport LITERAL, MARK, MEMBER, Graph
from owl_lite_reasoner.tableau.propagation cimport Propagation
from owl_lite_reasoner.tableau.tbox cimport AT_MOST, DATA, DISJUNCTION, ENUMERATION, EXISTENTIAL, NOMINAL, PERSONAL, TBox


@cython.final
cdef class Expansion:
    cdef Propagation _rules
    cdef Graph _graph
    cdef TBox _tbox
    cdef Ints _heads, _counted, _distinct, _premises
    cdef bint may_guess
    cdef object _counting
    cdef dict _at_least, _at_most
    cdef bint is_open(self, int fact) except -1
    cdef int narrowest(self, int fact) except -1
    cdef int choose(self, int fact) except -1
    cdef int guess(self, int node, int atom) except -1
    cdef bint check(self, int node) except -1
    cdef bint generate(self, int node) except -1
    cdef bint distinguish(self, int first, int second, Ints premises) except -1
    cdef bint _is_ruled_out(self, int node, int head) except -1
    cdef bint _is_outsider(self, int enumeration) except -1
    cdef bint _denies_name(self, int node, int named, Ints premises) except -1
    cdef bint _branch(self, int node) except -1
    cdef bint _merges_individuals(self, int node, int atom) except -1
    cdef bint _at_most_rule(self, int node, int fact) except -1
    cdef bint _merge_or_clash(self, int limit, Ints edges, int number) except -1
    cdef bint _name_neighbour(self, int node, int fact, int edge) except -1
    cdef bint _data_rule(self, int node, object atoms) except -1
    cdef inline bint _leads_to_filler(self, int edge, int atom) except -1
    cdef bint _needs_successor(self, int fact) except -1
    cdef int _add_successors(self, int fact) except -1
    cdef int _successor(self, int premise, int place, object roles, object fillers) except -1
    cdef bint _may_need_arithmetic(self) except -1
    cdef bint _follow_plan(self, int node) except -1
    cdef bint _is_refuted(self, int node, object label) except -1
    cdef int _give_premises(self) except -1
    cdef int _because(self, object facts) except -1
