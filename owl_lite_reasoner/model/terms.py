"""Entities, expressions and axioms, shared structurally and identified by small integers."""

from collections.abc import Iterable
from typing import Any

from owl_lite_reasoner.model.grammar import CARDINALITIES, LEAVES
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.vocabulary import OWL, RDFS

# A kind from the grammar, then strings (in a leaf) or the ids of the operands: ("ObjectSomeValuesFrom", 7, 9).
Term = tuple[Any, ...]

_BUILT_IN: list[Term] = [
    ("Class", OWL + "Thing"),
    ("Class", OWL + "Nothing"),
    ("ObjectProperty", OWL + "topObjectProperty"),
    ("ObjectProperty", OWL + "bottomObjectProperty"),
    ("DataProperty", OWL + "topDataProperty"),
    ("DataProperty", OWL + "bottomDataProperty"),
    ("Datatype", RDFS + "Literal"),
]
THING, NOTHING, TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY, TOP_DATA_PROPERTY, BOTTOM_DATA_PROPERTY, LITERAL = range(7)
BUILT_IN_COUNT = len(_BUILT_IN)


class Terms(list[Term]):
    """The table from id to term. It only grows, and operands precede their term, so ascending ids are a post-order."""

    def __init__(self) -> None:
        super().__init__(_BUILT_IN)
        self.ids = {term: id_ for id_, term in enumerate(self)}

    def add(self, *term: Any) -> int:
        id_ = self.ids.get(term)
        if id_ is None:
            id_ = self.ids[term] = len(self)
            self.append(term)
        return id_

    def add_set(self, kind: str, members: Iterable[int]) -> int:
        """Add a construct whose operands form a set, so that their order and repeats make no difference."""
        return self.add(kind, *sorted(set(members)))

    def add_distinct(self, kind: str, members: Iterable[int]) -> int:
        """Like `add_set`, for disjointness and difference: a lone member that is repeated is set against itself."""
        listed = list(members)
        distinct = sorted(set(listed))
        return self.add(kind, *(listed[:2] if len(distinct) == 1 else distinct))

    def fresh(self, kind: str, name: str) -> int:
        """A helper entity. No document can mention it, since no IRI holds a NUL."""
        return self.add(kind, "\0" + name)

    def new_scope(self) -> str:
        """A prefix for the labels of one document's anonymous individuals. Using it makes the table grow past it."""
        return f"d{len(self)}-"

    def is_fresh(self, entity: int) -> bool:
        return self.iri(entity).startswith("\0")

    def complement(self, class_: int) -> int:
        if class_ in (THING, NOTHING):
            return THING + NOTHING - class_
        term = self[class_]
        return int(term[1]) if term[0] == "ObjectComplementOf" else self.add("ObjectComplementOf", class_)

    def inverse(self, property_: int) -> int:
        term = self[property_]
        return int(term[1]) if term[0] == "ObjectInverseOf" else self.add("ObjectInverseOf", property_)

    def iri(self, entity: int) -> str:
        iri: str = self[entity][1]
        return iri

    def operands(self, id_: int) -> tuple[int, ...]:
        term = self[id_]
        return () if term[0] in LEAVES else term[2:] if term[0] in CARDINALITIES else term[1:]

    def subterms(self, roots: Iterable[int]) -> list[int]:
        """The roots and all that they contain, operands first."""
        return sorted(reachable(roots, self.operands))
