"""Work still to do, in a form that backtracking can restore at no cost."""

from __future__ import annotations

from owl_lite_reasoner.pools import Ints

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]


class Agenda:
    """A linked stack. Popping destroys no cell, so an earlier state is just an earlier top."""

    def __init__(self) -> None:
        self._cells, self._saved, self._top = Ints(), Ints(), -1

    def push(self, item: cython.int) -> cython.int:
        if item != self.peek():
            self._cells.push(item)
            self._cells.push(self._top)
            self._top = self._cells.size - 2
        return 0

    def peek(self) -> cython.int:
        return self._cells.data[self._top] if self._top >= 0 else -1

    def pop(self) -> cython.int:
        self._top = self._cells.data[self._top + 1]
        return 0

    def save(self) -> cython.int:
        self._saved.push(self._top)
        return self._saved.push(self._cells.size)

    def restore(self, depth: cython.int) -> cython.int:
        """Go back to what was saved when there were `depth` decisions."""
        self._top, self._cells.size = self._saved.data[2 * depth], self._saved.data[2 * depth + 1]
        return self._saved.truncate(2 * depth)
