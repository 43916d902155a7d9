"""The normal forms, indexed for the tableau, with all that its tests have learnt. Several graphs can share one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.normal.forms import TOP, NormalForms, link_roles, rows
from owl_lite_reasoner.normal.index import RestrictionIndex
from owl_lite_reasoner.pools import IntLists, IntMap, Ints, IntSets
from owl_lite_reasoner.tableau.clauses import Clauses

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

# What an atom is, as bits.
EXISTENTIAL = 1
DISJUNCTION = 2
AT_MOST = 4
QUALIFIER = 8
SELF = 16
NOMINAL = 32
DATA = 64
IDENTITY = 128  # a disjunction with a nominal
ENUMERATION = 256  # a disjunction of nominals alone
VALUE = 512  # an existential that leads to an individual, and so needs no new node
SIGNAL = 1024  # rules read it
UNFIXED = 2048  # a signal that a value exists, which may have no name
PERSONAL = 4096  # made for one assertion or individual, so that a lemma with it would serve no other

_SHORT = 32  # ruling out the members of a longer enumeration one by one, at every node, costs more than it saves
_UNREACHABLE = 2**31 - 1  # no graph has so many nodes
_HANDICAP = 1 << 20


class TBox:
    def __init__(self, forms: NormalForms, known: Callable[[int], Iterable[int]]) -> None:
        """`known` gives atoms that an atom is known to imply, with which new nodes start."""
        atom: cython.int
        count = forms.atom_count
        self.forms, self._known = forms, known
        self.restrictions = RestrictionIndex(forms, range(forms.role_count))
        self.disjuncts, self.groups, self.known = IntLists(count), IntLists(count), IntLists(count)
        self.members = IntSets(count)  # of each enumeration
        self.enumerations: list[int] = []  # those of the schema
        self.shared = IntLists(count)  # for each of them, the atoms that all its members are known to have
        self.efforts = IntMap()  # how often each atom was charged, less one
        self._atoms: dict[object, int] = {}
        self._covered: dict[tuple[int, int], bool] = {}
        self.flags, self.roles, self.fillers, self.failures = Ints(), Ints(), Ints(), Ints()
        self.numbers = Ints()  # of the number restrictions, for a quick first test
        for table in (self.flags, self.roles, self.fillers, self.failures, self.numbers):
            table.grow(count)
        qualifiers = {limit.filler for limit in forms.at_most.values()} - {TOP}
        self._mark(forms.at_most, AT_MOST)
        self._mark(qualifiers, QUALIFIER)
        self._mark(forms.selves, SELF)
        self._mark(forms.nominal_atoms, NOMINAL)
        self._mark(forms.data_atoms, DATA)
        self._mark(forms.signals, SIGNAL)
        self._mark(forms.unfixed, SIGNAL | UNFIXED)
        self._mark(forms.personal, PERSONAL)
        for atom, role, filler in rows(forms.existentials, 3):
            is_value = self.flags.data[filler] & NOMINAL and atom not in forms.at_least
            self.flags.data[atom] |= VALUE if is_value else EXISTENTIAL
            self.roles.data[atom], self.fillers.data[atom] = role, filler
        for atom, role in forms.selves.items():
            self.roles.data[atom] = role
        for atom, number in forms.at_least.items():
            self.numbers.data[atom] = min(number, _UNREACHABLE)
        for atom, limit in forms.at_most.items():
            self.numbers.data[atom] = min(limit.number, _UNREACHABLE)
            self.roles.data[atom], self.fillers.data[atom] = limit.role, limit.filler
        for group, members in enumerate(forms.disjoint):
            for place, atom in enumerate(members):
                self.groups.append(atom, group)
                self.groups.append(atom, place)
        self.clauses = Clauses(forms, self._index_disjunctions())

        limited = {limit.role for limit in forms.at_most.values()}
        supers = [forms.roles.supers(role) for role in range(forms.role_count)]
        self.is_counted = Ints([not limited.isdisjoint(each) for each in supers])
        self.is_exclusive = Ints([forms.disjoint_roles.concerns(each) for each in supers])
        self.are_disjoint = cache(lambda a, b: not forms.disjoint_roles.allows(supers[a] | supers[b]))

        downward = link_roles(forms)
        # Whether a node can count its parent, and whether a node with more atoms can always stand in for one with fewer.
        self.pairwise = not downward.isdisjoint([limit.role ^ 1 for limit in forms.at_most.values()])
        upward = not downward.isdisjoint([role for role, filler, _ in rows(forms.restrictions, 3) if filler != TOP])
        self.by_subset = not (self.pairwise or upward or qualifiers)

        # Where blocking needs equal pairs, trees grow large, and a disjunct that needs successors is the last resort.
        implying: dict[int, list[int]] = {}
        for atom, implied in rows(forms.subsumptions, 2) if forms.disjunctions and self.pairwise else ():
            implying.setdefault(implied, []).append(atom)
        for atom in reachable(forms.existentials[::3] if self.pairwise else [], lambda each: implying.get(each, ())):
            self.failures.data[atom] = _HANDICAP

    def known_count(self, atom: cython.int) -> cython.int:
        """The length of the atom's list in `known`, which is filled when first needed."""
        if not self.known.length(atom):
            for implied in [atom, *self._known(atom)]:
                self.known.append(atom, implied)
        return self.known.length(atom)

    def excludes(self, enumeration: cython.int, group: cython.int, place: cython.int) -> cython.bint:
        """Whether each member of the enumeration has some other place in the group."""
        if group >= len(self.forms.disjoint) or self.members.contains(enumeration, self.forms.disjoint[group][place]):
            return False
        key = enumeration, group
        if key not in self._covered:
            members = self.disjuncts.items(enumeration)
            self._covered[key] = all(group in self.groups.items(member)[::2] for member in members)
        return self._covered[key]

    def charge(self, atom: cython.int) -> cython.int:
        """The atom has made the search choose or count."""
        return self.efforts.put(atom, min(self.efforts.get(atom) + 1, 1 << 30))

    def atom(self, key: object, flags: cython.int) -> cython.int:
        """An atom beyond the normal forms, the same each time for one key."""
        if key not in self._atoms:
            self._atoms[key] = self.clauses.new_atom()
            self.flags.push(flags)
            self.failures.push(0)
            self.groups.reserve(self.flags.size)
        atom: int = self._atoms[key]
        return atom

    def _mark(self, atoms: Iterable[int], flag: cython.int) -> cython.int:
        atom: cython.int
        for atom in atoms:
            self.flags.data[atom] |= flag
        return 0

    def _index_disjunctions(self) -> dict[int, list[int]]:
        """Return those that unit propagation should see."""
        atom: cython.int
        head: cython.int
        nominals: cython.int
        named, choices = set(self.forms.implying), {}
        for atom, heads in self.forms.disjunctions.items():
            nominals = 0
            for head in heads:
                nominals += self.flags.data[head] & NOMINAL != 0
            self.flags.data[atom] |= DISJUNCTION | (IDENTITY if nominals else 0)
            if nominals == len(heads):
                self.flags.data[atom] |= ENUMERATION
                for head in heads:
                    self.members.add(atom, head)
                    self.disjuncts.append(atom, head)
                if not self.flags.data[atom] & PERSONAL:
                    self.enumerations.append(atom)
                if nominals > _SHORT or self.flags.data[atom] & PERSONAL:
                    continue
            else:
                # A class that is guessed has to be refuted later, and a successor has to be built.
                costs = [(head in named, self.flags.data[head] & (EXISTENTIAL | VALUE) != 0, head) for head in heads]
                for _, _, head in sorted(costs):
                    self.disjuncts.append(atom, head)
            choices[atom] = heads
        return choices
