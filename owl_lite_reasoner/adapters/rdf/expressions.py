"""RDF nodes as entities, class expressions and data ranges."""

from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from functools import partial

from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.graph import Graph, Malformed, Node
from owl_lite_reasoner.adapters.rdf.sorts import DATA, OBJECT, Sorts
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.terms import LITERAL, THING, Terms

_STACK_DEPTH = 40
_FACETS = (
    "xsd:minInclusive", "xsd:minExclusive", "xsd:maxInclusive", "xsd:maxExclusive", "xsd:length", "xsd:minLength",
    "xsd:maxLength", "xsd:pattern", "xsd:totalDigits", "xsd:fractionDigits", "xsd:whiteSpace", "rdf:langRange",
)  # fmt: skip

# Reads one constructor, from the sort of expression wanted, the node, the predicate's value and the depth.
Constructor = Callable[[str, int, Node, int], int]


class _TooDeep(Exception):
    """Unwinds Python's stack, so that the node it names is decoded first and any depth of nesting can be read."""


class Expressions:
    def __init__(self, graph: Graph, sorts: Sorts, terms: Terms, scope: str) -> None:
        self._graph, self._sorts, self._terms, self._scope = graph, sorts, terms, scope
        self._decoded: dict[str, dict[Node, int]] = {OBJECT: {}, DATA: {}}
        self._facets = {spellings.expand(name): graph.column(name) for name in _FACETS}
        # Any further owl:inverseOf of such a node is an axiom about it.
        self._inverted = {node: named for node, named in graph.links("owl:inverseOf") if node < 0 < named}
        readers: dict[str, Constructor] = {
            "owl:complementOf": self._complement,
            "owl:datatypeComplementOf": self._complement,
            "owl:onDatatype": self._datatype_restriction,
            "owl:hasSelf": self._has_self,
            **{name: partial(self._connective, kind) for kind, name in spellings.CONNECTIVES.items()},
            **{name: partial(self._quantifier, kind) for kind, name in spellings.QUANTIFIERS.items()},
            **{n: partial(self._cardinality, kind) for kind, names in spellings.CARDINALITIES.items() for n in names},
        }
        # A blank node has one constructor. A name may have several, each an axiom of its own.
        self._constructors: dict[int, tuple[Constructor, Node]] = {}
        self._overloaded: set[int] = set()
        self.definitions: list[tuple[int, tuple[Constructor, Node]]] = []
        for name, reader in readers.items():
            for node, value in graph.pairs(name):
                entry = reader, value
                if node > 0:
                    self.definitions.append((node, entry))
                elif self._constructors.setdefault(node, entry) != entry:
                    self._overloaded.add(node)

    def entity(self, kind: str, node: Node) -> int:
        if isinstance(node, tuple) or node < 0:
            raise Malformed(f"{self._graph.show(node)} stands where the IRI of a {kind} belongs")
        return self._terms.add(kind, self._graph.iris[node])

    def individual(self, node: Node) -> int:
        if isinstance(node, int) and node < 0:
            return self._terms.add("AnonymousIndividual", f"{self._scope}n{-node}")
        return self.entity("NamedIndividual", node)

    def literal(self, node: Node) -> int:
        if isinstance(node, int):
            raise Malformed(f"{self._graph.show(node)} stands where a literal belongs")
        return self._terms.add("Literal", *node)

    def member(self, sort: str, node: Node) -> int:
        return self.literal(node) if sort == DATA else self.individual(node)

    def property(self, sort: str, node: Node) -> int:
        if sort == OBJECT and isinstance(node, int) and node < 0:
            if node not in self._inverted:
                raise Malformed("a blank node stands where a property belongs")
            return self._terms.inverse(self.entity("ObjectProperty", self._inverted[node]))
        return self.entity(sort + "Property", node)

    def class_(self, node: Node) -> int:
        return self._decoded[OBJECT].get(node) or self.expression(OBJECT, node)

    def expression(self, sort: str, node: Node, definition: tuple[Constructor, Node] | None = None) -> int:
        """A class expression or a data range; or one of the `definitions` that OWL 1 lets a name carry."""
        pending = [(sort, node)]
        while True:
            try:
                if definition and len(pending) == 1 and isinstance(node, int):
                    return definition[0](sort, node, definition[1], 0)
                term = self._nested(*pending[-1], 0)
            except _TooDeep as deep:
                if deep.args in pending:
                    raise InputError(f"the expression {self._graph.show(deep.args[1])} contains itself") from None
                pending.append((deep.args[0], deep.args[1]))
            else:
                pending.pop()
                if not pending:
                    return term

    def _nested(self, sort: str, node: Node, depth: int) -> int:
        decoded = self._decoded[sort]
        term = decoded.get(node)
        if term is None:
            if isinstance(node, tuple) or node > 0:
                term = self.entity("Class" if sort == OBJECT else "Datatype", node)
            elif depth > _STACK_DEPTH:
                raise _TooDeep(sort, node)
            else:
                term = self._construct(sort, node, depth + 1)
            decoded[node] = term
        return term

    def _construct(self, sort: str, node: int, depth: int) -> int:
        if node not in self._constructors:
            restriction = node in self._graph.column("owl:onProperty")
            raise Malformed("a restriction has no filler" if restriction else "a blank node is not an expression")
        if node in self._overloaded:
            raise Malformed("one blank node stands for several expressions")
        reader, value = self._constructors[node]
        return reader(sort, node, value, depth)

    def _connective(self, kind: str, sort: str, node: int, cell: Node, depth: int) -> int:
        items = self._graph.items(cell)
        if kind == "OneOf":
            return self._terms.add_set(sort + kind, [self.member(sort, item) for item in items])
        operands = [self._nested(sort, item, depth) for item in items]
        return operands[0] if len(operands) == 1 else self._terms.add_set(sort + kind, operands)

    def _complement(self, sort: str, node: int, operand: Node, depth: int) -> int:
        return self._terms.add(sort + "ComplementOf", self._nested(sort, operand, depth))

    def _datatype_restriction(self, sort: str, node: int, datatype: Node, depth: int) -> int:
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

    def _quantifier(self, kind: str, wanted: str, node: int, filler: Node, depth: int) -> int:
        sort, property_ = self._restricted(wanted, node, filler)
        operand = self.member(sort, filler) if kind == "HasValue" else self._nested(sort, filler, depth)
        return self._terms.add(sort + kind, property_, operand)

    def _cardinality(self, kind: str, wanted: str, node: int, number: Node, depth: int) -> int:
        filler = self._graph.column("owl:onClass").get(node) or self._graph.column("owl:onDataRange").get(node)
        sort, property_ = self._restricted(wanted, node, filler)
        operand = self._nested(sort, filler, depth) if filler else THING if sort == OBJECT else LITERAL
        try:
            count = Decimal(number[0] if isinstance(number, tuple) else "")
            if 0 <= count < 10**30 and count == int(count):
                return self._terms.add(sort + kind, int(count), property_, operand)
        except InvalidOperation:
            pass
        raise Malformed(f"the cardinality {self._graph.show(number)} is not a whole number")

    def _has_self(self, wanted: str, node: int, flag: Node, depth: int) -> int:
        sort, property_ = self._restricted(wanted, node, None)
        if sort != OBJECT or isinstance(flag, int) or flag[0].strip().lower() not in ("true", "1"):
            raise Malformed("owl:hasSelf needs an object property and the value true")
        return self._terms.add("ObjectHasSelf", property_)

    def _restricted(self, wanted: str, node: int, filler: Node | None) -> tuple[str, int]:
        """The sort and the term of a restriction's property. The filler settles the sort where it is in doubt."""
        property_ = self._graph.value(node, "owl:onProperty")
        if wanted != OBJECT or isinstance(property_, tuple):
            raise Malformed("a restriction stands where a data range belongs, or is on a literal")
        sorts = self._sorts.of(property_)
        if filler is None:
            sort = DATA if DATA in sorts and OBJECT not in sorts else OBJECT
        elif (OBJECT in sorts) == (DATA in sorts):
            sort = DATA if self._sorts.is_data(filler) else OBJECT
        else:
            sort = OBJECT if OBJECT in sorts else DATA
        return sort, self.property(sort, property_)
