"""An expression in a table of its own."""

from typing import NamedTuple

from owl_lite_reasoner.model.datatypes.ranges import DataRanges
from owl_lite_reasoner.model.datatypes.valuesets import Known
from owl_lite_reasoner.model.grammar import kinds_of
from owl_lite_reasoner.model.terms import LITERAL, THING, Terms

_CLASSES = kinds_of("ClassExpression")


class Expression(NamedTuple):
    terms: Terms
    root: int

    def parts(self) -> list[int]:
        """The class expressions in it, operands first."""
        return [part for part in self.terms.subterms([self.root]) if self.terms[part][0] in _CLASSES]

    def values(self, range_: int) -> Known | None:
        """Those of a data range or a literal, if they are understood without the ontology."""
        values = DataRanges(self.terms, {})[range_]
        return values if isinstance(values, Known) else None

    def complement(self) -> "Expression":
        return Expression(self.terms, self.terms.complement(self.root))

    def others(self) -> "Expression":
        """Of an individual: all that is not it."""
        return Expression(self.terms, self.terms.add("ObjectOneOf", self.root)).complement()

    def subjects(self) -> "Expression":
        """Of a property: all that has a value for it."""
        if self.terms[self.root][0] == "DataProperty":
            return Expression(self.terms, self.terms.add("DataSomeValuesFrom", self.root, LITERAL))
        return Expression(self.terms, self.terms.add("ObjectSomeValuesFrom", self.root, THING))

    def objects(self) -> "Expression":
        """Of a property: all its values."""
        if self.terms[self.root][0] == "DataProperty":
            raise TypeError(f"the values of the data property <{self.terms.iri(self.root)}> are in no class")
        return Expression(self.terms, self.terms.inverse(self.root)).subjects()
