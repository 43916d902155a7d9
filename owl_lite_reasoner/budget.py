"""The time that a task may take, and how far it has come."""

import gc
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Called with the stage's name, the steps done and the steps in all (0 if unknown).
Progress = Callable[[str, int, int], None]


class Budget:
    """Long loops call `poll`. Being Python code, it also lets Ctrl-C through to a compiled loop."""

    def __init__(self, timeout: float | None = None, progress: Progress | None = None) -> None:
        self._timeout = timeout
        self._start = time.monotonic()
        self._progress = progress

    def poll(self) -> None:
        if self._timeout is not None and time.monotonic() - self._start >= self._timeout:
            raise TimeoutError(f"not finished within {self._timeout:g} s")

    def remaining(self) -> float:
        return math.inf if self._timeout is None else self._timeout - (time.monotonic() - self._start)

    def renew(self, other: "Budget") -> None:
        """Take over another's deadline, for work that is kept from one call to the next."""
        self._timeout, self._start, self._progress = other._timeout, other._start, other._progress

    def report(self, stage: str, done: int = 0, total: int = 0) -> None:
        self.poll()
        if self._progress:
            self._progress(stage, done, total)


@contextmanager
def paused_collector() -> Iterator[None]:
    """Bulk work makes millions of objects and no garbage cycles, so the cycle collector would only rescan them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
