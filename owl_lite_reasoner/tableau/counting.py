"""Number restrictions as arithmetic: how many successors of each kind does a node need?"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import combinations
from typing import NamedTuple

from owl_lite_reasoner.model.inequalities import Bound, solve
from owl_lite_reasoner.normal.forms import TOP, NormalForms, rows

SMALL = 5
PATIENCE = 2000
_MAX_KINDS = 600
_MAX_NEIGHBOURS = 50

# Whether something can have the first atoms and lack the second. It may say yes when in doubt.
Oracle = Callable[[frozenset[int], frozenset[int]], bool]


class Neighbour(NamedTuple):
    roles: set[int]
    label: set[int]
    is_lasting: bool


class Kind(NamedTuple):
    """A successor that serves some existentials, and counts towards some limits."""

    serves: frozenset[int]
    counts: frozenset[int]


class Plan(NamedTuple):
    satisfied: frozenset[int]
    successors: tuple[tuple[frozenset[int], frozenset[int], int], ...]  # roles, atoms and how many


class _TooMany(Exception):
    pass


class Counting:
    """A problem is the atoms of a node that bear on its successors: existentials, limits and universals."""

    def __init__(self, forms: NormalForms, oracle: Oracle, poll: Callable[[], None]) -> None:
        self._forms, self._oracle, self._poll, self._supers = forms, cache(oracle), poll, forms.roles.supers
        self._existentials = {atom: (role, filler) for atom, role, filler in rows(forms.existentials, 3)}
        self._universals: dict[int, list[tuple[int, int]]] = {}
        for role, filler, conclusion in rows(forms.restrictions, 3) if forms.at_least else ():
            self._universals.setdefault(filler, []).append((role ^ 1, conclusion))
        self._expected: dict[int, set[int]] = {}
        self._tries = 0
        self.is_always_small = max(forms.at_least.values(), default=0) <= SMALL
        self._kinds = cache(self._find_kinds)
        self._solution = cache(self._solve)

    def is_worthwhile(self, label: list[int], failed_merges: int) -> bool:
        """For small numbers, trying merges is quicker, until too many of them have failed."""
        numbers = [self._forms.at_least[atom] for atom in self._forms.at_least.keys() & label]
        return bool(numbers) and (max(numbers) > SMALL or failed_merges > PATIENCE)

    def problem(self, label: Iterable[int]) -> frozenset[int]:
        label = frozenset(label)
        needs = self._needs(label)
        roles = {sup for atom in needs for sup in self._supers(self._existentials[atom][0])}
        limits = (atom for atom in label if atom in self._forms.at_most and self._forms.at_most[atom].role in roles)
        senders = (atom for atom in label if any(role in roles for role, _ in self._universals.get(atom, ())))
        return frozenset([*needs, *limits, *senders])

    def is_feasible(self, problem: frozenset[int]) -> bool:
        return self._kinds(problem) is None or self._solution(problem, ()) is not None

    def expect(self, label: list[int], limit: int) -> None:
        """The limit came only once the successors were there, so the next plan for these minimums should allow for it."""
        for atom in self._forms.at_least.keys() & label:
            self._expected.setdefault(atom, set()).add(limit)

    def plan(self, label: list[int], neighbours: list[Neighbour]) -> Plan | None:
        expected = [limit for atom in self._expected.keys() & label for limit in self._expected[atom]]
        plans = (self._plan(self.problem(atoms), neighbours) for atoms in (label + expected, label))
        return next(filter(None, plans), None)

    def _plan(self, problem: frozenset[int], neighbours: list[Neighbour]) -> Plan | None:
        """Successors that would satisfy the problem, together with the neighbours that the node has already."""
        if self._kinds(problem) is None or len(neighbours) > _MAX_NEIGHBOURS:
            return None

        def present(role: int, filler: int, among: Iterable[Neighbour]) -> int:
            return sum(
                filler in each.label and not each.roles.isdisjoint(self._forms.roles.subs(role)) for each in among
            )

        needs, limits = self._needs(problem), self._limits(problem)
        lasting = [each for each in neighbours if each.is_lasting]
        credits = [(atom, present(*self._existentials[atom], lasting)) for atom in needs]
        credits += [(atom, present(*self._forms.at_most[atom][1:], neighbours)) for atom in limits]
        if (solution := self._solution(problem, tuple(each for each in credits if each[1]))) is None:
            return None
        successors = [(self._roles(kind.serves), self._fillers(kind), number) for kind, number in solution]
        return Plan(frozenset(needs), tuple(successors))

    def _needs(self, atoms: frozenset[int]) -> list[int]:
        """The existentials that ask for several successors or fall under a limit."""
        limited = {self._forms.at_most[atom].role for atom in self._limits(atoms)}
        existentials = sorted(atoms & self._existentials.keys())
        return [
            a for a in existentials if a in self._forms.at_least or limited & self._supers(self._existentials[a][0])
        ]

    def _limits(self, atoms: frozenset[int]) -> list[int]:
        return sorted(atoms & self._forms.at_most.keys())

    def _roles(self, serves: Iterable[int]) -> frozenset[int]:
        return frozenset(self._existentials[atom][0] for atom in serves)

    def _fillers(self, kind: Kind) -> frozenset[int]:
        fillers = frozenset(self._existentials[atom][1] for atom in kind.serves)
        return fillers.union(self._forms.at_most[atom].filler for atom in kind.counts)

    def _solve(self, problem: frozenset[int], credits: tuple[tuple[int, int], ...]) -> list[tuple[Kind, int]] | None:
        kinds, credit, forms = self._kinds(problem) or [], dict(credits), self._forms
        bounds = []
        for atom in self._needs(problem):
            serving = frozenset(at for at, kind in enumerate(kinds) if atom in kind.serves)
            bounds.append(Bound(serving, True, forms.at_least.get(atom, 1) - credit.get(atom, 0)))
        for atom in self._limits(problem):
            counting = frozenset(at for at, kind in enumerate(kinds) if atom in kind.counts)
            bounds.append(Bound(counting, False, forms.at_most[atom].number - credit.get(atom, 0)))
        solution = solve(bounds, self._poll)
        return None if solution is None else [(kinds[at], number) for at, number in sorted(solution.items())]

    def _find_kinds(self, problem: frozenset[int]) -> list[Kind] | None:
        """Enough kinds for any solution, or None if that is too many."""
        needs, limits = self._needs(problem), self._limits(problem)
        universals = [each for atom in problem for each in self._universals.get(atom, ())]
        shared = {atom: self._applying(limits, [atom]) for atom in needs}
        kinds: list[Kind] = []
        self._tries = 0
        try:
            groups: list[tuple[int, ...]] = [(atom,) for atom in needs]
            for serves in groups:
                found = list(self._least_counted(frozenset(serves), self._applying(limits, serves), universals))
                kinds += found
                # Serving two existentials at once can only help if both fall under some limit.
                if found and shared[serves[0]]:
                    groups += [(*serves, atom) for atom in needs if atom > serves[-1] and shared[atom]]
        except _TooMany:
            return None
        return kinds

    def _applying(self, limits: list[int], serves: Iterable[int]) -> list[int]:
        roles = {sup for role in self._roles(serves) for sup in self._supers(role)}
        return [atom for atom in limits if self._forms.at_most[atom].role in roles]

    def _least_counted(
        self, serves: frozenset[int], limits: list[int], universals: list[tuple[int, int]]
    ) -> Iterator[Kind]:
        at_most = self._forms.at_most
        roles = {sup for role in self._roles(serves) for sup in self._supers(role)}
        atoms = self._fillers(Kind(serves, frozenset())).union(atom for role, atom in universals if role in roles)
        qualifiers = sorted({at_most[limit].filler for limit in limits} - atoms - {TOP})
        found: list[set[int]] = []
        for size in range(len(qualifiers) + 1) if self._is_possible(atoms, frozenset()) else ():
            for chosen in map(set, combinations(qualifiers, size)):
                avoided = frozenset(qualifiers) - chosen
                if not any(each <= chosen for each in found) and self._is_possible(atoms | chosen, avoided):
                    found.append(chosen)
                    yield Kind(serves, frozenset(limit for limit in limits if at_most[limit].filler not in avoided))
                    if not chosen:
                        return

    def _is_possible(self, atoms: frozenset[int], avoided: frozenset[int]) -> bool:
        self._tries += 1
        if self._tries > 2 * _MAX_KINDS:
            raise _TooMany
        return self._oracle(atoms, avoided)
