"""Entities, expressions and axioms, shared structurally and identified by small integers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from owl_lite_reasoner.model.grammar import CARDINALITIES, LEAVES, UNORDERED
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.vocabulary import OWL, RDFS

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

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

    if TYPE_CHECKING:
        ids: dict[Term, int]
        _by_kind: dict[str, list[int]]

    def __init__(self, terms: Iterable[Term] = _BUILT_IN) -> None:
        self.ids, self._by_kind = {}, {}
        self.over_top_property: set[str] = set()  # the kinds of term that have it as an operand
        self.rounds_decimals = False  # whether the source holds decimals as binary doubles, as a World does
        for term in terms:
            self.intern(term)

    def __reduce__(self) -> tuple[Any, ...]:
        return Terms, (list(self),)

    def add(self, *term: Any) -> int:
        return self.intern(term)

    def intern(self, term: Term) -> int:
        table: list[Term] = cython.cast(list, self)  # a plain list is quicker to use
        id_ = self.ids.setdefault(term, len(table))
        if len(self.ids) > len(table):
            table.append(term)
            siblings: list[int] | None = self._by_kind.get(term[0])
            if siblings is None:
                siblings = self._by_kind[term[0]] = []
            siblings.append(id_)
            for field in term:
                if type(field) is int and field == TOP_OBJECT_PROPERTY and field in self.operands(id_):
                    self.over_top_property.add(term[0])
        return id_

    def add_set(self, kind: str, members: Iterable[int]) -> int:
        """Add a construct whose operands form a set, so that their order and repeats make no difference."""
        fields: list[Any] = list(members)
        if len(fields) == 2 and fields[0] != fields[1]:  # as most have
            first, second = fields
            return self.intern((kind, first, second) if first < second else (kind, second, first))
        return self.intern((kind, *sorted(set(fields))))

    def of_kinds(self, kinds: Iterable[str]) -> list[int]:
        """The ids of all terms of those kinds, in ascending order for each."""
        ids: list[int] = []
        for kind in kinds:
            ids += self._by_kind.get(kind, ())
        return ids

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

    def entities(self, kind: str) -> list[int]:
        """All of a kind, except the built-in and the fresh ones."""
        table: list[Term] = cython.cast(list, self)
        return [id_ for id_ in self.of_kinds([kind]) if id_ >= BUILT_IN_COUNT and table[id_][1][:1] != "\0"]

    def iri(self, entity: int) -> str:
        iri: str = self[entity][1]
        return iri

    def operands(self, id_: cython.int) -> tuple[int, ...]:
        term = self[id_]
        return () if term[0] in LEAVES else term[2:] if term[0] in CARDINALITIES else term[1:]

    def subterms(self, roots: Iterable[int]) -> list[int]:
        """The roots and all that they contain, operands first."""
        return sorted(reachable(roots, self.operands))

    def copies(self, other: Terms, roots: Iterable[int], scope: str = "") -> dict[int, int]:
        """The ids here of another table's terms. `scope` goes before the labels of anonymous individuals."""
        ids: dict[int, int] = {}
        for id_ in other.subterms(roots):
            term, operands = other[id_], other.operands(id_)
            if term[0] == "AnonymousIndividual":
                term = term[0], scope + term[1]
            copied = [ids[operand] for operand in operands]
            if (start := UNORDERED.get(term[0])) is not None:
                copied[start:] = sorted(copied[start:])
            ids[id_] = self.intern((*term[: len(term) - len(operands)], *copied))
        return ids
