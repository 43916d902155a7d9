# cython: boundscheck=True, wraparound=True
"""⊥-locality modules. One holds every justification of every entailment over its signature."""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterable, Iterator

from owl_lite_reasoner.model.grammar import CARDINALITIES, LEAVES, kinds_of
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
class _States:
    """The bits of each term, and how many of its operands have each bit, so that a wide term is never rescanned."""

    bits: Ints
    inhabited: Ints  # operands with SOME
    partial: Ints  # operands with NOT_ALL

    def __init__(self, bits: Ints, inhabited: Ints, partial: Ints) -> None:
        self.bits, self.inhabited, self.partial = bits, inhabited, partial

    @cython.cfunc
    def copy(self) -> _States:
        return _States(self.bits.copy(), self.inhabited.copy(), self.partial.copy())

    @cython.cfunc
    def count(self, parent: cython.int, gained: cython.int) -> None:
        """One of its operands has gained some bits."""
        self.inhabited.data[parent] += gained & SOME != 0
        self.partial.data[parent] += gained & NOT_ALL != 0


@cython.final
@cython.cclass
class Modules:
    """An index of a table of terms, with which a module costs little more than its own size.

    For an axiom, SOME means that it is not local.
    """

    _terms: Terms
    _vanishing: tuple[str, ...]  # the kinds of entity that are empty outside the signature
    _parents: IntLists
    _empty: _States  # for the empty signature
    _always: list[int]  # the axioms that are not even local for that

    def __init__(self, terms: Terms, all_properties: bool = False) -> None:
        """With `all_properties`, every signature includes them."""
        self._vanishing = ("Class",) if all_properties else ("Class", "ObjectProperty", "DataProperty")
        self._terms, self._parents, self._always = terms, IntLists(), []
        self._empty = _States(Ints(), Ints(), Ints())
        self._catch_up()

    def axioms(self, axioms: Container[int], seeds: Iterable[int], within: set[int] | None = None) -> Iterator[int]:
        """Those in the module for the entities in some terms, nearest first, so that a prefix often suffices.

        A caller with few axioms saves time by giving their subterms as `within`.
        """
        self._catch_up()
        states: _States = self._empty.copy()
        seen: IntMap = IntMap()
        found: IntMap = IntMap()
        queue, rest = deque(seeds), iter([axiom for axiom in self._always if axiom in axioms])
        while (current := queue.popleft() if queue else next(rest, None)) is not None:
            id_: cython.int = current
            if current in axioms and states.bits.data[id_] & SOME and found.get(current) < 0:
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
    def _spread(self, entities: list[int], states: _States, within: set[int] | None) -> list[int]:
        """Add entities to the signature. Return the axioms that cease to be local, or are about a new individual."""
        id_: cython.int
        parent: cython.int
        at: cython.int
        gained: cython.int
        state: cython.int
        axioms: list[int] = []
        changed: list[tuple[int, int]] = []  # terms, and the bits that they have gained
        for id_ in entities:
            changed.append((id_, SOME & ~states.bits.data[id_]))
            states.bits.data[id_] |= SOME
        for id_, gained in changed:
            is_individual = self._terms[id_][0] == "NamedIndividual"
            for at in range(self._parents.length(id_)):
                parent = self._parents.at(id_, at)
                if within is not None and parent not in within:
                    continue
                states.count(parent, gained)
                state = self._state(parent, states)
                if state != states.bits.data[parent] or (is_individual and state & SOME):
                    if self._terms[parent][0] in _AXIOMS:
                        axioms.append(parent)
                    elif state != states.bits.data[parent]:
                        changed.append((parent, state & ~states.bits.data[parent]))
                    states.bits.data[parent] = state
        return axioms

    @cython.cfunc
    def _catch_up(self) -> None:
        id_: cython.int
        operand: cython.int
        empty: _States = self._empty
        self._parents.reserve(len(self._terms))
        for id_ in range(empty.bits.size, len(self._terms)):
            term = self._terms[id_]
            empty.inhabited.push(0)
            empty.partial.push(0)
            if term[0] in LEAVES:
                is_empty = id_ in _BOTTOMS if id_ < BUILT_IN_COUNT else term[0] in self._vanishing
                empty.bits.push(SOME if id_ == THING else NOT_ALL if is_empty else SOME | NOT_ALL)
                continue
            # Whether a named superclass is in the signature makes no difference.
            is_told = term[0] == "SubClassOf" and self._terms[term[2]][0] == "Class"
            for operand in term[1:2] if is_told else self._terms.operands(id_):
                self._parents.append(operand, id_)
                empty.count(id_, empty.bits.data[operand])
            empty.bits.push(self._state(id_, empty))
            if empty.bits.data[id_] & SOME and term[0] in _AXIOMS:
                self._always.append(id_)

    @cython.cfunc
    def _state(self, id_: cython.int, states: _States) -> cython.int:
        term = self._terms[id_]
        kind = term[0]
        size: cython.int = len(term) - (2 if kind in CARDINALITIES else 1)
        first: cython.int = term[-size] if size else THING
        last: cython.int = term[-1] if size else THING
        first_is_inhabited: cython.bint = states.bits.data[first] & SOME != 0
        last_is_partial: cython.bint = states.bits.data[last] & NOT_ALL != 0
        if kind == "SubClassOf":
            return SOME if first_is_inhabited and last_is_partial else 0
        inhabited: cython.int = states.inhabited.data[id_]
        partial: cython.int = states.partial.data[id_]
        every: cython.int = SOME if inhabited == size else 0
        if kind in _NEED_ALL_OPERANDS:
            return every | NOT_ALL
        if kind in _ABOUT_THE_FIRST:
            return SOME if first_is_inhabited else 0
        match kind:
            case "ObjectIntersectionOf":
                return every | (NOT_ALL if partial else 0)
            case "ObjectUnionOf":
                return (SOME if inhabited else 0) | (NOT_ALL if partial == size else 0)
            case "ObjectComplementOf":
                return (SOME if partial else 0) | (NOT_ALL if inhabited else 0)
            case "ObjectAllValuesFrom" | "DataAllValuesFrom":
                return SOME | (NOT_ALL if first_is_inhabited and last_is_partial else 0)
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
