"""Class expressions that a query spells out as triples of blank nodes."""

from collections import defaultdict
from itertools import count

from owl_lite_reasoner.adapters.rdf.decoder import decode
from owl_lite_reasoner.adapters.rdf.inferred import SUB_CLASS
from owl_lite_reasoner.adapters.rdf.triples import Literal, Triples
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.formulas import is_variable
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.queries import Triple, is_blank
from owl_lite_reasoner.model.terms import Term, Terms


def class_expression(root: Term, triples: list[Triple], ontology: Ontology, budget: Budget) -> int:
    """The triples are those of all the expressions in a basic pattern."""
    numbers: defaultdict[Term, int] = defaultdict(count(1).__next__)
    iris: dict[int, str] = {}
    literals: defaultdict[int, list[tuple[int, Literal]]] = defaultdict(list)
    graph = Triples(iris, lambda iri: numbers.get(("IRI", iri)), literals=literals)
    terms = Terms()

    def node(term: Term) -> int:
        if is_variable(term) and not is_blank(term):
            raise InputError(f"?{term[1]} is not supported: a variable cannot stand inside a class expression")
        if term[0] == "IRI":
            iris[numbers[term]] = term[1]
            terms.copies(ontology.terms, filter(None, (ontology.terms.ids.get((kind, term[1])) for kind in ENTITIES)))
        return numbers[term] if term[0] == "IRI" else -numbers[term]

    anchor = "IRI", "urn:owl-lite:anchor"
    for subject, predicate, object_ in [*triples, (anchor, ("IRI", SUB_CLASS), root)]:
        if object_[0] == "Literal":
            literals[node(predicate)].append((node(subject), object_[1:]))
        else:
            graph.add_link(node(subject), node(predicate), node(object_))
    part = decode(graph, terms, budget, ontology.label)
    if part.omissions or len(part.axioms) != 1:
        raise InputError(
            "a class expression in the query is malformed" + "".join(f": {each}" for each in part.omissions[:1])
        )
    expression = terms[part.axioms[0]][2]
    for entity in terms.subterms([expression]):
        if terms[entity][0] in ENTITIES and terms[entity][0] != "Datatype":
            ontology.entity(*terms[entity])  # raises if there is none
    return ontology.terms.copies(terms, [expression])[expression]
