"""The mapping from OWL 2 axioms, annotations and SWRL rules to RDF triples, as lines of N-Triples."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, pairwise

from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.model.grammar import CONSTRUCTS, LEAVES
from owl_lite_reasoner.model.ntriples import iri_node, ntriples
from owl_lite_reasoner.model.terms import LITERAL, THING, Terms
from owl_lite_reasoner.model.vocabulary import XSD

# Axioms that are one triple from their first operand to the second; with more operands, a chain of them.
_PREDICATES = {
    "SubClassOf": "rdfs:subClassOf",
    "EquivalentClasses": "owl:equivalentClass",
    "DatatypeDefinition": "owl:equivalentClass",
    "DisjointClasses": "owl:disjointWith",
    "InverseObjectProperties": "owl:inverseOf",
    "SameIndividual": "owl:sameAs",
    "DifferentIndividuals": "owl:differentFrom",
    **{
        kind.format(sort): predicate
        for sort in ("Object", "Data", "Annotation")
        for kind, predicate in {
            "Sub{}PropertyOf": "rdfs:subPropertyOf",
            "Equivalent{}Properties": "owl:equivalentProperty",
            "Disjoint{}Properties": "owl:propertyDisjointWith",
            "{}PropertyDomain": "rdfs:domain",
            "{}PropertyRange": "rdfs:range",
        }.items()
    },
}
_GROUPS = {
    "DisjointClasses": "owl:AllDisjointClasses",
    "DisjointObjectProperties": "owl:AllDisjointProperties",
    "DisjointDataProperties": "owl:AllDisjointProperties",
    "DifferentIndividuals": "owl:AllDifferent",
}
_TYPES = spellings.CHARACTERISTICS | {
    f"Functional{sort}Property": "owl:FunctionalProperty" for sort in ("Object", "Data")
}


def blank_label(individual: int) -> str:
    return f"individual{individual}"


class Encoder:
    """Collects `lines`. Each use of an expression gets blank nodes of its own, as the mapping requires."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._blanks = count()
        self._lines: list[str] = []
        self._pending: list[tuple[str, int]] = []  # blank nodes whose expressions are still to be written

    def lines(self) -> Iterator[str]:
        """Take the triples made so far."""
        while self._pending:
            self._describe(*self._pending.pop())
        lines, self._lines = self._lines, []
        return iter(lines)

    def header(self, iri: str | None, version: str | None, imports: Iterable[str], annotations: Iterable[int]) -> None:
        node = iri_node(iri) if iri else self._blank()
        self._emit(node, "rdf:type", "owl:Ontology")
        if version:
            self._emit(node, "owl:versionIRI", iri_node(version))
        for imported in imports:
            self._emit(node, "owl:imports", iri_node(imported))
        self._annotate(node, annotations)

    def triple(self, subject: int, predicate: str, object_: int) -> None:
        self._emit(self._node(subject), iri_node(predicate), self._node(object_))

    def axiom(self, axiom: int) -> None:
        annotations: Sequence[int] = ()
        if self._terms[axiom][0] == "Annotated":
            _, axiom, *annotations = self._terms[axiom]
        if (node := self._axiom_node(axiom)) is not None:
            self._annotate(node, annotations)
            return
        for triple in self._main_triples(axiom):
            self._emit(*triple)
            if annotations:
                self._annotate(self._reify("owl:Axiom", *triple), annotations)

    def _axiom_node(self, axiom: int) -> str | None:
        """Write an axiom that is a blank node of its own."""
        node = self._node
        match self._terms[axiom]:
            case (kind, *members) if kind in _GROUPS and len(members) != 2:
                return self._new(_GROUPS[kind], ("owl:members", self._list(members)))
            case ("NegativeObjectPropertyAssertion" | "NegativeDataPropertyAssertion" as kind, property_, a, b):
                return self._new(
                    "owl:NegativePropertyAssertion",
                    ("owl:sourceIndividual", node(a)),
                    ("owl:assertionProperty", node(property_)),
                    ("owl:targetValue" if "Data" in kind else "owl:targetIndividual", node(b)),
                )
            case ("DLSafeRule", *sides):
                body, head = (self._list(self._terms.operands(side), "swrl:AtomList") for side in sides)
                return self._new("swrl:Imp", ("swrl:body", body), ("swrl:head", head))
        return None

    def _main_triples(self, axiom: int) -> list[tuple[str, str, str]]:
        terms, node = self._terms, self._node
        match terms[axiom]:
            case ("Declaration", entity):
                return [(node(entity), "rdf:type", spellings.DECLARATIONS[terms[entity][0]])]
            case ("SubObjectPropertyOf", chain, sup) if terms[chain][0] == "ObjectPropertyChain":
                return [(node(sup), "owl:propertyChainAxiom", self._list(terms.operands(chain)))]
            case ("DisjointUnion" | "HasKey" as kind, class_, *members):
                return [
                    (node(class_), "owl:hasKey" if kind == "HasKey" else "owl:disjointUnionOf", self._list(members))
                ]
            case ("ClassAssertion", class_, individual):
                return [(node(individual), "rdf:type", node(class_))]
            case ("ObjectPropertyAssertion", property_, a, b) if terms[property_][0] == "ObjectInverseOf":
                return [(node(b), node(terms[property_][1]), node(a))]
            case ("ObjectPropertyAssertion" | "DataPropertyAssertion" | "AnnotationAssertion", property_, a, b):
                return [(node(a), node(property_), node(b))]
            case (kind, property_) if kind in _TYPES:
                return [(node(property_), "rdf:type", _TYPES[kind])]
        kind, *operands = terms[axiom]
        if kind == "InverseObjectProperties" and terms[operands[0]][0] == "ObjectInverseOf":
            # A second owl:inverseOf on the blank node would make its meaning ambiguous.
            kind, operands = "EquivalentObjectProperties", [terms[operands[0]][1], operands[1]]
        if kind.startswith("Equivalent"):
            operands.sort(key=lambda operand: terms[operand][0] not in LEAVES)  # tools look for a name as subject
        return [(node(a), _PREDICATES[kind], node(b)) for a, b in pairwise(operands)]

    def _annotate(self, node: str, annotations: Iterable[int]) -> None:
        stack = [(node, annotation) for annotation in annotations]
        while stack:
            node, annotation = stack.pop()
            _, property_, value, *nested = self._terms[annotation]
            triple = node, self._node(property_), self._node(value)
            self._emit(*triple)
            if nested:
                reified = self._reify("owl:Annotation", *triple)
                stack += [(reified, each) for each in nested]

    def _reify(self, type_: str, *triple: str) -> str:
        roles = "owl:annotatedSource", "owl:annotatedProperty", "owl:annotatedTarget"
        return self._new(type_, *zip(roles, triple, strict=True))

    def _node(self, id_: int) -> str:
        match self._terms[id_]:
            case ("Literal", *_):
                return ntriples(self._terms[id_])
            case ("AnonymousIndividual", _):
                return "_:" + blank_label(id_)
            case (kind, str(iri)):
                if kind == "Variable":
                    self._emit(iri_node(iri), "rdf:type", "swrl:Variable")
                return iri_node(iri)
        self._pending.append((blank := self._blank(), id_))
        return blank

    def _describe(self, blank: str, id_: int) -> None:
        node = self._node
        kind, *operands = self._terms[id_]
        name, on_data = kind.removeprefix("Object").removeprefix("Data"), kind.startswith("Data")
        type_: str | None = "rdfs:Datatype" if on_data else "owl:Class"
        if name in spellings.CONNECTIVES:
            fields = [(spellings.CONNECTIVES[name], self._list(operands))]
        elif name == "ComplementOf":
            fields = [("owl:datatypeComplementOf" if on_data else "owl:complementOf", node(operands[0]))]
        elif name == "InverseOf":
            type_, fields = None, [("owl:inverseOf", node(operands[0]))]
        elif kind == "DatatypeRestriction":
            fields = [("owl:onDatatype", node(operands[0])), ("owl:withRestrictions", self._list(operands[1:]))]
        elif kind == "FacetRestriction":
            type_, fields = None, [(node(operands[0]), node(operands[1]))]
        elif kind in spellings.ATOMS:
            type_, *predicates = spellings.ATOMS[kind]
            listed = CONSTRUCTS[kind].operands[-1].endswith("*")
            values = [node(operands[0]), self._list(operands[1:])] if listed else list(map(node, operands))
            fields = list(zip(predicates, values, strict=True))
        else:
            type_, fields = "owl:Restriction", self._restriction(name, on_data, operands)
        self._fill(blank, type_, fields)

    def _restriction(self, name: str, on_data: bool, operands: list[int]) -> list[tuple[str, str]]:
        node = self._node
        if name == "HasSelf":
            return [
                ("owl:onProperty", node(operands[0])),
                ("owl:hasSelf", ntriples(("Literal", "true", XSD + "boolean", ""))),
            ]
        *number, property_, filler = operands
        fields = [("owl:onProperty", node(property_))]
        if not number:
            return [*fields, (spellings.QUANTIFIERS[name], node(filler))]
        qualified = filler not in (THING, LITERAL)
        fields.append(
            (
                spellings.CARDINALITIES[name][qualified],
                ntriples(("Literal", str(*number), XSD + "nonNegativeInteger", "")),
            )
        )
        return [*fields, ("owl:onDataRange" if on_data else "owl:onClass", node(filler))] if qualified else fields

    def _list(self, members: Sequence[int], type_: str | None = None) -> str:
        cell = "rdf:nil"
        for member in reversed(members):
            cell = self._new(type_, ("rdf:first", self._node(member)), ("rdf:rest", cell))
        return cell

    def _new(self, type_: str | None, *fields: tuple[str, str]) -> str:
        self._fill(blank := self._blank(), type_, fields)
        return blank

    def _fill(self, blank: str, type_: str | None, fields: Iterable[tuple[str, str]]) -> None:
        if type_:
            self._emit(blank, "rdf:type", type_)
        for predicate, object_ in fields:
            self._emit(blank, predicate, object_)

    def _blank(self) -> str:
        return f"_:node{next(self._blanks)}"

    def _emit(self, *triple: str) -> None:
        nodes = (node if node[0] in '<"_' else f"<{spellings.expand(node)}>" for node in triple)
        self._lines.append(" ".join(nodes) + " .\n")
