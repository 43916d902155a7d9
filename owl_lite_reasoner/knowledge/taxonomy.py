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

    _subsumers: IntLists
    _entities: dict[int, int]  # by row
    _sizes: Ints  # how many of the entities subsume each; 0 for the rows that are not theirs
    _leaders: Ints
    _marks: Ints
    _stamp: cython.int

    def __init__(self, subsumers: IntLists, entities: dict[int, int]) -> None:
        row: cython.int
        other: cython.int
        at: cython.int
        self._subsumers, self._entities, self._stamp = subsumers, entities, 0
        self._sizes, self._leaders, self._marks = Ints(), Ints(), Ints()
        for table in (self._sizes, self._leaders, self._marks):
            table.grow(max(entities) + 1)
        for row in entities:
            self._sizes.data[row] = 1
        for row in entities:
            for at in range(subsumers.length(row)):
                other = subsumers.at(row, at)
                self._sizes.data[row] += other != row and other != 0 and self._is_member(other)
            self._sizes.data[row] += row != 0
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
        nodes: list[int] = []
        self._stamp += 1
        while True:
            # The candidate with the most subsumers is above no other, and rules out all that are above it.
            # Ties go to the first row, as the order within a row depends on the number of threads.
            best = 0
            for at in range(self._subsumers.length(row)):
                other = self._subsumers.at(row, at)
                if (
                    self._is_member(other)
                    and self._sizes.data[other] < below
                    and self._sizes.data[best] < self._sizes.data[other] + (other < best)
                    and self._marks.data[other] != self._stamp
                    and self._leaders.data[other] == other
                    and other != 1
                ):
                    best = other
            if not best:
                return tuple(nodes) or (self._entities[0],)
            nodes.append(self._entities[best])
            self._marks.data[best] = self._stamp
            for at in range(self._subsumers.length(best)):
                other = self._subsumers.at(best, at)
                if self._is_member(other):
                    self._marks.data[other] = self._stamp

    @cython.cfunc
    def _leader(self, row: cython.int) -> cython.int:
        at: cython.int
        other: cython.int
        if row < 2 or self._subsumes(1, row):
            return min(row, 1)
        if self._subsumes(row, 0):
            return 0
        for at in range(self._subsumers.length(row)):
            other = self._subsumers.at(row, at)
            if (
                other < row
                and self._is_member(other)
                and self._sizes.data[other] == self._sizes.data[row]
                and self._subsumes(row, other)
            ):
                return self._leaders.data[other]
        return row

    @cython.cfunc
    def _subsumes(self, sup: cython.int, sub: cython.int) -> cython.bint:
        at: cython.int
        for at in range(self._subsumers.length(sub)):  # noqa: SIM110 (a generator would not compile to a C loop)
            if self._subsumers.at(sub, at) == sup:
                return True
        return False

    @cython.cfunc
    @cython.inline
    def _is_member(self, row: cython.int) -> cython.bint:
        return row < self._sizes.size and self._sizes.data[row] != 0
