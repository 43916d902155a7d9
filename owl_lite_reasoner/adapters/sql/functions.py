"""Python functions that SQLite calls, among them the one that lets a deadline or Ctrl-C interrupt it."""

import operator
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from functools import partial
from typing import Any

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.datatypes import matching

TRANSLATE = "owl_lite_pattern"  # from an XPath pattern and its flags to what REGEXP takes
CALCULATE, TOTAL = "owl_lite_calculate", "owl_lite_total"  # on decimals, which SQLite would treat as binary fractions
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_STEPS_BETWEEN_POLLS = 100_000


class _Running(threading.local):
    budget: Budget | None = None
    failure: BaseException | None = None


_running = _Running()


def define(database: sqlite3.Connection, name: str, arity: int, function: Callable[..., Any]) -> None:
    # SQLite refuses to redefine a function while an earlier query is still being read.
    with suppress(sqlite3.OperationalError):
        database.create_function(name, arity, partial(_call, function))


@contextmanager
def watched(database: sqlite3.Connection, budget: Budget) -> Iterator[None]:
    """Polls while SQLite works, and raises what a function raised, which it would hide behind an error of its own."""
    budget.poll()
    _running.budget, _running.failure = budget, None
    database.set_progress_handler(partial(_call, lambda: False), _STEPS_BETWEEN_POLLS)
    try:
        yield
    except sqlite3.Error as error:
        if _running.failure:
            raise _running.failure from None
        if str(error) == "interrupted":  # Ctrl-C came just as the handler was entered
            raise KeyboardInterrupt from None
        raise
    finally:
        _running.budget = None
        database.set_progress_handler(None, 0)


def _call(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        if _running.budget:
            _running.budget.poll()
        return function(*arguments)
    except BaseException as failure:
        _running.failure = failure
        raise


def define_regexp(database: sqlite3.Connection, keep_own: bool = False) -> None:
    """With `keep_own`, a REGEXP that the connection has already stays."""
    define(database, TRANSLATE, 2, _of_texts(matching.translate))
    if keep_own:
        with suppress(sqlite3.OperationalError):
            database.execute("SELECT '' REGEXP ''")
            return
    define(database, "regexp", 2, _of_texts(matching.search))


def define_decimals(database: sqlite3.Connection) -> None:
    define(database, CALCULATE, 3, _calculate)
    with suppress(sqlite3.OperationalError):
        database.create_aggregate(TOTAL, 1, _Total)  # type: ignore[arg-type]


def _calculate(a: float | None, sign: str, b: float | None) -> float | None:
    if a is None or b is None or (sign == "/" and not b):
        return None
    return _stored(_OPERATORS[sign](Decimal(str(a)), Decimal(str(b))))


class _Total:
    total = Decimal(0)

    def step(self, number: float | None) -> None:
        self.total += Decimal(str(number or 0))

    def finalize(self) -> float:
        return _stored(self.total)


def _stored(number: Decimal) -> float:
    return int(number) if abs(number) < 2**63 and number == int(number) else float(number)


def _of_texts(function: Callable[[str, str], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: None if a is None or b is None else function(str(a), str(b))
