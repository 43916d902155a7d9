"""Whether a world's rows may have changed since the last look."""

import sqlite3
import threading
from contextlib import suppress
from itertools import count
from typing import Any

from owl_lite_reasoner.adapters.owlready.journal import is_being_read, own_changes

_ATTRIBUTE = "_owl_lite_marked"
_marks = count(1)
_lock = threading.Lock()


def version(world: Any) -> object:
    """Differs after a write, a commit by another connection, a change of backend and a rollback.

    SQLite counts no rollbacks. So an open transaction gets a mark in the temporary database, which one would take away.
    """
    database = world.graph.db
    with _lock:
        state = _state(world)
        if database.in_transaction and state != getattr(world, _ATTRIBUTE, None) and not is_being_read(world):
            with suppress(sqlite3.OperationalError):  # under PRAGMA query_only
                database.execute(f"PRAGMA temp.user_version = {next(_marks)}")
                state = _state(world)
                setattr(world, _ATTRIBUTE, state)
        return state, database.in_transaction and state != getattr(world, _ATTRIBUTE, None)


def _state(world: Any) -> tuple[Any, ...]:
    database = world.graph.db
    pragmas = [database.execute(f"PRAGMA {name}").fetchall() for name in ("main.data_version", "temp.user_version")]
    return database, database.total_changes - own_changes(world), *pragmas
