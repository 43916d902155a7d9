"""The write-back's changes to the quadstore."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.world import Row

_ROWS_AT_ONCE = 240  # nearly twice as fast as one at a time, and within the 999 parameters of an old SQLite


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


def has_unsaved_writes(world: Any) -> bool:
    return bool(world.graph.db.in_transaction and world.graph.has_changes() and not world.graph.read_only)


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
        return
    for table, width in [("objs", 3), ("datas", 4)]:
        own, marks = [row for row in rows if len(row) == width], f"({context}{', ?' * width})"
        for start in range(0, len(own), _ROWS_AT_ONCE):
            part = own[start : start + _ROWS_AT_ONCE]
            statement = f"INSERT OR IGNORE INTO {table} VALUES {', '.join([marks] * len(part))}"
            graph.db.execute(statement, list(chain.from_iterable(part)))
    if len(rows) > 1000:  # the point at which owlready2 renews the planner's statistics
        graph.analyze()
