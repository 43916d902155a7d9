# cython: boundscheck=True, wraparound=True
"""⊥-locality modules. One holds every justification of every entailment over its signature."""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterable, Iterator

from owl_lite_reasoner.model.grammar import LEAVES, kinds_of
from owl_lite_reasoner.model.terms import (
    BOTTOM_DATA_PROPERTY,
    BOTTOM_OBJECT_PROPERTY,
    BUILT_IN_COUNT,
    NOTHING,
    THING,
    Terms,
)
from owl_lite_reasoner.pools import IntLists, IntMap, Ints

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

# What a term can be when the entities outside the signature are empty. Both bits only ever get set.
SOME = cython.declare(cython.int, 1)
NOT_ALL = cython.declare(cython.int, 2)
_AXIOMS = kinds_of("LogicalAxiom")
_BOTTOMS = (NOTHING, BOTTOM_OBJECT_PROPERTY, BOTTOM_DATA_PROPERTY)
_NEED_ALL_OPERANDS = {
    "ObjectSomeValuesFrom", "ObjectHasValue", "ObjectHasSelf", "DataSomeValuesFrom", "DataHasValue", "ObjectInverseOf",
    "ObjectPropertyChain", "ClassAtom", "ObjectPropertyAtom", "DataPropertyAtom", "Body",
}  # fmt: skip
_ABOUT_THE_FIRST = {
    "SubObjectPropertyOf", "SubDataPropertyOf", "ObjectPropertyDomain", "DataPropertyDomain", "ObjectPropertyRange",
    "DataPropertyRange", "FunctionalObjectProperty", "InverseFunctionalObjectProperty", "FunctionalDataProperty",
    "IrreflexiveObjectProperty", "SymmetricObjectProperty", "AsymmetricObjectProperty", "TransitiveObjectProperty",
    "NegativeObjectPropertyAssertion", "NegativeDataPropertyAssertion", "DLSafeRule", "HasKey",
}  # fmt: skip


@cython.final
@cython.cclass
class Modules:
    """An index of a table of terms, with which a module costs little more than its own size.

    For an axiom, SOME means that it is not local.
    """

    _terms: Terms
    _vanishing: tuple[str, ...]  # the kinds of entity that are empty outside the signature
    _parents: IntLists
    _empty: Ints  # the state of each term for the empty signature
    _always: list[int]  # the axioms that are not even local for that

    def __init__(self, terms: Terms, all_properties: bool = False) -> None:
        """With `all_properties`, every signature includes them."""
        self._vanishing = ("Class",) if all_properties else ("Class", "ObjectProperty", "DataProperty")
        self._terms, self._parents, self._empty, self._always = terms, IntLists(), Ints(), []
        self._catch_up()

    def axioms(self, axioms: Container[int], seeds: Iterable[int], within: set[int] | None = None) -> Iterator[int]:
        """Those in the module for the entities in some terms, nearest first, so that a prefix often suffices.

        A caller with few axioms saves time by giving their subterms as `within`.
        """
        self._catch_up()
        states: Ints = self._empty.copy()
        seen: IntMap = IntMap()
        found: IntMap = IntMap()
        queue, rest = deque(seeds), iter([axiom for axiom in self._always if axiom in axioms])
        while (current := queue.popleft() if queue else next(rest, None)) is not None:
            id_: cython.int = current
            if current in axioms and states.data[id_] & SOME and found.get(current) < 0:
                found.put(current, 0)
                yield current
            for axiom in self._spread(self._new_entities(current, seen), states, within):
                if axiom in axioms:
                    queue.append(axiom)

    @cython.cfunc
    def _new_entities(self, root: int, seen: IntMap) -> list[int]:
        entities, pending = [], [root]
        while pending:
            id_: cython.int = pending.pop()
            if id_ >= BUILT_IN_COUNT and seen.get(id_) < 0:
                seen.put(id_, 0)
                if self._terms[id_][0] in self._vanishing or self._terms[id_][0] == "NamedIndividual":
                    entities.append(id_)
                pending += self._terms.operands(id_)
        return sorted(entities)

    @cython.cfunc
    def _spread(self, changed: list[int], states: Ints, within: set[int] | None) -> list[int]:
        """Add entities to the signature. Return the axioms that cease to be local, or are about a new individual."""
        id_: cython.int
        parent: cython.int
        at: cython.int
        state: cython.int
        axioms: list[int] = []
        for id_ in changed:
            states.data[id_] |= SOME
        for id_ in changed:
            is_individual = self._terms[id_][0] == "NamedIndividual"
            for at in range(self._parents.length(id_)):
                parent = self._parents.at(id_, at)
                if within is None or parent in within:
                    state = self._state(parent, states)
                    if state != states.data[parent] or (is_individual and state & SOME):
                        is_axiom = self._terms[parent][0] in _AXIOMS
                        if is_axiom or state != states.data[parent]:
                            (axioms if is_axiom else changed).append(parent)
                        states.data[parent] = state
        return axioms

    @cython.cfunc
    def _catch_up(self) -> None:
        id_: cython.int
        self._parents.reserve(len(self._terms))
        for id_ in range(self._empty.size, len(self._terms)):
            term = self._terms[id_]
            if term[0] in LEAVES:
                is_empty = id_ in _BOTTOMS if id_ < BUILT_IN_COUNT else term[0] in self._vanishing
                self._empty.push(SOME if id_ == THING else NOT_ALL if is_empty else SOME | NOT_ALL)
                continue
            # Whether a named superclass is in the signature makes no difference.
            is_told = term[0] == "SubClassOf" and self._terms[term[2]][0] == "Class"
            for operand in term[1:2] if is_told else self._terms.operands(id_):
                self._parents.append(operand, id_)
            self._empty.push(self._state(id_, self._empty))
            if self._empty.data[id_] & SOME and term[0] in _AXIOMS:
                self._always.append(id_)

    @cython.cfunc
    def _state(self, id_: cython.int, states: Ints) -> cython.int:
        part: cython.int
        inhabited: cython.int = 0
        partial: cython.int = 0
        term = self._terms[id_]
        kind = term[0]
        if kind == "SubClassOf":
            sub: cython.int = term[1]
            sup: cython.int = term[2]
            return SOME if states.data[sub] & SOME and states.data[sup] & NOT_ALL else 0
        parts = [states.data[part] for part in self._terms.operands(id_)]
        for part in parts:
            inhabited += part & SOME != 0
            partial += part & NOT_ALL != 0
        every: cython.int = SOME if inhabited == len(parts) else 0
        if kind in _NEED_ALL_OPERANDS:
            return every | NOT_ALL
        if kind in _ABOUT_THE_FIRST:
            return parts[0] & SOME
        match kind:
            case "ObjectIntersectionOf":
                return every | (NOT_ALL if partial else 0)
            case "ObjectUnionOf":
                return (SOME if inhabited else 0) | (NOT_ALL if partial == len(parts) else 0)
            case "ObjectComplementOf":
                return (SOME if parts[0] & NOT_ALL else 0) | (NOT_ALL if parts[0] & SOME else 0)
            case "ObjectAllValuesFrom" | "DataAllValuesFrom":
                return SOME | (NOT_ALL if parts[0] & SOME and parts[1] & NOT_ALL else 0)
            case "ObjectMinCardinality" | "DataMinCardinality" | "ObjectExactCardinality" | "DataExactCardinality" if (
                term[1]
            ):
                return every | NOT_ALL
            case "ObjectMaxCardinality" | "DataMaxCardinality":
                return SOME | (NOT_ALL if every else 0)
            case "DisjointClasses" | "DisjointObjectProperties" | "DisjointDataProperties":
                return SOME if inhabited > 1 else 0
            case (
                "EquivalentClasses"
                | "EquivalentObjectProperties"
                | "EquivalentDataProperties"
                | "InverseObjectProperties"
                | "DisjointUnion"
            ):
                return SOME if inhabited else 0
        return SOME | NOT_ALL
