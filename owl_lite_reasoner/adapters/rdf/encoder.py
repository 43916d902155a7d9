"""The mapping from OWL 2 axioms, annotations and SWRL rules to RDF triples."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import count, pairwise
from typing import Any

from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.statements import Statements, Subject, Value, blank_node
from owl_lite_reasoner.model.grammar import CONSTRUCTS, ENTITIES, LEAVES
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, LITERAL, THING, Term, Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, XSD

_iri = cache(spellings.expand)
_TYPE = RDF + "type"
Field = tuple[str, Value]  # a predicate, named as in `owl:onProperty`, and its object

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


def declarations(terms: Terms, entities: Iterable[int]) -> list[int]:
    """The axioms that declare the entities, of which the built-in ones need none."""
    own = [
        each
        for each in entities
        if each >= BUILT_IN_COUNT
        and terms[each][0] in ENTITIES
        and not terms.iri(each).startswith((OWL, RDF, RDFS, XSD))
    ]
    return [terms.add("Declaration", entity) for entity in own]


class Encoder:
    """Adds to `statements`. Each use of an expression gets blank nodes of its own, as the mapping requires."""

    def __init__(
        self,
        terms: Terms,
        statements: Statements | None = None,
        scope: str = "",
        ordered: Callable[[int], Term] | None = None,
    ) -> None:
        """`scope` is that in which the `statements` were read. `ordered` gives a term with its operands as wanted."""
        self.statements: Statements = defaultdict(set) if statements is None else statements
        self._terms, self._scope, self._ordered = terms, scope, ordered or terms.__getitem__
        self._blanks = count(2**48)  # above the ids of anonymous individuals
        self._pending: list[tuple[int, int]] = []  # blank nodes whose expressions are still to be written

    def header(self, iri: str | None, version: str | None, imports: Iterable[str], annotations: Iterable[int]) -> None:
        node = iri or next(self._blanks)
        versions = [("owl:versionIRI", version)] if version else []
        self._fill(node, "owl:Ontology", [*versions, *(("owl:imports", each) for each in imports)])
        self._annotate(node, annotations)

    def triple(self, subject: int, predicate: str, object_: int) -> None:
        """Between entities, anonymous individuals and literals."""
        self._emit(self.node(subject), predicate, self.node(object_))

    def axiom(self, axiom: int) -> None:
        annotations: Sequence[int] = ()
        if self._terms[axiom][0] == "Annotated":
            _, axiom, *annotations = self._terms[axiom]
        if (node := self._axiom_node(axiom)) is not None:
            self._annotate(node, annotations)
        for triple in self._main_triples(axiom) if node is None else ():
            self._emit(*triple)
            if annotations:
                self._annotate(self._reify("owl:Axiom", *triple), annotations)
        while self._pending:
            self._describe(*self._pending.pop())

    def _axiom_node(self, axiom: int) -> int | None:
        """Write an axiom that is a blank node of its own."""
        node = self.node
        match self._ordered(axiom):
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

    def _main_triples(self, axiom: int) -> list[tuple[Subject, str, Value]]:
        terms, node = self._terms, self.node
        match self._ordered(axiom):
            case ("Declaration", entity):
                return [(node(entity), _TYPE, _iri(spellings.DECLARATIONS[terms[entity][0]]))]
            case ("SubObjectPropertyOf", chain, sup) if terms[chain][0] == "ObjectPropertyChain":
                return [(node(sup), OWL + "propertyChainAxiom", self._list(terms.operands(chain)))]
            case ("DisjointUnion" | "HasKey" as kind, class_, *members):
                return [
                    (node(class_), OWL + ("hasKey" if kind == "HasKey" else "disjointUnionOf"), self._list(members))
                ]
            case ("ClassAssertion", class_, individual):
                return [(node(individual), _TYPE, node(class_))]
            case ("ObjectPropertyAssertion", property_, a, b) if terms[property_][0] == "ObjectInverseOf":
                return [(node(b), node(terms[property_][1]), node(a))]
            case ("ObjectPropertyAssertion" | "DataPropertyAssertion" | "AnnotationAssertion", property_, a, b):
                return [(node(a), node(property_), node(b))]
            case (kind, property_) if kind in _TYPES:
                return [(node(property_), _TYPE, _iri(_TYPES[kind]))]
        kind, *operands = self._ordered(axiom)
        if kind == "InverseObjectProperties" and terms[operands[0]][0] == "ObjectInverseOf":
            # A second owl:inverseOf on the blank node would make its meaning ambiguous.
            kind, operands = "EquivalentObjectProperties", [terms[operands[0]][1], operands[1]]
        if kind.startswith("Equivalent"):
            operands.sort(key=lambda operand: terms[operand][0] not in LEAVES)  # tools look for a name as subject
        return [(node(a), _iri(_PREDICATES[kind]), node(b)) for a, b in pairwise(operands)]

    def _annotate(self, node: Subject, annotations: Iterable[int]) -> None:
        stack = [(node, annotation) for annotation in annotations]
        while stack:
            node, annotation = stack.pop()
            _, property_, value, *nested = self._terms[annotation]
            triple = node, self.node(property_), self.node(value)
            self._emit(*triple)
            if nested:
                reified = self._reify("owl:Annotation", *triple)
                stack += [(reified, each) for each in nested]

    def _reify(self, type_: str, *triple: Value) -> int:
        roles = "owl:annotatedSource", "owl:annotatedProperty", "owl:annotatedTarget"
        return self._new(type_, *zip(roles, triple, strict=True))

    def node(self, id_: int) -> Any:
        """An IRI, a literal or a blank node, as the term's kind has it."""
        term = self._terms[id_]
        if (kind := term[0]) not in LEAVES:
            self._pending.append((blank := next(self._blanks), id_))
            return blank
        if kind == "AnonymousIndividual":
            return blank_node(term[1], self._scope) or id_
        if kind == "Variable":
            self._fill(term[1], "swrl:Variable", ())
        return term[1:] if kind == "Literal" else term[1]

    def _describe(self, blank: int, id_: int) -> None:
        node = self.node
        kind, *operands = self._ordered(id_)
        name, on_data = kind.removeprefix("Object").removeprefix("Data"), kind.startswith("Data")
        type_: str | None = "rdfs:Datatype" if on_data else "owl:Class"
        fields: list[Field]
        if name in spellings.CONNECTIVES:
            fields = [(spellings.CONNECTIVES[name], self._list(operands))]
        elif name == "ComplementOf":
            fields = [("owl:datatypeComplementOf" if on_data else "owl:complementOf", node(operands[0]))]
        elif name == "InverseOf":
            type_, fields = None, [("owl:inverseOf", node(operands[0]))]
        elif kind == "DatatypeRestriction":
            fields = [("owl:onDatatype", node(operands[0])), ("owl:withRestrictions", self._list(operands[1:]))]
        elif kind == "FacetRestriction":
            type_, fields = None, []
            self._emit(blank, node(operands[0]), node(operands[1]))
        elif kind in spellings.ATOMS:
            type_, *predicates = spellings.ATOMS[kind]
            listed = CONSTRUCTS[kind].operands[-1].endswith("*")
            values = [node(operands[0]), self._list(operands[1:])] if listed else list(map(node, operands))
            fields = list(zip(predicates, values, strict=True))
        else:
            type_, fields = "owl:Restriction", self._restriction(name, on_data, operands)
        self._fill(blank, type_, fields)

    def _restriction(self, name: str, on_data: bool, operands: list[int]) -> list[Field]:
        node = self.node
        if name == "HasSelf":
            return [
                ("owl:onProperty", node(operands[0])),
                ("owl:hasSelf", ("true", XSD + "boolean", "")),
            ]
        *number, property_, filler = operands
        fields = [("owl:onProperty", node(property_))]
        if not number:
            return [*fields, (spellings.QUANTIFIERS[name], node(filler))]
        qualified = filler not in (THING, LITERAL)
        fields.append((spellings.CARDINALITIES[name][qualified], (str(*number), XSD + "nonNegativeInteger", "")))
        return [*fields, ("owl:onDataRange" if on_data else "owl:onClass", node(filler))] if qualified else fields

    def _list(self, members: Sequence[int], type_: str | None = None) -> Subject:
        cell: Subject = RDF + "nil"
        for member in reversed(members):
            cell = self._new(type_, ("rdf:first", self.node(member)), ("rdf:rest", cell))
        return cell

    def _new(self, type_: str | None, *fields: Field) -> int:
        self._fill(blank := next(self._blanks), type_, fields)
        return blank

    def _fill(self, node: Subject, type_: str | None, fields: Iterable[Field]) -> None:
        if type_:
            self._emit(node, _TYPE, _iri(type_))
        for predicate, object_ in fields:
            self._emit(node, _iri(predicate), object_)

    def _emit(self, subject: Subject, predicate: str, object_: Value) -> None:
        self.statements[subject].add((predicate, object_))
