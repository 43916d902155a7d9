"""The write-back's changes to the quadstore."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.world import WorldSource
from owl_lite_reasoner.adapters.rdf.inferred import Triple, inferred_triples
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.vocabulary import OWL
from owl_lite_reasoner.results import Inferences

# Subject, predicate and object as storids; for a literal, its two columns in place of the object.
Row = tuple[Any, ...]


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


def new_rows(source: WorldSource, inferences: Inferences, budget: Budget) -> dict[Row, Triple]:
    """The inferred triples that no ontology of the world holds."""
    terms, storids = inferences.ontology.terms, source.storids

    def storid(iri: str) -> int:
        return storids.get(iri) or storids.setdefault(iri, private.storid(source.world, iri, create=True) or 0)

    links: dict[Row, Triple] = {}
    values: dict[Row, Triple] = {}
    for triple in inferred_triples(inferences):
        subject, predicate, object_ = storid(terms[triple[0]][1]), storid(triple[1]), terms[triple[2]]
        if object_[0] == "Literal":
            values[(subject, predicate, *source.stored(object_, create=True))] = triple
        else:
            links[subject, predicate, storid(object_[1])] = triple

    inverses: defaultdict[int, set[int]] = defaultdict(set)
    if inferences.object_values:
        for a, b in source.rows(f"SELECT s, o FROM objs WHERE p = {storid(OWL + 'inverseOf')}", budget):
            inverses[a].add(b)
            inverses[b].add(a)
    predicates = ", ".join(map(str, {row[1] for row in links} | inverses.keys()))
    for row in source.rows(f"SELECT s, p, o FROM objs WHERE +p IN ({predicates})", budget):
        links.pop(row, None)
        for inverse in inverses.get(row[1], ()):  # owlready2 shows a value through the inverse property as well
            links.pop((row[2], inverse, row[0]), None)
    # As for owlready2, a value is stored already if its first column is, whatever the datatype or the language.
    predicates = ", ".join(map(str, {row[1] for row in values}))
    stored = set(source.rows(f"SELECT s, p, o FROM datas WHERE +p IN ({predicates})", budget) if values else ())
    return links | {row: triple for row, triple in values.items() if row[:3] not in stored}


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
