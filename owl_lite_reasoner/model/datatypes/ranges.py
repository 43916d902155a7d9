"""The value set of each data range and literal in an ontology."""

from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.datatypes.facets import loose_spellings, restrict, value_space
from owl_lite_reasoner.model.datatypes.values import DATATYPES, Value, read_value, write_value
from owl_lite_reasoner.model.datatypes.valuesets import (
    EMPTY,
    EVERYTHING,
    Known,
    Opaque,
    Single,
    ValueSet,
    intersection,
    union,
)
from owl_lite_reasoner.model.terms import Terms


class DataRanges:
    """What is not understood becomes an opaque predicate, which loses consequences but never adds one."""

    def __init__(self, terms: Terms, definitions: dict[int, int]) -> None:
        self._terms = terms
        self._definitions = definitions
        self._sets: dict[int, ValueSet] = {}
        self._literal_spaces: dict[str, ValueSet] = {}  # the values of each datatype that a literal has had
        self.literals: dict[Value, int] = {}  # a literal for each value met
        self.unknown: set[int] = set()  # datatypes
        self.faults: dict[int, str] = {}  # the terms that mean less here than they say, and why

    def __getitem__(self, root: int) -> ValueSet:
        sets = self._sets
        if root in sets:
            return sets[root]
        term = self._terms[root]
        if term[0] == "Literal" and (space := self._literal_spaces.get(term[2])) is not None:
            return sets.setdefault(root, self._literal(root, term[1], term[2], term[3], space))
        stack, opened = [root], set()
        while root not in sets:
            id_ = stack[-1]
            missing = [part for part in self._parts(id_) if part not in sets]
            if not missing:
                if stack.pop() not in sets:
                    sets[id_] = self._evaluate(id_)
            elif id_ in opened:
                sets[stack.pop()] = self._fault(id_, Cause.CYCLIC_DATATYPE.reason())
            else:
                opened.add(id_)
                stack += missing
        return sets[root]

    def literal(self, value: Value) -> int:
        """One that the ontology has for the value, if it has any."""
        return self.literals.get(value) or self._terms.add("Literal", *write_value(value))

    def datatype(self, name: str, values: ValueSet) -> int:
        """A fresh one with these values."""
        datatype = self._terms.fresh("Datatype", name)
        self._sets[datatype] = values
        return datatype

    def _parts(self, id_: int) -> list[int]:
        match self._terms[id_]:
            case ("Literal", _, datatype, _):
                return [self._terms.add("Datatype", datatype)]
            case ("Datatype", _):
                return [self._definitions[id_]] if id_ in self._definitions else []
            case ("DatatypeRestriction", datatype, *facets):
                return [datatype, *(self._terms[facet][2] for facet in facets)]
        return list(self._terms.operands(id_))

    def _evaluate(self, id_: int) -> ValueSet:
        parts = [self._sets[part] for part in self._parts(id_)]
        match self._terms[id_]:
            case ("Literal", lexical, datatype, language):
                self._literal_spaces[datatype] = parts[0]
                return self._literal(id_, lexical, datatype, language, parts[0])
            case ("Datatype", iri) if iri in DATATYPES:
                values = value_space(DATATYPES[iri])
                return Opaque(id_, values | spelt, values) if (spelt := loose_spellings(DATATYPES[iri])) else values
            case ("Datatype", _) if not parts:
                self.unknown.add(id_)
                return Opaque(id_, EVERYTHING, EMPTY)
            case ("DatatypeRestriction", datatype, *facets):
                name = DATATYPES.get(self._terms.iri(datatype))
                return self._restriction(value_space(name) if name else parts[0], facets, parts[1:])
            case ("DataComplementOf", _):
                return EVERYTHING - parts[0]
            case ("DataIntersectionOf", *_):
                return intersection(parts)
        return union(parts)

    def _literal(self, id_: int, lexical: str, datatype: str, language: str, space: ValueSet) -> ValueSet:
        if datatype not in DATATYPES:
            return Opaque(id_, EVERYTHING, EMPTY) & space
        try:
            value = read_value(lexical, datatype, language)
        except ValueError:
            value = None
        if value is None or value not in space.possible():
            return self._fault(id_, Cause.ILL_TYPED_LITERAL.reason(repr(lexical)))
        self.literals.setdefault(value, id_)
        return Single(value)

    def _restriction(self, base: ValueSet, facets: list[int], bounds: list[ValueSet]) -> ValueSet:
        result = base
        for facet, bound in zip(facets, bounds, strict=True):
            iri = self._terms.iri(self._terms[facet][1])
            try:
                if not isinstance(base, Known) or not bound.single:
                    raise ValueError("the facet's datatype or value is not understood")
                if "duration" in base.parts:
                    raise ValueError("xsd:duration has no total order")
                result &= restrict(base, iri.rpartition("#")[2], bound.single)
            except ValueError as error:
                result &= self._fault(facet, Cause.UNUSABLE_FACET.reason(error))
        return result

    def _fault(self, id_: int, reason: str) -> ValueSet:
        self.faults[id_] = reason
        return Opaque(id_, EVERYTHING, EMPTY)
