"""Which individuals a role connects in a model, by way of anonymous elements too."""

from collections import defaultdict
from collections.abc import Iterator

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.normal.findings import Graph
from owl_lite_reasoner.normal.roles import RoleBox

Port = tuple[int, int]  # a node, and a state of the role's automaton


class Paths:
    def __init__(self, graph: Graph, roles: RoleBox, budget: Budget) -> None:
        self._individuals, self._roles, self._budget = graph.individuals, roles, budget
        self._steps: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)  # edges that end at a known element
        self._parents: defaultdict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
        self._descents: defaultdict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
        for source, labels, target in graph.edges:
            if target in graph.individuals:
                for role in labels:
                    self._steps[role].append((source, target))
            else:
                self._parents[target].append((source, labels))
                for role in labels:
                    self._descents[role].append((source, labels))
        for node, role in graph.loops:
            self._steps[role].append((node, node))

    def pairs(self, role: int) -> Iterator[tuple[int, int]]:
        """The pairs of the individuals' nodes."""
        return self._ends_of_paths(role) if role in self._roles.complex else self._ends_of_edges(role)

    def _ends_of_edges(self, role: int) -> Iterator[tuple[int, int]]:
        self._budget.poll()
        pairs: set[tuple[int, int]] = set()
        for sub in self._roles.subs(role):
            pairs.update(self._steps.get(sub, ()), [(b, a) for a, b in self._steps.get(sub ^ 1, ())])
        return (pair for pair in pairs if pair[0] in self._individuals and pair[1] in self._individuals)

    def _ends_of_paths(self, role: int) -> Iterator[tuple[int, int]]:
        finals = self._roles.automaton(role).finals
        moves = self._moves(role)
        for node in [node for node, state in moves if state == 0]:
            self._budget.poll()
            ends = reachable([(node, 0)], lambda port: moves.get(port, ()))
            yield from ((node, other) for other in {other for other, state in ends if state in finals})

    def _moves(self, role: int) -> dict[Port, set[Port]]:
        """The ways from one individual to the next.

        A way is recorded at the topmost anonymous node that it touches, and may begin or end there. It then counts for
        each parent of that node. Two ways are joined at an anonymous node only there, since they need the same copy.
        """
        steps: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for source, letter, target in self._roles.automaton(role).steps:
            for sub in self._roles.subs(letter):
                steps[sub].append((source, target))
        named = self._individuals
        moves: defaultdict[Port, set[Port]] = defaultdict(set)
        leaving: defaultdict[Port, set[Port]] = defaultdict(set)
        entering: defaultdict[Port, set[Port]] = defaultdict(set)
        todo: list[tuple[Port, Port]] = []

        def along(labels: tuple[int, ...], backwards: int) -> list[tuple[int, int]]:
            return [step for label in labels for step in steps.get(label ^ backwards, ())]

        for letter, transitions in list(steps.items()):
            for a, b in transitions:
                todo += [((source, a), (target, b)) for source, target in self._steps.get(letter, ())]
                todo += [((target, a), (source, b)) for source, target in self._steps.get(letter ^ 1, ())]
                for source, labels in self._descents.get(letter, ()):
                    todo += [((source, a), (source, c)) for back, c in along(labels, 1) if back == b]
        while todo:
            start, end = todo.pop()
            node = end[0] if start[0] in named else start[0]
            if node in named:
                moves[start].add(end)
                continue
            if end in leaving[start]:
                continue
            self._budget.poll()
            leaving[start].add(end)
            entering[end].add(start)
            if end[0] == node:
                todo += [(start, beyond) for beyond in leaving[end]]
            if start[0] == node:
                todo += [(before, end) for before in entering[start]]
            for parent, labels in self._parents[node]:
                starts = [(parent, a) for a, b in along(labels, 0) if b == start[1]] if start[0] == node else [start]
                ends = [(parent, b) for a, b in along(labels, 1) if a == end[1]] if end[0] == node else [end]
                todo += [(a, b) for a in starts for b in ends]
        return moves
