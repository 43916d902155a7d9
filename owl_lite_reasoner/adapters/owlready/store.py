"""The write-back's changes to the quadstore."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.world import Row


@contextmanager
def transaction(world: Any) -> Iterator[None]:
    """Undo the block's changes if it fails. Nothing is committed either way: that is for the caller's `save`."""
    graph = world.graph
    was_open = graph.db.in_transaction
    graph.acquire_write_lock()
    try:
        if not graph.db.in_transaction:  # a world's own `lock` begins none, and the savepoint's release would commit
            graph.db.execute("BEGIN IMMEDIATE")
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


def delete(ontology: Any, rows: list[Row]) -> None:
    if private.is_observed(ontology.world):
        for row in rows:
            if None not in row:  # which is a NaN here, and any value to owlready2
                private.delete_triple(ontology, *row)
    private.delete_rows(ontology.world, int(ontology.graph.c), rows)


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
