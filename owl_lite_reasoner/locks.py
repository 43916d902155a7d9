"""Calls that share something take turns."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import TypeVar
from weakref import WeakKeyDictionary

from owl_lite_reasoner.budget import Budget, paused_collector

_Item = TypeVar("_Item")
_PATIENCE = 0.05  # seconds between polls of the budget
_LARGEST_BATCH = 1024
_locks: "WeakKeyDictionary[object, threading.RLock]" = WeakKeyDictionary()


@contextmanager
def turn(shared: object, budget: Budget) -> Iterator[None]:
    """Keep other threads from an object. Waiting for it counts against the budget."""
    lock = _locks.get(shared) or _locks.setdefault(shared, threading.RLock())
    try:
        while not lock.acquire(timeout=_PATIENCE):
            budget.report("waiting for another thread")
        yield
    finally:
        with suppress(RuntimeError):  # the wait was cut short, so the lock is another thread's
            lock.release()


def in_turns(items: Iterator[_Item], shared: object, budget: Budget) -> Iterator[_Item]:
    """Take a turn for each batch, so that a slow reader holds nobody up. The first batches are small, to come soon."""

    def batches() -> Iterator[list[_Item]]:
        size = 1
        while True:
            with turn(shared, budget), paused_collector():
                batch = list(islice(items, size))
            if not batch:
                return
            yield batch
            size = min(2 * size, _LARGEST_BATCH)

    return chain.from_iterable(batches())
