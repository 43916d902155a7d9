"""Which rows of a quadstore have changed, by whatever means. Temporary triggers tell, so nothing reaches the file."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from owl_lite_reasoner.adapters.owlready import private

# The key of each table, and the columns to remember.
_TABLES = {
    "objs": ("rowid", ("c", "s", "p", "o")),
    "datas": ("rowid", ("c", "s", "p", "o", "d")),
    "resources": ("storid", ("iri",)),
}
_WIDTH = 5
_UNLISTED = "SELECT 1 FROM owl_lite_journal WHERE name = 'unlisted' LIMIT 1"
_OWN_CHANGES = "_owl_lite_own_changes"
_marks = count()

Change = tuple[Any, Any]  # a row before and now: its key and its columns, or None


class Journal:
    """The first entry holds a mark, which a rollback would take away. Rowids count up to 0, where the journal is full."""

    def __init__(self, world: Any) -> None:
        self._world, self._database = world, world.graph.db
        values = ", ".join(f"v{at}" for at in range(_WIDTH))
        self._database.execute(f"CREATE TEMP TABLE IF NOT EXISTS owl_lite_journal (name, key, existed, {values})")
        for table in _TABLES:
            for event, states in [("INSERT", ["new"]), ("DELETE", ["old"]), ("UPDATE", ["old", "new"])]:
                self._database.execute(
                    f"""CREATE TEMP TRIGGER IF NOT EXISTS owl_lite_{table}_{event} AFTER {event} ON main.{table}
                    WHEN (SELECT max(rowid) FROM owl_lite_journal) < 0
                    BEGIN {"".join(_entry(table, state) for state in states)} END"""
                )
        self._restart(_count_rows(self._database))
        self._expected = self._circumstances()

    def take(self) -> dict[str, list[Change]] | None:
        """The changes to each table since the last call, or None if some may be missing."""
        if not self._is_intact() or self._database.execute(_UNLISTED).fetchall():
            return None
        changes, sizes = {table: self._changes(table) for table in _TABLES}, _count_rows(self._database)
        for table, pairs in changes.items():
            # A row that REPLACE removes sets off no trigger.
            if sizes[table] != self._sizes[table] + sum(bool(now) - bool(before) for before, now in pairs):
                return None
        if any(changes.values()):
            self._restart(sizes)
        return changes

    def accept_unlisted(self) -> None:
        """The caller knows the rows that were written `unlisted`. Without this, `take` gives None."""
        if self._is_intact():
            entries = "FROM owl_lite_journal WHERE name = 'unlisted'"
            for table, growth in self._database.execute(f"SELECT v0, v1 {entries}").fetchall():
                self._sizes[table] += growth
            self._write("DELETE " + entries)

    def _is_intact(self) -> bool:
        try:
            return self._circumstances() == self._expected
        except sqlite3.OperationalError:  # the journal itself has gone
            return False

    def _changes(self, table: str) -> list[Change]:
        key, columns = _TABLES[table]
        before = ", ".join(f"v{at}" for at in range(len(columns)))
        query = f"""SELECT existed, now.{key} NOT NULL, key, {before}, {", ".join(f"now.{each}" for each in columns)}
            FROM (SELECT *, min(rowid) FROM owl_lite_journal WHERE name = '{table}' GROUP BY key)
            LEFT JOIN main.{table} AS now ON now.{key} = key"""
        middle = 3 + len(columns)
        return [
            (row[2:middle] if row[0] else None, (row[2], *row[middle:]) if row[1] else None)
            for row in self._database.execute(query)
        ]

    def _restart(self, sizes: dict[str, int]) -> None:
        self._sizes, room = sizes, 1000 + sum(sizes.values()) // 2
        self._write("DELETE FROM owl_lite_journal", f"INSERT INTO owl_lite_journal (rowid) VALUES ({-room})")

    def _write(self, *statements: str) -> None:
        """Change the journal, and with it the mark."""
        self._mark, before = next(_marks), self._database.total_changes
        self._database.execute("SAVEPOINT owl_lite_journal")  # or sqlite3 would begin a transaction, and leave it open
        try:
            with private.uncounted(self._world):
                for statement in (*statements, f"UPDATE owl_lite_journal SET key = {self._mark} WHERE name IS NULL"):
                    self._database.execute(statement)
        finally:
            self._database.execute("RELEASE owl_lite_journal")
            setattr(self._world, _OWN_CHANGES, own_changes(self._world) + self._database.total_changes - before)

    def _circumstances(self) -> list[Any]:
        """These differ after a rollback, an overflow, a commit by another connection, or a change of the schema."""
        queries = [
            f"SELECT key = {self._mark} FROM owl_lite_journal ORDER BY rowid LIMIT 1",
            "SELECT max(rowid) < 0 FROM owl_lite_journal",
            "SELECT count(*) FROM sqlite_temp_master WHERE name GLOB 'owl_lite_*'",
            "PRAGMA main.data_version",
            "PRAGMA main.schema_version",
        ]
        return [self._database.execute(query).fetchall() for query in queries]


@contextmanager
def unlisted(world: Any) -> Iterator[None]:
    """Within a transaction, note of the block's changes only how the tables grow, so that they fill no journal."""
    database = world.graph.db
    if not database.execute("SELECT 1 FROM sqlite_temp_master WHERE name = 'owl_lite_journal'").fetchall():
        yield
        return
    before = _count_rows(database)
    stop = database.execute("INSERT INTO owl_lite_journal (rowid) SELECT max(0, max(rowid) + 1) FROM owl_lite_journal")
    yield
    database.execute("DELETE FROM owl_lite_journal WHERE rowid = ?", [stop.lastrowid])
    growth = [(table, size - before[table]) for table, size in _count_rows(database).items()]
    database.executemany("INSERT INTO owl_lite_journal (name, v0, v1) VALUES ('unlisted', ?, ?)", growth)


def own_changes(world: Any) -> int:
    """How many of the changes that SQLite has counted were the upkeep of a journal."""
    return int(getattr(world, _OWN_CHANGES, 0))


def is_being_read(world: Any) -> bool:
    """Whether a query is half read, in which case starting a journal would abort it."""
    try:
        for _ in range(2):  # SQLite then refuses to redefine a function
            world.graph.db.create_function("owl_lite_probe", 0, int)
    except sqlite3.OperationalError:
        return True
    return False


def _count_rows(database: sqlite3.Connection) -> dict[str, int]:
    return {table: database.execute(f"SELECT count(*) FROM main.{table}").fetchone()[0] for table in _TABLES}


def _entry(table: str, state: str) -> str:
    key, columns = _TABLES[table]
    values = [f"{state}.{column}" for column in (columns if state == "old" else columns[:1])]
    values += ["NULL"] * (_WIDTH - len(values))
    return (
        f"INSERT INTO owl_lite_journal VALUES ('{table}', {state}.{key}, {int(state == 'old')}, {', '.join(values)});"
    )
