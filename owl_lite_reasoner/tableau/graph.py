"""The completion graph, as a trail of facts. Each fact keeps its reason, and backtracking pops the trail."""

from __future__ import annotations

from owl_lite_reasoner.pools import Ints

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

# The kinds of fact, with what their value and their other field hold.
LITERAL = 0  # 2 * atom, plus 1 if it is negated
EDGE = 1  # the role and the neighbour; each edge is stored at both ends
MEMBER = 2  # a group and a place in it; the nodes in different places of a group are distinct
NODE = 3
MERGED = 4  # the node that takes its place
PRUNED = 5
MARK = 6  # an existential that is satisfied, or 0: it is not blocked
SUPPORT = 7  # a fact that was known already, and follows from the premises of this one too

# The levels of a fact. Each decision of the running search has one of its own, above these.
CERTAIN = 0
ASSUMED = 1  # it rests on what the test assumes
KEPT = 2  # it rests on a guess in the kept model

_UNLINKED = cython.declare(cython.int, -2)  # in place of the next fact in a bucket


class Graph:
    """Facts and nodes are indexes into parallel arrays. -1 stands for none."""

    def __init__(self, named_end: int) -> None:
        """The atoms from 2 up to `named_end` are those of the named individuals."""
        self._named_end = named_end
        self.keeps_supports = False
        self.count = 0
        self.undone = 0  # how many facts have been popped
        self.depth = 0  # the number of open decisions
        self.clashed = False
        self.conflict = Ints()

        # By fact. Its level is the latest decision that it depends on.
        self.kind, self.node, self.value, self.other, self.level = Ints(), Ints(), Ints(), Ints(), Ints()
        self.reason = Ints()  # where its premises begin in `reasons`; they end where the next fact's begin
        self.next, self._previous = Ints(), Ints()  # in the same list of the same node, from newer to older
        self._chain = Ints()  # the previous fact in the same bucket
        self._buckets, self.reasons = Ints(), Ints()
        self._premises = 0  # where those of the next fact begin
        self._grow()

        # By node
        self.parent, self.gone = Ints(), Ints()  # roots have no parent; `gone` is a MERGED or PRUNED fact
        self.birth = Ints()  # its NODE fact
        self.atoms, self.edges, self.others = Ints(), Ints(), Ints()  # the latest fact of each list
        self.name_count = Ints()  # how many named individuals it is
        self.size, self.signature = Ints(), Ints()  # the number and a hash of its atoms

    def find(self, node: cython.int, kind: cython.int, value: cython.int, other: cython.int) -> cython.int:
        """`other` tells edges apart, and is 0 for the rest."""
        fact: cython.int = self._buckets.data[self._bucket(node, kind, value, other)]
        while fact >= 0 and not (
            self.value.data[fact] == value
            and self.node.data[fact] == node
            and self.kind.data[fact] == kind
            and (kind != EDGE or self.other.data[fact] == other)
        ):
            fact = self._chain.data[fact]
        return fact

    def literal(self, node: cython.int, literal: cython.int) -> cython.int:
        return self.find(node, LITERAL, literal, 0)

    def mirror(self, edge: cython.int) -> cython.int:
        """The same edge, at its other end."""
        return self.find(self.other.data[edge], EDGE, self.value.data[edge] ^ 1, self.node.data[edge])

    def because(self, fact: cython.int) -> cython.int:
        """Give a premise for the next `add` or `clash`. A fact without premises is an axiom or a decision."""
        return self.reasons.push(fact)

    def add(self, node: cython.int, kind: cython.int, value: cython.int, other: cython.int) -> cython.int:
        """Return the fact, new or old, or -1 after a clash."""
        fact: cython.int = -1 if self.clashed else self.find(node, kind, value, other if kind == EDGE else 0)
        if fact >= 0 and self.other.data[fact] != other:
            self.because(fact)
            self.clash()
        elif fact < 0 and kind == LITERAL and not self.clashed and self.literal(node, value ^ 1) >= 0:
            self.because(self.literal(node, value ^ 1))
            self.clash()
        if self.clashed:
            self.reasons.size = self._premises
            return -1
        if fact < 0:
            fact = self._append(node, kind, value, other)
            self.link(fact)
        elif self.keeps_supports and self.level.data[fact] >= KEPT:
            self._append(node, SUPPORT, fact, 0)
        else:
            self.reasons.size = self._premises
        return fact

    def clash(self) -> cython.int:
        """The premises given cannot all hold. Only the first clash counts."""
        at: cython.int
        if not self.clashed:
            self.clashed, self.conflict.size = True, 0
            for at in range(self._premises, self.reasons.size):
                self.conflict.push(self.reasons.data[at])
        self.reasons.size = self._premises
        return 0

    def new_node(self, parent: cython.int) -> cython.int:
        """Its NODE fact is the latest one. There must be no clash."""
        node: cython.int = self.parent.size
        self.parent.push(parent)
        self.gone.push(-1)
        self.birth.push(self.count)
        self.name_count.push(0)
        self.atoms.push(-1)
        self.edges.push(-1)
        self.others.push(-1)
        self.size.push(0)
        self.signature.push(0)
        self.add(node, NODE, 0, 0)
        return node

    def representative(self, node: cython.int) -> cython.int:
        """The node that a root has ended up in."""
        while self.gone.data[node] >= 0:
            node = self.other.data[self.gone.data[node]]
        return node

    def undo(self, count: cython.int) -> cython.int:
        fact: cython.int
        node: cython.int
        for fact in range(self.count - 1, count - 1, -1):
            self.unlink(fact)
            if self.kind.data[fact] == NODE:
                node = self.node.data[fact]
                self.parent.size = self.gone.size = self.birth.size = self.size.size = self.signature.size = node
                self.atoms.size = self.edges.size = self.others.size = self.name_count.size = node
        self.undone += self.count - count
        self.count, self.clashed = count, False
        self._premises = self.reasons.size = self.reason.data[count]
        return 0

    def link(self, fact: cython.int) -> cython.int:
        """Put a fact of the trail where it can be found."""
        node: cython.int = self.node.data[fact]
        if self.kind.data[fact] == SUPPORT:
            return 0
        bucket: cython.int = self._bucket_of(fact)
        self._chain.data[fact], self._buckets.data[bucket] = self._buckets.data[bucket], fact
        heads: Ints = self._list(self.kind.data[fact], self.value.data[fact])
        older: cython.int = heads.data[node]
        self.next.data[fact], self._previous.data[fact], heads.data[node] = older, -1, fact
        if older >= 0:
            self._previous.data[older] = fact
        if heads is self.atoms:
            self._tally(node, self.value.data[fact], 1)
        return 0

    def unlink(self, fact: cython.int) -> cython.int:
        """Hide a fact. It keeps its place on the trail."""
        node: cython.int = self.node.data[fact]
        if self.kind.data[fact] == SUPPORT:
            return 0
        bucket: cython.int = self._bucket_of(fact)
        before: cython.int = self._buckets.data[bucket]
        if before == fact:
            self._buckets.data[bucket] = self._chain.data[fact]
        else:
            while self._chain.data[before] != fact:
                before = self._chain.data[before]
            self._chain.data[before] = self._chain.data[fact]
        self._chain.data[fact] = _UNLINKED
        heads: Ints = self._list(self.kind.data[fact], self.value.data[fact])
        older: cython.int = self.next.data[fact]
        newer: cython.int = self._previous.data[fact]
        if newer >= 0:
            self.next.data[newer] = older
        else:
            heads.data[node] = older
        if older >= 0:
            self._previous.data[older] = newer
        if heads is self.atoms:
            self._tally(node, self.value.data[fact], -1)
        return 0

    def is_name(self, atom: cython.int) -> cython.bint:
        return 2 <= atom < self._named_end

    def label(self, node: cython.int) -> list[int]:
        atoms = []
        fact: cython.int = self.atoms.data[node]
        while fact >= 0:
            atoms.append(self.value.data[fact] >> 1)
            fact = self.next.data[fact]
        return atoms

    def neighbours(self, node: cython.int) -> list[list[int]]:
        """The neighbour, the role and the fact of each edge."""
        edges = []
        fact: cython.int = self.edges.data[node]
        while fact >= 0:
            if self.gone.data[self.other.data[fact]] < 0:
                edges.append([self.other.data[fact], self.value.data[fact], fact])
            fact = self.next.data[fact]
        return edges

    def _append(self, node: cython.int, kind: cython.int, value: cython.int, other: cython.int) -> cython.int:
        at: cython.int
        level: cython.int = CERTAIN
        fact: cython.int = self.count
        if fact + 1 == self.kind.size:
            self._grow()
        for at in range(self._premises, self.reasons.size):
            level = max(level, self.level.data[self.reasons.data[at]])
        self.kind.data[fact], self.node.data[fact], self.value.data[fact] = kind, node, value
        self.other.data[fact], self.level.data[fact], self._chain.data[fact] = other, level, _UNLINKED
        self.count += 1
        self._premises = self.reason.data[self.count] = self.reasons.size
        return fact

    def _tally(self, node: cython.int, literal: cython.int, change: cython.int) -> cython.int:
        self.size.data[node] += change
        self.signature.data[node] ^= _scrambled(literal)
        if self.is_name(literal >> 1):
            self.name_count.data[node] += change
        return 0

    def _bucket_of(self, fact: cython.int) -> cython.int:
        kind: cython.int = self.kind.data[fact]
        other: cython.int = self.other.data[fact] if kind == EDGE else 0
        return self._bucket(self.node.data[fact], kind, self.value.data[fact], other)

    def _bucket(
        self, node: cython.longlong, kind: cython.int, value: cython.longlong, other: cython.longlong
    ) -> cython.int:
        # The facts of one node fall near each other, which keeps them in the cache.
        return (((node + 31 * other) * 0x61C88647 >> 12) + value + 4099 * kind) & (self._buckets.size - 1)

    def _list(self, kind: cython.int, value: cython.int) -> Ints:
        if kind == LITERAL and not value & 1:
            return self.atoms
        return self.edges if kind == EDGE else self.gone if kind in (MERGED, PRUNED) else self.others

    def _grow(self) -> cython.int:
        fact: cython.int
        bucket: cython.int
        extra: cython.int = max(256, self.kind.size)
        for table in (self.kind, self.node, self.value, self.other, self.level, self.reason):
            table.grow(extra)
        for table in (self.next, self._previous, self._chain):
            table.grow(extra)
        self._buckets.grow(2 * extra)
        for bucket in range(self._buckets.size):
            self._buckets.data[bucket] = -1
        for fact in range(self.count):
            if self._chain.data[fact] != _UNLINKED:
                bucket = self._bucket_of(fact)
                self._chain.data[fact], self._buckets.data[bucket] = self._buckets.data[bucket], fact
        return 0


@cython.cfunc
@cython.inline
def _scrambled(value: cython.longlong) -> cython.int:
    mixed: cython.longlong = (value + 1) * 0x61C88647 & 0x7FFFFFFF
    return (mixed ^ mixed >> 15) * 0x2C1B3C6D >> 12 & 0x7FFFFFFF
