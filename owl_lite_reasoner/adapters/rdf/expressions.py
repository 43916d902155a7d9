# cython: boundscheck=True, wraparound=True
"""RDF nodes as entities, class expressions and data ranges."""

from __future__ import annotations

import sys
from decimal import Decimal, InvalidOperation
from typing import Any

from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.graph import Graph, Malformed, Node
from owl_lite_reasoner.adapters.rdf.sorts import DATA, OBJECT, Sorts
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.grammar import MAX_NESTING
from owl_lite_reasoner.model.terms import LITERAL, THING, Term, Terms

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

_STACK_DEPTH = 40
_FACETS = (
    "xsd:minInclusive", "xsd:minExclusive", "xsd:maxInclusive", "xsd:maxExclusive", "xsd:length", "xsd:minLength",
    "xsd:maxLength", "xsd:pattern", "xsd:totalDigits", "xsd:fractionDigits", "xsd:whiteSpace", "rdf:langRange",
)  # fmt: skip

# Spelt once, so that the terms share the strings.
_KINDS = {sort: {kind: sys.intern(sort + kind) for kind in spellings.CONSTRUCTORS.values()} for sort in (OBJECT, DATA)}
_QUANTIFIERS, _CONNECTIVES = spellings.QUANTIFIERS, spellings.CONNECTIVES
_ASSERTIONS = {OBJECT: "ObjectPropertyAssertion", DATA: "DataPropertyAssertion"}

Constructor = tuple[str, Node]  # a construct, and the value of the predicate that spells it


class _TooDeep(Exception):
    """Unwinds Python's stack, so that the node it names is decoded first and any depth of nesting can be read."""


@cython.final
@cython.cclass
class Expressions:
    _graph: Graph
    _sorts: Sorts
    _terms: Terms
    _iris: Any
    _scope: str
    _classes: dict[Node, int]
    _individuals: dict[Node, int]
    _asserted: dict[str, dict[int, int]]  # the terms of the predicates of assertions, by sort
    _decoded: dict[str, dict[Node, int]]
    _facets: dict[str, dict[int, Node]]
    _ambiguous: dict[int, str]
    _inverted: dict[int, int]
    _on_property: dict[int, Node]
    _properties: dict[Node, tuple[str, int]]  # the sort and the term of those whose sort is not in doubt
    _constructors: dict[int, Any]
    _overloaded: set[int]
    _datatypes: set[int]
    has_unwrapped = cython.declare(cython.bint, visibility="readonly")  # an intersection or union of one operand
    definitions = cython.declare(list, visibility="readonly")

    def __init__(self, graph: Graph, sorts: Sorts, terms: Terms, scope: str) -> None:
        self._graph, self._sorts, self._terms, self._scope = graph, sorts, terms, scope
        self._iris, self._classes, self._individuals = graph.iris, {}, {}
        self._datatypes, self._ambiguous = sorts.datatypes, graph.ambiguous
        self._asserted = {OBJECT: {}, DATA: {}}
        self._decoded = {OBJECT: self._classes, DATA: {}}
        self._facets = {spellings.expand(name): graph.column(name) for name in _FACETS}
        # Any further owl:inverseOf of such a node is an axiom about it.
        self._inverted = {node: named for node, named in graph.links("owl:inverseOf") if node < 0 < named}
        self._on_property, self._properties = graph.column("owl:onProperty"), {}
        # A blank node has one constructor. A name may have several, each an axiom of its own.
        self._constructors, self._overloaded, self.definitions = {}, set(), []
        self.has_unwrapped = False
        for name, kind in spellings.CONSTRUCTORS.items():
            for node, value in graph.pairs(name):
                constructor = kind, value
                if node > 0:
                    self.definitions.append((node, constructor))
                elif self._constructors.setdefault(node, constructor) != constructor:
                    self._overloaded.add(node)

    @cython.ccall
    def entity(self, kind: str, node: Node) -> int:
        if isinstance(node, tuple) or node < 0:
            raise Malformed(f"{self._graph.show(node)} stands where the IRI of a {kind} belongs")
        return self._terms.intern((kind, self._iris[node]))

    @cython.ccall
    def individual(self, node: Node) -> int:
        term = self._individuals.get(node)
        if term is None:
            if isinstance(node, int) and node < 0:
                term = self._terms.intern(anonymous(self._scope, node))
            else:
                term = self.entity("NamedIndividual", node)
            self._individuals[node] = term
        return term

    @cython.ccall
    def literal(self, node: Node) -> int:
        if isinstance(node, int):
            raise Malformed(f"{self._graph.show(node)} stands where a literal belongs")
        return self._terms.intern(("Literal", node[0], node[1], node[2]))

    def member(self, sort: str, node: Node) -> int:
        return self.literal(node) if sort == DATA else self.individual(node)

    def property(self, sort: str, node: Node) -> int:
        if sort == OBJECT and isinstance(node, int) and node < 0:
            if node not in self._inverted:
                raise Malformed("a blank node stands where a property belongs")
            return self._terms.inverse(self.entity("ObjectProperty", self._inverted[node]))
        return self.entity(sort + "Property", node)

    @cython.ccall
    def class_(self, node: Node) -> int:
        if (term := self._classes.get(node)) is not None:
            return term
        try:
            return self._nested(OBJECT, node, 0)
        except _TooDeep:
            return self.expression(OBJECT, node)

    def declare_classes(self, nodes: list[int]) -> None:
        for node in nodes:
            self._classes[node] = self.entity("Class", node)

    def sub_class(self, sub: Node, sup: Node) -> int:
        """This and the assertions are here, and not with the other axioms, because most triples are of these kinds."""
        if sub in self._datatypes:
            raise Malformed("a datatype cannot be a subclass; define it with owl:equivalentClass")
        return self._terms.intern(("SubClassOf", self.class_(sub), self.class_(sup)))

    def class_assertion(self, subject: Node, type_: Node) -> int:
        return self._terms.intern(("ClassAssertion", self.class_(type_), self.individual(subject)))

    def property_assertion(self, sort: str, predicate: int, subject: Node, object_: Node) -> int:
        value = self.literal(object_) if sort == DATA else self.individual(object_)
        properties: dict[int, int] = self._asserted[sort]
        if predicate not in properties:
            properties[predicate] = self.property(sort, predicate)
        return self._terms.intern((_ASSERTIONS[sort], properties[predicate], self.individual(subject), value))

    def expression(self, sort: str, node: Node, definition: Constructor | None = None) -> int:
        """A class expression or a data range; or one of the `definitions` that OWL 1 lets a name carry."""
        pending = [(sort, node)]
        while True:
            try:
                if definition and len(pending) == 1 and isinstance(node, int):
                    return self._construct(sort, node, definition, 0)
                term = self._nested(pending[-1][0], pending[-1][1], 0)
            except _TooDeep as deep:
                if deep.args in pending:
                    raise InputError(f"the expression {self._graph.show(deep.args[1])} contains itself") from None
                if len(pending) * _STACK_DEPTH > MAX_NESTING:
                    raise InputError(f"expressions are nested deeper than the limit of {MAX_NESTING:,}") from None
                pending.append((deep.args[0], deep.args[1]))
            else:
                pending.pop()
                if not pending:
                    return term

    @cython.cfunc
    def _nested(self, sort: str, node: Node, depth: cython.int) -> int:
        decoded = self._decoded[sort]
        term = decoded.get(node)
        if term is None:
            if isinstance(node, tuple) or node > 0:
                term = self.entity("Class" if sort == OBJECT else "Datatype", node)
            elif depth > _STACK_DEPTH:
                raise _TooDeep(sort, node)
            elif node in self._overloaded:
                raise Malformed("one blank node stands for several expressions")
            elif node in self._constructors:
                term = self._construct(sort, node, self._constructors[node], depth + 1)
            else:
                restriction = node in self._on_property
                raise Malformed("a restriction has no filler" if restriction else "a blank node is not an expression")
            decoded[node] = term
        return term

    @cython.cfunc
    def _construct(self, sort: str, node: int, constructor: Constructor, depth: cython.int) -> int:
        kind, value = constructor
        if kind in _QUANTIFIERS:
            return self._quantifier(kind, sort, node, value, depth)
        if kind in _CONNECTIVES:
            return self._connective(kind, sort, node, value, depth)
        if kind in spellings.CARDINALITIES:
            return self._cardinality(kind, sort, node, value, depth)
        if kind == "ComplementOf":
            return self._terms.add(_KINDS[sort][kind], self._nested(sort, value, depth))
        if kind == "HasSelf":
            return self._has_self(sort, node, value)
        return self._datatype_restriction(sort, node, value, depth)

    @cython.cfunc
    def _connective(self, kind: str, sort: str, node: int, cell: Node, depth: cython.int) -> int:
        items = self._graph.items(cell)
        if kind == "OneOf":
            return self._terms.add_set(_KINDS[sort][kind], [self.member(sort, item) for item in items])
        if len(items) > _STACK_DEPTH and depth > _STACK_DEPTH // 2:
            raise _TooDeep(sort, node)  # or each member might unwind the stack, and have the list walked again
        operands = [self._nested(sort, item, depth) for item in items]
        self.has_unwrapped |= len(operands) == 1
        return operands[0] if len(operands) == 1 else self._terms.add_set(_KINDS[sort][kind], operands)

    @cython.cfunc
    def _datatype_restriction(self, sort: str, node: int, datatype: Node, depth: cython.int) -> int:
        if sort != DATA:
            raise Malformed("a data range stands where a class belongs")
        facets = []
        for item in self._graph.items(self._graph.value(node, "owl:withRestrictions")):
            found = [(iri, column[item]) for iri, column in self._facets.items() if item in column]
            if not found or item in self._graph.ambiguous:
                raise Malformed("a datatype restriction has an unknown or repeated facet")
            facets += [
                self._terms.add("FacetRestriction", self._terms.add("IRI", f), self.literal(v)) for f, v in found
            ]
        return self._terms.add("DatatypeRestriction", self._nested(DATA, datatype, depth), *sorted(facets))

    @cython.cfunc
    def _quantifier(self, kind: str, wanted: str, node: int, filler: Node, depth: cython.int) -> int:
        sort, property_ = self._restricted(wanted, node, filler)
        operand = self.member(sort, filler) if kind == "HasValue" else self._nested(sort, filler, depth)
        return self._terms.intern((_KINDS[sort][kind], property_, operand))

    @cython.cfunc
    def _cardinality(self, kind: str, wanted: str, node: int, number: Node, depth: cython.int) -> int:
        filler = self._graph.column("owl:onClass").get(node) or self._graph.column("owl:onDataRange").get(node)
        sort, property_ = self._restricted(wanted, node, filler)
        operand = self._nested(sort, filler, depth) if filler else THING if sort == OBJECT else LITERAL
        try:
            count = Decimal(number[0] if isinstance(number, tuple) else "")
            if 0 <= count < 10**30 and count == int(count):
                return self._terms.add(_KINDS[sort][kind], int(count), property_, operand)
        except InvalidOperation:
            pass
        raise Malformed(f"the cardinality {self._graph.show(number)} is not a whole number")

    @cython.cfunc
    def _has_self(self, wanted: str, node: int, flag: Node) -> int:
        sort, property_ = self._restricted(wanted, node, None)
        if sort != OBJECT or isinstance(flag, int) or flag[0].strip().lower() not in ("true", "1"):
            raise Malformed("owl:hasSelf needs an object property and the value true")
        return self._terms.add("ObjectHasSelf", property_)

    @cython.cfunc
    def _restricted(self, wanted: str, node: int, filler: Node | None) -> tuple[str, int]:
        """The sort and the term of a restriction's property. The filler settles the sort where it is in doubt."""
        property_ = self._on_property.get(node)
        if property_ is None or node in self._ambiguous:
            property_ = self._graph.value(node, "owl:onProperty")
        if wanted != OBJECT or isinstance(property_, tuple):
            raise Malformed("a restriction stands where a data range belongs, or is on a literal")
        if property_ in self._properties:
            return self._properties[property_]
        sorts = self._sorts.of(property_)
        is_certain = (OBJECT in sorts) != (DATA in sorts)
        is_data = DATA in sorts if is_certain else filler is not None and self._sorts.is_data(filler)
        sort = DATA if is_data else OBJECT
        restricted = sort, self.property(sort, property_)
        if is_certain:
            self._properties[property_] = restricted
        return restricted


def anonymous(scope: str, node: int) -> Term:
    return "AnonymousIndividual", f"{scope}n{-node}"
