"""The property hierarchies. r ⊑ s exactly if ∃r.F ⊑ ∃s.F for a fresh, non-empty F, so they are classified as classes."""

from typing import NamedTuple

from owl_lite_reasoner.facts.assertions import ABOUT_INDIVIDUALS
from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.knowledge.modules import Modules
from owl_lite_reasoner.knowledge.taxonomy import Reduction
from owl_lite_reasoner.model import terms as built_in
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.stated import synonyms
from owl_lite_reasoner.normal.findings import NOTHING_ROW, THING_ROW
from owl_lite_reasoner.results import Taxonomy


class Hierarchies(NamedTuple):
    objects: Taxonomy
    data: Taxonomy
    omissions: list[Omission]
    engines: tuple[str, ...]


@stage
def class_modules(task: Task) -> Modules:
    """For signatures that have every property."""
    return Modules(task.ontology.terms, all_properties=True)


@stage
def hierarchies(task: Task) -> Hierarchies:
    """Of a consistent ontology."""
    return _hierarchies(task, with_inverses=False)


def inverses(task: Task, property_: int) -> tuple[list[int], list[Omission]]:
    """The named properties that are equivalent to the inverse of a named one, and why there may be more."""
    objects, _, omissions, _ = _hierarchies_with_inverses(task)
    terms, node = task.ontology.terms, objects.node[property_]
    inverted = (terms.ids.get(("ObjectInverseOf", each), -1) for each in objects.members(node))
    node = next((objects.node[each] for each in inverted if each in objects.node), node)
    return [each for each in objects.named([node]) if terms[each][0] == "ObjectProperty"], omissions


@stage
def _hierarchies_with_inverses(task: Task) -> Hierarchies:
    return _hierarchies(task, with_inverses=True)


def _hierarchies(task: Task, with_inverses: bool) -> Hierarchies:
    terms, signature = task.ontology.terms, task.ontology.signature
    part = _about_properties(task)
    same = synonyms(part, part.axioms, [*signature["ObjectProperty"], *signature["DataProperty"]])
    repeated = {each for others in same.values() for each in others}
    objects, data = (
        [each for each in signature[kind] if each not in repeated] for kind in ("ObjectProperty", "DataProperty")
    )
    if with_inverses:
        objects += [terms.inverse(each) for each in objects]
    class_, datatype = terms.fresh("Class", "filler"), terms.fresh("Datatype", "filler")
    restrictions = [terms.add("ObjectSomeValuesFrom", each, class_) for each in objects]
    restrictions += [terms.add("DataSomeValuesFrom", each, datatype) for each in data]
    probes = {each: terms.fresh("Class", f"property {each}") for each in (*objects, *data)}
    axioms = [terms.add("EquivalentClasses", *pair) for pair in zip(probes.values(), restrictions, strict=True)]
    if objects:
        axioms.append(terms.add("ClassAssertion", class_, terms.fresh("AnonymousIndividual", "filler")))
    base = task.about(part.extended(axioms, probes.values())).base
    base.classify(task.budget)
    assert base.engines
    findings = base.engines.findings

    def reduced(top: int, bottom: int, properties: list[int]) -> Taxonomy:
        entities = {THING_ROW: top, NOTHING_ROW: bottom} | {findings.rows[probes[each]]: each for each in properties}
        taxonomy = Reduction(findings.subsumers, entities).taxonomy()
        taxonomy.add_synonyms({each: same[each] for each in properties if each in same})
        return taxonomy

    return Hierarchies(
        reduced(built_in.TOP_OBJECT_PROPERTY, built_in.BOTTOM_OBJECT_PROPERTY, objects),
        reduced(built_in.TOP_DATA_PROPERTY, built_in.BOTTOM_DATA_PROPERTY, data),
        base.omissions(),
        base.engine_names(),
    )


def _about_properties(task: Task) -> Ontology:
    """The part that can bear on the properties. Unless it can reach an individual, no assertion does."""
    ontology, terms = task.ontology, task.ontology.terms
    schema = {axiom for axiom in ontology.axioms if terms[axiom][0] not in ABOUT_INDIVIDUALS}
    part = ontology.with_axioms(sorted(class_modules(task).axioms(schema, [])))
    parts = terms.subterms(part.axioms)
    names_individuals = any(terms[each][0] in ("NamedIndividual", "AnonymousIndividual") for each in parts)
    return ontology if names_individuals or terms.over_top_property or built_in.TOP_OBJECT_PROPERTY in parts else part
