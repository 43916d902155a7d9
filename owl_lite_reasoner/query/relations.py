"""Triple patterns whose predicate or class is a word of RDFS or OWL: the pairs of terms for which they are entailed."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import product

from owl_lite_reasoner.adapters.rdf.inferred import (
    EQUIVALENT_CLASS,
    EQUIVALENT_PROPERTY,
    SAME_AS,
    SUB_CLASS,
    SUB_PROPERTY,
    TYPE,
)
from owl_lite_reasoner.adapters.rdf.spellings import CHARACTERISTICS, expand
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.knowledge.inference import placing
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import LITERAL, NOTHING, THING
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS
from owl_lite_reasoner.query.closure import Closure, above, equal
from owl_lite_reasoner.results import Taxonomy

Pair = tuple[int, int]

_DECLARED = {
    OWL + "Class": ["Class"],
    RDFS + "Class": ["Class"],
    OWL + "ObjectProperty": ["ObjectProperty"],
    OWL + "DatatypeProperty": ["DataProperty"],
    OWL + "AnnotationProperty": ["AnnotationProperty"],
    RDF + "Property": ["ObjectProperty", "DataProperty", "AnnotationProperty"],
    OWL + "NamedIndividual": ["NamedIndividual"],
    RDFS + "Datatype": ["Datatype"],
}
_CHARACTERISTICS = {expand(word): kind for kind, word in CHARACTERISTICS.items()}
_PROPERTY = ("ObjectProperty", "DataProperty")
# The kinds of entity on either side of each predicate.
SORTS = {
    TYPE: (("NamedIndividual",), ("Class",)),
    **dict.fromkeys([SUB_CLASS, EQUIVALENT_CLASS, OWL + "disjointWith"], (("Class",), ("Class",))),
    **dict.fromkeys([SAME_AS, OWL + "differentFrom"], (("NamedIndividual",), ("NamedIndividual",))),
    **dict.fromkeys([SUB_PROPERTY, EQUIVALENT_PROPERTY, OWL + "propertyDisjointWith"], (_PROPERTY, _PROPERTY)),
    OWL + "inverseOf": (("ObjectProperty",), ("ObjectProperty",)),
    RDFS + "domain": (_PROPERTY, ("Class",)),
    RDFS + "range": (_PROPERTY, ("Class", "Datatype")),
}


class Relations:
    """A side of a pair that is None is a variable, and ranges over names. A class may be given as an expression."""

    def __init__(self, closure: Closure) -> None:
        self._closure, self._task, self._terms = closure, closure.task, closure.terms
        self._signature = closure.task.ontology.signature

    def entities(self, word: str) -> list[int]:
        """Those that have a type such as owl:Class or owl:TransitiveProperty."""
        add = self._terms.add
        if word in _DECLARED:
            return [each for kind in _DECLARED[word] for each in self._signature[kind]]
        if word == OWL + "FunctionalProperty":
            return [p for kind in _PROPERTY for p in self._signature[kind] if self._holds(add("Functional" + kind, p))]
        if word in _CHARACTERISTICS:
            return [p for p in self._signature["ObjectProperty"] if self._holds(add(_CHARACTERISTICS[word], p))]
        raise InputError(f"<{word}> is not supported in a query")

    def pairs(self, predicate: str, subject: int | None, object_: int | None) -> set[Pair]:
        forwards, backwards = self._directions(predicate)
        found: Iterable[Pair]
        if (
            subject is not None
            and object_ is not None
            and predicate in (SUB_CLASS, EQUIVALENT_CLASS, OWL + "disjointWith")
        ):
            kind = {SUB_CLASS: "SubClassOf", EQUIVALENT_CLASS: "EquivalentClasses"}.get(predicate, "DisjointClasses")
            return {(subject, object_)} if self._holds(self._terms.add(kind, subject, object_)) else set()
        if object_ is not None and backwards:
            found = ((each, object_) for each in backwards(object_))
        else:
            subjects = self._all(SORTS[predicate][0]) if subject is None else [subject]
            found = ((each, other) for each in self._task.budget.polled(subjects) for other in forwards(each, object_))
        return {(a, b) for a, b in found if self._fits(a, subject) and self._fits(b, object_)}

    def _directions(
        self, predicate: str
    ) -> tuple[Callable[[int, int | None], Iterable[int]], Callable[[int], Iterable[int]] | None]:
        """From a subject to its objects, given the one that is asked for, and if that is quicker the other way."""
        add, complement = self._terms.add, self._terms.complement
        symmetric: dict[str, Callable[[int], Iterable[int]]] = {
            EQUIVALENT_CLASS: partial(self._classes, equal),
            EQUIVALENT_PROPERTY: partial(self._properties, equal),
            SAME_AS: self._same,
            OWL + "disjointWith": lambda class_: self._classes(_below, complement(class_)),
            OWL + "differentFrom": lambda each: self._instances(complement(add("ObjectOneOf", each))),
            OWL + "inverseOf": partial(self._related_properties, "Inverse{}ies"),
            OWL + "propertyDisjointWith": partial(self._related_properties, "Disjoint{}ies"),
        }
        if predicate in symmetric:
            return (lambda each, _: symmetric[predicate](each)), symmetric[predicate]
        if predicate in (SUB_CLASS, SUB_PROPERTY):
            relatives = self._classes if predicate == SUB_CLASS else self._properties
            return (lambda each, _: relatives(above, each)), partial(relatives, _below)
        if predicate == TYPE:
            return self._types, self._instances
        return self._domains if predicate == RDFS + "domain" else self._ranges, None

    def _classes(self, relatives: Callable[[Taxonomy, int], list[int]], class_: int) -> list[int]:
        return relatives(self._closure.inferences(placing(self._task, class_)).classes, class_)

    def _properties(self, relatives: Callable[[Taxonomy, int], list[int]], property_: int) -> list[int]:
        taxonomies = self._closure.taxonomies(SUB_PROPERTY)
        return [
            each for taxonomy in taxonomies if property_ in taxonomy.node for each in relatives(taxonomy, property_)
        ]

    def _instances(self, class_: int) -> list[int]:
        if self._terms[class_][0] == "Class":
            return [individual for individual, _ in self._closure.memberships(class_)]
        return list(self._closure.inferences(placing(self._task, class_)).instances(class_, False))

    def _types(self, individual: int, _: int | None) -> Iterator[int]:
        found = self._closure.inferences(placing(self._task, THING))
        nodes = found.classes.ancestors(found.types.get(individual, ()))
        return (each for node in nodes for each in found.classes.members(node))

    def _same(self, individual: int) -> list[int]:
        return self._groups.get(individual, [individual])

    @cached_property
    def _groups(self) -> dict[int, list[int]]:
        groups: dict[int, list[int]] = {}
        for group in self._closure.equal_individuals():
            for each in group:
                groups.setdefault(each, []).extend(group)
        return groups

    def _domains(self, property_: int, class_: int | None) -> list[int]:
        is_data = self._terms[property_][0] == "DataProperty"
        some = ("DataSomeValuesFrom", property_, LITERAL) if is_data else ("ObjectSomeValuesFrom", property_, THING)
        if class_ is None:
            return self._classes(above, self._terms.add(*some))
        is_domain = self._terms[class_][0] != "Datatype" and self._holds(
            self._terms.add("SubClassOf", self._terms.add(*some), class_)
        )
        return [class_] if is_domain else []

    def _ranges(self, property_: int, range_: int | None) -> list[int]:
        terms = self._terms
        if terms[property_][0] != "DataProperty":
            return self._domains(terms.inverse(property_), range_)
        datatypes = [LITERAL, *self._signature["Datatype"]] if range_ is None else [range_]
        return [
            each
            for each in datatypes
            if terms[each][0] == "Datatype" and self._holds(terms.add("DataPropertyRange", property_, each))
        ]

    def _related_properties(self, axiom: str, property_: int) -> list[int]:
        kind = self._terms[property_][0]
        pairs = product([property_], self._signature[kind])
        return [b for a, b in pairs if self._holds(self._terms.add(axiom.format(kind.removesuffix("y")), a, b))]

    def _holds(self, axiom: int) -> bool:
        verdict = entailment(self._task, [axiom])
        self._closure.omissions |= dict.fromkeys(verdict.omissions)
        return verdict.holds

    def _all(self, kinds: tuple[str, ...]) -> list[int]:
        signature = self._closure.seeing.ontology.signature
        return (
            [THING, NOTHING, *signature["Class"]]
            if kinds == ("Class",)
            else [each for kind in kinds for each in signature[kind]]
        )

    def _fits(self, found: int, asked: int | None) -> bool:
        return self._terms[found][0] in (*ENTITIES, "AnonymousIndividual") if asked is None else found == asked


def _below(taxonomy: Taxonomy, entity: int) -> list[int]:
    return [each for node in reachable([taxonomy.node[entity]], taxonomy.below) for each in taxonomy.members(node)]
