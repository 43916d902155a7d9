"""Growable containers of 32-bit integers in flat arrays, for the hot loops.

Methods that change a container return an integer so that the compiled caller can test for an error cheaply.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from typing import TYPE_CHECKING

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

COMPILED: bool = cython.compiled
_MAX_CELLS = 2**31 - 1
_DETACHED = array("i", [0])


class Ints:
    """A stack whose first `size` cells of `data` are in use. `data` moves when it grows."""

    if TYPE_CHECKING:
        data: array[int]

    def __init__(self, values: Iterable[int] = ()) -> None:
        self._store = array("i", values)
        self.size = len(self._store)
        self._store.frombytes(bytes(64))
        self.data = self._store

    def push(self, value: cython.int) -> cython.int:
        if self.size == len(self.data):
            self._reserve(self.size + 1)
        self.data[self.size] = value
        self.size = self.size + 1  # the checked build cannot compile += here without the GIL
        return 0

    def pop(self) -> cython.int:
        self.size = self.size - 1
        return self.data[self.size]

    def grow(self, count: cython.longlong) -> cython.int:
        """Add cells, which hold zero unless they were used before, and return the index of the first."""
        start: cython.int = self.size
        if start + count > len(self.data):
            self._reserve(start + count)
        self.size = start + count
        return start

    def clear(self) -> cython.int:
        return self.truncate(0)

    def truncate(self, size: cython.int) -> cython.int:
        self.size = size
        return 0

    def copy(self) -> Ints:
        return Ints(self.to_array())

    def to_array(self) -> array[int]:
        return self._store[: self.size]

    def _reserve(self, capacity: cython.longlong) -> cython.int:
        if capacity > _MAX_CELLS:
            raise MemoryError("a table of the reasoner has outgrown its 2**31 cells")
        # Small arrays double; large ones grow by an eighth, as they are most of the peak memory.
        capacity = min(capacity + max(min(capacity, 1 << 20), capacity >> 3), _MAX_CELLS)
        self.data = _DETACHED  # an array cannot be resized while a view is open on it
        try:
            self._store.frombytes(bytes(4 * (capacity - len(self._store))))
        finally:
            self.data = self._store
        return 0


class IntMap:
    """From small keys to values that are not negative. A key without one gives -1."""

    def __init__(self) -> None:
        self._values = Ints()

    def get(self, key: cython.int) -> cython.int:
        return self._values.data[key] - 1 if key < self._values.size else -1

    def put(self, key: cython.int, value: cython.int) -> cython.int:
        if key >= self._values.size:
            self._values.grow(key + 1 - self._values.size)
        self._values.data[key] = value + 1
        return value


class Blocks:
    """Hands out runs of cells whose length is a power of two, and reuses those given back."""

    def __init__(self) -> None:
        self.cells = Ints()
        self.cells.grow(1)  # so that 0 can end a free list
        self._free = Ints()
        self._free.grow(37)  # the powers of two below 2**36 all differ modulo 37

    def allocate(self, capacity: cython.int) -> cython.int:
        start: cython.int = self._free.data[capacity % 37]
        if not start:
            return self.cells.grow(capacity)
        self._free.data[capacity % 37] = self.cells.data[start]
        return start

    def release(self, start: cython.int, capacity: cython.int) -> cython.int:
        self.cells.data[start] = self._free.data[capacity % 37]
        self._free.data[capacity % 37] = start
        return 0


def _room_for(length: cython.int) -> cython.int:
    capacity: cython.int = 2
    while capacity < length:
        capacity *= 2
    return capacity


class IntLists:
    """A list for each key below the number reserved. `heads` holds the start and the length of each in `cells`."""

    def __init__(self, keys: int = 0) -> None:
        self._blocks = Blocks()
        self.cells = self._blocks.cells
        self.heads = Ints()
        self.reserve(keys)

    def reserve(self, keys: cython.int) -> cython.int:
        return self.heads.grow(max(0, 2 * keys - self.heads.size))

    def append(self, key: cython.int, value: cython.int) -> cython.int:
        start: cython.int = self.heads.data[2 * key]
        length: cython.int = self.heads.data[2 * key + 1]
        moved: cython.int
        at: cython.int
        if length != 1 and not length & (length - 1):
            moved = self._blocks.allocate(max(2, 2 * length))
            for at in range(length):
                self.cells.data[moved + at] = self.cells.data[start + at]
            if length:
                self._blocks.release(start, length)
            start = self.heads.data[2 * key] = moved
        self.cells.data[start + length] = value
        self.heads.data[2 * key + 1] = length + 1
        return 0

    def assign(self, key: cython.int, values: Ints) -> cython.int:
        at: cython.int
        start: cython.int
        self.clear(key)
        if values.size:
            start = self.heads.data[2 * key] = self._blocks.allocate(_room_for(values.size))
            for at in range(values.size):
                self.cells.data[start + at] = values.data[at]
            self.heads.data[2 * key + 1] = values.size
        return 0

    def length(self, key: cython.int) -> cython.int:
        return self.heads.data[2 * key + 1]

    def at(self, key: cython.int, index: cython.int) -> cython.int:
        return self.cells.data[self.heads.data[2 * key] + index]

    def clear(self, key: cython.int) -> cython.int:
        if self.length(key):
            self._blocks.release(self.heads.data[2 * key], _room_for(self.length(key)))
            self.heads.data[2 * key + 1] = 0
        return 0

    def items(self, key: cython.int) -> list[int]:
        at: cython.int
        return [self.at(key, at) for at in range(self.length(key))]


class IntSets:
    """A hash set of non-negative integers for each key. `_heads` holds the start, capacity and size of each."""

    def __init__(self, keys: int = 0) -> None:
        self._blocks = Blocks()
        self._cells = self._blocks.cells
        self._heads = Ints()
        self.reserve(keys)

    def reserve(self, keys: cython.int) -> cython.int:
        return self._heads.grow(max(0, 3 * keys - self._heads.size))

    def contains(self, key: cython.int, value: cython.int) -> cython.bint:
        capacity: cython.int = self._heads.data[3 * key + 1]
        return capacity != 0 and self._cells.data[self._slot(self._heads.data[3 * key], capacity, value)] == value

    def add(self, key: cython.int, value: cython.int) -> cython.bint:
        """Whether the value is new."""
        if 3 * self._heads.data[3 * key + 2] >= 2 * self._heads.data[3 * key + 1]:
            self._double(key)
        slot: cython.int = self._slot(self._heads.data[3 * key], self._heads.data[3 * key + 1], value)
        if self._cells.data[slot] == value:
            return False
        self._cells.data[slot] = value
        self._heads.data[3 * key + 2] += 1
        return True

    def size(self, key: cython.int) -> cython.int:
        return self._heads.data[3 * key + 2]

    def copy(self, key: cython.int, into: Ints) -> cython.int:
        """Replace the content of `into` with the members, since a set cannot be walked while it grows."""
        start: cython.int = self._heads.data[3 * key]
        count: cython.int = 0
        slot: cython.int
        into.clear()
        into.grow(self.size(key) + 1)
        for slot in range(start, start + self._heads.data[3 * key + 1]):
            into.data[count] = self._cells.data[slot]
            count += self._cells.data[slot] >= 0
        into.size = count
        return 0

    def assign(self, key: cython.int, other: cython.int) -> cython.int:
        """Give an empty set the members of another."""
        capacity: cython.int = self._heads.data[3 * other + 1]
        source: cython.int = self._heads.data[3 * other]
        start: cython.int = self._blocks.allocate(capacity)
        offset: cython.int
        for offset in range(capacity):
            self._cells.data[start + offset] = self._cells.data[source + offset]
        self._heads.data[3 * key] = start
        self._heads.data[3 * key + 1] = capacity
        self._heads.data[3 * key + 2] = self.size(other)
        return 0

    def _slot(self, start: cython.int, capacity: cython.int, value: cython.longlong) -> cython.int:
        """Where the value is, or else the free slot where it belongs."""
        offset: cython.int = (value * 0x61C88647 >> 24) & (capacity - 1)
        while self._cells.data[start + offset] != value and self._cells.data[start + offset] >= 0:
            offset = (offset + 1) & (capacity - 1)
        return start + offset

    def _double(self, key: cython.int) -> cython.int:
        old_start: cython.int = self._heads.data[3 * key]
        old_capacity: cython.int = self._heads.data[3 * key + 1]
        capacity: cython.int = max(16, 2 * old_capacity)
        start: cython.int = self._blocks.allocate(capacity)
        slot: cython.int
        value: cython.int
        for slot in range(start, start + capacity):
            self._cells.data[slot] = -1
        for slot in range(old_start, old_start + old_capacity):
            value = self._cells.data[slot]
            if value >= 0:
                self._cells.data[self._slot(start, capacity, value)] = value
        if old_capacity:
            self._blocks.release(old_start, old_capacity)
        self._heads.data[3 * key] = start
        self._heads.data[3 * key + 1] = capacity
        return 0
