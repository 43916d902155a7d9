# The C types of saturation.py. The rules run without the GIL, but for those few that need a dictionary.
cimport cython

from owl_lite_reasoner.el.rules cimport (
    AWAITS, BACKWARD, BOTTOM, CLASS, CONJUNCTIONS, DISJOINT, EDGE, FATAL, FORWARD, GROUPS, HEAVY, LINK, LOCAL, NOMINAL,
    OWN, SELF, SIGNAL, TOLD, TOP, WAITING, WATCHED, Rules,
)
from owl_lite_reasoner.pools cimport IntLists, IntMap, Ints, IntSets


@cython.final
cdef class Saturation:
    cdef readonly int first_contradiction
    cdef Rules _rules
    cdef object _budget
    cdef int _static, _steps
    cdef Ints _flags, _roles, _targets, _individual, _due, _todo, _heavy, _forward, _watched, _starting, _met, _signals, _members, _found
    cdef IntLists _sources, _implied, _incoming, _aliases
    cdef IntSets _subsumers
    cdef dict _cores, _contexts, _links, _refinements

    cdef int _process(self, int context, int atom) except -1 nogil
    cdef inline int _subsumption(self, int context, int atom) except -1 nogil
    cdef inline int _conjunction(self, int context, int key) except -1 nogil
    cdef int _heavy_conjunctions(self, int context) except -1 nogil
    cdef int _disjointness(self, int context, int atom) except -1 nogil
    cdef int _follow(self, int context, int link) except -1 nogil
    cdef int _backward(self, int link, int atom) except -1 nogil
    cdef int _chain(self, int first, int second) except -1 with gil
    cdef int _refine(self, int context) except -1 with gil
    cdef int _nominal(self, int context, int nominal) except -1 nogil
    cdef int _exists(self, int context) except -1 nogil
    cdef int _merge(self, int context, int nominal) except -1 with gil

    cpdef int derive(self, int context, int atom) except -1 nogil
    cpdef int start(self, int context) except -1 nogil
    cpdef int connect(self, int source, int role, int target) except -1 nogil
    cpdef tuple core(self, int context)
    cdef inline int _queue(self, int context, int flags) except -1 nogil
    cdef int _start_next(self) except -1 nogil
    cdef int _parents(self, int context) except -1 nogil
    cdef int _inherit(self, int context, int parent) except -1 nogil
    cdef int _drain(self) except -1 nogil
    cdef int _poll(self) except -1 with gil
    cdef int _take(self, Ints queue, int reason) except -1 nogil
    cdef int _link(self, int role, int target, int flags) except -1 with gil
    cdef int _new_atom(self, int flags, int role, int target) except -1
    cdef int _make_room(self) except -1
