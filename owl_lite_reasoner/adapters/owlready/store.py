"""The write-back's changes to the quadstore."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.world import Row, WorldSource, one_of
from owl_lite_reasoner.adapters.rdf.inferred import (
    EQUIVALENT_CLASS,
    EQUIVALENT_PROPERTY,
    SAME_AS,
    SUB_CLASS,
    SUB_PROPERTY,
    TYPE,
    Triple,
    inferred_triples,
)
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY
from owl_lite_reasoner.model.vocabulary import OWL, RDFS, SWRL
from owl_lite_reasoner.results import Inferences, Wanted

_TOP_PROPERTIES = (TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY)
_LINKS = (SUB_CLASS, EQUIVALENT_CLASS)
_KINDS = {
    TYPE: "types",
    **dict.fromkeys([SUB_PROPERTY, EQUIVALENT_PROPERTY], "properties"),
    SAME_AS: "object_values",
}


@contextmanager
def transaction(world: Any) -> Iterator[None]:
    """Undo the block's changes if it fails. Nothing is committed either way: that is for the caller's `save`."""
    graph = world.graph
    was_open = graph.db.in_transaction
    graph.acquire_write_lock()
    try:
        graph.db.execute("SAVEPOINT owl_lite")
        try:
            yield
        except BaseException:
            if was_open and graph.db.in_transaction:
                graph.db.execute("ROLLBACK TO owl_lite")
                graph.db.execute("RELEASE owl_lite")
            else:
                graph.db.rollback()
            raise
        graph.db.execute("RELEASE owl_lite")
    finally:
        graph.release_write_lock()


class Difference(NamedTuple):
    added: dict[Row, Triple]
    withdrawn: list[Row]


def difference(
    source: WorldSource, inferences: Inferences, wanted: Wanted, stale: list[Row], budget: Budget
) -> Difference:
    """The wanted triples that no ontology of the world holds, and the stale rows that are no longer inferred."""
    terms, storids = inferences.ontology.terms, source.storids
    # Most links of the hierarchy were read as axioms, and so are known to be stored.
    stated = set() if source.has_disguised_names else set(inferences.ontology.axioms)

    def storid(iri: str) -> int:
        return storids.get(iri) or storids.setdefault(iri, private.storid(source.world, iri, create=True) or 0)

    def row_of(triple: Triple) -> Row:
        subject, predicate, object_ = storid(terms[triple[0]][1]), storid(triple[1]), terms[triple[2]]
        if object_[0] == "Literal":
            return subject, predicate, *source.stored(object_, create=True)
        return subject, predicate, storid(object_[1])

    def rows_of(inferences: Inferences, stated: set[int]) -> dict[Row, Triple]:
        # owlready2 has no object for the top properties, and would show None in `equivalent_to`.
        return {row_of(each): each for each in inferred_triples(inferences, stated) if each[2] not in _TOP_PROPERTIES}

    inferred = rows_of(inferences, set() if stale else stated)
    # As for owlready2, a value is stored already if its first column is, whatever the datatype or the language.
    kept = {row[:3] for row in inferred} if stale else set()
    withdrawn = [row for row in stale if row[:3] not in kept]
    if (asked := inferences.only(wanted)) is not inferences:
        inferred = rows_of(asked, stated)

    inverses: defaultdict[int, set[int]] = defaultdict(set)
    if asked.object_values:
        for a, b in source.rows(f"SELECT s, o FROM objs WHERE p = {storid(OWL + 'inverseOf')}", budget):
            inverses[a].add(b)
            inverses[b].add(a)
    predicates = one_of("+p", {row[1] for row in inferred} | inverses.keys())
    going = set(withdrawn)
    subjects = {row[0] for row in inferred} | {row[2] for row in inferred if row[1] in inverses and len(row) == 3}
    for row in source.rows(f"SELECT s, p, o FROM objs WHERE {one_of('s', subjects)} AND {predicates}", budget):
        inferred.pop(row, None)
        if row[1] in inverses and row not in going:  # owlready2 shows a value through the inverse property as well
            for inverse in inverses[row[1]]:
                inferred.pop((row[2], inverse, row[0]), None)
    stored = set(source.rows(f"SELECT s, p, o FROM datas WHERE {predicates}", budget) if asked.data_values else ())
    return Difference(
        {row: triple for row, triple in inferred.items() if len(row) == 3 or row[:3] not in stored}, withdrawn
    )


def earlier_links(source: WorldSource, classes: set[int] | None, budget: Budget) -> list[Row]:
    """The links of the class hierarchy, or of some classes, in the ontology that is left out as inferred."""
    if not (source.is_whole and source.contexts):
        return []
    where = f"{one_of('c' if classes is None else '+c', source.contexts)} AND +p IN ({source.listed(_LINKS)})"
    where += " AND +o > 0 AND " + ("+s > 0" if classes is None else one_of("s", classes))
    return list(source.rows(f"SELECT s, p, o FROM objs WHERE {where}", budget))


def earlier_inferences(source: WorldSource, ontology: Ontology, budget: Budget) -> tuple[list[Row], Wanted]:
    """Its other rows that are of a kind that reasoning writes, and what has to be inferred to check them."""
    iris, rows, kinds = source.iris, [], set()
    where = f"{one_of('c', source.contexts)} AND +s > 0 AND p NOT IN ({source.listed(_LINKS)})"
    for table, columns in [("objs", "s, p, o"), ("datas", "s, p, o, d")] if source.is_whole else ():
        for row in source.rows(f"SELECT {columns} FROM {table} WHERE {where}", budget):
            predicate = iris.get(row[1], "")
            kind = "data_values" if table == "datas" else _KINDS.get(predicate, "object_values")
            is_declaration = predicate == TYPE and iris.get(row[2], "").startswith((OWL, RDFS, SWRL))
            is_annotation = ("AnnotationProperty", predicate) in ontology.terms.ids
            is_other = predicate not in _KINDS and (is_annotation or predicate.startswith((OWL, RDFS, SWRL)))
            if not (is_declaration or is_other or (table == "objs" and row[2] < 0)):
                rows.append(row)
                kinds.add(kind)
    return rows, Wanted("properties" in kinds, "object_values" in kinds, "data_values" in kinds)


def delete(ontology: Any, rows: list[Row]) -> None:
    for row in rows:
        private.delete_triple(ontology, *row)


def insert(ontology: Any, rows: list[Row]) -> None:
    graph, context = ontology.world.graph, int(ontology.graph.c)
    if private.is_observed(ontology.world):
        for row in rows:
            private.add_triple(ontology, *row)
    elif rows:
        graph.db.executemany(
            f"INSERT OR IGNORE INTO objs VALUES ({context}, ?, ?, ?)", (r for r in rows if len(r) == 3)
        )
        graph.db.executemany(
            f"INSERT OR IGNORE INTO datas VALUES ({context}, ?, ?, ?, ?)", (r for r in rows if len(r) == 4)
        )
        if len(rows) > 1000:  # the point at which owlready2 renews the planner's statistics
            graph.analyze()
