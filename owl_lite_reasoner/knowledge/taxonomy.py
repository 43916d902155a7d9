"""Transitive reduction: from all the subsumers of each class to its equivalents and its direct parents."""

from __future__ import annotations

from owl_lite_reasoner.pools import IntLists, Ints
from owl_lite_reasoner.results import Taxonomy

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]


@cython.final
@cython.cclass
class Reduction:
    """Reduces the rows of `Findings` for some entities. The first two, top and bottom, have the rows 0 and 1.

    After a time-out the rows need not be transitively closed. The result is then still true, if not minimal.
    """

    _heads: Ints  # of the rows, which are read in place
    _cells: Ints
    _candidates: Ints
    _entities: dict[int, int]  # by row
    _sizes: Ints  # how many of the entities subsume each; 0 for the rows that are not theirs
    _leaders: Ints
    _marks: Ints
    _stamp: cython.int

    def __init__(self, subsumers: IntLists, entities: dict[int, int]) -> None:
        row: cython.int
        other: cython.int
        at: cython.int
        size: cython.int
        self._heads, self._cells, self._entities, self._stamp = subsumers.heads, subsumers.cells, entities, 0
        self._candidates = Ints()
        self._sizes, self._leaders, self._marks = Ints(), Ints(), Ints()
        for table in (self._sizes, self._leaders, self._marks):
            table.grow(self._heads.size // 2)
        for row in entities:
            self._sizes.data[row] = 1
        for row in entities:
            size = 1 + (row != 0)
            for at in range(self._start(row), self._end(row)):
                other = self._cells.data[at]
                size += other != row and other != 0 and self._sizes.data[other] != 0
            self._sizes.data[row] = size
        for row in entities:
            self._leaders.data[row] = self._leader(row)

    def taxonomy(self) -> Taxonomy:
        row: cython.int
        entities = self._entities
        taxonomy = Taxonomy(entities[0], entities[1], {}, {}, {})
        for row, entity in entities.items():
            node = taxonomy.node[entity] = entities[self._leaders.data[row]]
            if node != entity:
                taxonomy.groups.setdefault(node, [node]).append(entity)
            elif row != 1:
                taxonomy.parents[entity] = self.direct(row, self._sizes.data[row]) if row else ()
        return taxonomy

    @cython.ccall
    def direct(self, row: cython.int, below: cython.int = 2**30) -> tuple[int, ...]:
        """The most specific nodes in a row, among those with fewer than `below` subsumers."""
        at: cython.int
        other: cython.int
        best: cython.int
        count: cython.int = 0
        candidates: Ints = self._candidates
        nodes: list[int] = []
        candidates.clear()
        candidates.grow(self._end(row) - self._start(row))
        for at in range(self._start(row), self._end(row)):
            other = candidates.data[count] = self._cells.data[at]
            count += other > 1 and 0 < self._sizes.data[other] < below and self._leaders.data[other] == other
        self._stamp += 1
        while count:
            # The candidate with the most subsumers is above no other, and rules out all that are above it.
            # Ties go to the first row, as the order within a row depends on the number of threads.
            best = candidates.data[0]
            for at in range(1, count):
                other = candidates.data[at]
                if self._sizes.data[best] < self._sizes.data[other] + (other < best):
                    best = other
            nodes.append(self._entities[best])
            self._marks.data[best] = self._stamp
            for at in range(self._start(best), self._end(best)):
                self._marks.data[self._cells.data[at]] = self._stamp
            candidates.size, count = count, 0
            for at in range(candidates.size):
                other = candidates.data[count] = candidates.data[at]
                count += self._marks.data[other] != self._stamp
        return tuple(nodes) or (self._entities[0],)

    @cython.cfunc
    def _leader(self, row: cython.int) -> cython.int:
        at: cython.int
        other: cython.int
        if row < 2 or self._subsumes(1, row):
            return 1 if row else 0
        if self._subsumes(row, 0):
            return 0
        for at in range(self._start(row), self._end(row)):
            other = self._cells.data[at]
            if self._sizes.data[other] == self._sizes.data[row] and other < row and self._subsumes(row, other):
                return self._leaders.data[other]
        return row

    @cython.cfunc
    def _subsumes(self, sup: cython.int, sub: cython.int) -> cython.bint:
        at: cython.int
        for at in range(self._start(sub), self._end(sub)):  # noqa: SIM110 (a generator would not compile to a C loop)
            if self._cells.data[at] == sup:
                return True
        return False

    @cython.cfunc
    @cython.inline
    def _start(self, row: cython.int) -> cython.int:
        return self._heads.data[2 * row]

    @cython.cfunc
    @cython.inline
    def _end(self, row: cython.int) -> cython.int:
        return self._heads.data[2 * row] + self._heads.data[2 * row + 1]
