"""Python functions that SQLite calls."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.datatypes import matching

TRANSLATE = "owl_lite_pattern"  # from an XPath pattern and its flags to what REGEXP takes


class _Running(threading.local):
    budget: Budget | None = None
    failure: BaseException | None = None


_running = _Running()


def define(database: sqlite3.Connection, name: str, arity: int, function: Callable[..., Any]) -> None:
    def call(*arguments: Any) -> Any:
        try:
            if _running.budget:
                _running.budget.poll()
            return function(*arguments)
        except BaseException as failure:
            _running.failure = failure
            raise

    # SQLite refuses to redefine a function while an earlier query is still being read.
    with suppress(sqlite3.OperationalError):
        database.create_function(name, arity, call)


@contextmanager
def calling(budget: Budget) -> Iterator[None]:
    """Raise what a function raised, which SQLite would hide behind an error of its own."""
    _running.budget, _running.failure = budget, None
    try:
        yield
    except sqlite3.Error:
        if _running.failure:
            raise _running.failure from None
        raise
    finally:
        _running.budget = None


def define_regexp(database: sqlite3.Connection, keep_own: bool = False) -> None:
    """With `keep_own`, a REGEXP that the connection has already stays."""
    define(database, TRANSLATE, 2, _of_texts(matching.translate))
    if keep_own:
        with suppress(sqlite3.OperationalError):
            database.execute("SELECT '' REGEXP ''")
            return
    define(database, "regexp", 2, _of_texts(matching.search))


def _of_texts(function: Callable[[str, str], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: None if a is None or b is None else function(str(a), str(b))
