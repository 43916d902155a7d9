"""Finite automata over roles. One accepts the paths that imply a role, which turns chains into simple steps."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from owl_lite_reasoner.model.graphs import reachable

MAX_STATES = 500


class TooLarge(Exception):
    pass


class Walk(NamedTuple):
    """An automaton without the states at which nothing is left to do."""

    size: int
    inner: list[int]  # the states that a path has to go on from, or may
    finals: list[int]  # those of them at which it may end
    steps: list[tuple[int, int, int]]  # from those
    first_steps: list[tuple[int, int]]  # role, to


class Automaton(NamedTuple):
    """State 0 is the start. A step's role matches every edge whose role is included in it."""

    size: int
    steps: list[tuple[int, int, int]]  # from, role, to
    finals: frozenset[int]

    def walk(self, ends_early: bool) -> Walk:
        """If it `ends_early`, a path stops at its first final state."""
        ends = self.finals if ends_early else self.finals - {source for source, _, _ in self.steps}
        inner = {target for _, _, target in self.steps} - ends
        steps = [step for step in self.steps if step[0] in inner]
        first_steps = [(role, target) for source, role, target in self.steps if source == 0]
        return Walk(self.size, sorted(inner), sorted(self.finals - ends), steps, first_steps)


def one_step(role: int) -> Automaton:
    return Automaton(2, [(0, role, 1)], frozenset([1]))


class Draft:
    """A nondeterministic automaton under construction, from state 0 to state 1."""

    def __init__(self) -> None:
        self._size = 2
        self._steps: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._jumps: defaultdict[int, list[int]] = defaultdict(list)

    def connect(self, start: int, parts: Iterable[Automaton], end: int) -> None:
        """Let the concatenation of the parts lead from one state to another."""
        states = [start]
        for part in parts:
            base, self._size = self._size, self._size + part.size
            for state in states:
                self._jumps[state].append(base)
            for source, role, target in part.steps:
                self._steps[base + source].append((role, base + target))
            states = [base + final for final in part.finals]
        for state in states:
            self._jumps[state].append(end)

    def minimal(
        self, subs: Callable[[int], Iterable[int]], supers: Callable[[int], frozenset[int]], poll: Callable[[], None]
    ) -> Automaton:
        """Raises TooLarge if it has more than MAX_STATES."""
        moves, finals = self._determinised(self._telling(subs))
        blocks = [int(state in finals) for state in range(len(moves))]
        while True:
            poll()
            numbers: dict[object, int] = {}
            refined = [
                numbers.setdefault((blocks[state], frozenset((r, blocks[to]) for r, to in out.items())), len(numbers))
                for state, out in enumerate(moves)
            ]
            if len(numbers) > MAX_STATES:
                raise TooLarge
            if refined == blocks:
                break
            blocks = refined
        letters: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
        for state, out in enumerate(moves):
            for role, target in out.items():
                letters[blocks[state], blocks[target]].add(role)
        # A sub-role leads to a state that accepts no less, so naming only the greatest roles adds no path.
        steps = [
            (source, role, target)
            for (source, target), roles in letters.items()
            for role in sorted(roles)
            if all(other >= role and role in supers(other) for other in supers(role) & roles)
        ]
        return Automaton(max(blocks) + 1, steps, frozenset(blocks[state] for state in finals))

    def _telling(self, subs: Callable[[int], Iterable[int]]) -> Callable[[int], Iterable[int]]:
        """Like `subs`, without those that match exactly the same steps as a greater role that a step names."""
        letters = sorted({role for steps in self._steps.values() for role, _ in steps})
        matched: defaultdict[int, tuple[int, ...]] = defaultdict(tuple)
        for letter in letters:
            for sub in subs(letter):
                matched[sub] += (letter,)
        named = {matched[letter] for letter in letters}
        telling = {sub for sub, own in matched.items() if own not in named}.union(letters)
        return {letter: telling.intersection(subs(letter)) for letter in letters}.__getitem__

    def _determinised(self, subs: Callable[[int], Iterable[int]]) -> tuple[list[dict[int, int]], set[int]]:
        closures: dict[frozenset[int], int] = {}
        numbers: dict[frozenset[int], int] = {}
        subsets: list[frozenset[int]] = []

        def number(states: frozenset[int]) -> int:
            if states not in closures:
                closure = reachable(states, self._jumps.__getitem__)
                subset = frozenset(state for state in closure if state == 1 or state in self._steps)
                if subset not in numbers:
                    numbers[subset] = len(subsets)
                    subsets.append(subset)
                closures[states] = numbers[subset]
            return closures[states]

        number(frozenset([0]))
        moves = []
        for subset in subsets:
            if len(subsets) > 4 * MAX_STATES:
                raise TooLarge
            by_role: defaultdict[int, set[int]] = defaultdict(set)
            for state in subset:
                for role, target in self._steps.get(state, ()):
                    by_role[role].add(target)
            targets: defaultdict[int, set[int]] = defaultdict(set)
            for role, states in by_role.items():
                for sub in subs(role):
                    targets[sub] |= states
            moves.append({role: number(frozenset(states)) for role, states in targets.items()})
        return moves, {at for at, subset in enumerate(subsets) if 1 in subset}
