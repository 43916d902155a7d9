"""Class expressions, data ranges and literals in Manchester syntax."""

import re
from collections.abc import Callable
from typing import Any

from owl_lite_reasoner.adapters.files.builder import Builder, Operand
from owl_lite_reasoner.adapters.files.document import Unreadable, literal
from owl_lite_reasoner.adapters.files.manchester.tokens import Rule, Tokens
from owl_lite_reasoner.model.datatypes.values import DATATYPES
from owl_lite_reasoner.model.vocabulary import RDF, XSD

_QUANTIFIERS = {"some": "SomeValuesFrom", "only": "AllValuesFrom", "value": "HasValue"}
_CARDINALITIES = {"min": "MinCardinality", "max": "MaxCardinality", "exactly": "ExactCardinality"}
_FACETS = {">=": "minInclusive", ">": "minExclusive", "<=": "maxInclusive", "<": "maxExclusive"}
_RESTRICTIONS = (*_QUANTIFIERS, *_CARDINALITIES, "Self", "onlysome")
KEYWORDS = (*_RESTRICTIONS, "and", "that", "or", "not", "inverse")
_RESERVED = {*KEYWORDS, "->", "^^", "<=", ">="}
_NUMBERS = {
    "integer": r"[+-]?\d+",
    "decimal": r"[+-]?(?:\d+\.\d*|\.\d+)",
    "float": r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?=[fF]$)",
    "boolean": "true|false",
}


class Expressions:
    """`iri` gives the IRI of a name that stands for one of some kinds, and `is_a` says whether an IRI is of a kind."""

    def __init__(
        self,
        tokens: Tokens,
        builder: Builder,
        iri: Callable[[str, tuple[str, ...]], str],
        is_a: Callable[[str, str], bool],
    ) -> None:
        self._tokens, self._builder, self._build, self._iri, self._is_a = tokens, builder, builder.build, iri, is_a

    def at_name(self) -> bool:
        token = self._tokens.next
        is_keyword = token in _RESERVED or re.fullmatch(r"[A-Z][A-Za-z]+:", token)
        return not is_keyword and bool(re.match(r"[\w:%]|['<].", token))

    def name(self, *kinds: str) -> str:
        if not self.at_name():
            raise self._tokens.unexpected("a name")
        iri = self._iri(self._tokens.next, kinds)
        self._tokens.take()
        return iri

    def individual(self) -> Operand:
        if self._tokens.next.startswith("_:"):
            return self._builder.anonymous(self._tokens.take()[2:])
        return self.name("NamedIndividual")

    def at_literal(self) -> bool:
        return self._tokens.next.startswith('"') or self._bare_literal() is not None

    def literal(self) -> Operand:
        tokens = self._tokens
        if bare := self._bare_literal():
            tokens.take()
            return bare
        if len(tokens.next) < 2 or tokens.next[0] != '"':
            raise tokens.unexpected("a literal")
        text, _, suffix = tokens.take()[1:].rpartition('"')
        return literal(
            re.sub(r'\\(["\\])', r"\1", text), self.name("Datatype") if tokens.accept("^^") else None, suffix[1:]
        )

    def property(self) -> Operand:
        """An IRI, or an inverse."""
        if not self._tokens.accept("inverse"):
            return self.name("ObjectProperty", "DataProperty")
        is_bracketed = self._tokens.accept("(")
        inverse = self._build("ObjectInverseOf", [self.name("ObjectProperty")])
        if is_bracketed:
            self._tokens.expect(")")
        return inverse

    def is_data(self, property_: Operand, by_default: bool = False) -> bool:
        if not isinstance(property_, str):
            return False
        is_data, is_object = (self._is_a(property_, kind) for kind in ("DataProperty", "ObjectProperty"))
        return by_default if is_data == is_object else is_data

    def at_data_range(self) -> bool:
        tokens = self._tokens
        token = tokens.peek() if tokens.next in ("{", "(", "not") else tokens.next
        try:
            iri = self._iri(token, ("Datatype",))
        except (Unreadable, IndexError):
            iri = ""
        is_datatype = iri in DATATYPES or iri.startswith(XSD) or self._is_a(iri, "Datatype")
        return is_datatype or (tokens.next == "{" and bool(re.match(r'["\d+-]', token)))

    def expression(self, sort: str) -> Rule:
        """A class expression for the sort "Object", or a data range for "Data"."""
        disjuncts: list[Operand] = []
        while not disjuncts or self._tokens.accept("or"):
            conjuncts = [(yield self._primary(sort))]
            while self._tokens.accept("and", "that"):
                conjuncts.append((yield self._primary(sort)))
            disjuncts.append(conjuncts[0] if len(conjuncts) == 1 else self._build(sort + "IntersectionOf", conjuncts))
        return disjuncts[0] if len(disjuncts) == 1 else self._build(sort + "UnionOf", disjuncts)

    def _primary(self, sort: str) -> Rule:
        tokens = self._tokens
        if tokens.accept("not"):
            return self._build(sort + "ComplementOf", [(yield self._primary(sort))])
        if tokens.accept("("):
            inner = yield self.expression(sort)
            tokens.expect(")")
            return inner
        if tokens.accept("{"):
            members: list[Operand] = []
            while tokens.next != "}" and (not members or tokens.accept(",")):
                members.append(self.literal() if sort == "Data" else self.individual())
            tokens.expect("}")
            return self._build(sort + "OneOf", members)
        if sort == "Data":
            return self._datatype()
        if tokens.next == "inverse" or tokens.peek() in _RESTRICTIONS:
            return (yield self._restriction(self.property()))
        return self._build("Class", [self.name("Class")])

    def _restriction(self, property_: Operand) -> Rule:
        tokens = self._tokens
        keyword = tokens.accept(*_RESTRICTIONS)
        if not keyword:
            raise tokens.unexpected("some, only, value, min, max, exactly or Self")
        if keyword == "Self" or (keyword == "some" and tokens.accept("Self")):
            return self._build("ObjectHasSelf", [property_])
        if keyword == "onlysome":
            return (yield self._closure(property_))
        if keyword == "value":
            if self.is_data(property_, self.at_literal()):
                return self._build("DataHasValue", [property_, self.literal()])
            return self._build("ObjectHasValue", [property_, self.individual()])
        operands: list[Any] = [property_]
        if keyword in _CARDINALITIES:
            if not re.fullmatch(r"[0-9]{1,29}", tokens.next):
                raise tokens.unexpected("a number")
            operands.insert(0, ("Number", int(tokens.take())))
        has_filler = keyword in _QUANTIFIERS or self.at_name() or tokens.next in ("(", "{", "not", "inverse")
        sort = "Data" if self.is_data(property_, has_filler and self.at_data_range()) else "Object"
        if has_filler:
            operands.append((yield self._primary(sort)))
        return self._build(sort + (_QUANTIFIERS | _CARDINALITIES)[keyword], operands)

    def _closure(self, property_: Operand) -> Rule:
        """`r onlysome [A, B]` stands for `r some A and r some B and r only (A or B)`."""
        self._tokens.expect("[")
        fillers: list[Operand] = []
        while not fillers or self._tokens.accept(","):
            fillers.append((yield self.expression("Object")))
        self._tokens.expect("]")
        parts = [self._build("ObjectSomeValuesFrom", [property_, filler]) for filler in fillers]
        union = fillers[0] if len(fillers) == 1 else self._build("ObjectUnionOf", fillers)
        return self._build("ObjectIntersectionOf", [*parts, self._build("ObjectAllValuesFrom", [property_, union])])

    def _datatype(self) -> Operand:
        tokens, datatype = self._tokens, self.name("Datatype")
        if not tokens.accept("["):
            return self._build("Datatype", [datatype])
        facets: list[Operand] = []
        while not facets or tokens.accept(","):
            name = tokens.take()
            facet = (RDF if name == "langRange" else XSD) + _FACETS.get(name, name)
            facets.append(self._build("FacetRestriction", [facet, self.literal()]))
        tokens.expect("]")
        return self._build("DatatypeRestriction", [datatype, *facets])

    def _bare_literal(self) -> Operand | None:
        for name, form in _NUMBERS.items():
            if (match := re.match(form, self._tokens.next, re.ASCII)) and match.end() + (name == "float") == len(
                self._tokens.next
            ):
                return literal(match[0], XSD + name, None)
        return None
