"""The entailed triples about names and blank nodes, by predicate. What holds in every ontology is left out."""

from collections.abc import Iterable, Iterator
from itertools import chain, permutations

from owl_lite_reasoner.adapters.rdf.inferred import (
    EQUIVALENT_CLASS,
    EQUIVALENT_PROPERTY,
    SAME_AS,
    SUB_CLASS,
    SUB_PROPERTY,
    TYPE,
    Triple,
)
from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.knowledge import values
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task, stage
from owl_lite_reasoner.knowledge.inference import infer, members_by_class
from owl_lite_reasoner.model.ontology import Omission
from owl_lite_reasoner.model.terms import THING
from owl_lite_reasoner.results import Inferences, Taxonomy, Wanted

BUILT_IN = (TYPE, SUB_CLASS, EQUIVALENT_CLASS, SUB_PROPERTY, EQUIVALENT_PROPERTY, SAME_AS)


class Closure:
    """Of a consistent ontology. It collects the `omissions` of all that it is asked."""

    def __init__(self, task: Task) -> None:
        self.task, self.terms = task, task.ontology.terms
        self.seeing = seeing_blank_nodes(task)
        self.omissions: dict[Omission, None] = {}

    def predicates(self) -> list[str]:
        signature = self.task.ontology.signature
        properties = [*signature["ObjectProperty"], *signature["DataProperty"]]
        return [*BUILT_IN, *dict.fromkeys(map(self.terms.iri, properties))]

    def whole(self) -> list[Triple]:
        with paused_collector():
            return list(dict.fromkeys(chain.from_iterable(self.task.budget.batches(self.triples(self.predicates())))))

    def triples(self, predicates: Iterable[str]) -> Iterator[Triple]:
        iris = set(predicates)
        if TYPE in iris:
            yield from ((each, TYPE, class_) for each, class_ in self.memberships() if class_ != THING)
        if SAME_AS in iris:
            yield from ((a, SAME_AS, b) for group in self.equal_individuals() for a, b in permutations(group, 2))
        for predicate in sorted(iris & {SUB_CLASS, EQUIVALENT_CLASS, SUB_PROPERTY, EQUIVALENT_PROPERTY}):
            for taxonomy in self.taxonomies(predicate):
                yield from ((a, predicate, b) for a, b in _related(taxonomy, predicate in (SUB_CLASS, SUB_PROPERTY)))
        yield from self._values(iris)

    def memberships(self, class_: int | None = None) -> Iterator[tuple[int, int]]:
        """Individuals with their classes, or with this one."""
        task = self.seeing
        members = members_by_class(task)
        task.base.realise(task.budget)
        self.omissions |= dict.fromkeys(task.base.omissions())
        for each in members if class_ is None else [class_]:
            yield from ((individual, each) for individual in members.get(each, ()))

    def equal_individuals(self) -> list[list[int]]:
        return self.inferences(Wanted()).same

    def taxonomies(self, predicate: str) -> list[Taxonomy]:
        if predicate in (SUB_CLASS, EQUIVALENT_CLASS):
            return [self.inferences(Wanted()).classes]
        found = self.inferences(Wanted(properties=True))
        return [each for each in (found.object_properties, found.data_properties) if each]

    def inferences(self, wanted: Wanted) -> Inferences:
        found = infer(self.seeing, wanted)
        if found.timed_out:
            self.task.budget.poll()
        self.omissions |= dict.fromkeys(found.omissions)
        return found

    def _values(self, iris: set[str]) -> Iterator[Triple]:
        task, signature, iri = self.seeing, self.task.ontology.signature, self.terms.iri
        for kind, find in [("ObjectProperty", values.object_values), ("DataProperty", values.data_values)]:
            if properties := [each for each in signature[kind] if iri(each) in iris]:
                found = find(task, properties)
                task.base.is_consistent(task.budget)
                self.omissions |= dict.fromkeys([*task.base.omissions(), *found.omissions])
                yield from ((subject, iri(property_), value) for subject, property_, value in found.assertions)


def equal(taxonomy: Taxonomy, entity: int) -> list[int]:
    return taxonomy.members(taxonomy.node[entity])


def above(taxonomy: Taxonomy, entity: int) -> list[int]:
    """With the entity itself and the top one."""
    return [each for node in taxonomy.ancestors([taxonomy.node[entity]]) for each in taxonomy.members(node)]


def _related(taxonomy: Taxonomy, is_inclusion: bool) -> Iterator[tuple[int, int]]:
    """Each named entity with the others that are above it, except the top one, or else with its equivalents."""
    for entity in taxonomy.named(taxonomy.parents) + taxonomy.unsatisfiable():
        if is_inclusion:
            yield from ((entity, each) for each in above(taxonomy, entity) if each not in (entity, taxonomy.top))
        else:
            yield from ((entity, each) for each in equal(taxonomy, entity) if each != entity)


def seeing_blank_nodes(task: Task) -> Task:
    """On a knowledge base that tells of each blank node what it does of a named individual."""
    return Task(_with_blank_nodes(task) or task.base, task.budget)


@stage
def _with_blank_nodes(task: Task) -> KnowledgeBase | None:
    ontology, terms = task.ontology, task.ontology.terms
    blank = set(terms.entities("AnonymousIndividual"))
    if not (blank and (blank := blank.intersection(terms.subterms(ontology.axioms)))):
        return None
    return task.supposing([], ontology.signature["Class"], sorted(blank)).base
