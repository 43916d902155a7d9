"""Anywhere blocking: a node needs no successors if an earlier node, or one of an earlier model, can stand in for it.

The stand-in needs the same atoms. With counting over inverse roles, its parent must also count for the same of them. Where
nothing flows up the tree, more atoms will do, so a node is blocked before it makes any choice.
"""

from __future__ import annotations

from functools import partial
from heapq import heappop, heappush

from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.pools import IntLists, Ints
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.tbox import TBox

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import LITERAL, MARK
    from owl_lite_reasoner.tableau.tbox import AT_MOST, EXISTENTIAL, NOMINAL

# In place of a blocking node:
FREE = -1
CACHED = -2
INDIRECT = -3  # it is gone, or below a blocked node

CACHE_ATOMS = 5_000_000


class Blocking:
    def __init__(self, graph: Graph, tbox: TBox) -> None:
        self._graph, self._tbox = graph, tbox
        self._blockers = Ints()  # exact after `update`; until then, as last seen
        self._states = Ints()  # a hash of each node and its parent, as they were when it was last found free
        self._table: dict[int, int] = {}  # a node for each signature; it may be stale, so it is checked when used
        # The first nodes are the kept model's, and are looked at again only when something that they rely on changes.
        self._kept_nodes = 0
        self._kept_table: dict[int, int] = {}
        self._kept_blockers: dict[int, int] = {}  # of those that the running search has looked at
        self._changed: set[int] = set()
        self._blocked = IntLists()  # by each, at one time or another
        self._cache: dict[int, list[frozenset[int]]] = {}  # descriptions of nodes from complete models
        self._remembered_kept = False
        self.probe = -1  # the fresh element, while one is being tested; the kept model has to do without the cache
        self._upward, self._counted, self._others = Ints(), Ints(), Ints()
        self._room = CACHE_ATOMS
        # A copy of the blocker could have a second edge to the root that is its parent.
        self._spares_root_children = tbox.forms.has_nominals and (tbox.pairwise or bool(tbox.forms.disjoint_roles))

    def is_blocked(self, node: cython.int) -> cython.bint:
        """A quick guess, which errs only in postponing work and is sure to stop a branch that repeats itself."""
        graph: Graph = self._graph
        state: cython.int
        if self._tbox.by_subset:
            return self._blocker(node) != FREE
        self._states.grow(max(0, graph.parent.size - self._states.size))
        is_first: cython.bint = True
        while graph.parent.data[node] >= 0:
            # An ancestor that was free, and has not changed since, is taken to be free still.
            state = (
                graph.signature.data[node] ^ graph.signature.data[graph.parent.data[node]] >> 1 ^ graph.edges.data[node]
            )
            if is_first or state != self._states.data[node]:
                if self._blocker(node) != FREE:
                    return True
                self._states.data[node] = state
            node, is_first = graph.parent.data[node], False
        return False

    def blocker(self, node: cython.int) -> cython.int:
        """As of the latest `update`."""
        if self._graph.parent.data[node] < 0:
            return FREE if self._graph.gone.data[node] < 0 else INDIRECT
        return self._blockers.data[node]

    def update(self, kept_facts: cython.int, retracted: Ints, free: Ints) -> cython.int:
        """Set `free` to the nodes that are new, or may have been blocked, and that are not blocked now."""
        graph: Graph = self._graph
        at: cython.int
        node: cython.int
        self._blockers.grow(max(0, graph.parent.size - self._blockers.size))
        free.clear()
        if self._kept_nodes:
            self._changed.clear()
            for at in range(kept_facts, graph.count):
                self._note_change(at)
            for at in range(retracted.size):
                self._note_change(retracted.data[at])
            if self._changed or self._kept_blockers:
                self._update_kept(free)
        for node in range(self._kept_nodes, graph.parent.size):
            self._revise(node, free)
        return 0

    def revised_count(self) -> cython.int:
        """How many of the kept nodes the running search has had to look at."""
        return len(self._kept_blockers)

    def keep(self) -> cython.int:
        """The graph, just updated, has become the kept model."""
        node: cython.int
        self._blockers.grow(max(0, self._graph.parent.size - self._blockers.size))
        self._blocked.reserve(self._graph.parent.size)
        for node, earlier in self._kept_blockers.items():
            if self.blocker(node) >= 0 and self.blocker(node) != earlier:
                self._blocked.append(self.blocker(node), node)
        for node in range(self._kept_nodes, self._graph.parent.size):
            if self.blocker(node) >= 0:
                self._blocked.append(self.blocker(node), node)
        self._kept_nodes = self._graph.parent.size
        self._kept_table.update(self._table)
        self._kept_blockers.clear()
        self._table.clear()
        return 0

    def restore(self) -> cython.int:
        """Go back to the kept model."""
        node: cython.int
        for node, earlier in self._kept_blockers.items():
            self._blockers.data[node] = earlier
        self._kept_blockers.clear()
        self._table.clear()
        return 0

    def remember(self) -> cython.int:
        """Keep the nodes of a complete model for later tests, except those whose subtrees rely on an individual."""
        node: cython.int
        first: cython.int = self._kept_nodes if self._remembered_kept else 0
        reliant = self._reliant(first)
        for signature, node in (self._table if self._remembered_kept else self._kept_table | self._table).items():
            if (
                self._room > 0
                and first <= node < self._graph.parent.size
                and self._blockers.data[node] == FREE
                and self._graph.parent.data[node] >= 0
                and node not in reliant
            ):
                self._cache[signature] = self._description(node)
                self._room -= self._graph.size.data[node]
        self._remembered_kept = True
        return 0

    def _reliant(self, first: cython.int) -> set[int]:
        """Of the nodes from `first` on, those that lead to a root or an earlier node, by way of children and blockers."""
        graph: Graph = self._graph
        node: cython.int
        edge: cython.int
        other: cython.int
        if not self._tbox.forms.has_nominals:
            return set()
        found: list[int] = []
        dependents: dict[int, list[int]] = {}
        for node in range(first, graph.parent.size):
            other = self._blockers.data[node]
            if graph.parent.data[node] < 0 or other == INDIRECT:
                continue
            if other >= first:
                dependents.setdefault(other, []).append(node)
            if 0 <= other < first or (self._is_individual(graph.parent.data[node])):
                found.append(node)
            edge = graph.edges.data[node]
            while edge >= 0:
                other = graph.other.data[edge]
                if graph.parent.data[other] < 0 and graph.gone.data[other] < 0 and other != graph.parent.data[node]:
                    found.append(node)
                edge = graph.next.data[edge]
        return reachable(found, partial(_parent_and_blocked, graph, dependents))

    def _note_change(self, fact: cython.int) -> cython.int:
        graph: Graph = self._graph
        node: cython.int = graph.node.data[fact]
        if node >= self._kept_nodes:
            return 0
        is_atom: cython.bint = graph.kind.data[fact] == LITERAL and not graph.value.data[fact] & 1
        if graph.parent.data[node] >= 0 or (is_atom and self._tbox.pairwise and not self._spares_root_children):
            self._changed.add(node)
        return 0

    def _update_kept(self, free: Ints) -> cython.int:
        """In the order of their numbers, since a node relies only on its parent and its blocker, which are older."""
        node: cython.int
        other: cython.int
        changed = self._changed
        if self._tbox.pairwise:
            changed.update([other for node in changed for other in self._kept_children(node)])
        queue = sorted(changed.union(self._kept_blockers))
        seen = set(queue)
        while queue:
            node = heappop(queue)
            if self._graph.parent.data[node] < 0:
                continue
            self._revise(node, free)
            has_flipped = (self._blockers.data[node] == FREE) != (self._kept_blockers[node] == FREE)
            affected = self._blocked.items(node) if has_flipped or node in changed else []
            for other in affected + self._kept_children(node) if has_flipped else affected:
                if other not in seen:
                    seen.add(other)
                    heappush(queue, other)
        return 0

    def _kept_children(self, node: cython.int) -> list[int]:
        graph: Graph = self._graph
        children = []
        edge: cython.int = graph.edges.data[node]
        while edge >= 0:
            if graph.parent.data[graph.other.data[edge]] == node and graph.other.data[edge] < self._kept_nodes:
                children.append(graph.other.data[edge])
            edge = graph.next.data[edge]
        return children

    def _revise(self, node: cython.int, free: Ints) -> cython.int:
        parent: cython.int = self._graph.parent.data[node]
        if self._graph.gone.data[node] >= 0 or (parent >= 0 and self.blocker(parent) != FREE):
            self._set(node, INDIRECT)
        elif self._blocker(node) == FREE:
            free.push(node)
        return 0

    def _blocker(self, node: cython.int) -> cython.int:
        graph: Graph = self._graph
        signature: cython.int
        blocker: cython.int = FREE
        if graph.parent.data[node] < 0:
            return FREE
        if node >= self._blockers.size:
            self._blockers.grow(graph.parent.size - self._blockers.size)
        if self._is_blockable(node) and graph.find(node, MARK, 0, 0) < 0:
            blocker = self._blockers.data[node]
            if not (node < self._kept_nodes and blocker >= 0 and self._matches(node, blocker)):
                signature = self._signature(node)
                blocker = self._look_up(node, signature)
                if blocker == FREE:
                    self._table[signature] = node
                    if self._tbox.by_subset:  # it keeps the signature that it has now, before its choices
                        graph.add(node, MARK, 0, 0)
        self._set(node, blocker)
        return blocker

    def _look_up(self, node: cython.int, signature: cython.int) -> cython.int:
        if self.probe >= 0 and self._is_cached(node, signature):
            return CACHED
        blocker: cython.int = self._kept_table.get(signature, node) if self._kept_table else node
        if blocker < node and self._matches(node, blocker):
            return blocker
        blocker = self._table.get(signature, node)
        return blocker if blocker < node and self._matches(node, blocker) else FREE

    def _is_cached(self, node: cython.int, signature: cython.int) -> cython.bint:
        cached = self._cache.get(signature)
        if cached is None:
            return False
        description = self._description(node)
        return description[0] <= cached[0] if self._tbox.by_subset else description == cached

    def _set(self, node: cython.int, blocker: cython.int) -> cython.int:
        if node < self._kept_nodes:
            self._kept_blockers.setdefault(node, self._blockers.data[node])
        self._blockers.data[node] = blocker
        return 0

    def _is_blockable(self, node: cython.int) -> cython.bint:
        parent: cython.int = self._graph.parent.data[node]
        return parent >= 0 and not (self._spares_root_children and self._is_individual(parent))

    def _is_individual(self, node: cython.int) -> cython.bint:
        """Every root is one, except the fresh element for as long as no nominal has been merged into it."""
        graph: Graph = self._graph
        if node != self.probe:
            return graph.parent.data[node] < 0
        fact: cython.int = graph.atoms.data[node]
        while fact >= 0 and not self._tbox.flags.data[graph.value.data[fact] >> 1] & NOMINAL:
            fact = graph.next.data[fact]
        return fact >= 0

    def _signature(self, node: cython.int) -> cython.int:
        at: cython.int
        atom: cython.longlong
        signature: cython.int = self._graph.signature.data[node]
        for at in range(self._count_parent(node, self._counted)):
            atom = self._counted.data[at]
            signature ^= atom * 0x61C88647 & 0x7FFFFFFF
        return signature

    def _matches(self, node: cython.int, blocker: cython.int) -> cython.bint:
        graph: Graph = self._graph
        if graph.gone.data[blocker] >= 0 or self._blockers.data[blocker] != FREE or not self._is_blockable(blocker):
            return False
        if not self._has_atoms_of(blocker, node):
            return False
        if self._count_parent(node, self._counted) != self._count_parent(blocker, self._others):
            return False
        return not self._counted.size or set(self._counted.to_array()) == set(self._others.to_array())

    def _has_atoms_of(self, blocker: cython.int, node: cython.int) -> cython.bint:
        graph: Graph = self._graph
        fact: cython.int = graph.atoms.data[node]
        if not self._tbox.by_subset and graph.size.data[blocker] != graph.size.data[node]:
            return False
        while fact >= 0 and graph.literal(blocker, graph.value.data[fact]) >= 0:
            fact = graph.next.data[fact]
        return fact < 0

    def _description(self, node: cython.int) -> list[frozenset[int]]:
        self._count_parent(node, self._counted)
        return [frozenset(self._graph.label(node)), frozenset(self._counted.to_array())]

    def _count_parent(self, node: cython.int, atoms: Ints) -> cython.int:
        """Set `atoms` to the node's existentials and maximums that its parent counts for, and return how many."""
        graph: Graph = self._graph
        at: cython.int
        atom: cython.int
        parent: cython.int = graph.parent.data[node]
        atoms.size = self._upward.size = 0
        if not self._tbox.pairwise:
            return 0
        fact: cython.int = graph.edges.data[node]
        while fact >= 0:
            if graph.other.data[fact] == parent:
                self._upward.push(graph.value.data[fact])
            fact = graph.next.data[fact]
        fact = graph.atoms.data[node]
        while fact >= 0:
            atom = graph.value.data[fact] >> 1
            for at in range(self._upward.size if self._tbox.flags.data[atom] & (EXISTENTIAL | AT_MOST) else 0):
                if self._tbox.restrictions.includes(self._tbox.roles.data[atom], self._upward.data[at]):
                    if graph.literal(parent, 2 * self._tbox.fillers.data[atom]) >= 0:
                        atoms.push(atom)
                    break
            fact = graph.next.data[fact]
        return atoms.size


def _parent_and_blocked(graph: Graph, blocked: dict[int, list[int]], node: cython.int) -> list[int]:
    parent: cython.int = graph.parent.data[node]
    return blocked.get(node, []) + ([parent] if parent >= 0 else [])
