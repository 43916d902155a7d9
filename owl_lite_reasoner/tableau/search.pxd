# Lets the other compiled modules call search.py at the speed of C.
cimport cython

from owl_lite_reasoner.pools cimport Ints
from owl_lite_reasoner.tableau.agenda cimport Agenda
from owl_lite_reasoner.tableau.analysis cimport EASY, HARD, STEERED, STUCK, Analysis
from owl_lite_reasoner.tableau.blocking cimport Blocking
from owl_lite_reasoner.tableau.expansion cimport Expansion
from owl_lite_reasoner.tableau.graph cimport ASSUMED, EDGE, KEPT, LITERAL, Graph
from owl_lite_reasoner.tableau.instances cimport Instances
from owl_lite_reasoner.tableau.model cimport KeptModel
from owl_lite_reasoner.tableau.propagation cimport Propagation
from owl_lite_reasoner.tableau.repair cimport Repair
from owl_lite_reasoner.tableau.tbox cimport DISJUNCTION, PERSONAL, TBox


@cython.final
cdef class Search:
    cdef Propagation rules
    cdef Graph graph
    cdef KeptModel model
    cdef Blocking blocking
    cdef TBox _tbox
    cdef Expansion _expansion
    cdef Analysis _analysis
    cdef Repair _repair
    cdef Instances _instances
    cdef bint _has_rules, _is_consistent, _may_probe, _was_refuted
    cdef int retractions, _probe, _individuals, _effort
    cdef Ints _assumed, _barred, _wishes, _granted, _free, _checked, _is_checked
    cdef long long _clashes, _next_probing, _undone, _restarts
    cdef int deny(self, int nominal, Ints atoms) except -1
    cdef int keep(self) except -1
    cpdef int restore(self) except -1
    cdef int certain_node(self, int node) except -1
    cdef int _assert(self, Ints types, Ints edges) except -1
    cdef bint _derive(self) except -1
    cpdef bint _propagate(self) except -1
    cdef bint _generalise(self) except -1
    cdef set _shared_atoms(self, int enumeration)
    cdef bint _solve(self, int node) except -1
    cdef int _begin(self, int node) except -1
    cdef int _widen(self) except -1
    cdef list _involved(self)
    cdef int _undo(self) except -1
    cdef int _search(self) except -2
    cdef int _restart(self) except -1
    cdef int _blame_for_wishes(self, bint thoroughly) except -1
    cdef int _obstacle(self, int wish) except -2
    cdef bint _finds_barred(self) except -1
    cdef bint _grant_wish(self) except -1
    cdef bint _step(self) except -1
    cdef bint _step_when_stuck(self) except -1
    cdef int _probe_disjuncts(self) except -1
    cdef bint _apply_rules(self) except -1
    cdef bint _count(self, int choosing) except -1
    cdef int _next_choice(self, Agenda agenda) except -2
    cdef bint _resume(self) except -1
