"""Anywhere blocking: a node needs no successors if an earlier node, or one of an earlier model, can stand in for it.

The stand-in needs the same atoms; with counting over inverse roles, also the same parent's atoms and edge. Where
nothing flows up the tree, more atoms will do, so a node is blocked before it makes any choice.
"""

from __future__ import annotations

from owl_lite_reasoner.pools import Ints
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.tbox import TBox

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import MARK

# In place of a blocking node:
FREE = -1
CACHED = -2
INDIRECT = -3  # it is gone, or below a blocked node

CACHE_ATOMS = 5_000_000


class Blocking:
    def __init__(self, graph: Graph, tbox: TBox) -> None:
        self._graph, self._tbox = graph, tbox
        self.blockers = Ints()  # exact after `update`; until then, as last seen
        self._table: dict[int, int] = {}  # a node for each signature; it may be stale, so it is checked when used
        self._cache: dict[int, list[frozenset[int]]] = {}  # descriptions of nodes from complete models
        self._room = CACHE_ATOMS
        # A copy of the blocker could have a second edge to the root that is its parent.
        self._spares_root_children = tbox.forms.has_nominals and (tbox.pairwise or bool(tbox.disjoint_roles))

    def is_blocked(self, node: cython.int) -> cython.bint:
        """A quick guess, which errs only in postponing work and is sure to stop a branch that repeats itself."""
        if self._tbox.by_subset:
            return self._blocker(node) != FREE
        while node >= 0 and self._blocker(node) == FREE:
            node = self._graph.parent.data[node]
        return node >= 0

    def update(self) -> cython.int:
        node: cython.int
        parent: cython.int
        self.blockers.grow(max(0, self._graph.parent.size - self.blockers.size))
        for node in range(self._graph.parent.size):
            parent = self._graph.parent.data[node]
            if self._graph.gone.data[node] >= 0 or (parent >= 0 and self.blockers.data[parent] != FREE):
                self.blockers.data[node] = INDIRECT
            else:
                self._blocker(node)
        return 0

    def remember(self) -> cython.int:
        """Keep the nodes of a complete model for later tests. It must hold no individual."""
        node: cython.int
        for signature, node in self._table.items():
            if (
                self._room > 0
                and node < self._graph.parent.size
                and self.blockers.data[node] == FREE
                and self._is_blockable(node)
            ):
                self._cache[signature] = self._description(node)
                self._room -= self._graph.size.data[node]
        self._table.clear()
        return 0

    def _blocker(self, node: cython.int) -> cython.int:
        graph: Graph = self._graph
        signature: cython.int
        blocker: cython.int = FREE
        if node >= self.blockers.size:
            self.blockers.grow(graph.parent.size - self.blockers.size)
        if self._is_blockable(node) and graph.find(node, MARK, 0, 0) < 0:
            signature = self._signature(node)
            blocker = self._table.get(signature, node)
            if not (blocker < node and self._matches(node, blocker)):
                blocker = FREE
                cached = self._cache.get(signature)
                if cached is not None:
                    description = self._description(node)
                    if description[0] <= cached[0] if self._tbox.by_subset else description == cached:
                        blocker = CACHED
            if blocker == FREE:
                self._table[signature] = node
                if self._tbox.by_subset:  # it keeps the signature that it has now, before its choices
                    graph.add(node, MARK, 0, 0)
        self.blockers.data[node] = blocker
        return blocker

    def _is_blockable(self, node: cython.int) -> cython.bint:
        parent: cython.int = self._graph.parent.data[node]
        return parent >= 0 and not (self._spares_root_children and self._graph.parent.data[parent] < 0)

    def _signature(self, node: cython.int) -> cython.int:
        graph: Graph = self._graph
        if not self._tbox.pairwise:
            return graph.signature.data[node]
        roles: cython.longlong = hash(self._roles(node))
        return graph.signature.data[node] ^ graph.signature.data[graph.parent.data[node]] >> 1 ^ roles & 0x7FFFFFFF

    def _matches(self, node: cython.int, blocker: cython.int) -> cython.bint:
        graph: Graph = self._graph
        if graph.gone.data[blocker] >= 0 or self.blockers.data[blocker] != FREE or not self._is_blockable(blocker):
            return False
        return self._has_atoms_of(blocker, node) and (
            not self._tbox.pairwise
            or (
                self._has_atoms_of(graph.parent.data[blocker], graph.parent.data[node])
                and self._roles(blocker) == self._roles(node)
            )
        )

    def _has_atoms_of(self, blocker: cython.int, node: cython.int) -> cython.bint:
        graph: Graph = self._graph
        fact: cython.int = graph.atoms.data[node]
        if not self._tbox.by_subset and graph.size.data[blocker] != graph.size.data[node]:
            return False
        while fact >= 0 and graph.literal(blocker, graph.value.data[fact]) >= 0:
            fact = graph.next.data[fact]
        return fact < 0

    def _description(self, node: cython.int) -> list[frozenset[int]]:
        description = [frozenset(self._graph.label(node))]
        if self._tbox.pairwise:
            description += [frozenset(self._graph.label(self._graph.parent.data[node])), self._roles(node)]
        return description

    def _roles(self, node: cython.int) -> frozenset[int]:
        """Those of the edge to the parent."""
        graph: Graph = self._graph
        roles = []
        fact: cython.int = graph.edges.data[node]
        while fact >= 0:
            if graph.other.data[fact] == graph.parent.data[node]:
                roles.append(graph.value.data[fact])
            fact = graph.next.data[fact]
        return frozenset(roles)
