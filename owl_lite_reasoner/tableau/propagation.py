"""The deterministic rules. What needs a choice, a count or a new node goes onto an agenda.

clause    all but one literal of a clause hold at x    ⟹  the last one does not
∀         r(x, y), A(y), r ⊑ s, ∃s.A ⊑ B              ⟹  B(x)
value     A(x), A ⊑ ∃r.{a}                             ⟹  r(x, a)
Self      ∃r.Self(x)                                   ⟺  r(x, x)
nominal   {a}(x), {a}(y)                               ⟹  x = y
members   A(x), A ⊑ {a1, …, an}, all B(ai) certain     ⟹  B(x)
disjoint  r(x, y), s(x, y), r and s disjoint           ⟹  clash
"""

from __future__ import annotations

from collections.abc import Callable

from owl_lite_reasoner.pools import IntMap, Ints
from owl_lite_reasoner.tableau.agenda import Agenda
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.nogoods import Nogoods
from owl_lite_reasoner.tableau.tbox import TBox
from owl_lite_reasoner.tableau.variables import Variables

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import EDGE, LITERAL, MEMBER, MERGED, PRUNED, SUPPORT
    from owl_lite_reasoner.tableau.tbox import (
        AT_MOST,
        DATA,
        DISJUNCTION,
        ENUMERATION,
        EXISTENTIAL,
        IDENTITY,
        NOMINAL,
        QUALIFIER,
        SELF,
        SIGNAL,
        VALUE,
    )

TOP = cython.declare(cython.int, 0)


class Propagation:
    def __init__(self, tbox: TBox, poll: Callable[[], None]) -> None:
        self.graph, self.tbox, self._poll = Graph(tbox.forms.named_end), tbox, poll
        self.weights: dict[int, int] = {}  # how many alike successors a node stands for, if a plan made it
        self.homes = IntMap()  # the root first made for each nominal
        self.starts = Ints()  # the first fact after each number of decisions
        self._names, self._found = Ints(), Ints()
        self._steps = self.failed_merges = 0
        self._next = 0
        self.variables = Variables(self.graph)
        self.nogoods = Nogoods(self.graph, self.variables)
        self.signals = Agenda()  # facts that rules read
        self.choices = Agenda()  # disjunctions, as facts
        self.identities = Agenda()  # disjunctions with nominals, which make a node's other choices needless
        self.checks = Agenda()  # nodes whose neighbours or data values have to be counted
        # Nodes that may need successors. If those can turn out to be individuals or parents, breadth first wastes less.
        self.visits = Agenda(tbox.forms.has_nominals or tbox.pairwise)
        self.roots = Agenda()  # those of them that have no parent, which a search that is stuck visits first
        self._has_rules = tbox.forms.has_rules

    def run(self) -> cython.int:
        graph: Graph = self.graph
        fact: cython.int
        while self._next < graph.count and not graph.clashed:
            fact = self._next
            self._next += 1
            self.tick()
            if graph.gone.data[graph.node.data[fact]] < 0:
                self.process(fact)
            elif graph.gone.data[graph.node.data[fact]] < fact:
                self.forward(fact)
        return 0

    def process(self, fact: cython.int) -> cython.int:
        """Apply the rules to a fact of a node that is not gone."""
        graph: Graph = self.graph
        if graph.kind.data[fact] == LITERAL:
            self.tbox.clauses.propagate(graph, fact)
            self.nogoods.propagate(fact)
            if not graph.value.data[fact] & 1:
                self._atom(fact)
                self.schedule(fact)
        elif graph.kind.data[fact] == EDGE and graph.gone.data[graph.other.data[fact]] < 0:
            self._edge(fact)
        return 0

    def schedule(self, fact: cython.int) -> cython.int:
        """The rules for an atom that do nothing while something else happens to hold, and so leave no support."""
        graph: Graph = self.graph
        node: cython.int = graph.node.data[fact]
        atom: cython.int = graph.value.data[fact] >> 1
        flags: cython.int = self.tbox.flags.data[atom]
        home: cython.int
        if flags & EXISTENTIAL:
            self.visits.push(node)
            if graph.parent.data[node] < 0:
                self.roots.push(node)
        if flags & DISJUNCTION:
            (self.identities if flags & IDENTITY else self.choices).push(fact)
        if flags & (AT_MOST | DATA):
            self.checks.push(node)
        if self._has_rules and graph.name_count.data[node] and (flags & SIGNAL or graph.is_name(atom)):
            self.signals.push(fact)
        if flags & NOMINAL and not graph.clashed:
            home = graph.representative(self.home(atom))
            if home != node:
                graph.because(fact)
                self.because_named(atom)
                self.merge(node, home, False)
        return 0

    def is_at_rest(self) -> cython.bint:
        """Whether no rule is left to run, as it must be before a decision."""
        while self._next < self.graph.count and self.graph.kind.data[self._next] == SUPPORT:
            self._next += 1
        return self._next == self.graph.count and not self.graph.clashed

    def close_levels(self) -> cython.int:
        """Let all facts stand without the decisions, and forget the agendas."""
        self.graph.depth = self.starts.size = 0
        self.signals.clear()
        self.choices.clear()
        self.identities.clear()
        self.checks.clear()
        self.roots.clear()
        return self.visits.clear()

    def tick(self) -> cython.int:
        self._steps += 1
        if self._steps > 0x3FF:
            self._steps = 0
            self._poll()
        return 0

    def open_level(self) -> cython.int:
        self.graph.depth += 1
        self.starts.push(self.graph.count)
        self.signals.save()
        self.choices.save()
        self.identities.save()
        self.checks.save()
        self.roots.save()
        return self.visits.save()

    def backtrack(self, depth: cython.int) -> cython.int:
        """Undo all but the first `depth` decisions."""
        self.graph.depth, self._next = depth, self.starts.data[depth]
        self.graph.undo(self._next)
        self.starts.truncate(depth)
        self.variables.rewind()
        self.signals.restore(depth)
        self.choices.restore(depth)
        self.identities.restore(depth)
        self.checks.restore(depth)
        self.roots.restore(depth)
        return self.visits.restore(depth)

    def decide(self, node: cython.int, kind: cython.int, value: cython.int, other: cython.int) -> cython.int:
        """Guess a fact that is neither known nor refuted."""
        self.open_level()
        fact: cython.int = self.graph.add(node, kind, value, other)
        self.graph.level.data[fact] = self.graph.depth
        return 0

    def new_node(self, parent: cython.int, origin: cython.int, place: cython.int) -> cython.int:
        node: cython.int = self.empty_node(parent, origin, place)
        self.graph.add(node, LITERAL, 2 * TOP, 0)
        return node

    def empty_node(self, parent: cython.int, origin: cython.int, place: cython.int) -> cython.int:
        """No rule applies to it until it is given ⊤. The origin and the place make its Skolem term."""
        node: cython.int = self.graph.new_node(parent)
        self.variables.add_node(node, origin, place)
        if self.weights:
            self.weights.pop(node, None)
        self._names.truncate(node)
        self._names.push(0)
        return node

    def new_group(self) -> cython.int:
        """A group of distinct nodes that is not in use, as long as a fact is added before the next call."""
        group: cython.int = len(self.tbox.forms.disjoint) + self.graph.count
        return group

    def name(self, node: cython.int) -> cython.int:
        """The nominal that the node was made for, or 0."""
        return self._names.data[node]

    def home(self, nominal: cython.int) -> cython.int:
        """The node made for an individual, now if need be, which may have been merged. No premise may be pending."""
        graph: Graph = self.graph
        node: cython.int = self.homes.get(nominal)
        if not (0 <= node < graph.parent.size and self.name(node) == nominal):
            node = self.homes.put(nominal, self.new_node(-1, nominal, 0))
            self._names.data[node] = nominal
            graph.because(graph.birth.data[node])
            graph.add(node, LITERAL, 2 * nominal, 0)
        return node

    def because_named(self, nominal: cython.int) -> cython.int:
        """Give the premises that make a node the individual, which has a home, and return the node."""
        graph: Graph = self.graph
        home: cython.int = self.homes.get(nominal)
        node: cython.int = graph.representative(home)
        if graph.literal(node, 2 * nominal) >= 0:
            graph.because(graph.literal(node, 2 * nominal))
            return node
        graph.because(graph.literal(home, 2 * nominal))  # the name is still on its way there
        while home != node:
            graph.because(graph.gone.data[home])
            home = graph.other.data[graph.gone.data[home]]
        return node

    def is_lasting(self, node: cython.int, other: cython.int) -> cython.bint:
        """Whether a neighbour is sure to be one in the model too, whatever gets blocked."""
        parents: Ints = self.graph.parent
        if other == parents.data[node]:
            return self.tbox.pairwise
        return parents.data[other] < 0 or parents.data[other] == node or other == node

    def connect(self, node: cython.int, role: cython.int, other: cython.int) -> cython.int:
        fact: cython.int = self.graph.add(node, EDGE, role, other)
        if fact >= 0:
            self.graph.because(fact)
            self.graph.add(other, EDGE, role ^ 1, node)
        return 0

    def merge(self, first: cython.int, second: cython.int, as_decision: cython.bint) -> cython.int:
        """A root survives a tree node, and an older node a younger, so that the graph stays a forest."""
        graph: Graph = self.graph
        source: cython.int = max(first, second)
        target: cython.int = min(first, second)
        if graph.parent.data[source] < 0 <= graph.parent.data[target]:
            source, target = target, source
        if self.weights.get(source, 1) > 1:  # its copies cannot all be one element: the plan has to go
            graph.because(graph.birth.data[source])
            return graph.clash()
        # As a literal, the merge can be part of a lemma or a nogood. The nominal rule then carries it out.
        name: cython.int = 2 * self.name(target)
        if name and as_decision:
            return self.decide(source, LITERAL, name, 0)
        if name and graph.parent.data[source] >= 0 > graph.literal(source, name):
            graph.because(graph.literal(target, name))
            graph.add(source, LITERAL, name, 0)
            return 0
        if as_decision:
            self.decide(source, MERGED, 0, target)
        else:
            graph.add(source, MERGED, 0, target)
        if not graph.clashed:
            self._move(graph.count - 1)
        return 0

    def forward(self, fact: cython.int) -> cython.int:
        """Copy a fact of a merged node to the node that took its place."""
        graph: Graph = self.graph
        source: cython.int = graph.node.data[fact]
        merged: cython.int = graph.gone.data[source]
        target: cython.int = graph.other.data[merged]
        other: cython.int = graph.other.data[fact]
        if graph.kind.data[merged] != MERGED:
            return 0
        if graph.kind.data[fact] == LITERAL or graph.kind.data[fact] == MEMBER:
            graph.because(fact)
            graph.because(merged)
            graph.add(target, graph.kind.data[fact], graph.value.data[fact], other)
        elif graph.kind.data[fact] == EDGE and graph.parent.data[other] != source:
            graph.because(fact)
            graph.because(merged)
            self.connect(target, graph.value.data[fact], target if other == source else other)
        return 0

    def prune(self, node: cython.int, cause: cython.int) -> cython.int:
        """Remove a node, with its subtree, because its parent is gone."""
        graph: Graph = self.graph
        other: cython.int
        stack = [node]
        while stack and not graph.clashed:
            node = stack.pop()
            for other, _, _ in graph.neighbours(node):
                if graph.parent.data[other] == node:
                    stack.append(other)
            graph.because(cause)
            graph.add(node, PRUNED, 0, 0)
        return 0

    def share(self, enumeration: cython.int) -> cython.int:
        """The members rule."""
        graph: Graph = self.graph
        at: cython.int
        atom: cython.int = graph.value.data[enumeration] >> 1
        for at in range(self.tbox.shared.length(atom)):
            graph.because(enumeration)
            graph.add(graph.node.data[enumeration], LITERAL, 2 * self.tbox.shared.at(atom, at), 0)
        return 0

    def _atom(self, fact: cython.int) -> cython.int:
        graph: Graph = self.graph
        at: cython.int
        edge: cython.int
        node: cython.int = graph.node.data[fact]
        atom: cython.int = graph.value.data[fact] >> 1
        flags: cython.int = self.tbox.flags.data[atom]
        restricts: cython.bint = self.tbox.restrictions.has(atom)
        edge = graph.edges.data[node] if restricts or flags & QUALIFIER else -1
        while edge >= 0:
            if graph.gone.data[graph.other.data[edge]] < 0:
                if restricts:
                    self._restrict(edge, fact, atom, graph.value.data[edge] ^ 1, graph.other.data[edge])
                if flags & QUALIFIER and self.tbox.is_counted.data[graph.value.data[edge] ^ 1]:
                    self.checks.push(graph.other.data[edge])
            edge = graph.next.data[edge]
        for at in range(0, self.tbox.groups.length(atom), 2):
            graph.because(fact)
            graph.add(node, MEMBER, self.tbox.groups.at(atom, at), self.tbox.groups.at(atom, at + 1))
        if flags & ENUMERATION:
            self.share(fact)
        if flags & EXISTENTIAL:
            # Its domain, before any successor is made.
            self._restrict(fact, fact, TOP, self.tbox.roles.data[atom], node)
        if flags & VALUE and not graph.clashed:
            at = self.home(self.tbox.fillers.data[atom])
            graph.because(fact)
            graph.because(graph.literal(at, 2 * self.tbox.fillers.data[atom]))
            self.connect(node, self.tbox.roles.data[atom], at)
        if flags & SELF:
            graph.because(fact)
            self.connect(node, self.tbox.roles.data[atom], node)
        return 0

    def _edge(self, edge: cython.int) -> cython.int:
        graph: Graph = self.graph
        node: cython.int = graph.node.data[edge]
        role: cython.int = graph.value.data[edge]
        other: cython.int = graph.other.data[edge]
        fact: cython.int = graph.atoms.data[other]
        while fact >= 0:
            if self.tbox.restrictions.has(graph.value.data[fact] >> 1):
                self._restrict(edge, fact, graph.value.data[fact] >> 1, role, node)
            fact = graph.next.data[fact]
        if self.tbox.is_counted.data[role]:
            self.checks.push(node)
        for atom, looped in self.tbox.forms.selves.items() if node == other else ():
            if self.tbox.restrictions.includes(looped, role):
                graph.because(edge)
                graph.add(node, LITERAL, 2 * atom, 0)
        # Both ends list every edge between them, so the shorter list is enough.
        fact = graph.edges.data[node] if self.tbox.is_exclusive.data[role] else -1
        back: cython.int = graph.edges.data[other]
        while fact >= 0 and back >= 0:
            if graph.other.data[fact] == other:
                self._keep_disjoint(edge, fact, graph.value.data[fact])
            if graph.other.data[back] == node:
                self._keep_disjoint(edge, back, graph.value.data[back] ^ 1)
            fact, back = graph.next.data[fact], graph.next.data[back]
        return 0

    def _keep_disjoint(self, edge: cython.int, parallel: cython.int, role: cython.int) -> cython.int:
        if self.tbox.is_exclusive.data[role] and self.tbox.are_disjoint(self.graph.value.data[edge], role):
            self.graph.because(edge)
            self.graph.because(parallel)
            self.graph.clash()
        return 0

    def _restrict(
        self, edge: cython.int, fact: cython.int, atom: cython.int, role: cython.int, node: cython.int
    ) -> cython.int:
        """The ∀-rule, for the node that has an edge with this role to where the atom holds."""
        at: cython.int
        self._found.size = 0
        self.tbox.restrictions.collect(atom, role, self._found)
        for at in range(self._found.size):
            atom = self._found.data[at]
            # An individual that is in many enumerations would collect them all, to no purpose.
            if not (self.tbox.flags.data[atom] & ENUMERATION and self.tbox.members.contains(atom, self.name(node))):
                self.graph.because(edge)
                self.graph.because(fact)
                self.graph.add(node, LITERAL, 2 * atom, 0)
        return 0

    def _move(self, merged: cython.int) -> cython.int:
        """Copy what is known of a merged node. Its subtree goes, since the target grows one of its own."""
        graph: Graph = self.graph
        source: cython.int = graph.node.data[merged]
        fact: cython.int
        other: cython.int
        for fact in (graph.others.data[source], graph.atoms.data[source]):
            while fact >= 0:
                self.forward(fact)
                fact = graph.next.data[fact]
        fact = graph.edges.data[source]
        while fact >= 0:
            other = graph.other.data[fact]
            if graph.gone.data[other] < 0 and graph.parent.data[other] == source:
                self.prune(other, merged)
            elif graph.gone.data[other] < 0 or other == source:
                self.forward(fact)
            fact = graph.next.data[fact]
        return 0
