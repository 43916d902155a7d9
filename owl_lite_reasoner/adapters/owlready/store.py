"""The write-back's changes to the quadstore."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.world import WorldSource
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

# Subject, predicate and object as storids; for a literal, its two columns in place of the object.
Row = tuple[Any, ...]

_TOP_PROPERTIES = (TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY)
_KINDS = {
    **dict.fromkeys([TYPE, SUB_CLASS, EQUIVALENT_CLASS], "classes"),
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

    def storid(iri: str) -> int:
        return storids.get(iri) or storids.setdefault(iri, private.storid(source.world, iri, create=True) or 0)

    def row_of(triple: Triple) -> Row:
        subject, predicate, object_ = storid(terms[triple[0]][1]), storid(triple[1]), terms[triple[2]]
        if object_[0] == "Literal":
            return subject, predicate, *source.stored(object_, create=True)
        return subject, predicate, storid(object_[1])

    def rows_of(inferences: Inferences) -> dict[Row, Triple]:
        # owlready2 has no object for the top properties, and would show None in `equivalent_to`.
        return {row_of(each): each for each in inferred_triples(inferences) if each[2] not in _TOP_PROPERTIES}

    inferred = rows_of(inferences)
    # As for owlready2, a value is stored already if its first column is, whatever the datatype or the language.
    kept = {row[:3] for row in inferred} if stale else set()
    withdrawn = [row for row in stale if row[:3] not in kept]
    if (asked := inferences.only(wanted)) is not inferences:
        inferred = rows_of(asked)

    inverses: defaultdict[int, set[int]] = defaultdict(set)
    if asked.object_values:
        for a, b in source.rows(f"SELECT s, o FROM objs WHERE p = {storid(OWL + 'inverseOf')}", budget):
            inverses[a].add(b)
            inverses[b].add(a)
    predicates = ", ".join(map(str, {row[1] for row in inferred} | inverses.keys()))
    going = set(withdrawn)
    for row in source.rows(f"SELECT s, p, o FROM objs WHERE +p IN ({predicates})", budget):
        inferred.pop(row, None)
        for inverse in inverses.get(row[1], ()):  # owlready2 shows a value through the inverse property as well
            if row not in going:
                inferred.pop((row[2], inverse, row[0]), None)
    stored = set(
        source.rows(f"SELECT s, p, o FROM datas WHERE +p IN ({predicates})", budget) if asked.data_values else ()
    )
    return Difference(
        {row: triple for row, triple in inferred.items() if len(row) == 3 or row[:3] not in stored}, withdrawn
    )


def earlier_inferences(
    source: WorldSource, context: int, ontology: Ontology, budget: Budget
) -> tuple[list[Row], Wanted]:
    """The rows of an ontology that are of a kind that reasoning writes, and what has to be inferred to check them."""
    iris = {storid: iri for iri, storid in source.storids.items()}
    rows, kinds = [], set()
    for table, columns in [("objs", "s, p, o"), ("datas", "s, p, o, d")]:
        for row in source.rows(f"SELECT {columns} FROM {table} WHERE c = {context} AND s > 0", budget):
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
