"""The types and equalities of the individuals, from their kept model.

What the model lacks is not entailed, and what it has without a guess is. The rest is in doubt, and is denied: either
the model can be repaired without it, or it is proved.
"""

from __future__ import annotations

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.normal.findings import Findings
from owl_lite_reasoner.pools import IntLists, Ints
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.search import Search

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import CERTAIN, EDGE

LARGE_REPAIR = 256  # facts


@cython.final
@cython.cclass
class Realisation:
    _search: Search
    _graph: Graph
    _findings: Findings
    _budget: Budget
    _numbers: Ints
    _subsumers: IntLists
    _rows: dict[int, int]
    _doubts: IntLists  # atoms, by nominal
    _is_known: Ints  # by class: the stamp of the latest individual known to be an instance
    _stamp: cython.int
    _atoms: Ints
    _proved: Ints  # nominals and atoms, in pairs, that the kept model takes for guesses

    def __init__(self, search: Search, findings: Findings, rows: dict[int, int], budget: Budget) -> None:
        """`rows` has the row of each nominal to be realised."""
        self._search, self._graph, self._findings, self._budget = search, search.graph, findings, budget
        self._numbers, self._subsumers, self._rows = findings.numbers, findings.subsumers, rows
        self._doubts = IntLists(max(rows, default=0) + 1)
        self._is_known, self._stamp, self._atoms, self._proved = Ints(), 0, Ints(), Ints()
        self._is_known.grow(findings.class_count)

    def run(self) -> None:
        nominal: cython.int
        self._search.restore()
        doubtful = []
        for nominal in self._rows:
            self._search.rules.tick()
            first = self._read(nominal)
            if self._doubts.length(nominal):
                doubtful.append((first, nominal))
        doubtful.sort()  # a proof is short if those of its premises have been found
        for done, (_, nominal) in enumerate(doubtful):
            if not done & 0xF:
                self._budget.report("realising", done, len(doubtful))
            self._sift(nominal)
            while self._doubts.length(nominal):
                self._test(nominal)

    @cython.cfunc
    def _read(self, nominal: cython.int) -> cython.int:
        """Record what is certain of an individual, and note the rest. Return its first fact that is in doubt."""
        graph: Graph = self._graph
        atom: cython.int
        fact: cython.int = graph.atoms.data[graph.representative(self._search.rules.home(nominal))]
        first: cython.int = graph.count
        while fact >= 0:
            atom = graph.value.data[fact] >> 1
            if (graph.is_name(atom) and atom < nominal) or (
                atom < self._numbers.size and self._numbers.data[atom] >= 0
            ):
                self._doubts.append(nominal, atom)
                if graph.level.data[fact] != CERTAIN:
                    first = min(first, fact)
            fact = graph.next.data[fact]
        self._sift(nominal)
        self._confirm()
        return first

    @cython.cfunc
    def _test(self, nominal: cython.int) -> cython.int:
        """Settle the individual's first doubt, and any other that the same repair settles."""
        search: Search = self._search
        graph: Graph = self._graph
        at: cython.int
        fact: cython.int
        node: cython.int
        self._copy_doubts(nominal)
        search.deny(nominal, self._atoms)
        deprived = set()
        for at in range(search.model.retracted.size):
            fact = search.model.retracted.data[at]
            if graph.kind.data[fact] != EDGE and graph.parent.data[graph.node.data[fact]] < 0:
                deprived.add(graph.representative(graph.node.data[fact]))
        self._sift(nominal)
        for node in deprived:
            fact = graph.atoms.data[node]
            while fact >= 0:
                if graph.value.data[fact] >> 1 != nominal and self._has_doubts(graph.value.data[fact] >> 1):
                    self._sift(graph.value.data[fact] >> 1)
                fact = graph.next.data[fact]
        if self._is_worth_keeping():
            search.keep()
        else:
            search.restore()
        return self._confirm()

    @cython.cfunc
    def _is_worth_keeping(self) -> cython.bint:
        """The next doubt would most likely need a large repair too, or be hindered by the same guesses."""
        search: Search = self._search
        if search.blocking.revised_count() > LARGE_REPAIR + search.model.retracted.size:
            return False  # a node that blocks many has gone, and the next doubt may remove the one that took its place
        is_costly: cython.bint = search.model.retracted.size > LARGE_REPAIR or search.retractions > 0
        return is_costly and 4 * search.model.waste < 3 * search.model.size

    @cython.cfunc
    def _sift(self, nominal: cython.int) -> cython.int:
        """Drop the doubts that the present model settles, either way."""
        graph: Graph = self._graph
        at: cython.int
        atom: cython.int
        fact: cython.int
        row: cython.int = self._rows[nominal]
        node: cython.int = self._search.certain_node(self._search.rules.home(nominal))
        self._stamp += 1
        for at in range(self._subsumers.length(row)):
            self._is_known.data[self._subsumers.at(row, at)] = self._stamp
        self._copy_doubts(nominal)
        self._doubts.clear(nominal)
        for at in range(self._atoms.size):
            fact = graph.literal(node, 2 * self._atoms.data[at])
            if fact >= 0 and graph.level.data[fact] == CERTAIN:
                self._record(nominal, row, self._atoms.data[at])
        for at in range(self._atoms.size):
            atom = self._atoms.data[at]
            fact = graph.literal(node, 2 * atom)
            if (fact >= 0 and graph.level.data[fact] == CERTAIN) or (
                not graph.is_name(atom) and self._is_known.data[self._numbers.data[atom]] == self._stamp
            ):
                self._proved.push(nominal)
                self._proved.push(atom)
            elif graph.literal(graph.representative(node), 2 * atom) >= 0:
                self._doubts.append(nominal, atom)
        return 0

    @cython.cfunc
    def _record(self, nominal: cython.int, row: cython.int, atom: cython.int) -> cython.int:
        at: cython.int
        if self._graph.is_name(atom):
            equal = self._findings.equal
            equal[nominal] = min(atom, equal.get(nominal, nominal))
            return 0
        class_: cython.int = self._numbers.data[atom]
        if self._add(row, class_):
            for at in range(self._subsumers.length(class_)):
                self._add(row, self._subsumers.at(class_, at))
        return 0

    @cython.cfunc
    def _add(self, row: cython.int, class_: cython.int) -> cython.bint:
        if self._is_known.data[class_] == self._stamp:
            return False
        self._is_known.data[class_] = self._stamp
        self._subsumers.append(row, class_)
        return True

    @cython.cfunc
    def _confirm(self) -> cython.int:
        """Tell the kept model what has been proved."""
        atom: cython.int
        fact: cython.int
        while self._proved.size:
            atom = self._proved.pop()
            fact = self._graph.literal(self._search.certain_node(self._search.rules.home(self._proved.pop())), 2 * atom)
            if fact >= 0:
                self._search.model.confirm(fact)
        return 0

    @cython.cfunc
    def _has_doubts(self, atom: cython.int) -> cython.bint:
        return 2 * atom < self._doubts.heads.size and self._doubts.length(atom) != 0

    @cython.cfunc
    def _copy_doubts(self, nominal: cython.int) -> cython.int:
        at: cython.int
        self._atoms.clear()
        for at in range(self._doubts.length(nominal)):
            self._atoms.push(self._doubts.at(nominal, at))
        return 0
