"""SQLite, DuckDB, PostgreSQL and Spark behind one interface. Nothing here writes."""

import os
import sqlite3
import threading
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from itertools import count, islice
from pathlib import Path
from typing import Any

from owl_lite_reasoner.adapters.sql import functions
from owl_lite_reasoner.adapters.sql.mapped.dialects import Dialect, type_of
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError

Batch = Sequence[Sequence[Any]]
_BATCH = 10_000


class Engine:
    dialect: Dialect

    def __init__(self, connection: Any, secrets: Sequence[str] = ()) -> None:
        self.connection, self._secrets = connection, secrets

    def batches(self, statement: str, budget: Budget) -> Iterator[Batch]:
        """Watched only while it works, as the caller may use the connection between two batches."""
        with _reported(self._secrets), self._closing_cursor() as cursor:
            with self.watched(budget):
                cursor.execute(statement)
            while True:
                with self.watched(budget):
                    batch = cursor.fetchmany(_BATCH)
                if not batch:
                    return
                yield batch

    def columns(self, relation: str, table: Sequence[str]) -> list[tuple[str, str]]:
        """Names and SQL types. `table` has the parts of the relation's name, if it is not a query."""
        raise NotImplementedError

    def keys(self, relation: str, table: Sequence[str]) -> list[list[str]]:
        """The unique keys that the database enforces."""
        return []

    @contextmanager
    def watched(self, budget: Budget) -> Iterator[None]:
        """Interrupts the database at the deadline, and turns its errors into ours."""
        budget.poll()
        timer = threading.Timer(min(budget.remaining(), threading.TIMEOUT_MAX), self._interrupt)
        timer.daemon = True
        timer.start()
        try:
            with _reported(self._secrets):
                yield
        except InputError:
            budget.poll()
            raise
        finally:
            timer.cancel()
            timer.join()  # or it might yet hit the caller's next statement

    @contextmanager
    def _closing_cursor(self) -> Iterator[Any]:
        cursor = self._cursor()
        try:
            yield cursor
        finally:
            with suppress(Exception):  # rows that were left unread may outlive the connection
                cursor.close()

    def _cursor(self) -> Any:
        return self.connection.cursor()

    def _interrupt(self) -> None:
        self.connection.interrupt()


class SQLite(Engine):
    dialect = Dialect("sqlite", calls_back=True)

    def batches(self, statement: str, budget: Budget) -> Iterator[Batch]:
        with _reported(self._secrets):
            if " REGEXP " in statement:
                functions.define_regexp(self.connection, keep_own=True)
            if functions.CALCULATE in statement or functions.TOTAL in statement:
                functions.define_decimals(self.connection)
        yield from super().batches(statement, budget)

    @contextmanager
    def watched(self, budget: Budget) -> Iterator[None]:
        with _reported(self._secrets), functions.watched(self.connection, budget):
            yield

    def columns(self, relation: str, table: Sequence[str]) -> list[tuple[str, str]]:
        """A column with no declared type that we know gets the narrowest one that holds all its values."""
        declared = {row[1]: row[2] for row in self._pragma("table_xinfo", table)} if table else {}
        names = [each[0] for each in self._cursor().execute(f"SELECT * FROM {relation} LIMIT 0").description]
        if untyped := [name for name in names if type_of(declared.get(name, "")) == "other"]:
            columns = (f"group_concat(DISTINCT typeof({self.dialect.identifier(name)}))" for name in untyped)
            row = self._cursor().execute(f"SELECT {', '.join(columns)} FROM {relation}").fetchone()
            for name, found in zip(untyped, row, strict=True):
                types = " ".join(sorted(set((found or "").split(",")) - {"null"}))
                declared[name] = "numeric" if types == "integer real" else "mixed" if " " in types else types
        return [(name, declared[name]) for name in names]

    def keys(self, relation: str, table: Sequence[str]) -> list[list[str]]:
        indexes = [row[1] for row in self._pragma("index_list", table) if row[2] and not row[4]]
        keys = [[row[2] for row in self._pragma("index_info", [*table[:-1], index])] for index in indexes]
        keys.append([row[1] for row in self._pragma("table_info", table) if row[5]])
        return [key for key in keys if key and None not in key]

    def _pragma(self, name: str, table: Sequence[str]) -> list[Any]:
        *schema, last = map(self.dialect.identifier, table)
        return list(self._cursor().execute(f"PRAGMA {'.'.join([*schema, name])}({last})"))

    def _cursor(self) -> Any:
        cursor = self.connection.cursor()
        cursor.row_factory = None
        return cursor


class DuckDB(Engine):
    dialect = Dialect("duckdb")

    def columns(self, relation: str, table: Sequence[str]) -> list[tuple[str, str]]:
        return [row[:2] for row in self._cursor().execute(f"DESCRIBE SELECT * FROM {relation} AS r").fetchall()]

    def keys(self, relation: str, table: Sequence[str]) -> list[list[str]]:
        views = self._cursor().execute("SELECT 1 FROM duckdb_views() WHERE lower(view_name) = lower(?)", table[-1:])
        if views.fetchall():  # DESCRIBE shows the keys of a view's tables as if they were its own
            return []
        key = [row[0] for row in self._cursor().execute(f"DESCRIBE {relation}").fetchall() if row[3] == "PRI"]
        return [key] if key else []

    def _cursor(self) -> Any:
        """A DuckDB cursor is a connection of its own, whose result no other statement can cut short."""
        place = self.connection.execute("SELECT current_database(), current_schema()").fetchone()
        self._latest = self.connection.cursor()
        return self._latest.execute("USE " + ".".join(map(self.dialect.identifier, place)))

    def _interrupt(self) -> None:
        with suppress(Exception):  # it may have finished
            self._latest.interrupt()


class PostgreSQL(Engine):
    dialect = Dialect("postgres")
    _KEYS = """SELECT array_agg(attname::text) FROM pg_index JOIN pg_class ON pg_class.oid = indrelid
        JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY(indkey)
        WHERE indrelid = %s::regclass AND indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL
        AND (relkind = 'p' OR NOT relhassubclass) GROUP BY indexrelid"""
    _numbers = count()
    _readers = 0
    is_ours = False  # whether we opened the connection

    def columns(self, relation: str, table: Sequence[str]) -> list[tuple[str, str]]:
        description = self.connection.execute(f"SELECT * FROM {relation} AS r LIMIT 0").description
        return [(each.name, each.type_display) for each in description]

    def keys(self, relation: str, table: Sequence[str]) -> list[list[str]]:
        from psycopg.rows import tuple_row

        return [key for (key,) in self.connection.cursor(row_factory=tuple_row).execute(self._KEYS, [relation])]

    def batches(self, statement: str, budget: Budget) -> Iterator[Batch]:
        with self._reading():
            yield from super().batches(statement, budget)

    @contextmanager
    def watched(self, budget: Budget) -> Iterator[None]:
        """Under a savepoint, as a statement that fails or is cancelled would abort the whole transaction."""
        link = self.connection
        with self._reading(), _reported(self._secrets):
            if not link.autocommit and link.info.transaction_status.name == "IDLE":
                link.execute("SELECT 1")  # begins one, which the cursor needs
            is_within = link.info.transaction_status.name == "INTRANS"
            with link.transaction() if is_within else nullcontext(), super().watched(budget):
                yield

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """A transaction on our own connection ends with its last reader. Any other is the caller's to end."""
        self._readers += 1
        try:
            yield
        finally:
            self._readers -= 1
            if self.is_ours and not self._readers:
                with suppress(Exception):  # a lost connection has no transaction
                    self.connection.rollback()

    def _cursor(self) -> Any:
        """A named cursor keeps the rows on the server."""
        from psycopg.rows import tuple_row

        name = f"owl_lite_{next(self._numbers)}"
        return self.connection.cursor(name, row_factory=tuple_row, withhold=self.connection.autocommit)

    def _interrupt(self) -> None:
        self.connection.cancel()


class Spark(Engine):
    dialect = Dialect("spark")

    def batches(self, statement: str, budget: Budget) -> Iterator[Batch]:
        with self.watched(budget):
            rows = self.connection.sql(statement).toLocalIterator()
            while batch := list(islice(rows, _BATCH)):
                budget.poll()
                yield batch

    def columns(self, relation: str, table: Sequence[str]) -> list[tuple[str, str]]:
        return list(self.connection.sql(f"SELECT * FROM {relation} AS r").dtypes)

    def _interrupt(self) -> None:
        """Cancelling would stop the session's other jobs too, so the deadline is looked at between batches."""


_BY_MODULE: dict[str, Callable[[Any], Engine]] = {
    "sqlite3": SQLite, "duckdb": DuckDB, "_duckdb": DuckDB, "psycopg": PostgreSQL, "pyspark": Spark,
}  # fmt: skip


def connect(database: Any) -> Engine:
    """From a URL, the path of a SQLite file, a driver's connection, a SparkSession, or SQLAlchemy's Connection."""
    if isinstance(database, str | os.PathLike):
        text = os.fspath(database)
        return _open(text if "://" in text else f"sqlite:///{text}")
    modules = [each.__module__.partition(".")[0] for each in type(database).__mro__]
    if "sqlalchemy" in modules:
        holder = database.connect() if hasattr(database, "connect") else database
        engine = connect(holder.connection.driver_connection)
        weakref.finalize(engine, holder.close if holder is not database else lambda: None)
        return engine
    for module in modules:
        if module in _BY_MODULE:
            return _BY_MODULE[module](database)
    raise TypeError(f"expected a URL or a connection of sqlite3, duckdb, psycopg or pyspark, not a {type(database)}")


def _open(text: str) -> Engine:
    from sqlalchemy import make_url
    from sqlalchemy.exc import ArgumentError

    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError("the database URL is not of the form scheme://user:password@host/name") from None
    if "@" in (url.host or ""):
        raise InputError("an @ in the database's password must be written as %40")
    backend, secrets = url.get_backend_name(), [str(each) for each in (url.password, url.query.get("password")) if each]
    engine: Engine
    with _reported(secrets):
        if backend in ("sqlite", "duckdb") and not Path(url.database or "").is_file():
            raise InputError("no such database file", url.database)
        if backend == "sqlite":
            uri = Path(url.database or "").resolve().as_uri() + "?mode=ro"
            engine = SQLite(sqlite3.connect(uri, uri=True, check_same_thread=False))
        elif backend == "duckdb":
            import duckdb

            engine = DuckDB(duckdb.connect(url.database or "", read_only=True))
        elif backend in ("postgresql", "postgres"):
            import psycopg

            options: dict[str, Any] = url.translate_connect_args(username="user", database="dbname") | dict(url.query)
            engine = PostgreSQL(psycopg.connect(**options), secrets)
            engine.connection.execute("SET cursor_tuple_fraction = 1")  # plan for all rows, not for the first
            engine.connection.commit()
            engine.connection.read_only = engine.is_ours = True
        elif backend in ("spark", "sc"):
            from pyspark.sql import SparkSession

            builder = SparkSession.builder
            chosen = builder.remote(text) if backend == "sc" else builder.master(text) if url.host else builder
            return Spark(chosen.getOrCreate(), secrets)
        else:
            raise InputError(f"{backend} is not supported; use sqlite, duckdb, postgresql, spark or sc")
    weakref.finalize(engine, engine.connection.close)
    return engine


@contextmanager
def _reported(secrets: Sequence[str]) -> Iterator[None]:
    try:
        yield
    except (InputError, TimeoutError, MemoryError):
        raise
    except ImportError as error:
        raise InputError(
            f"{error.name} is not installed; it comes with the extra duckdb, postgresql or spark"
        ) from None
    except Exception as error:  # the drivers' errors have no common base
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):  # as DuckDB reports Ctrl-C
            raise KeyboardInterrupt from None
        message = str(error).strip().partition("\n")[0]
        for secret in secrets:
            message = message.replace(secret, "***")
        raise InputError(f"the database reports: {message}") from None
