"""Class expressions that a query spells out as triples of blank nodes. A variable inside stands for a name or a literal."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count, product
from typing import NamedTuple

from owl_lite_reasoner.adapters.rdf.decoder import decode
from owl_lite_reasoner.adapters.rdf.inferred import SUB_CLASS
from owl_lite_reasoner.adapters.rdf.triples import Literal, Triples
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.model.formulas import is_variable
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.queries import Triple, is_blank
from owl_lite_reasoner.model.terms import Term, Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, XSD

_OWN = "urn:owl-lite:"
# What a variable can stand for, by the predicate before it.
_KINDS = {
    OWL + "onProperty": ("ObjectProperty", "DataProperty"),
    OWL + "inverseOf": ("ObjectProperty",),
    **dict.fromkeys([OWL + "someValuesFrom", OWL + "allValuesFrom"], ("Class", "Datatype")),
    **dict.fromkeys([OWL + "onClass", OWL + "complementOf"], ("Class",)),
    **dict.fromkeys([OWL + "onDataRange", OWL + "datatypeComplementOf"], ("Datatype",)),
    OWL + "hasValue": ("NamedIndividual", "Literal"),
    RDF + "first": ("Class", "Datatype", "NamedIndividual", "Literal"),
}
_NEGATIONS = ("ObjectComplementOf", "ObjectMaxCardinality", "ObjectExactCardinality")


class Template(NamedTuple):
    """An entity, or an expression in which a placeholder of a certain kind stands for each variable."""

    terms: Terms
    root: int
    places: dict[Term, int]

    @staticmethod
    def of(entity: Term) -> "Template":
        return Template(terms := Terms(), terms.intern(entity), {})

    @property
    def is_monotone(self) -> bool:
        """Whether it can only grow with the classes in it."""
        return not self.terms.of_kinds(_NEGATIONS)

    def filled(self, values: Sequence[Term]) -> Expression:
        table, terms = Terms(self.terms), Terms()
        for place, value in zip(self.places.values(), values, strict=True):
            table[place] = value
        return Expression(terms, terms.copies(table, [self.root])[self.root])


def spelling(root: Term, triples: list[Triple]) -> list[Triple]:
    """Those of one expression, among those of all."""
    nodes = reachable([root], lambda node: (object_ for subject, _, object_ in triples if subject == node))
    return [triple for triple in triples if triple[0] in nodes]


def templates(root: Term, triples: list[Triple], ontology: Ontology, budget: Budget) -> list[Template]:
    """One for each choice of kinds for the variables that makes it a class expression."""
    kinds: dict[Term, tuple[str, ...]] = {}
    for _, predicate, object_ in triples:
        if predicate[0] != "IRI":
            raise InputError("a class expression in a query cannot have a variable or a path as a predicate")
        if is_variable(object_) and not is_blank(object_):
            if predicate[1] not in _KINDS:
                raise InputError(f"?{object_[1]} is not supported after <{predicate[1]}> in a class expression")
            kinds[object_] = _KINDS[predicate[1]]
    found, faults = [], []
    for choice in product(*kinds.values()):
        placeholders = {each: _placeholder(kind, each) for each, kind in zip(kinds, choice, strict=True)}
        try:
            found.append(_decoded(root, triples, placeholders, ontology, budget))
        except InputError as fault:
            faults.append(fault)
    if not found:
        raise faults[0]
    return found


def _placeholder(kind: str, variable: Term) -> Term:
    return (kind, _OWN + variable[1], XSD + "string", "") if kind == "Literal" else (kind, f"{_OWN}?{variable[1]}")


def _decoded(
    root: Term, triples: list[Triple], placeholders: dict[Term, Term], ontology: Ontology, budget: Budget
) -> Template:
    numbers: defaultdict[Term, int] = defaultdict(count(1).__next__)
    iris: dict[int, str] = {}
    literals: defaultdict[int, list[tuple[int, Literal]]] = defaultdict(list)
    graph = Triples(iris, lambda iri: numbers.get(("IRI", iri)), literals=literals)
    terms = Terms()
    places = {variable: terms.intern(each) for variable, each in placeholders.items()}

    def node(term: Term) -> int:
        if is_variable(term):
            return -numbers[term]
        iris[number := numbers["IRI", term[1]]] = term[1]
        terms.copies(ontology.terms, filter(None, (ontology.terms.ids.get((kind, term[1])) for kind in ENTITIES)))
        return number

    for subject, predicate, object_ in [*triples, (("IRI", _OWN + "anchor"), ("IRI", SUB_CLASS), root)]:
        if (object_ := placeholders.get(object_, object_))[0] == "Literal":
            literals[node(predicate)].append((node(subject), object_[1:]))
        else:
            graph.add_link(node(subject), node(predicate), node(object_))
    part = decode(graph, terms, budget, ontology.label)
    expression = terms[part.axioms[0]][2] if len(part.axioms) == 1 else None
    used = set() if expression is None else set(terms.subterms([expression]))
    if part.omissions or expression is None or not used.issuperset(places.values()):
        reasons = "".join(f": {each.reason.rpartition(': ')[2]}" for each in part.omissions[:1])
        raise InputError(f"a class expression in the query is malformed{reasons}")
    for kind, *name in map(terms.__getitem__, sorted(used.difference(places.values()))):
        if kind == "AnonymousIndividual":
            raise InputError("a blank node cannot stand for an individual inside a class expression; use a variable")
        if kind in ENTITIES and (kind != "Datatype" or name[0].startswith(_OWN)):
            ontology.entity(kind, *name)  # raises if there is none
    return Template(terms, expression, places)
