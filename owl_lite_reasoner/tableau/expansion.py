"""The rules that choose, count or make nodes. Each returns whether it changed anything.

⊔    A(x), A ⊑ B1 ⊔ … ⊔ Bn, no Bi(x)                    ⟹  guess a Bi(x)
≥    A(x), A ⊑ ≥n r.B, not yet satisfied                ⟹  n distinct r-successors with B
≤    A(x), A ⊑ ≤n r.B, n + 1 r-neighbours with B        ⟹  guess two to be equal
NI   ≤n r.B(a), a tree node y is such a neighbour
     but not a's child                                  ⟹  guess y to be one of n new individuals
key  named a and b have the same key                    ⟹  a = b
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

from owl_lite_reasoner.pools import Ints, IntSets
from owl_lite_reasoner.tableau.counting import Counting, Neighbour
from owl_lite_reasoner.tableau.graph import Graph
from owl_lite_reasoner.tableau.propagation import Propagation

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

if not cython.compiled:  # compiled, these are C variables that the .pxd file brings in
    from owl_lite_reasoner.tableau.graph import LITERAL, MARK, MEMBER, NODE
    from owl_lite_reasoner.tableau.tbox import AT_MOST, DATA, DISJUNCTION, EXISTENTIAL, NOMINAL


class Expansion:
    def __init__(self, rules: Propagation, counting: Counting) -> None:
        self._rules, self._graph, self._tbox, self._counting = rules, rules.graph, rules.tbox, counting
        self._at_least, self._at_most = rules.tbox.forms.at_least, rules.tbox.forms.at_most
        self._heads, self._counted = Ints(), Ints()
        self.keep_habits(0)

    def keep_habits(self, count: cython.int) -> cython.int:
        """Have the first nodes choose as they have now, so that later tests need not find the same way again."""
        self._habits, self._habit_count = IntSets(count), count
        for node in range(count):
            for atom in self._graph.label(node):
                self._habits.add(node, atom)
        return 0

    def is_open(self, fact: cython.int) -> cython.bint:
        """Whether the fact is a disjunction or an existential that does not hold yet."""
        at: cython.int
        node: cython.int = self._graph.node.data[fact]
        atom: cython.int = self._graph.value.data[fact] >> 1
        if not self._tbox.flags.data[atom] & DISJUNCTION:
            return self._tbox.flags.data[atom] & EXISTENTIAL != 0 and not self._is_satisfied(node, atom)
        for at in range(self._tbox.disjuncts.length(atom)):
            if self._graph.literal(node, 2 * self._tbox.disjuncts.at(atom, at)) >= 0:
                return False
        return True

    def choose(self, fact: cython.int) -> cython.int:
        at: cython.int
        atom: cython.int = self._graph.value.data[fact] >> 1
        self._heads.clear()
        for at in range(self._tbox.disjuncts.length(atom)):
            self._heads.push(self._tbox.disjuncts.at(atom, at))
        return self._branch(self._graph.node.data[fact], [fact])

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
        atom: cython.int
        filler: cython.int
        target: cython.int
        group: cython.int
        if self._at_least and self._follow_plan(node):
            return True
        count: cython.int = graph.count
        fact: cython.int = graph.atoms.data[node]
        while fact >= 0 and not graph.clashed:
            atom = graph.value.data[fact] >> 1
            if self._tbox.flags.data[atom] & EXISTENTIAL and not self._is_satisfied(node, atom):
                graph.add(node, MARK, atom, 0)
                filler, number = self._tbox.fillers.data[atom], self._at_least.get(atom, 1)
                if number == 1 and self._tbox.flags.data[filler] & NOMINAL:
                    target = self._rules.home(filler)
                    self._because([fact, graph.literal(target, 2 * filler)])
                    self._rules.connect(node, self._tbox.roles.data[atom], target)
                else:
                    group = self._rules.new_group()
                    for place in range(number):
                        target = self._successor(node, fact, (self._tbox.roles.data[atom],), (filler,))
                        if number > 1:
                            graph.because(graph.find(target, NODE, 0, 0))
                            graph.add(target, MEMBER, group, place)
                        if graph.clashed:
                            break
            fact = graph.next.data[fact]
        return graph.count > count

    def apply_keys(self, nominals: Iterable[int]) -> cython.bint:
        graph: Graph = self._graph
        for key in self._tbox.forms.keys:
            owners: dict[Any, int] = {}
            for nominal in nominals:
                self._rules.tick()
                node = self._rules.home(nominal)
                for signature in key.signatures(set(graph.label(node))):
                    first = owners.setdefault(signature, nominal)
                    other = self._rules.home(first)
                    if other != node:
                        for each, name in [(node, nominal), (other, first)]:
                            self._because([graph.literal(each, 2 * atom) for atom in (name, key.owner, *signature)])
                        self._rules.merge(node, other, False)
                        return True
        return False

    def _branch(self, node: cython.int, premises: Iterable[int]) -> cython.int:
        """One of `_heads`, none of which holds yet, follows from the premises. Take the one that worked last time, or else has failed least."""
        graph: Graph = self._graph
        at: cython.int
        head: cython.int
        best: cython.int = -1
        candidates: cython.int = 0
        cost: cython.int
        least: cython.int = 0
        is_habitual: cython.bint = node < self._habit_count
        for at in range(self._heads.size):
            head = self._heads.data[at]
            if graph.literal(node, 2 * head + 1) < 0:
                candidates += 1
                cost = -1 if is_habitual and self._habits.contains(node, head) else self._tbox.failures.data[head]
                if best < 0 or cost < least:
                    best, least = head, cost
        if candidates > 1:
            return self._rules.decide(node, LITERAL, 2 * best, 0)
        self._because(premises)
        for at in range(self._heads.size):
            if self._heads.data[at] != best:
                graph.because(graph.literal(node, 2 * self._heads.data[at] + 1))
        if best < 0:
            return graph.clash()
        graph.add(node, LITERAL, 2 * best, 0)
        return 0

    def _at_most_rule(self, node: cython.int, fact: cython.int) -> cython.bint:
        graph: Graph = self._graph
        role: cython.int
        filler: cython.int
        other: cython.int
        number = self._at_most[graph.value.data[fact] >> 1][0]
        role, filler = (
            self._tbox.roles.data[graph.value.data[fact] >> 1],
            self._tbox.fillers.data[graph.value.data[fact] >> 1],
        )
        self._counted.size = 0
        edge: cython.int = graph.edges.data[node]
        while edge >= 0:
            other = graph.other.data[edge]
            if (
                graph.gone.data[other] < 0
                and self._tbox.restrictions.includes(role, graph.value.data[edge])
                and graph.literal(other, 2 * filler) >= 0
            ):
                self._counted.push(edge)
                if graph.parent.data[node] < 0 <= graph.parent.data[other] and graph.parent.data[other] != node:
                    self._name_neighbour(node, fact, other, [edge, graph.literal(other, 2 * filler)])
                    return True
            edge = graph.next.data[edge]
        if self._counted.size <= number and not self._rules.weights:
            return False

        counted: dict[int, list[int]] = {}  # the neighbours, with the facts that make them count
        for edge in self._counted.to_array():
            counted[graph.other.data[edge]] = [edge, graph.literal(graph.other.data[edge], 2 * filler)]
        total, planned = len(counted), -1
        for other in counted if self._rules.weights else ():
            if other in self._rules.weights and graph.parent.data[other] == node:
                total, planned = total + self._rules.weights[other] - 1, other
        if total <= number:
            return False
        label = graph.label(node)
        if self._counting.is_worthwhile(label, self._rules.failed_merges) and self._is_refuted(node, label):
            return True
        if planned >= 0:  # the plan did not foresee this, so it has to go
            self._counting.expect(label, graph.value.data[fact] >> 1)
            self._because(
                [fact, graph.find(planned, NODE, 0, 0), *[each for facts in counted.values() for each in facts]]
            )
            graph.clash()
            return True

        # Gather distinct neighbours until there are too many, or one may be equal to another.
        distinct: list[int] = []
        premises = {fact}
        for other in sorted(counted):
            for earlier in distinct:
                self._rules.tick()
                distinction = self._distinction(earlier, other)
                if not distinction:
                    if number == 1:
                        self._because([fact, *counted[earlier], *counted[other]])
                    self._rules.merge(earlier, other, number > 1)
                    return True
                premises.update(distinction)
            distinct.append(other)
            premises.update(counted[other])
            if len(distinct) > number:
                break
        self._because(premises)
        graph.clash()
        return True

    def _name_neighbour(
        self, node: cython.int, fact: cython.int, other: cython.int, premises: Iterable[int]
    ) -> cython.int:
        """The NI-rule. Blocking would repeat the tree node, and the individual cannot count so many."""
        graph: Graph = self._graph
        limit: cython.int = graph.value.data[fact] >> 1
        atom: cython.int
        nominal: cython.int = -1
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
        return self._branch(other, [fact, graph.literal(node, 2 * nominal), *premises])

    def _distinction(self, first: cython.int, second: cython.int) -> list[int]:
        """The two facts that tell the nodes apart, if there are any."""
        graph: Graph = self._graph
        match: cython.int
        fact: cython.int = graph.others.data[second]
        while fact >= 0:
            if graph.kind.data[fact] == MEMBER:
                match = graph.find(first, MEMBER, graph.value.data[fact], 0)
                if match >= 0 and graph.other.data[match] != graph.other.data[fact]:
                    return [fact, match]
            fact = graph.next.data[fact]
        for named, other in [[first, second], [second, first]]:
            match = graph.literal(other, 2 * self._rules.name(named) + 1)
            if self._rules.name(named) and match >= 0:
                return [graph.literal(named, 2 * self._rules.name(named)), match]
        return []

    def _data_rule(self, node: cython.int, atoms: Collection[int]) -> cython.bint:
        for body, head in self._tbox.forms.data.violations(atoms, set(self._graph.label(node)).__contains__):
            self._heads = Ints(head)
            self._branch(node, [self._graph.literal(node, 2 * atom) for atom in body])
            return True
        return False

    def _is_satisfied(self, node: cython.int, atom: cython.int) -> cython.bint:
        graph: Graph = self._graph
        other: cython.int
        if graph.find(node, MARK, atom, 0) >= 0:
            return True
        edge: cython.int = -1 if self._at_least and atom in self._at_least else graph.edges.data[node]
        while edge >= 0:
            other = graph.other.data[edge]
            if (
                graph.literal(other, 2 * self._tbox.fillers.data[atom]) >= 0
                and graph.gone.data[other] < 0
                and self._tbox.restrictions.includes(self._tbox.roles.data[atom], graph.value.data[edge])
                and self._rules.is_lasting(node, other)
            ):
                return True
            edge = graph.next.data[edge]
        return False

    def _successor(
        self, node: cython.int, premise: cython.int, roles: Iterable[int], fillers: Iterable[int]
    ) -> cython.int:
        graph: Graph = self._graph
        at: cython.int
        filler: cython.int
        self._rules.tick()
        birth: cython.int = graph.count
        graph.because(premise)
        successor: cython.int = self._rules.new_node(node)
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
        for atom in plan.satisfied:
            graph.add(node, MARK, atom, 0)
        members, group = list(neighbours), self._rules.new_group()
        for roles, fillers, number in plan.successors:
            copies = number if self._tbox.forms.has_nominals and self._tbox.pairwise else 1
            for _ in range(copies):
                if not graph.clashed:
                    members.append(self._successor(node, decision, roles, fillers))
                    self._rules.weights[members[len(members) - 1]] = number // copies
        for place, member in enumerate(members):
            graph.because(decision if member in neighbours else graph.find(member, NODE, 0, 0))
            graph.add(member, MEMBER, group, place)
        return True

    def _is_refuted(self, node: cython.int, label: Iterable[int]) -> cython.bint:
        problem = self._counting.problem(label)
        if self._counting.is_feasible(problem):
            return False
        self._because([self._graph.literal(node, 2 * atom) for atom in problem])
        self._graph.clash()
        return True

    def _because(self, facts: Iterable[int]) -> cython.int:
        for fact in facts:
            self._graph.because(fact)
        return 0
