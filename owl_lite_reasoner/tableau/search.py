"""The search for a model: propagate, then count, then choose, then go deeper; on a clash, jump back."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from owl_lite_reasoner.pools import Ints
from owl_lite_reasoner.tableau.agenda import Agenda
from owl_lite_reasoner.tableau.analysis import Analysis
from owl_lite_reasoner.tableau.blocking import Blocking
from owl_lite_reasoner.tableau.counting import Counting
from owl_lite_reasoner.tableau.expansion import Expansion
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.propagation import Propagation
from owl_lite_reasoner.tableau.tbox import TBox

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.blocking import FREE
    from owl_lite_reasoner.tableau.graph import LITERAL
    from owl_lite_reasoner.tableau.tbox import DISJUNCTION

_FEW_CLASHES = 10
_FIRST_RESTART = 500
PROBE = 0  # in place of a nominal: the fresh element of a test


@cython.final
@cython.cclass
class Search:
    """Level 0 holds the individuals, and stays from one test to the next. Level 1 holds what a test assumes."""

    _rules: Propagation
    _graph: Graph
    _tbox: TBox
    _expansion: Expansion
    _analysis: Analysis
    _blocking: Blocking
    _nominals: list[int]
    _named: list[int]
    _probe: cython.int
    _wishes: Ints
    _granted: Ints  # how many wishes had been looked at, by number of decisions

    def __init__(self, tbox: TBox, counting: Counting, poll: Callable[[], None]) -> None:
        self._rules = Propagation(tbox, poll)
        self._graph, self._tbox = self._rules.graph, tbox
        self._expansion, self._analysis = Expansion(self._rules, counting), Analysis(self._rules)
        self._blocking = Blocking(self._graph, tbox)
        self._nominals, self._named = [], []
        self._wishes, self._granted = Ints(), Ints()

    def populate(self, nominals: list[int], named: list[int], edges: Iterable[Any]) -> None:
        """Start again with these individuals, of which keys apply to the named, and their edges."""
        graph: Graph = self._graph
        self._rules.reset()
        self._expansion.keep_habits(0)
        self._nominals, self._named = nominals, named
        homes = {nominal: self._rules.home(nominal) for nominal in nominals}
        for role, subject, object_ in edges:
            graph.because(graph.literal(homes[subject], 2 * subject))
            graph.because(graph.literal(homes[object_], 2 * object_))
            self._rules.connect(homes[subject], role, homes[object_])
        self._rules.run()

    def satisfy(self, atoms: Iterable[int], avoided: Iterable[int] = (), wishes: Iterable[Any] = ()) -> bool:
        """Look for a model with a fresh element that has the atoms and lacks the avoided ones.

        A wish is a nominal (or PROBE) and an atom that it should lack if it can. The first one is either granted or
        shown to be impossible; those after it give way to the earlier ones.
        """
        graph: Graph = self._graph
        fact: cython.int
        if graph.depth:
            self._rules.backtrack(0)
        if graph.clashed:
            return False
        self._rules.open_level()
        self._probe = self._rules.new_node(-1)
        self._rules.nogoods.lasting = self._probe + 1 if self._nominals else 0
        for literal in [2 * atom for atom in atoms] + [2 * atom + 1 for atom in avoided]:
            fact = graph.add(self._probe, LITERAL, literal, 0)
            if fact >= 0:
                graph.level.data[fact] = 1
        self._wishes = Ints([each for wish in wishes for each in wish])
        self._granted.clear()
        clashes: cython.longlong = 0
        patience: cython.longlong = _FIRST_RESTART if self._tbox.forms.has_nominals else -1
        while True:
            self._rules.run()
            if graph.clashed:
                level = self._analysis.conflict_level()
                if level <= 1:
                    return False
                self._analysis.backjump(level)
                clashes += 1
                if clashes == patience and graph.depth > 1:
                    # An early guess may be poor. What has failed since then steers the next attempt away from it.
                    self._rules.backtrack(1)
                    self._expansion.keep_habits(0)
                if clashes == patience:
                    patience *= 2
            elif not (self._grant_wish() or self._step() or self._resume() or self._expansion.apply_keys(self._named)):
                if not self._nominals and not self._tbox.forms.has_nominals:
                    self._blocking.remember()
                elif clashes > _FEW_CLASHES:
                    self._expansion.keep_habits(self._probe)
                return True

    @cython.cfunc
    def _grant_wish(self) -> cython.bint:
        graph: Graph = self._graph
        node: cython.int
        atom: cython.int
        at: cython.int
        if not self._wishes.size:
            return False
        while self._granted.size <= graph.depth:
            self._granted.push(self._granted.data[self._granted.size - 1] if self._granted.size else 0)
        self._granted.truncate(graph.depth + 1)
        for at in range(self._granted.data[graph.depth], self._wishes.size, 2):
            self._granted.data[graph.depth] = at
            node, atom = self.node(self._wishes.data[at]), self._wishes.data[at + 1]
            if graph.literal(node, 2 * atom) < 0 and graph.literal(node, 2 * atom + 1) < 0:
                self._rules.decide(node, LITERAL, 2 * atom + 1, 0)
                return True
        self._granted.data[graph.depth] = self._wishes.size
        return False

    @cython.cfunc
    def _step(self) -> cython.bint:
        """Apply the first rule that the agendas call for. An item leaves its agenda only once it needs nothing."""
        graph: Graph = self._graph
        rules: Propagation = self._rules
        node: cython.int
        fact: cython.int
        fact = self._next_choice(rules.identities)
        if fact < 0:
            fact = self._next_choice(rules.choices)
        # A node is counted once it has made its choices, and before other nodes make theirs.
        while rules.checks.peek() >= 0 and (fact < 0 or graph.node.data[fact] != rules.checks.peek()):
            node = rules.checks.peek()
            if graph.gone.data[node] < 0 and self._expansion.check(node):
                return True
            rules.checks.pop()
        if fact >= 0:
            self._expansion.choose(fact)
            return True
        while rules.visits.peek() >= 0:
            node = rules.visits.peek()
            rules.tick()
            if graph.gone.data[node] < 0 and not self._blocking.is_blocked(node) and self._expansion.generate(node):
                return True
            rules.visits.pop()
        return False

    @cython.cfunc
    def _next_choice(self, agenda: Agenda) -> cython.int:
        node: cython.int
        while agenda.peek() >= 0:
            node = self._graph.node.data[agenda.peek()]
            if (
                self._graph.gone.data[node] < 0
                and self._expansion.is_open(agenda.peek())
                and not (self._tbox.by_subset and self._blocking.is_blocked(node))
            ):
                break
            agenda.pop()
        return agenda.peek()

    @cython.cfunc
    def _resume(self) -> cython.bint:
        """Take up the work that was put off for nodes that turn out not to be blocked."""
        graph: Graph = self._graph
        node: cython.int
        fact: cython.int
        resumed: cython.bint = False
        self._blocking.update()
        for node in range(graph.parent.size):
            self._rules.tick()
            fact = graph.atoms.data[node] if self._blocking.blockers.data[node] == FREE else -1
            while fact >= 0:
                if self._expansion.is_open(fact):
                    resumed = True
                    if self._tbox.flags.data[graph.value.data[fact] >> 1] & DISJUNCTION:
                        self._rules.choices.push(fact)
                    else:
                        self._rules.visits.push(node)
                fact = graph.next.data[fact]
        return resumed

    # Reading a model

    @cython.ccall
    def node(self, nominal: cython.int) -> cython.int:
        return self._rules.home(nominal) if nominal != PROBE else self._graph.representative(self._probe)

    def atoms(self, nominal: cython.int) -> dict[int, bool]:
        """Those of an individual or of the PROBE, each with whether it depends on no guess and so is entailed."""
        graph: Graph = self._graph
        fact: cython.int
        node: cython.int = self._probe if nominal == PROBE else self._rules.homes[nominal]
        is_certain: cython.bint = True  # that the element is this node, as we follow its merges
        atoms: dict[int, bool] = {}
        while True:
            fact = graph.atoms.data[node]
            while fact >= 0:
                if not atoms.get(graph.value.data[fact] >> 1):
                    atoms[graph.value.data[fact] >> 1] = is_certain and graph.level.data[fact] <= 1
                fact = graph.next.data[fact]
            fact = graph.gone.data[node]
            if fact < 0:
                return atoms
            node, is_certain = graph.other.data[fact], is_certain and graph.level.data[fact] <= 1

    def label(self, node: cython.int) -> list[int]:
        return self._graph.label(node)

    def edges(self) -> dict[Any, list[int]]:
        """The roles by source, target and the target's blocker (or itself), for edges down the trees and to roots."""
        graph: Graph = self._graph
        node: cython.int
        other: cython.int
        edges: dict[Any, list[int]] = {}
        for node in range(graph.parent.size):
            for other, role, _ in graph.neighbours(node) if self._blocking.blockers.data[node] == FREE else ():
                if other != graph.parent.data[node] and self._rules.is_lasting(node, other):
                    blocker = self._blocking.blockers.data[other]
                    edges.setdefault((node, other, other if blocker == FREE else blocker), []).append(role)
        return edges

    def roots(self) -> list[int]:
        graph: Graph = self._graph
        node: cython.int
        return [node for node in range(graph.parent.size) if graph.parent.data[node] < 0 and graph.gone.data[node] < 0]
