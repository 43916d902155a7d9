"""⊥-locality modules. One holds every justification of every entailment over its signature."""

from collections import deque
from collections.abc import Iterable, Iterator

from owl_lite_reasoner.model.grammar import CONSTRUCTS
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import BOTTOM_DATA_PROPERTY, BOTTOM_OBJECT_PROPERTY, BUILT_IN_COUNT, NOTHING, THING

# What a term can be when the entities outside the signature are empty. Both bits only ever get set.
SOME, NOT_ALL = 1, 2
_VANISHING = ("Class", "ObjectProperty", "DataProperty")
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


class Modules:
    """For an axiom, SOME means that it is not local. The index is built once, and each module costs only its own size."""

    def __init__(self, ontology: Ontology) -> None:
        self._terms, self._axioms = ontology.terms, set(ontology.axioms)
        self._parents: list[list[int]] = [[] for _ in self._terms]
        self._empty = states = bytearray(len(self._terms))
        for id_, term in enumerate(self._terms):
            if term[0] in CONSTRUCTS:
                for operand in self._terms.operands(id_):
                    self._parents[operand].append(id_)
                states[id_] = self._state(id_, states)
            else:
                is_empty = id_ in (NOTHING, BOTTOM_OBJECT_PROPERTY, BOTTOM_DATA_PROPERTY) or (
                    id_ >= BUILT_IN_COUNT and term[0] in _VANISHING
                )
                states[id_] = SOME if id_ == THING else NOT_ALL if is_empty else SOME | NOT_ALL
        self._always = [axiom for axiom in ontology.axioms if states[axiom] & SOME]

    def axioms(self, seeds: Iterable[int], among: Iterable[int] | None = None) -> Iterator[int]:
        """The module for the entities in some terms, nearest axioms first, so that a prefix often suffices."""
        terms, states = self._terms, bytearray(self._empty)
        axioms = self._axioms if among is None else set(among)
        relevant = None if among is None else set(terms.subterms(axioms))
        seen: set[int] = set()
        queue, rest = deque(seeds), (each for each in self._always if each in axioms)
        found: set[int] = set()
        while (current := queue.popleft() if queue else next(rest, None)) is not None:
            if current in axioms and states[current] & SOME:
                if current in found:
                    continue
                found.add(current)
                yield current
            changed = [
                each for each in terms.subterms([current]) if BUILT_IN_COUNT <= each < len(states) and each not in seen
            ]
            seen.update(changed)
            changed = [each for each in changed if terms[each][0] not in CONSTRUCTS]
            for entity in changed:
                states[entity] |= SOME
            for term in changed:
                for parent in self._parents[term] if relevant is None else relevant.intersection(self._parents[term]):
                    state = self._state(parent, states)
                    is_about_it = terms[term][0] == "NamedIndividual" and parent in axioms and state & SOME
                    if state != states[parent] or is_about_it:
                        states[parent] = state
                        (queue if parent in axioms else changed).append(parent)

    def _state(self, id_: int, states: bytearray) -> int:
        term = self._terms[id_]
        kind = term[0]
        if kind == "SubClassOf":
            return SOME if states[term[1]] & SOME and states[term[2]] & NOT_ALL else 0
        parts = [states[each] for each in self._terms.operands(id_)]
        inhabited = sum(part & SOME for part in parts)
        every = SOME if inhabited == len(parts) else 0
        if kind in _NEED_ALL_OPERANDS:
            return every | NOT_ALL
        if kind in _ABOUT_THE_FIRST:
            return parts[0] & SOME
        match kind.removeprefix("Object"):
            case "IntersectionOf":
                return every | (NOT_ALL if any(part & NOT_ALL for part in parts) else 0)
            case "UnionOf":
                return (SOME if inhabited else 0) | (NOT_ALL if all(part & NOT_ALL for part in parts) else 0)
            case "ComplementOf":
                return (SOME if parts[0] & NOT_ALL else 0) | (NOT_ALL if parts[0] & SOME else 0)
            case "AllValuesFrom" | "DataAllValuesFrom":
                return SOME | (NOT_ALL if parts[0] & SOME and parts[1] & NOT_ALL else 0)
            case "MinCardinality" | "DataMinCardinality" | "ExactCardinality" | "DataExactCardinality" if term[1]:
                return every | NOT_ALL
            case "MaxCardinality" | "DataMaxCardinality":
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
