"""The role hierarchy, and the automaton of each role that chains imply."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.graphs import closure, post_order, reachable
from owl_lite_reasoner.normal.automata import Automaton, Draft, TooLarge, one_step

Chain = tuple[int, ...]


class RoleBox:
    def __init__(self, inclusions: list[tuple[Chain, int, int]], budget: Budget) -> None:
        self._budget = budget
        parents: defaultdict[int, list[int]] = defaultdict(list)
        children: defaultdict[int, list[int]] = defaultdict(list)
        self._chains: defaultdict[int, list[tuple[Chain, int]]] = defaultdict(list)  # and the axiom, by implied role
        for chain, sup, axiom in inclusions:
            for word, role in [(chain, sup), (tuple(each ^ 1 for each in reversed(chain)), sup ^ 1)]:
                if len(word) > 1:
                    self._chains[role].append((word, axiom))
                else:
                    parents[word[0]].append(role)
                    children[role].append(word[0])
        self._parents, self._children = parents, children
        self.supers, self.subs = closure(parents.__getitem__), closure(children.__getitem__)
        self._common, self._least = cache(frozenset[int].intersection), cache(min)  # once for equivalent roles
        self.complex = self.all_supers(self._chains)
        self._automata: dict[int, Automaton] = {}
        # The roles whose automata miss some paths, and the axioms to blame.
        self.approximated: set[int] = set()
        self.irregular: set[int] = set()
        self.oversized: set[int] = set()

    def all_supers(self, roles: Iterable[int]) -> set[int]:
        return reachable(roles, self._parents.__getitem__)

    def leader(self, role: int) -> int:
        """The one that stands for all the roles that are equivalent to it."""
        leader: int = self._least(self._equivalents(role))
        return leader

    def automaton(self, role: int) -> Automaton:
        if role not in self.complex:
            return one_step(role)
        for each in post_order([self.leader(role)], self._unbuilt_parts):
            if each not in self._automata:
                self._budget.poll()
                self._automata[each] = self._build(each)
        return self._automata[self.leader(role)]

    def build_automata(self) -> None:
        """Which finds out whether the hierarchy is regular."""
        for role in sorted(self.complex):
            self.automaton(role)

    def chains_below(self, roles: set[int]) -> list[tuple[Chain, int]]:
        """The chains, each with the role it implies, that can help to imply one of the roles."""

        def parts(role: int) -> list[int]:
            return [*self._children[role], *(each for chain, _ in self._chains[role] for each in chain)]

        return [(chain, role) for role in sorted(reachable(roles, parts)) for chain, _ in self._chains[role]]

    def _equivalents(self, role: int) -> frozenset[int]:
        return self._common(self.supers(role), self.subs(role))

    def _productions(self, role: int) -> list[tuple[Chain, int | None]]:
        """The words that imply the role, over leaders, with their axioms."""
        members = self._equivalents(role)
        words: list[tuple[Chain, int | None]] = [each for member in members for each in self._chains[member]]
        subs = (sub for member in members for sub in self._children[member])
        words += [((sub,), None) for sub in subs if sub in self.complex and sub not in members]
        return [(tuple(map(self.leader, word)), axiom) for word, axiom in words]

    def _unbuilt_parts(self, role: int) -> list[int]:
        if role in self._automata:
            return []
        return [each for word, _ in self._productions(role) for each in word if each in self.complex]

    def _build(self, role: int) -> Automaton:
        draft = Draft()
        draft.connect(0, [one_step(role)], 1)
        for word, axiom in self._productions(role):
            rest: Chain
            if word == (role, role):
                start, rest, end = 1, (), 0
            elif word[0] == role:
                start, rest, end = 1, word[1:], 1
            elif word[-1] == role:
                start, rest, end = 0, word[:-1], 0
            else:
                start, rest, end = 0, word, 1
            # A part still unbuilt depends on this role in turn, which a regular hierarchy rules out.
            if cyclic := [each for each in rest if each in self.complex and each not in self._automata]:
                self.approximated.add(role)
                self.irregular.update([axiom] if axiom is not None else self._axioms_of(cyclic[0]))
            if self.approximated.intersection(rest):
                self.approximated.add(role)
            draft.connect(start, [self._automata.get(each) or one_step(each) for each in rest], end)
        with suppress(TooLarge):
            return draft.minimal(self.subs, self.supers, self._budget.poll)
        self.approximated.add(role)
        self.oversized.update(self._axioms_of(role))
        return one_step(role)

    def _axioms_of(self, role: int) -> list[int]:
        return [axiom for sub in self.subs(role) for _, axiom in self._chains[sub]]
