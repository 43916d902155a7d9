"""Work still to do, in a form that backtracking can restore at no cost."""

from __future__ import annotations

from owl_lite_reasoner.pools import Ints

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]


class Agenda:
    """A stack or a queue of linked cells. Popping destroys no cell, so an earlier state is just an earlier top."""

    def __init__(self, is_queue: bool = False) -> None:
        self._cells, self._saved, self._is_queue = Ints(), Ints(), is_queue
        self._top = 0 if is_queue else -1

    def push(self, item: cython.int) -> cython.int:
        latest: cython.int = self._cells.size - 2 if self._is_queue else self._top
        if self.peek() < 0 or self._cells.data[latest] != item:
            self._cells.push(item)
            self._cells.push(self._cells.size + 1 if self._is_queue else self._top)
            if not self._is_queue:
                self._top = self._cells.size - 2
        return 0

    def peek(self) -> cython.int:
        return self._cells.data[self._top] if 0 <= self._top < self._cells.size else -1

    def pop(self) -> cython.int:
        self._top = self._cells.data[self._top + 1]
        return 0

    def clear(self) -> cython.int:
        self._top = 0 if self._is_queue else -1
        self._saved.clear()
        return self._cells.clear()

    def save(self) -> cython.int:
        self._saved.push(self._top)
        return self._saved.push(self._cells.size)

    def restore(self, depth: cython.int) -> cython.int:
        """Go back to what was saved when there were `depth` decisions."""
        self._top, self._cells.size = self._saved.data[2 * depth], self._saved.data[2 * depth + 1]
        return self._saved.truncate(2 * depth)
