"""The search for a model: propagate, then count, then choose, then go deeper; on a clash, jump back.

The individuals get their model one at a time, and it is kept. Every later search adds to it, retracts the kept guesses
that turn out to be in its way, and so costs as much as it changes.
"""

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
from owl_lite_reasoner.tableau.instances import Instances
from owl_lite_reasoner.tableau.model import KeptModel
from owl_lite_reasoner.tableau.probing import Probing
from owl_lite_reasoner.tableau.propagation import Propagation
from owl_lite_reasoner.tableau.repair import Repair
from owl_lite_reasoner.tableau.tbox import TBox

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.analysis import EASY, HARD, STEERED, STUCK
    from owl_lite_reasoner.tableau.graph import ASSUMED, EDGE, KEPT, LITERAL
    from owl_lite_reasoner.tableau.tbox import DISJUNCTION, PERSONAL

_FOUND = cython.declare(cython.int, -1)  # in place of the level of a clash
_FEW_RETRACTIONS = cython.declare(cython.int, 4)

# In clashes of one search.
FEW_CLASHES = 10
FIRST_RESTART = 50
FIRST_PROBING = 200  # then the disjuncts are tried out

WASTE = 4  # a restart waits until backtracking has undone so many times the facts that it would undo


class Search:
    def __init__(self, tbox: TBox, counting: Counting, poll: Callable[[], None], grounder: Any = None) -> None:
        self.rules = Propagation(tbox, poll)
        self.graph, self._tbox = self.rules.graph, tbox
        self.model, self.blocking = KeptModel(self.graph), Blocking(self.graph, tbox)
        self._expansion, self._analysis = Expansion(self.rules, counting), Analysis(self.rules)
        self._repair = Repair(self.rules, self.model)
        self._instances = Instances(self.rules, self._expansion, grounder)
        self._has_rules = grounder is not None
        self._is_consistent = True
        self.retractions = 0  # how often the latest search had to start again without some kept guesses
        self._probe = self._individuals = self._clashes = self._next_probing = 0
        self._effort, self._undone, self._restarts = EASY, 0, 0
        self._may_probe = False
        self._was_refuted = False  # by the latest probing, which makes the next one likely to pay
        self._assumed, self._wishes, self._free = Ints(), Ints(), Ints()
        self._barred = Ints()  # an edge that must not hold: subject, role, object, and the literal that says so
        self._checked, self._is_checked = Ints(), Ints()
        self._granted = Ints()  # how many wishes had been looked at, by number of decisions

    def populate(self, nominals: Iterable[int], types: Ints, edges: Ints, report: Callable[[int, int], None]) -> bool:
        """Build the model of the individuals, once, and return whether there is one. The rows are as in NormalForms."""
        node: cython.int
        for nominal in nominals:
            self.rules.home(nominal)
        self._individuals = self.graph.parent.size
        self._probe = self.rules.empty_node(-1, 0, 0)
        self._assert(types, edges)
        self._is_consistent = self._derive()
        self.keep()
        for node in range(self._individuals):
            if not node & 0x3F:
                report(node, self._individuals)
            if self._is_consistent and self.graph.gone.data[node] < 0:
                self._is_consistent = self._solve(node)
                self.keep()
        return self._is_consistent

    def satisfy(self, atoms: Iterable[int], avoided: Iterable[int] = (), wishes: Iterable[int] = ()) -> bool:
        """Look for a model with a fresh element that has the atoms, lacks the avoided ones, and lacks the wishes if it can.

        The first wish is either granted or shown to be impossible; those after it give way to the earlier ones.
        """
        self.restore()
        self._assumed = Ints([2 * atom for atom in atoms] + [2 * atom + 1 for atom in avoided])
        for atom in wishes:
            self._wishes.push(self._probe)
            self._wishes.push(atom)
        if not (self._is_consistent and self._solve(self._probe)):
            return False
        self.blocking.remember()
        return True

    def deny(self, nominal: cython.int, atoms: Ints) -> cython.int:
        """Change the kept model so that an individual lacks the atoms if it can, as with the wishes of `satisfy`."""
        at: cython.int
        self.restore()
        for at in range(atoms.size):
            self._wishes.push(self.rules.home(nominal))
            self._wishes.push(atoms.data[at])
        self._blame_for_wishes(False)
        self.model.retract_blamed()
        return self._solve(-1)

    def is_linked(self, subject: cython.int, role: cython.int, object_: cython.int) -> bool:
        """Whether a simple role is entailed between two individuals: whether no repair can do without the edge."""
        self.restore()
        denial: cython.int = 2 * self._tbox.atom(("link", role, object_), PERSONAL) + 1
        self._barred = Ints([subject, role, object_, denial])
        is_entailed = not self._solve(-1)
        self.restore()
        first: cython.int = self.certain_node(self.rules.home(subject))
        edge: cython.int = self.graph.find(first, EDGE, role, self.certain_node(self.rules.home(object_)))
        if is_entailed and edge >= 0:
            self.model.confirm(edge)
            self.model.confirm(self.graph.mirror(edge))
        return is_entailed

    def keep(self) -> cython.int:
        """Let the model that has just been found be the kept one. The fresh element must have no part in it."""
        if self._is_consistent:
            self.model.keep()
            self.blocking.keep()
            self.rules.close_levels()
            self._wishes.clear()
        return 0

    def restore(self) -> cython.int:
        """Go back to the kept model."""
        self._undo()
        self.model.restore()
        self._barred.clear()
        return self._wishes.clear()

    def atoms(self) -> dict[int, bool]:
        """Those of the fresh element, each with whether it depends on no guess and so is entailed."""
        graph: Graph = self.graph
        fact: cython.int
        node: cython.int = self._probe
        is_certain: cython.bint = True  # that the element is this node, as we follow its merges
        atoms: dict[int, bool] = {}
        while True:
            fact = graph.atoms.data[node]
            while fact >= 0:
                if not atoms.get(graph.value.data[fact] >> 1):
                    atoms[graph.value.data[fact] >> 1] = is_certain and graph.level.data[fact] <= ASSUMED
                fact = graph.next.data[fact]
            fact = graph.gone.data[node]
            if fact < 0:
                return atoms
            node, is_certain = graph.other.data[fact], is_certain and graph.level.data[fact] <= ASSUMED

    def certain_node(self, node: cython.int) -> cython.int:
        """The last node that a root is merged into without a guess."""
        graph: Graph = self.graph
        while graph.gone.data[node] >= 0 and graph.level.data[graph.gone.data[node]] <= ASSUMED:
            node = graph.other.data[graph.gone.data[node]]
        return node

    def _assert(self, types: Ints, edges: Ints) -> cython.int:
        graph: Graph = self.graph
        at: cython.int
        node: cython.int
        other: cython.int
        for at in range(0, types.size, 2):
            node = self.rules.home(types.data[at])
            graph.because(graph.literal(node, 2 * types.data[at]))
            graph.add(node, LITERAL, 2 * types.data[at + 1], 0)
        for at in range(0, edges.size, 3):
            node, other = self.rules.home(edges.data[at + 1]), self.rules.home(edges.data[at + 2])
            graph.because(graph.literal(node, 2 * edges.data[at + 1]))
            graph.because(graph.literal(other, 2 * edges.data[at + 2]))
            self.rules.connect(node, edges.data[at], other)
        return 0

    def _derive(self) -> cython.bint:
        """Add all that follows with no guess and no new node. Return whether that is free of clashes."""
        if self._has_rules:
            self._instances.start()
        while self._propagate() and self._generalise():
            pass
        return not self.graph.clashed

    def _propagate(self) -> cython.bint:
        self._expansion.may_guess = False
        self.rules.run()
        while not self.graph.clashed and (self._apply_rules() or self._count(-1)):
            self.rules.run()
        self._expansion.may_guess = True
        return not self.graph.clashed

    def _generalise(self) -> cython.bint:
        """What is certain of every member of an enumeration holds of whatever is one of them, with no case split."""
        graph: Graph = self.graph
        node: cython.int
        atom: cython.int
        enumeration: cython.int
        count: cython.int = graph.count
        for enumeration in self._tbox.enumerations if self._individuals else ():
            shared = self._shared_atoms(enumeration).difference(self._tbox.shared.items(enumeration))
            for atom in sorted(shared):
                self._tbox.shared.append(enumeration, atom)
            for node in range(self._individuals) if shared else ():
                if graph.gone.data[node] < 0 and graph.literal(node, 2 * enumeration) >= 0:
                    self.rules.share(graph.literal(node, 2 * enumeration))
        return graph.count > count or graph.clashed

    def _shared_atoms(self, enumeration: cython.int) -> set[int]:
        graph: Graph = self.graph
        node: cython.int
        atom: cython.int
        atoms: list[int] = []
        for at, member in enumerate(self._tbox.disjuncts.items(enumeration)):
            if self.rules.homes.get(member) < 0:
                return set()
            node = graph.representative(self.rules.homes.get(member))
            atoms = [atom for atom in atoms if graph.literal(node, 2 * atom) >= 0] if at else graph.label(node)
        return set(atoms) - {0, enumeration}

    def _solve(self, node: cython.int) -> cython.bint:
        """Do the node's open work, if there is a node, and that which the retractions leave."""
        graph: Graph = self.graph
        at: cython.int
        level: cython.int
        latest: cython.int
        self._clashes = self.retractions = 0
        self._effort, self._next_probing = EASY if self._individuals else STEERED, FIRST_PROBING
        self._undone, self._restarts = graph.undone, 0
        self.rules.variables.forget_order()
        graph.keeps_supports = node != self._probe
        self.blocking.probe = node if node == self._probe else -1
        if graph.keeps_supports:
            self.rules.failed_merges = 0  # those of other individuals do not make this one hard
        while True:
            self._begin(node)
            level = self._search()
            if level != KEPT:
                return level == _FOUND
            # It takes only one fact less to avoid the clash. If that keeps failing, all its guesses go.
            latest = -1
            for at in range(graph.conflict.size):
                if graph.level.data[graph.conflict.data[at]] == KEPT:
                    latest = max(latest, graph.conflict.data[at])
                    if self.retractions >= _FEW_RETRACTIONS:
                        self.model.blame(graph.conflict.data[at], True)
            self.model.blame(latest, False)
            self._blame_for_wishes(self.retractions >= _FEW_RETRACTIONS)
            self._undo()
            self.model.retract_blamed()
            self.retractions += 1

    def _begin(self, node: cython.int) -> cython.int:
        graph: Graph = self.graph
        at: cython.int
        fact: cython.int
        while graph.depth < KEPT:
            self.rules.open_level()
        self._granted.clear()
        self._repair.begin()
        if node == self._probe:
            graph.add(node, LITERAL, 0, 0)
            for at in range(self._assumed.size):
                fact = graph.add(node, LITERAL, self._assumed.data[at], 0)
                if fact >= 0:
                    graph.level.data[fact] = ASSUMED
        elif node >= 0:
            self._repair.review(node)
        elif self._barred.size:
            fact = graph.add(self.rules.home(self._barred.data[0]), LITERAL, self._barred.data[3], 0)
            if fact >= 0:
                graph.level.data[fact] = ASSUMED
        return self._widen() if self._effort == STUCK else 0

    def _widen(self) -> cython.int:
        """Take on the open work of the roots that are involved, and apply all nogoods."""
        node: cython.int
        for node in self._involved():
            if self.graph.parent.data[node] < 0:
                self._repair.review(node)
        return self.rules.nogoods.review()

    def _involved(self) -> list[int]:
        """The nodes that have had a part in clashes, and all others too if they cost little beside the waste so far."""
        nodes = sorted(self.rules.variables.promoted_nodes())
        if self.graph.undone - self._undone > self.graph.count * self._restarts:
            nodes += sorted(set(range(self.graph.parent.size)).difference(nodes))
        return nodes

    def _undo(self) -> cython.int:
        if self.graph.depth:
            self.rules.backtrack(0)
            self.blocking.restore()
        return 0

    def _search(self) -> cython.int:
        """Until there is a model, or a clash that no decision of this search has a part in. Return its level."""
        graph: Graph = self.graph
        level: cython.int
        patience: cython.longlong = FIRST_RESTART
        restart: cython.longlong = self._clashes + patience
        undone: cython.longlong = graph.undone
        while True:
            self.rules.run()
            if graph.clashed:
                level = self._analysis.conflict_level()
                if level <= KEPT:
                    return level
                self._clashes += 1
                if self._clashes > FEW_CLASHES:
                    self._effort = max(self._effort, HARD)
                self._analysis.backjump(level, self._effort)
                if self._clashes >= restart and graph.undone - undone > WASTE * (graph.count - self.model.size):
                    self._restart()
                    patience += 1 + patience // 16
                    restart, undone = self._clashes + patience, graph.undone
            elif not (self._finds_barred() or self._grant_wish() or self._step() or self._resume()):
                if self._has_rules:
                    self._instances.inspect()
                return _FOUND

    def _restart(self) -> cython.int:
        """An early guess may be poor. What has failed since then steers the next attempt away from it."""
        if self.graph.depth > KEPT:
            self.rules.backtrack(KEPT)
        self._effort, self._restarts = STUCK, self._restarts + 1
        self._may_probe = self._was_refuted or self._clashes >= self._next_probing
        return self._widen()

    def _blame_for_wishes(self, thoroughly: cython.bint) -> cython.int:
        at: cython.int
        fact: cython.int
        for at in range(0, self._wishes.size, 2):
            fact = self._obstacle(at)
            if fact >= 0:
                self.model.blame(fact, thoroughly)
        return 0

    def _obstacle(self, wish: cython.int) -> cython.int:
        """A KEPT fact that gives the wish's element its atom, or -1."""
        graph: Graph = self.graph
        node: cython.int = self.certain_node(self._wishes.data[wish])
        literal: cython.int = 2 * self._wishes.data[wish + 1]
        fact: cython.int = graph.literal(node, literal)
        if fact >= 0:
            return fact if graph.level.data[fact] == KEPT else -1
        fact = graph.gone.data[node]
        if fact >= 0 and graph.level.data[fact] == KEPT and graph.literal(graph.representative(node), literal) >= 0:
            return fact
        return -1

    def _finds_barred(self) -> cython.bint:
        graph: Graph = self.graph
        if not self._barred.size:
            return False
        home: cython.int = self.rules.home(self._barred.data[0])
        target: cython.int = graph.representative(self.rules.home(self._barred.data[2]))
        edge: cython.int = graph.edges.data[graph.representative(home)]
        while edge >= 0 and not (
            graph.other.data[edge] == target
            and self._tbox.restrictions.includes(self._barred.data[1], graph.value.data[edge])
        ):
            edge = graph.next.data[edge]
        if edge >= 0:
            graph.because(edge)
            graph.because(graph.literal(home, self._barred.data[3]))
            self.rules.because_named(self._barred.data[0])
            self.rules.because_named(self._barred.data[2])
            graph.clash()
        return edge >= 0

    def _grant_wish(self) -> cython.bint:
        graph: Graph = self.graph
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
            if self._obstacle(at) >= 0:
                graph.because(self._obstacle(at))
                graph.clash()
                return True
            node, atom = self.certain_node(self._wishes.data[at]), self._wishes.data[at + 1]
            if graph.literal(node, 2 * atom) < 0 and graph.literal(node, 2 * atom + 1) < 0:
                self.rules.decide(node, LITERAL, 2 * atom + 1, 0)
                return True
        self._granted.data[graph.depth] = self._wishes.size
        return False

    def _step(self) -> cython.bint:
        """Apply the first rule that the agendas call for. An item leaves its agenda only once it needs nothing."""
        graph: Graph = self.graph
        rules: Propagation = self.rules
        node: cython.int
        if self._apply_rules() or (self._effort == STUCK and self._step_when_stuck()):
            return True
        fact: cython.int = self._next_choice(rules.identities)
        if fact < 0:
            fact = self._next_choice(rules.choices)
        # A node is counted once it has made its choices, and before other nodes make theirs.
        if self._count(graph.node.data[fact] if fact >= 0 else -1):
            return True
        if fact >= 0:
            self._expansion.choose(self._expansion.narrowest(fact))
            return True
        while rules.visits.peek() >= 0:
            node = rules.visits.peek()
            rules.tick()
            if graph.gone.data[node] < 0 and not self.blocking.is_blocked(node) and self._expansion.generate(node):
                return True
            rules.visits.pop()
        return False

    def _step_when_stuck(self) -> cython.bint:
        """Draw all conclusions before a guess, which includes giving the roots their successors."""
        graph: Graph = self.graph
        rules: Propagation = self.rules
        node: cython.int
        if self._count(-1):
            return True
        while rules.roots.peek() >= 0:
            node = rules.roots.peek()
            if graph.gone.data[node] < 0 and self._expansion.generate(node):
                return True
            rules.roots.pop()
        if not rules.is_at_rest():
            return True
        if self._may_probe and rules.variables.latest_node() >= 0:
            self._probe_disjuncts()
            return True
        variable: cython.int = rules.variables.next_open()
        if variable >= 0:
            self._expansion.guess(rules.variables.node(variable), rules.variables.atoms.data[variable])
        return variable >= 0

    def _probe_disjuncts(self) -> cython.int:
        self._may_probe, self._next_probing = False, 4 * self._clashes
        self._was_refuted = Probing(self.rules, self._expansion, self._propagate).refutes(self._involved())
        return self.rules.nogoods.review()

    def _apply_rules(self) -> cython.bint:
        while self.rules.signals.peek() >= 0:
            self.rules.tick()
            if self._has_rules and self._instances.apply(self.rules.signals.peek()):
                return True
            self.rules.signals.pop()
            if not self.rules.is_at_rest():
                return True
        return False

    def _count(self, choosing: cython.int) -> cython.bint:
        """A node may be on the agenda many times, but nothing changes in here that would make a second check differ."""
        while self._checked.size:
            self._is_checked.data[self._checked.pop()] = False
        if self._is_checked.size < self.graph.parent.size:
            self._is_checked.grow(self.graph.parent.size - self._is_checked.size)
        node: cython.int = self.rules.checks.peek()
        while node >= 0 and node != choosing:
            self.rules.tick()
            if self.graph.gone.data[node] < 0 and not self._is_checked.data[node]:
                if self._expansion.check(node):
                    return True
                self._is_checked.data[node] = True
                self._checked.push(node)
            self.rules.checks.pop()
            node = self.rules.checks.peek()
        return False

    def _next_choice(self, agenda: Agenda) -> cython.int:
        node: cython.int
        while agenda.peek() >= 0:
            node = self.graph.node.data[agenda.peek()]
            if (
                self.graph.gone.data[node] < 0
                and self._expansion.is_open(agenda.peek())
                and not (self._tbox.by_subset and self.blocking.is_blocked(node))
            ):
                break
            agenda.pop()
        return agenda.peek()

    def _resume(self) -> cython.bint:
        """Take up the work that was put off for nodes that turn out not to be blocked."""
        graph: Graph = self.graph
        at: cython.int
        node: cython.int
        fact: cython.int
        resumed: cython.bint = False
        self.blocking.update(self.model.size, self.model.retracted, self._free)
        for at in range(self._free.size):
            self.rules.tick()
            node = self._free.data[at]
            fact = graph.atoms.data[node]
            while fact >= 0:
                if self._expansion.is_open(fact):
                    resumed = True
                    if self._tbox.flags.data[graph.value.data[fact] >> 1] & DISJUNCTION:
                        self.rules.choices.push(fact)
                    else:
                        self.rules.visits.push(node)
                fact = graph.next.data[fact]
        return resumed
