"""The rules that choose, count or make nodes. Each returns whether it changed anything.

⊔    A(x), A ⊑ B1 ⊔ … ⊔ Bn, no Bi(x)                    ⟹  guess a Bi(x)
≥    A(x), A ⊑ ≥n r.B, not yet satisfied                ⟹  n distinct r-successors with B
≤    A(x), A ⊑ ≤n r.B, n + 1 r-neighbours with B        ⟹  guess two to be equal
NI   ≤n r.B(a), a tree node y is such a neighbour
     but not a's child                                  ⟹  guess y to be one of n new individuals
"""

from __future__ import annotations

from collections.abc import Collection, Iterable

from owl_lite_reasoner.pools import Ints
from owl_lite_reasoner.tableau.counting import PATIENCE, Counting, Neighbour
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.propagation import Propagation

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import LITERAL, MARK, MEMBER
    from owl_lite_reasoner.tableau.tbox import AT_MOST, DATA, DISJUNCTION, ENUMERATION, EXISTENTIAL, NOMINAL, PERSONAL

_WIDEST_CHOICE = cython.declare(cython.int, 64)  # of a longer disjunction, only so many heads are weighed
_MERGING = cython.declare(cython.int, 1 << 21)  # the cost of a guess that merges individuals, in failures


class Expansion:
    def __init__(self, rules: Propagation, counting: Counting) -> None:
        self._rules, self._graph, self._tbox, self._counting = rules, rules.graph, rules.tbox, counting
        self._at_least, self._at_most = rules.tbox.forms.at_least, rules.tbox.forms.at_most
        self._heads, self._counted, self._distinct, self._premises = Ints(), Ints(), Ints(), Ints()
        self.may_guess = True  # if not, a rule that would have to does nothing

    def is_open(self, fact: cython.int) -> cython.bint:
        """Whether the fact is a disjunction or an existential that is not known to hold yet."""
        graph: Graph = self._graph
        at: cython.int
        node: cython.int = graph.node.data[fact]
        atom: cython.int = graph.value.data[fact] >> 1
        flags: cython.int = self._tbox.flags.data[atom]
        if not flags & DISJUNCTION:
            return flags & EXISTENTIAL != 0 and graph.find(node, MARK, atom, 0) < 0
        if flags & ENUMERATION and graph.size.data[node] < self._tbox.disjuncts.length(atom):
            fact = graph.atoms.data[node]
            while fact >= 0 and not self._tbox.members.contains(atom, graph.value.data[fact] >> 1):
                fact = graph.next.data[fact]
            return fact < 0
        for at in range(self._tbox.disjuncts.length(atom)):
            if graph.literal(node, 2 * self._tbox.disjuncts.at(atom, at)) >= 0:
                return False
        return True

    def narrowest(self, fact: cython.int) -> cython.int:
        """The open disjunction, unless it is an enumeration and its node has a shorter one that is open too."""
        graph: Graph = self._graph
        atom: cython.int
        shortest: cython.int = graph.value.data[fact] >> 1
        other: cython.int = graph.atoms.data[graph.node.data[fact]]
        while other >= 0 and self._tbox.flags.data[shortest] & ENUMERATION:
            atom = graph.value.data[other] >> 1
            if (
                self._tbox.flags.data[atom] & ENUMERATION
                and self._tbox.disjuncts.length(atom) < self._tbox.disjuncts.length(shortest)
                and self.is_open(other)
            ):
                fact, shortest = other, atom
            other = graph.next.data[other]
        return fact

    def choose(self, fact: cython.int) -> cython.int:
        at: cython.int
        node: cython.int = self._graph.node.data[fact]
        atom: cython.int = self._graph.value.data[fact] >> 1
        unrefuted: cython.int = 0
        self._tbox.charge(atom)
        if self._is_outsider(fact):
            return 0
        self._heads.clear()
        size: cython.int = self._tbox.disjuncts.length(atom)
        # Nodes begin at different members, or the first would get all their names and edges.
        start: cython.int = node % size if self._tbox.flags.data[atom] & ENUMERATION else 0
        for at in range(size):
            self._heads.push(self._tbox.disjuncts.at(atom, (start + at) % size))
            unrefuted += not self._is_ruled_out(node, self._heads.data[at])
            if unrefuted == _WIDEST_CHOICE:
                break
        if not self._rules.is_at_rest():  # what has just been ruled out may settle the choice
            return 0
        self._premises.clear()
        self._premises.push(fact)
        return self._branch(node)

    def guess(self, node: cython.int, atom: cython.int) -> cython.int:
        """Take a side on an atom. It is guessed to hold only for an open disjunction, so that the model stays small."""
        graph: Graph = self._graph
        at: cython.int
        other: cython.int
        fact: cython.int = graph.atoms.data[node]
        while fact >= 0:
            other = graph.value.data[fact] >> 1
            for at in range(self._tbox.disjuncts.length(other) if self._tbox.flags.data[other] & DISJUNCTION else 0):
                if self._tbox.disjuncts.at(other, at) == atom and self.is_open(fact):
                    return self._rules.decide(node, LITERAL, 2 * atom, 0)
            fact = graph.next.data[fact]
        return self._rules.decide(node, LITERAL, 2 * atom + 1, 0)

    def check(self, node: cython.int) -> cython.bint:
        """Count a node's neighbours and data values."""
        graph: Graph = self._graph
        flags: cython.int
        fact: cython.int = graph.atoms.data[node]
        data = []
        while fact >= 0:
            flags = self._tbox.flags.data[graph.value.data[fact] >> 1]
            if flags & AT_MOST and self._at_most_rule(node, fact):
                return True
            if flags & DATA:
                data.append(graph.value.data[fact] >> 1)
            fact = graph.next.data[fact]
        return len(data) > 0 and self._data_rule(node, data)

    def generate(self, node: cython.int) -> cython.bint:
        """The ≥-rule, for all the node's existentials."""
        graph: Graph = self._graph
        count: cython.int = graph.count
        fact: cython.int = graph.atoms.data[node]
        needs_several: cython.bint = False
        while fact >= 0 and self._at_least:
            if self._needs_successor(fact) and self._tbox.numbers.data[graph.value.data[fact] >> 1]:
                needs_several = True
                self._tbox.charge(graph.value.data[fact] >> 1)
            fact = graph.next.data[fact]
        if needs_several and self._may_need_arithmetic() and self._follow_plan(node):
            return True
        fact = graph.atoms.data[node]
        while fact >= 0 and not graph.clashed:
            if self._needs_successor(fact):
                self._add_successors(fact)
            fact = graph.next.data[fact]
        return graph.count > count

    def distinguish(self, first: cython.int, second: cython.int, premises: Ints) -> cython.bint:
        """Whether two facts tell the nodes apart. If so, they are added to the premises."""
        graph: Graph = self._graph
        match: cython.int
        fact: cython.int = graph.others.data[second]
        while fact >= 0:
            if graph.kind.data[fact] == MEMBER:
                match = graph.find(first, MEMBER, graph.value.data[fact], 0)
                if match >= 0 and graph.other.data[match] != graph.other.data[fact]:
                    premises.push(fact)
                    premises.push(match)
                    return True
            fact = graph.next.data[fact]
        return self._denies_name(first, second, premises) or self._denies_name(second, first, premises)

    def _is_ruled_out(self, node: cython.int, head: cython.int) -> cython.bint:
        """An atom is denied now, without a guess, if the node has another place in one of its groups."""
        graph: Graph = self._graph
        at: cython.int
        member: cython.int
        if graph.literal(node, 2 * head + 1) >= 0:
            return True
        for at in range(0, self._tbox.groups.length(head), 2):
            member = graph.find(node, MEMBER, self._tbox.groups.at(head, at), 0)
            if member >= 0 and graph.other.data[member] != self._tbox.groups.at(head, at + 1):
                graph.because(member)
                graph.add(node, LITERAL, 2 * head + 1, 0)
                return True
        return False

    def _is_outsider(self, enumeration: cython.int) -> cython.bint:
        """Whether one list of different individuals tells the node from all members of an enumeration. If so, clash."""
        graph: Graph = self._graph
        atom: cython.int = graph.value.data[enumeration] >> 1
        if self._tbox.flags.data[atom] & (ENUMERATION | PERSONAL) != ENUMERATION:
            return False
        fact: cython.int = graph.others.data[graph.node.data[enumeration]]
        while fact >= 0:
            if graph.kind.data[fact] == MEMBER and self._tbox.excludes(
                atom, graph.value.data[fact], graph.other.data[fact]
            ):
                graph.because(enumeration)
                graph.because(fact)
                graph.clash()
                return True
            fact = graph.next.data[fact]
        return False

    def _denies_name(self, node: cython.int, named: cython.int, premises: Ints) -> cython.bint:
        name: cython.int = self._rules.name(named)
        denial: cython.int = self._graph.literal(node, 2 * name + 1) if name else -1
        if denial >= 0:
            premises.push(self._graph.literal(named, 2 * name))
            premises.push(denial)
        return denial >= 0

    def _branch(self, node: cython.int) -> cython.bint:
        """One of `_heads`, none of which holds yet, follows from `_premises`. Take the one that has failed least."""
        graph: Graph = self._graph
        at: cython.int
        head: cython.int
        best: cython.int = -1
        candidates: cython.int = 0
        cost: cython.longlong
        least: cython.longlong = 0
        for at in range(self._heads.size):
            head = self._heads.data[at]
            if graph.literal(node, 2 * head + 1) < 0:
                candidates += 1
                cost = self._tbox.failures.data[head] + _MERGING * self._merges_individuals(node, head)
                if best < 0 or cost < least:
                    best, least = head, cost
        if candidates > 1:
            if self.may_guess:
                self._rules.decide(node, LITERAL, 2 * best, 0)
            return self.may_guess
        self._give_premises()
        for at in range(self._heads.size):
            if self._heads.data[at] != best:
                graph.because(graph.literal(node, 2 * self._heads.data[at] + 1))
        if best < 0:
            graph.clash()
        else:
            graph.add(node, LITERAL, 2 * best, 0)
        return True

    def _merges_individuals(self, node: cython.int, atom: cython.int) -> cython.bint:
        """Whether the atom is a maximum that the node exceeds with individuals that may be equal.

        If each node guessed such an atom, the merges would chain up, and every repair would have to undo them all.
        """
        graph: Graph = self._graph
        if not self._tbox.flags.data[atom] & AT_MOST:
            return False
        other: cython.int
        room: cython.longlong = min(self._at_most[atom][0], graph.count)
        previous: cython.int = -1
        may_merge: cython.bint = False
        edge: cython.int = graph.edges.data[node]
        while edge >= 0 and room >= 0:
            other = graph.other.data[edge]
            if other != previous and graph.name_count.data[other] and self._leads_to_filler(edge, atom):
                self._distinct.clear()
                may_merge = may_merge or (previous >= 0 and not self.distinguish(previous, other, self._distinct))
                previous, room = other, room - 1
            edge = graph.next.data[edge]
        return may_merge and room < 0

    def _at_most_rule(self, node: cython.int, fact: cython.int) -> cython.bint:
        graph: Graph = self._graph
        at: cython.int
        other: cython.int
        atom: cython.int = graph.value.data[fact] >> 1
        filler: cython.int = self._tbox.fillers.data[atom]
        self._counted.size = 0
        edge: cython.int = graph.edges.data[node]
        while edge >= 0:
            other = graph.other.data[edge]
            if self._leads_to_filler(edge, atom):
                self._counted.push(edge)
                if graph.parent.data[node] < 0 <= graph.parent.data[other] and graph.parent.data[other] != node:
                    return self._name_neighbour(node, fact, edge)
            edge = graph.next.data[edge]
        if self._counted.size <= self._tbox.numbers.data[atom] and not self._rules.weights:
            return False

        number = self._at_most[atom][0]
        counted: dict[int, int] = {}  # an edge to each neighbour
        for at in range(self._counted.size):
            counted[graph.other.data[self._counted.data[at]]] = self._counted.data[at]
        total, planned = len(counted), -1
        for other in counted if self._rules.weights else ():
            if other in self._rules.weights and graph.parent.data[other] == node:
                total, planned = total + self._rules.weights[other] - 1, other
        if total <= number:
            return False
        self._tbox.charge(atom)
        if self._may_need_arithmetic():
            label = graph.label(node)
            if self._counting.is_worthwhile(label, self._rules.failed_merges) and self._is_refuted(node, label):
                return True
        if planned < 0:
            return self._merge_or_clash(fact, Ints([counted[other] for other in sorted(counted)]), number)
        self._counting.expect(graph.label(node), atom)  # the plan did not foresee this, so it has to go
        self._because([fact, graph.birth.data[planned]])
        for other, edge in counted.items():
            self._because([edge, graph.literal(other, 2 * filler)])
        graph.clash()
        return True

    def _merge_or_clash(self, limit: cython.int, edges: Ints, number: cython.int) -> cython.bint:
        """Gather distinct neighbours until there are too many, or one may be equal to another."""
        graph: Graph = self._graph
        at: cython.int
        before: cython.int
        earlier: cython.int
        edge: cython.int
        filler: cython.int = self._tbox.fillers.data[graph.value.data[limit] >> 1]
        self._premises.clear()
        self._premises.push(limit)
        for at in range(number + 1):
            edge = edges.data[at]
            self._premises.push(edge)
            self._premises.push(graph.literal(graph.other.data[edge], 2 * filler))
            for before in range(at):
                earlier = edges.data[before]
                self._rules.tick()
                if not self.distinguish(graph.other.data[earlier], graph.other.data[edge], self._premises):
                    if number == 1:
                        self._give_premises()
                    elif not self.may_guess:
                        return False
                    self._rules.merge(graph.other.data[earlier], graph.other.data[edge], number > 1)
                    return True
        self._because(set(self._premises.to_array()))
        graph.clash()
        return True

    def _name_neighbour(self, node: cython.int, fact: cython.int, edge: cython.int) -> cython.bint:
        """The NI-rule. Blocking would repeat the tree node, and the individual cannot count so many."""
        graph: Graph = self._graph
        limit: cython.int = graph.value.data[fact] >> 1
        other: cython.int = graph.other.data[edge]
        atom: cython.int
        nominal: cython.int = -1
        self._tbox.charge(limit)
        for atom in graph.label(node):
            if self._tbox.flags.data[atom] & NOMINAL and (nominal < 0 or atom < nominal):
                nominal = atom
        self._heads.clear()
        unrefuted = 0
        for place in range(self._at_most[limit].number):  # two open ones are enough to make it a guess
            atom = self._tbox.atom((nominal, limit, place), NOMINAL)
            self._heads.push(atom)
            unrefuted += graph.literal(other, 2 * atom + 1) < 0
            if unrefuted == 2:
                break
        filler: cython.int = graph.literal(other, 2 * self._tbox.fillers.data[limit])
        self._premises = Ints([fact, graph.literal(node, 2 * nominal), edge, filler])
        return self._branch(other)

    def _data_rule(self, node: cython.int, atoms: Collection[int]) -> cython.bint:
        for body, head in self._tbox.forms.data.violations(atoms, set(self._graph.label(node)).__contains__):
            for atom in body if len(head) > 1 else ():
                self._tbox.charge(atom)
            self._heads = Ints(head)
            self._premises = Ints([self._graph.literal(node, 2 * atom) for atom in body])
            if self._branch(node):
                return True
        return False

    def _leads_to_filler(self, edge: cython.int, atom: cython.int) -> cython.bint:
        other: cython.int = self._graph.other.data[edge]
        return (
            self._tbox.restrictions.includes(self._tbox.roles.data[atom], self._graph.value.data[edge])
            and self._graph.gone.data[other] < 0
            and self._graph.literal(other, 2 * self._tbox.fillers.data[atom]) >= 0
        )

    def _needs_successor(self, fact: cython.int) -> cython.bint:
        """Whether the fact is an existential that the neighbours do not satisfy. If they do, it is marked."""
        graph: Graph = self._graph
        at: cython.int
        other: cython.int
        size: cython.int
        node: cython.int = graph.node.data[fact]
        atom: cython.int = graph.value.data[fact] >> 1
        if not self._tbox.flags.data[atom] & EXISTENTIAL or graph.find(node, MARK, atom, 0) >= 0:
            return False
        number: cython.int = max(1, self._tbox.numbers.data[atom])
        self._premises.size = self._distinct.size = 0
        edge: cython.int = graph.edges.data[node]
        while edge >= 0:
            other, size = graph.other.data[edge], self._premises.size
            if self._leads_to_filler(edge, atom) and self._rules.is_lasting(node, other):
                for at in range(self._distinct.size):
                    if not self.distinguish(self._distinct.data[at], other, self._premises):
                        self._premises.truncate(size)
                        break
                else:
                    self._distinct.push(other)
                    self._premises.push(edge)
                    self._premises.push(graph.literal(other, 2 * self._tbox.fillers.data[atom]))
                    if self._distinct.size == number:
                        self._give_premises()
                        graph.add(node, MARK, atom, 0)
                        return False
            edge = graph.next.data[edge]
        return True

    def _add_successors(self, fact: cython.int) -> cython.int:
        graph: Graph = self._graph
        successor: cython.int
        node: cython.int = graph.node.data[fact]
        atom: cython.int = graph.value.data[fact] >> 1
        number = self._at_least.get(atom, 1)
        graph.because(fact)
        graph.add(node, MARK, atom, 0)
        group: cython.int = self._rules.new_group()
        for place in range(number):
            successor = self._successor(fact, place, (self._tbox.roles.data[atom],), (self._tbox.fillers.data[atom],))
            if number > 1:
                graph.because(graph.birth.data[successor])
                graph.add(successor, MEMBER, group, place)
            if graph.clashed:
                break
        return 0

    def _successor(
        self, premise: cython.int, place: cython.int, roles: Iterable[int], fillers: Iterable[int]
    ) -> cython.int:
        """For an existential, or with the place -1 for a plan."""
        graph: Graph = self._graph
        at: cython.int
        filler: cython.int
        self._rules.tick()
        birth: cython.int = graph.count
        graph.because(premise)
        node: cython.int = graph.node.data[premise]
        successor: cython.int = self._rules.new_node(node, graph.value.data[premise] >> 1 if place >= 0 else -1, place)
        for role in roles:
            graph.because(birth)
            self._rules.connect(node, role, successor)
        for filler in fillers:
            graph.because(birth)
            premise = graph.add(successor, LITERAL, 2 * filler, 0)
            for at in range(self._tbox.known_count(filler) if premise >= 0 else 0):
                graph.because(premise)
                graph.add(successor, LITERAL, 2 * self._tbox.known.at(filler, at), 0)
        return successor

    def _may_need_arithmetic(self) -> cython.bint:
        return not self._counting.is_always_small or self._rules.failed_merges > PATIENCE

    def _follow_plan(self, node: cython.int) -> cython.bint:
        """Where the numbers are large, let arithmetic find the successors, or show that there are none.

        A plan is a guess with an atom of its own, so when it fails for any reason the plain rules take over.
        """
        graph: Graph = self._graph
        label = graph.label(node)
        if not self._counting.is_worthwhile(
            [atom for atom in label if graph.find(node, MARK, atom, 0) < 0], self._rules.failed_merges
        ):
            return False
        neighbours: dict[int, Neighbour] = {}
        for other, role, _ in graph.neighbours(node):
            if other not in neighbours:
                neighbours[other] = Neighbour(set(), set(graph.label(other)), self._rules.is_lasting(node, other))
            neighbours[other].roles.add(role)
        if self._is_refuted(node, label):
            return True
        plan = self._counting.plan(label, list(neighbours.values()))
        if plan is None or not self._rules.weights.keys().isdisjoint(neighbours.keys() - {graph.parent.data[node]}):
            return False
        guess: cython.int = self._tbox.atom(plan, 0)
        if graph.literal(node, 2 * guess + 1) >= 0 or graph.literal(node, 2 * guess) >= 0:
            return False
        self._rules.decide(node, LITERAL, 2 * guess, 0)
        decision: cython.int = graph.count - 1
        relied_on = [decision, *self._surroundings(node)]
        for atom in plan.satisfied:
            self._because(relied_on)
            graph.add(node, MARK, atom, 0)
        members, group = list(neighbours), self._rules.new_group()
        for roles, fillers, number in plan.successors:
            copies = number if self._tbox.forms.has_nominals and self._tbox.pairwise else 1
            for _ in range(copies):
                if not graph.clashed:
                    members.append(self._successor(decision, -1, roles, fillers))
                    self._rules.weights[members[len(members) - 1]] = number // copies
        for place, member in enumerate(members):
            graph.because(decision if member in neighbours else graph.birth.data[member])
            graph.add(member, MEMBER, group, place)
        return True

    def _surroundings(self, node: cython.int) -> list[int]:
        """The facts that are the node's edges and its neighbours' atoms."""
        graph: Graph = self._graph
        facts = []
        for other, _, edge in graph.neighbours(node):
            facts += [edge, *[graph.literal(other, 2 * atom) for atom in graph.label(other)]]
        return facts

    def _is_refuted(self, node: cython.int, label: Iterable[int]) -> cython.bint:
        problem = self._counting.problem(label)
        if self._counting.is_feasible(problem):
            return False
        self._because([self._graph.literal(node, 2 * atom) for atom in problem])
        self._graph.clash()
        return True

    def _give_premises(self) -> cython.int:
        at: cython.int
        for at in range(self._premises.size):
            self._graph.because(self._premises.data[at])
        return 0

    def _because(self, facts: Iterable[int]) -> cython.int:
        for fact in facts:
            self._graph.because(fact)
        return 0
