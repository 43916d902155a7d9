"""Triple patterns whose predicate or class is a word of RDFS or OWL: the pairs of terms for which they are entailed."""

from collections.abc import Callable, Iterable
from functools import cached_property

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
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.places import Place, place
from owl_lite_reasoner.knowledge.questions.verdicts import follow
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.ontology import suggestion
from owl_lite_reasoner.model.terms import LITERAL, NOTHING, THING, Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS
from owl_lite_reasoner.query.closure import Closure, above, equal
from owl_lite_reasoner.results import Taxonomy, Wanted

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
DOMAIN, RANGE = RDFS + "domain", RDFS + "range"
_DISJOINT, _DIFFERENT = OWL + "disjointWith", OWL + "differentFrom"
_PROPERTY = ("ObjectProperty", "DataProperty")
# The kinds of entity on either side of each predicate.
SORTS = {
    TYPE: (("NamedIndividual",), ("Class",)),
    **dict.fromkeys([SUB_CLASS, EQUIVALENT_CLASS, _DISJOINT], (("Class",), ("Class",))),
    **dict.fromkeys([SAME_AS, _DIFFERENT], (("NamedIndividual",), ("NamedIndividual",))),
    **dict.fromkeys([SUB_PROPERTY, EQUIVALENT_PROPERTY, OWL + "propertyDisjointWith"], (_PROPERTY, _PROPERTY)),
    OWL + "inverseOf": (("ObjectProperty",), ("ObjectProperty",)),
    DOMAIN: (_PROPERTY, ("Class",)),
    RANGE: (_PROPERTY, ("Class", "Datatype")),
}


class Relations:
    """A side of a triple is an entity or a class expression. One that is None is a variable, and ranges over names."""

    def __init__(self, closure: Closure) -> None:
        self._closure, self._task, self._terms = closure, closure.task, closure.terms
        self._signature = closure.task.ontology.signature

    def entities(self, word: str) -> list[int]:
        """Those that have a type such as owl:Class or owl:TransitiveProperty."""
        if word in _DECLARED:
            return [each for kind in _DECLARED[word] for each in self._signature[kind]]
        if word == OWL + "FunctionalProperty":
            kinds = {kind: "Functional" + kind for kind in _PROPERTY}
        elif word in _CHARACTERISTICS:
            kinds = {"ObjectProperty": _CHARACTERISTICS[word]}
        else:
            raise InputError(f"<{word}> is not supported in a query{suggestion(word, [*_DECLARED, *_CHARACTERISTICS])}")
        return [p for kind in kinds for p in self._signature[kind] if self._holds(kinds[kind], self._named(p))]

    def rows(self, predicate: str, subject: Expression | None, object_: Expression | None) -> set[tuple[int, ...]]:
        """The values of the sides that are variables."""
        if subject and object_:
            return {()} if self._is_entailed(predicate, subject, object_) else set()
        if subject:
            return {(each,) for each in self._objects(predicate, subject)}
        if object_:
            return {(each,) for each in self._subjects(predicate, object_)}
        subjects = self._task.budget.polled(self.all(SORTS[predicate][0], with_blank_nodes=True))
        return {(each, other) for each in subjects for other in self._objects(predicate, self._named(each))}

    def all(self, kinds: Iterable[str], with_blank_nodes: bool = False) -> list[int]:
        """What a variable of some kinds ranges over."""
        ontology = (self._closure.seeing if with_blank_nodes else self._task).ontology
        built_in = {"Class": [THING, NOTHING], "Datatype": [LITERAL]}
        return [each for kind in kinds for each in (*built_in.get(kind, ()), *ontology.signature[kind])]

    def _is_entailed(self, predicate: str, subject: Expression, object_: Expression) -> bool:
        if predicate == SUB_CLASS:
            return self._holds("SubClassOf", subject, object_)
        if predicate == EQUIVALENT_CLASS:
            return self._holds("SubClassOf", subject, object_) and self._holds("SubClassOf", object_, subject)
        if predicate == _DISJOINT:
            return self._holds("SubClassOf", subject, object_.complement())
        if predicate == TYPE:
            return self._holds("ClassAssertion", object_, subject)
        if predicate == _DIFFERENT:
            return self._holds("ClassAssertion", object_.others(), subject)
        if predicate == DOMAIN:
            return self._holds("SubClassOf", subject.subjects(), object_)
        if predicate != RANGE:
            return self._id(object_) in self._objects(predicate, subject)
        if _kind(subject) == "DataProperty":
            return _kind(object_) == "Datatype" and self._holds("DataPropertyRange", subject, object_)
        return _kind(object_) != "Datatype" and self._holds("SubClassOf", subject.objects(), object_)

    def _objects(self, predicate: str, subject: Expression) -> Iterable[int]:
        if predicate == SUB_CLASS:
            return self._including(subject)
        if predicate == SUB_PROPERTY:
            return self._properties(above, subject)
        if predicate == TYPE:
            found = self._closure.inferences(Wanted())
            nodes = found.classes.ancestors(found.types.get(self._id(subject), ()))
            return (each for node in nodes for each in found.classes.members(node))
        if predicate == DOMAIN:
            return self._including(subject.subjects())
        if predicate != RANGE:
            return self._symmetric(predicate, subject)
        if _kind(subject) != "DataProperty":
            return self._including(subject.objects())
        return (each for each in self.all(["Datatype"]) if self._is_entailed(RANGE, subject, self._named(each)))

    def _subjects(self, predicate: str, object_: Expression) -> Iterable[int]:
        if predicate == SUB_CLASS:
            return self._included(object_)
        if predicate == SUB_PROPERTY:
            return self._properties(_below, object_)
        if predicate == TYPE:
            return self._instances(object_)
        if predicate in (DOMAIN, RANGE):
            return (each for each in self.all(_PROPERTY) if self._is_entailed(predicate, self._named(each), object_))
        return self._symmetric(predicate, object_)

    def _symmetric(self, predicate: str, side: Expression) -> Iterable[int]:
        if predicate == EQUIVALENT_CLASS:
            found = place(self._task, side)
            built_in = [THING] * found.is_everything + [NOTHING] * (not found.is_satisfiable)
            return self._noted(found, [*built_in, *self._itself(side), *found.equivalents()])
        if predicate == EQUIVALENT_PROPERTY:
            return self._properties(equal, side)
        if predicate == SAME_AS:
            return self._groups.get(self._id(side), [self._id(side)])
        if predicate == _DISJOINT:
            return self._included(side.complement())
        if predicate == _DIFFERENT:
            return self._instances(side.others())
        kind = _kind(side)
        axiom = ("Inverse" if predicate == OWL + "inverseOf" else "Disjoint") + kind.removesuffix("y") + "ies"
        return (each for each in self._signature[kind] if self._holds(axiom, side, self._named(each)))

    def _including(self, class_: Expression) -> list[int]:
        found = place(self._task, class_)
        named = [*self._itself(class_), *found.equivalents(), *found.superclasses(False)]
        return self._noted(found, [THING, *named] if found.is_satisfiable else self.all(["Class"]))

    def _included(self, class_: Expression) -> list[int]:
        found = place(self._task, class_)
        return self._noted(found, [*self._itself(class_), *found.subsumees()])

    def _instances(self, class_: Expression) -> Iterable[int]:
        if _kind(class_) == "Class":
            return [individual for individual, _ in self._closure.memberships(self._id(class_))]
        if self._closure.seeing.base is self._task.base:
            found = place(self._task, class_)
            return self._noted(found, found.instances(False))
        # A place knows named individuals only.
        copy = self._terms.copies(class_.terms, [class_.root])[class_.root]
        return self._closure.inferences(Wanted(expression=copy)).instances(copy, False)

    def _properties(self, relatives: Callable[[Taxonomy, int], list[int]], property_: Expression) -> list[int]:
        taxonomies, id_ = self._closure.taxonomies(SUB_PROPERTY), self._id(property_)
        return [each for taxonomy in taxonomies if id_ in taxonomy.node for each in relatives(taxonomy, id_)]

    @cached_property
    def _groups(self) -> dict[int, list[int]]:
        return {each: group for group in self._closure.equal_individuals() for each in group}

    def _noted(self, origin: Place, found: Iterable[int]) -> list[int]:
        """A place knows its omissions only after it has been asked."""
        self._closure.omissions |= dict.fromkeys(origin.omissions)
        return list(found)

    def _holds(self, kind: str, *operands: Expression) -> bool:
        self._task.budget.poll()
        terms = Terms()
        axiom = terms.add(kind, *(terms.copies(table, [root])[root] for table, root in operands))
        verdict = follow(self._task, terms, [axiom])
        self._closure.omissions |= dict.fromkeys(verdict.omissions)
        return verdict.holds

    def _named(self, entity: int) -> Expression:
        return Expression(terms := Terms(), terms.intern(self._terms[entity]))

    def _id(self, entity: Expression) -> int:
        return self._terms.ids[entity.terms[entity.root]]

    def _itself(self, class_: Expression) -> list[int]:
        return [self._id(class_)] if _kind(class_) == "Class" else []


def _kind(side: Expression) -> str:
    return str(side.terms[side.root][0])


def _below(taxonomy: Taxonomy, entity: int) -> list[int]:
    return [each for node in reachable([taxonomy.node[entity]], taxonomy.below) for each in taxonomy.members(node)]
