"""Names for literals at particular nodes that outlast backtracking, in the order in which they last took part in a clash.

A node is named by its Skolem term: an individual, or the nth successor that an existential gave another term.
"""

from __future__ import annotations

from owl_lite_reasoner.pools import Ints
from owl_lite_reasoner.tableau.graph import Graph

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

_NONE = cython.declare(cython.int, -1)
_UNKNOWN = cython.declare(cython.int, -2)


class Variables:
    """A variable is a term and an atom. A ground literal is 2 * variable, plus 1 if it is negated."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._origins, self._places, self._terms = Ints(), Ints(), Ints()  # by node
        self._path = Ints()
        self.clear()

    def clear(self) -> cython.int:
        node: cython.int
        self._term_numbers: dict[tuple[int, int, int], int] = {}
        self._numbers: dict[int, int] = {}
        self._nodes = Ints()  # by term: the latest that had it
        self._owners, self.atoms, self._positions = Ints(), Ints(), Ints()  # by variable; its owner is its term
        self._order = Ints()  # variables, the latest last; each counts only at its position
        self._cursor = 0
        for node in range(self._terms.size):
            self._terms.data[node] = _UNKNOWN
        return 0

    def add_node(self, node: cython.int, origin: cython.int, place: cython.int) -> cython.int:
        """The origin is the nominal of a root, the existential of a successor, or -1 if the node is to have no term."""
        self._origins.size = self._places.size = self._terms.size = node
        self._origins.push(origin)
        self._places.push(place)
        self.rewind()
        return self._terms.push(_UNKNOWN)

    def of(self, fact: cython.int, may_add: cython.bint) -> cython.int:
        """The ground literal of a LITERAL fact, or -1."""
        literal: cython.int = self._graph.value.data[fact]
        term: cython.longlong = self._term(self._graph.node.data[fact], may_add)
        if term < 0:
            return -1
        key = term << 32 | literal >> 1
        variable: cython.int = self._numbers.get(key, -1)
        if variable < 0:
            if not may_add:
                return -1
            variable = self._numbers[key] = self.atoms.size
            self._owners.push(term)
            self.atoms.push(literal >> 1)
            self._positions.push(-1)
        return 2 * variable + (literal & 1)

    def node(self, variable: cython.int) -> cython.int:
        """Where it belongs, or -1 if that node is not there. Nor is the fresh element, unless it is being tested."""
        term: cython.int = self._owners.data[variable]
        node: cython.int = self._nodes.data[term]
        is_there: cython.bint = node < self._graph.parent.size and self._terms.data[node] == term
        return node if is_there and self._graph.size.data[node] else -1

    def literal(self, ground: cython.int) -> cython.int:
        return 2 * self.atoms.data[ground >> 1] + (ground & 1)

    def fact(self, ground: cython.int) -> cython.int:
        node: cython.int = self.node(ground >> 1)
        return -1 if node < 0 else self._graph.literal(node, self.literal(ground))

    def promote(self, variable: cython.int) -> cython.int:
        if self._order.size > 64 + 2 * self.atoms.size:
            self._compact()
        self._positions.data[variable] = self._order.size
        return self._order.push(variable)

    def rewind(self) -> cython.int:
        """Any variable may be open again."""
        self._cursor = self._order.size
        return 0

    def forget_order(self) -> cython.int:
        self._cursor = 0
        return self._order.clear()

    def latest_node(self) -> cython.int:
        return self.node(self._order.data[self._order.size - 1]) if self._order.size else -1

    def promoted_nodes(self) -> set[int]:
        at: cython.int
        return {self.node(self._order.data[at]) for at in range(self._order.size)} - {-1}

    def next_open(self) -> cython.int:
        """The most recently promoted variable that is neither true nor false, or -1."""
        variable: cython.int
        node: cython.int
        is_live: cython.bint
        while self._cursor:
            self._cursor -= 1
            variable = self._order.data[self._cursor]
            node = self.node(variable) if self._positions.data[variable] == self._cursor else -1
            is_live = node >= 0 and self._graph.gone.data[node] < 0
            if is_live and self.fact(2 * variable) < 0 and self.fact(2 * variable + 1) < 0:
                return variable
        return -1

    def _compact(self) -> cython.int:
        at: cython.int
        variable: cython.int
        size: cython.int = 0
        for at in range(self._order.size):
            variable = self._order.data[at]
            if self._positions.data[variable] == at:
                self._positions.data[variable], self._order.data[size] = size, variable
                size += 1
        return self._order.truncate(size)

    def _term(self, node: cython.int, may_add: cython.bint) -> cython.int:
        self._path.size = 0
        while node >= 0 and self._terms.data[node] < (0 if may_add else _NONE):
            self._path.push(node)
            node = self._graph.parent.data[node]
        term: cython.int = self._terms.data[node] if node >= 0 else _UNKNOWN
        if term >= 0:
            self._nodes.data[term] = node
        while self._path.size:
            node = self._path.pop()
            if term == _NONE or self._origins.data[node] < 0:
                term = _NONE
            else:
                key = term, self._origins.data[node], self._places.data[node]
                if may_add and key not in self._term_numbers:
                    self._term_numbers[key] = self._nodes.size
                    self._nodes.push(node)
                term = self._term_numbers.get(key, _NONE)
            self._terms.data[node] = term
            if term >= 0:
                self._nodes.data[term] = node
        return term
