"""Triples by subject: the one form in which the writers take RDF."""

from collections import defaultdict
from collections.abc import Iterable

from owl_lite_reasoner.adapters.rdf.triples import Literal, Triples
from owl_lite_reasoner.model.terms import Term

Subject = str | int  # an IRI, or a blank node
Value = str | int | Literal
Statements = defaultdict[Subject, set[tuple[str, Value]]]  # the predicates and objects of each subject


def blank_node(label: str, scope: str) -> int | None:
    """The node of an anonymous individual, if it comes from the triples that were read in this scope."""
    number = label.removeprefix(scope + "n")
    return -int(number) if scope and number != label and number.isdecimal() else None


def as_statements(triples: Triples) -> Statements:
    """Blank nodes keep their numbers."""
    statements: Statements = defaultdict(set)
    iris = triples.iris
    for predicate, columns in triples.links.items():
        iri = iris[predicate]
        for s, o in zip(*columns, strict=True):
            statements[iris[s] if s > 0 else s].add((iri, iris[o] if o > 0 else o))
    for predicate, pairs in triples.literals.items():
        iri = iris[predicate]
        for s, literal in pairs:
            statements[iris[s] if s > 0 else s].add((iri, literal))
    return statements


def numbered(stated: Iterable[tuple[Term, str, Term]], scope: str) -> Triples:
    """What a source states, with the numbers that its blank nodes had when it was read in this scope."""
    nodes: dict[str, int] = {}
    iris: dict[int, str] = {}
    unknown: dict[str, int] = {}
    literals: defaultdict[int, list[tuple[int, Literal]]] = defaultdict(list)
    triples = Triples(iris, nodes.get, literals=literals)

    def node(kind: str, name: str) -> int:
        if kind == "AnonymousIndividual":
            return blank_node(name, scope) or unknown.setdefault(name, -(2**62) - len(unknown))
        iris[nodes.setdefault(name, len(nodes) + 1)] = name
        return nodes[name]

    for subject, predicate, object_ in stated:
        if object_[0] == "Literal":
            literals[node("IRI", predicate)].append((node(*subject), object_[1:]))
        else:
            triples.add_link(node(*subject), node("IRI", predicate), node(*object_))
    return triples
