"""The normal forms as the completion rules look them up: by premise."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from owl_lite_reasoner.el.chains import Compositions
from owl_lite_reasoner.normal.forms import NormalForms, link_roles
from owl_lite_reasoner.normal.index import RestrictionIndex
from owl_lite_reasoner.pools import IntLists, Ints

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

TOP = 0
BOTTOM = 1

# What an atom is, as bits.
LINK = 1
EDGE = 2  # a link between individuals, or a loop: a mirror image replaces the forward rule
SELF = 4
NOMINAL = 8
LOCAL = 16  # about the context, not its instances
FATAL = 32  # passes to every predecessor, like ⊥
FORWARD = 64  # a premise of the forward rule
HEAVY = 128  # has too many conjunctions to try at once
WATCHED = 256  # of interest to the caller
DISJOINT = 512
SIGNAL = 1024  # rules read it
BACKWARD = 2048  # a premise of the backward rule
CLASS = 4096  # the core of a class's context
AWAITS = 8192  # it has WAITING conjunctions
OWN = 16384  # it ties the context to others, or marks it, so no other context can start as a copy

# The lists that each atom has. A conjunction is listed as the other premise and the conclusion.
TOLD = 0
CONJUNCTIONS = 1
WAITING = 2  # those of its conjunctions whose other premise is heavy
GROUPS = 3

_LIGHT_LIMIT = 24


class Rules:
    """It is only read, so one serves any number of saturations and threads."""

    def __init__(self, forms: NormalForms, watched: Iterable[int]) -> None:
        at: cython.int
        atom: cython.int
        self.exists = forms.atom_count  # the context is known to have an instance
        self.unsettled = forms.atom_count + 1  # its canonical model may break a non-Horn axiom
        count = forms.atom_count + 2 + len(forms.disjoint)
        self.compositions: Any = Compositions(forms) if forms.chains else None
        inverses = {role ^ 1 for role in link_roles(forms)}
        self.backward = RestrictionIndex(forms, range(forms.role_count))
        self.forward = RestrictionIndex(forms, forms.roles.all_supers(inverses))
        self.flags, self.roles, self.targets, self.lists = Ints(), Ints(), Ints(), IntLists(4 * count)
        for table in (self.flags, self.roles, self.targets):
            table.grow(count)

        flat: Ints = Ints(forms.subsumptions)
        for at in range(0, flat.size, 2):
            self.lists.append(4 * flat.data[at] + TOLD, flat.data[at + 1])
        self._index_conjunctions(Ints(forms.conjunctions))
        restricted = set(forms.restrictions[::3])
        sends = [not restricted.isdisjoint(forms.roles.supers(role ^ 1)) for role in range(forms.role_count)]
        flat = Ints(forms.existentials)
        for at in range(0, flat.size, 3):
            atom = flat.data[at]
            self.roles.data[atom], self.targets.data[atom] = flat.data[at + 1], flat.data[at + 2]
            self.flags.data[atom] |= LINK | (FORWARD if sends[flat.data[at + 1]] else 0)
        for atom in range(1, forms.atom_count):  # ⊤ is in every context before any link is
            self.flags.data[atom] |= FORWARD if self.forward.has(atom) else 0
        for atom in range(forms.atom_count):
            self.flags.data[atom] |= BACKWARD if self.backward.has(atom) else 0
        for group, members in enumerate(forms.disjoint, self.unsettled + 1):
            self._mark([group], LOCAL)
            self._mark(members, DISJOINT)
            for atom in members:
                self.lists.append(4 * atom + GROUPS, group)
        for atom, role in forms.selves.items():
            self.roles.data[atom] = role
        self._mark(forms.selves, SELF | OWN)
        self._mark(forms.nominal_atoms, NOMINAL | OWN)
        self._mark(forms.implying, CLASS)
        self._mark(forms.signals, SIGNAL)
        self._mark(watched, WATCHED)
        self._mark([self.exists], LOCAL)
        self._mark([BOTTOM, self.unsettled], FATAL)
        self._mark([self.exists, self.unsettled], OWN)

    def _mark(self, atoms: Iterable[int], flag: cython.int) -> cython.int:
        atom: cython.int
        for atom in atoms:
            self.flags.data[atom] |= flag
        return 0

    def _index_conjunctions(self, flat: Ints) -> cython.int:
        at: cython.int
        rare: cython.int
        common: cython.int
        limit: cython.int = _LIGHT_LIMIT
        degrees: Ints = Ints()
        degrees.grow(self.flags.size)
        for at in range(0, flat.size, 3):
            degrees.data[flat.data[at]] += 1
            degrees.data[flat.data[at + 1]] += 1
        for at in range(0, flat.size, 3):
            rare, common = flat.data[at], flat.data[at + 1]
            if degrees.data[rare] > degrees.data[common]:
                rare, common = common, rare
            if degrees.data[rare] <= limit:
                self._list(4 * rare + CONJUNCTIONS, common, flat.data[at + 2])
            else:
                self.flags.data[rare] |= HEAVY
            if degrees.data[common] <= limit:
                self._list(4 * common + CONJUNCTIONS, rare, flat.data[at + 2])
            else:
                self.flags.data[common] |= HEAVY
                self.flags.data[rare] |= AWAITS
                self._list(4 * rare + WAITING, common, flat.data[at + 2])
        return 0

    def _list(self, key: cython.int, other: cython.int, conclusion: cython.int) -> cython.int:
        self.lists.append(key, other)
        return self.lists.append(key, conclusion)
