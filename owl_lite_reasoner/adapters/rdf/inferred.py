"""Inferences as the triples that are written back, to a quadstore, a Graph or a file alike."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from itertools import permutations
from math import inf

from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS
from owl_lite_reasoner.results import Inferences, Taxonomy

TYPE, SUB_CLASS, SUB_PROPERTY = RDF + "type", RDFS + "subClassOf", RDFS + "subPropertyOf"
SAME_AS, EQUIVALENT_CLASS, EQUIVALENT_PROPERTY = OWL + "sameAs", OWL + "equivalentClass", OWL + "equivalentProperty"

_SYMMETRIC = {
    EQUIVALENT_CLASS: "EquivalentClasses",
    EQUIVALENT_PROPERTY: "Equivalent{}Properties",
    SAME_AS: "SameIndividual",
}

Triple = tuple[int, str, int]  # a term, the predicate's IRI and a term


def inferred_triples(inferences: Inferences, known: Container[int] = (), most: float = inf) -> Iterator[Triple]:
    """The direct facts, asserted ones included. The top and bottom entities are never a subject.

    A link between classes is left out if it is among the `known` axioms. In a group of more than `most`
    equivalent entities, the first stands for all, which says as much without a triple for each pair.
    """
    iri, ids = inferences.ontology.terms.iri, inferences.ontology.terms.ids
    yield from _equivalences(inferences.classes, EQUIVALENT_CLASS, most)
    classes = _without_large_groups(inferences.classes, most)
    yield from ((a, SUB_CLASS, b) for a, b in classes.links() if ids.get(("SubClassOf", a, b)) not in known)
    for individual, types in inferences.types.items():
        yield from ((individual, TYPE, class_) for class_ in classes.named(types))
    for properties in (inferences.object_properties, inferences.data_properties):
        if properties:
            yield from _equivalences(properties, EQUIVALENT_PROPERTY, most)
            yield from ((a, SUB_PROPERTY, b) for a, b in _without_large_groups(properties, most).links())
    if inferences.object_values is not None:
        yield from ((a, SAME_AS, b) for group in inferences.same for a, b in _pairs(group, group[0], most))
    for values in (inferences.object_values, inferences.data_values):
        yield from ((subject, iri(property_), value) for subject, property_, value in values or ())


def as_axioms(triples: Iterable[Triple], terms: Terms) -> Iterator[int]:
    """For the syntaxes that are not RDF."""
    for subject, predicate, object_ in triples:
        sort = "Data" if terms[object_][0] in ("Literal", "DataProperty") else "Object"
        if predicate == TYPE:
            yield terms.add("ClassAssertion", object_, subject)
        elif predicate in (SUB_CLASS, SUB_PROPERTY):
            yield terms.add("SubClassOf" if predicate == SUB_CLASS else f"Sub{sort}PropertyOf", subject, object_)
        elif predicate in _SYMMETRIC:
            yield terms.add_set(_SYMMETRIC[predicate].format(sort), [subject, object_])
        else:
            yield terms.add(sort + "PropertyAssertion", terms.add(sort + "Property", predicate), subject, object_)


def _equivalences(taxonomy: Taxonomy, equivalent: str, most: float) -> Iterator[Triple]:
    for node, members in taxonomy.groups.items():
        pairs = _pairs(members, node, 0 if node in (taxonomy.top, taxonomy.bottom) else most)
        yield from ((a, equivalent, b) for a, b in pairs)


def _pairs(members: list[int], first: int, most: float) -> Iterator[tuple[int, int]]:
    return permutations(members, 2) if len(members) <= most else ((each, first) for each in members if each != first)


def _without_large_groups(taxonomy: Taxonomy, most: float) -> Taxonomy:
    return replace(taxonomy, groups={node: group for node, group in taxonomy.groups.items() if len(group) <= most})
