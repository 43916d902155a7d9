"""Which rows a world lacks of the inferences, and which of its earlier inferences no longer follow."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

import owlready2

from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.world import Row, WorldSource, one_of
from owl_lite_reasoner.adapters.rdf.inferred import (
    EQUIVALENT_CLASS,
    EQUIVALENT_PROPERTY,
    SAME_AS,
    SUB_CLASS,
    SUB_PROPERTY,
    TYPE,
    inferred_triples,
)
from owl_lite_reasoner.adapters.rdf.triples import Literal
from owl_lite_reasoner.adapters.sql.quadstore.literals import read_literal
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.datatypes.values import read_value
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY
from owl_lite_reasoner.model.vocabulary import OWL, RDFS, SWRL, XSD
from owl_lite_reasoner.results import Inferences, Wanted

_LINKS = (SUB_CLASS, EQUIVALENT_CLASS)
_KINDS = {TYPE: "types", SUB_PROPERTY: "properties", EQUIVALENT_PROPERTY: "properties", SAME_AS: "object_values"}
_RESERVED = (OWL, RDFS, SWRL)
_FLOATS = (XSD + "decimal", XSD + "double", XSD + "float")  # all a float in Python


class Difference(NamedTuple):
    links: list[Row]  # to be added
    values: list[tuple[int, int, Literal]]  # likewise
    withdrawn: list[Row]


class _Identity(NamedTuple):
    """What makes two literals the same, however they are spelt. The value includes the language."""

    value: Hashable
    datatype: str


def difference(
    source: WorldSource, inferences: Inferences, wanted: Wanted, stale: list[Row], budget: Budget
) -> Difference:
    """The wanted triples that no ontology of the world holds, and the stale rows that are no longer inferred. Only reads."""
    facts = _Facts(source, inferences)
    # Most links of the hierarchy, and most values, were read as axioms, and so are known to be stored.
    stated = () if source.has_disguised_names else inferences.ontology.stated
    earlier = [row if len(row) == 3 else facts.of_row(*row) for row in stale]
    predicates = {row[1] for row in stale}
    has_links = not predicates.isdisjoint(map(source.storids.get, _LINKS))
    inferences = _without_stated_values(inferences, stated, {source.iris.get(each) for each in predicates})
    new = facts.inferred(inferences, () if has_links else stated)
    withdrawn = [row for row, fact in zip(stale, earlier, strict=True) if fact not in new]
    if (asked := inferences.only(wanted)) is not inferences:
        new = facts.inferred(asked, stated)
    for fact in earlier:
        new.pop(fact, None)
    budget.poll()
    links = {fact: None for fact in new if type(fact[2]) is int}
    values = [fact for fact in new if type(fact[2]) is not int]
    return Difference(
        _unstored_links(source, links, set(withdrawn), budget), facts.unstored_values(values, budget), withdrawn
    )


def _without_stated_values(inferences: Inferences, stated: Container[int], spared: set[str | None]) -> Inferences:
    """The `spared` properties have earlier inferences, which stay as long as they are among the values."""
    terms = inferences.ontology.terms
    whole = {terms.ids.get((kind, iri)) for kind in ("ObjectProperty", "DataProperty") for iri in spared}

    def unstated(kind: str, values: list[tuple[int, int, int]] | None) -> list[tuple[int, int, int]] | None:
        return values and [
            (s, p, o) for s, p, o in values if p in whole or terms.ids.get((kind, p, s, o)) not in stated
        ]

    return replace(
        inferences,
        object_values=unstated("ObjectPropertyAssertion", inferences.object_values),
        data_values=unstated("DataPropertyAssertion", inferences.data_values),
    )


def _unstored_links(source: WorldSource, links: dict[Row, None], going: set[Row], budget: Budget) -> list[Row]:
    """owlready2 shows a value through the inverse property as well, so that counts as stored."""
    inverses: defaultdict[int, set[int]] = defaultdict(set)
    predicates = {row[1] for row in links}
    if not predicates <= {source.storids.get(iri) for iri in (*_LINKS, *_KINDS)}:
        for a, b in source.rows(f"SELECT s, o FROM objs WHERE p = {owlready2.owl_inverse_property}", budget):
            inverses[a].add(b)
            inverses[b].add(a)
    predicates.update(*(inverses.get(each, ()) for each in predicates))
    subjects = {row[0] for row in links} | {row[2] for row in links if row[1] in inverses}
    where = f"{one_of('s', sorted(subjects))} AND {one_of('+p', predicates)}"
    where += f" AND +o > 0 AND +o <> {owlready2.owl_named_individual}"
    for row in source.rows(f"SELECT s, p, o FROM objs WHERE {where}", budget):
        links.pop(row, None)
        if row[1] in inverses and row not in going:
            for inverse in inverses[row[1]]:
                links.pop((row[2], inverse, row[0]), None)
    return list(links)


class _Facts:
    """Triples in the form in which they are compared: storids, and an identity for a literal."""

    def __init__(self, source: WorldSource, inferences: Inferences) -> None:
        self._source, self._terms = source, inferences.ontology.terms
        self._literals: dict[_Identity, Literal] = {}  # the inferred ones
        self._identity, self._node = cache(_identity), cache(self._find_node)

    def inferred(self, inferences: Inferences, stated: Container[int]) -> dict[Row, None]:
        node, predicate = self._node, cache(self._storid)
        return {
            (node(s), predicate(p), node(o)): None
            for s, p, o in inferred_triples(inferences, stated)
            # owlready2 has no object for the top properties, and would show None in `equivalent_to`.
            if o not in (TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY)
        }

    def of_row(self, subject: int, predicate: int, value: Any, datatype: Any) -> Row:
        return subject, predicate, self._identity(read_literal(value, datatype, self._source.iris))

    def unstored_values(self, facts: list[Row], budget: Budget) -> list[tuple[int, int, Literal]]:
        """A value that the user has stated is also not repeated with another datatype that looks the same in Python."""
        source, stored = self._source, set[Row]()
        where = f"{one_of('s', {fact[0] for fact in facts})} AND {one_of('+p', {fact[1] for fact in facts})}"
        for context, s, p, o, d in source.rows(f"SELECT * FROM datas WHERE {where}", budget):
            stored.add(fact := self.of_row(s, p, o, d))
            if source.reads(context) or not source.is_whole:
                stored.update((s, p, look) for look in _looks(fact[2], o))
        values = []
        for s, p, identity in facts:
            literal = self._literals[identity]
            if not any((s, p, each) in stored for each in (identity, *_looks(identity, literal[0]))):
                values.append((s, p, literal))
        return values

    def _find_node(self, id_: int) -> int | _Identity:
        term = self._terms[id_]
        if term[0] != "Literal":
            return self._storid(term[1])
        value, datatype = self._source.stored(term)  # the datatype is 0 if the store does not have its IRI yet
        literal = read_literal(value, datatype, self._source.iris if datatype else {0: term[2]})
        self._literals[identity := self._identity(literal)] = literal
        return identity

    def _storid(self, iri: str) -> int:
        return self._source.storids.get(iri) or private.storid(self._source.world, iri) or 0


def _identity(literal: Literal) -> _Identity:
    try:
        return _Identity(read_value(*literal), literal[1])
    except (KeyError, ValueError):  # of an unknown datatype, or ill-formed
        return _Identity(literal, literal[1])


def _looks(identity: _Identity, spelling: Any) -> Iterable[Hashable]:
    yield identity.value
    if identity.datatype in _FLOATS:
        with suppress(TypeError, ValueError):
            yield "Python", float(spelling)


def earlier_links(source: WorldSource, scope: set[int] | None, budget: Budget) -> list[Row]:
    """The links of the class hierarchy, or of the storids in a scope, in the ontology that is left out as inferred."""
    if not (source.is_whole and source.contexts):
        return []
    where = f"{_inferred(source, scope)} AND +p IN ({source.listed(_LINKS)}) AND +o > 0"
    return list(source.rows(f"SELECT s, p, o FROM objs WHERE {where}", budget))


def earlier_inferences(
    source: WorldSource, ontology: Ontology, scope: set[int] | None, budget: Budget
) -> tuple[list[Row], Wanted]:
    """Its other rows that are of a kind that reasoning writes, and what has to be inferred to check them."""
    if not (source.is_whole and source.contexts):
        return [], Wanted()
    iris, where = source.iris, f"{_inferred(source, scope)} AND +p NOT IN ({source.listed(_LINKS)})"
    links = list(source.rows(f"SELECT s, p, o FROM objs WHERE {where} AND +o > 0", budget))
    values = list(source.rows(f"SELECT s, p, o, d FROM datas WHERE {where}", budget))

    def is_written(iri: str) -> bool:
        return iri in _KINDS or not (iri.startswith(_RESERVED) or ("AnnotationProperty", iri) in ontology.terms.ids)

    written = {each for each in {row[1] for row in chain(links, values)} if is_written(iris.get(each, ""))}
    types = {row[2] for row in links if row[1] == owlready2.rdf_type}
    declarations = {(owlready2.rdf_type, each) for each in types if iris.get(each, "").startswith(_RESERVED)}
    links = [row for row in links if row[1] in written and row[1:] not in declarations]
    values = [row for row in values if row[1] in written]
    kinds = {_KINDS.get(iris.get(each, ""), "object_values") for each in {row[1] for row in links}}
    wanted = Wanted(properties="properties" in kinds, object_values="object_values" in kinds, data_values=bool(values))
    return links + values, wanted


def _inferred(source: WorldSource, scope: set[int] | None) -> str:
    """In SQL."""
    if scope is None:
        return f"{one_of('c', source.contexts)} AND +s > 0"
    return f"{one_of('+c', source.contexts)} AND {one_of('s', sorted(scope))}"
