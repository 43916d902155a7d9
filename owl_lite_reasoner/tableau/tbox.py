"""The normal forms, indexed for the tableau, with all that its tests have learnt. Several graphs can share one."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.normal.forms import TOP, NormalForms, link_roles, rows
from owl_lite_reasoner.normal.index import RestrictionIndex
from owl_lite_reasoner.pools import IntLists, Ints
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

_HANDICAP = 1 << 20


class TBox:
    def __init__(self, forms: NormalForms, known: Callable[[int], Iterable[int]]) -> None:
        """`known` gives atoms that an atom is known to imply, with which new nodes start."""
        count = forms.atom_count
        self.forms, self.clauses = forms, Clauses(forms)
        self.restrictions = RestrictionIndex(forms, range(forms.role_count))
        self.disjuncts, self.groups, self.known = IntLists(count), IntLists(count), IntLists(count)
        self._known = known
        self._atoms: dict[object, int] = {}
        flags, roles, fillers = [0] * count, [0] * count, [0] * count
        for atom, role, filler in rows(forms.existentials, 3):
            flags[atom], roles[atom], fillers[atom] = EXISTENTIAL, role, filler
        for atom, role in forms.selves.items():
            roles[atom] = role
        for atom, limit in forms.at_most.items():
            roles[atom], fillers[atom] = limit.role, limit.filler
        for group, members in enumerate(forms.disjoint):
            for place, atom in enumerate(members):
                self.groups.append(atom, group)
                self.groups.append(atom, place)
        # A class that is guessed has to be refuted later, and a successor has to be built.
        named = set(forms.implying)
        for atom, heads in forms.disjunctions.items():
            for _, _, head in sorted([(head in named, flags[head], head) for head in heads]):
                self.disjuncts.append(atom, head)
        nominals = set(forms.nominals.values())
        qualifiers = {limit.filler for limit in forms.at_most.values()} - {TOP}
        sorts: list[tuple[int, Iterable[int]]] = [
            (DISJUNCTION, forms.disjunctions),
            (AT_MOST, forms.at_most),
            (QUALIFIER, qualifiers),
            (SELF, forms.selves),
            (NOMINAL, nominals),
            (DATA, forms.data_atoms),
            (IDENTITY, [atom for atom, heads in forms.disjunctions.items() if not nominals.isdisjoint(heads)]),
        ]
        for flag, atoms in sorts:
            for atom in atoms:
                flags[atom] |= flag
        self.flags, self.roles, self.fillers = Ints(flags), Ints(roles), Ints(fillers)

        limited = {limit.role for limit in forms.at_most.values()}
        self.is_counted = Ints([not limited.isdisjoint(forms.roles.supers(role)) for role in range(forms.role_count)])
        self.disjoint_roles = {}
        for role in range(forms.role_count) if forms.disjoint_roles else ():
            pairs = [pair for a, b, _ in forms.disjoint_roles for pair in [(a, b), (b, a)]]
            if others := {b for a, b in pairs if a in forms.roles.supers(role)}:
                self.disjoint_roles[role] = others

        downward = link_roles(forms)
        # Whether a node can count its parent, and whether a node with more atoms can always stand in for one with fewer.
        self.pairwise = not downward.isdisjoint([limit.role ^ 1 for limit in forms.at_most.values()])
        upward = not downward.isdisjoint([role for role, filler, _ in rows(forms.restrictions, 3) if filler != TOP])
        self.by_subset = not (self.pairwise or upward or qualifiers)

        # Where blocking needs equal pairs, trees grow large, and a disjunct that needs successors is the last resort.
        implying: dict[int, list[int]] = {}
        for atom, implied in rows(forms.subsumptions, 2) if forms.disjunctions and self.pairwise else ():
            implying.setdefault(implied, []).append(atom)
        costly = reachable(forms.existentials[::3] if self.pairwise else [], lambda atom: implying.get(atom, ()))
        self.failures = Ints([_HANDICAP * (atom in costly) for atom in range(count)])

    def known_count(self, atom: cython.int) -> cython.int:
        """The length of the atom's list in `known`, which is filled when first needed."""
        if not self.known.length(atom):
            for implied in [atom, *self._known(atom)]:
                self.known.append(atom, implied)
        return self.known.length(atom)

    def atom(self, key: object, flags: cython.int) -> cython.int:
        """An atom beyond the normal forms, the same each time for one key."""
        if key not in self._atoms:
            self._atoms[key] = self.clauses.new_atom()
            self.flags.push(flags)
            self.failures.push(0)
            self.groups.reserve(self.flags.size)
        atom: int = self._atoms[key]
        return atom
