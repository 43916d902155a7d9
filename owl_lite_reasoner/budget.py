"""The time and the threads that a task may take, and how far it has come."""

import gc
import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

# Called with the stage's name, the steps done and the steps in all (0 if unknown).
Progress = Callable[[str, int, int], None]
_Share = TypeVar("_Share")
_BATCH = 4096
_MANY_OBJECTS = 50_000
_Item = TypeVar("_Item")
_MAX_DEFAULT_WORKERS = 4  # each costs memory, and repeats some of the others' work


@dataclass
class Position:
    """How far a call has come."""

    stage: str = ""
    done: int = 0
    total: int = 0
    costly: Sequence[str] = ()  # the axioms behind most of the search, once the time is up

    def __str__(self) -> str:
        where = f", while {self.stage}" if self.stage else ""
        if self.total:
            where += f" ({100 * self.done // self.total}% done)"
        if self.costly:
            where += "\n  ".join(["; most of the search came from:", *self.costly])
        return where


class Budget:
    """Long loops call `poll`. Being Python code, it also lets Ctrl-C through to a compiled loop."""

    def __init__(
        self, timeout: float | None = None, progress: Progress | None = None, workers: int | None = None
    ) -> None:
        if workers is not None and not (isinstance(workers, int) and workers > 0):
            raise ValueError(f"`workers` must be a positive whole number, not {workers!r}")
        self.workers = workers or min(_cores(), _MAX_DEFAULT_WORKERS)
        self._timeout = timeout
        self._start = time.monotonic()
        self._progress = progress
        self.position = Position()
        self._failure: BaseException | None = None  # of one of several threads

    def poll(self) -> None:
        if self._failure:
            raise self._failure
        if self._timeout is not None and time.monotonic() - self._start >= self._timeout:
            raise TimeoutError(self.overdue())

    def overdue(self) -> str:
        """The message for a time-out."""
        return f"not finished within {self._timeout:g} s{self.position}"

    def polled(self, items: Iterable[_Item]) -> Iterator[_Item]:
        for item in items:
            self.poll()
            yield item

    def batches(self, items: Iterable[_Item]) -> Iterator[list[_Item]]:
        """For items that each take less time than a poll."""
        rest = iter(items)
        return self.polled(iter(lambda: list(islice(rest, _BATCH)), []))

    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def remaining(self) -> float:
        return math.inf if self._timeout is None else self._timeout - self.elapsed()

    def renew(self, other: "Budget") -> None:
        """Take over another's deadline, for work that is kept from one call to the next."""
        self._timeout, self._start, self._progress = other._timeout, other._start, other._progress
        self.workers, self.position = other.workers, other.position

    def report(self, stage: str, done: int = 0, total: int = 0) -> None:
        self.poll()
        self.position.stage, self.position.done, self.position.total = stage, done, total
        if self._progress and threading.current_thread() is threading.main_thread():
            self._progress(stage, done, total)

    def in_parallel(self, work: Callable[[_Share], None], shares: Sequence[_Share]) -> None:
        """A thread for each share, this one for the first. Its failure, or Ctrl-C, stops all at their next poll."""
        if len(shares) == 1:
            return work(shares[0])
        from concurrent.futures import ThreadPoolExecutor

        try:
            with ThreadPoolExecutor(len(shares) - 1) as pool:
                try:
                    futures = [pool.submit(work, share) for share in shares[1:]]
                    work(shares[0])
                    for future in futures:
                        future.result()
                except BaseException as failure:
                    self._failure = failure
                    raise
        finally:
            self._failure = None


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def paused_collector() -> Iterator[None]:
    """Bulk work makes millions of objects and no garbage cycles, so the cycle collector would only rescan them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            is_bulk = gc.get_count()[0] > _MANY_OBJECTS
            gc.enable()
            if is_bulk:
                gc.collect(1)  # one scan takes them to the oldest generation, where the collector would make two
