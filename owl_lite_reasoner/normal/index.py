"""Finds the axioms ∃s.A ⊑ B that an edge and an atom set off."""

from __future__ import annotations

from collections.abc import Container

from owl_lite_reasoner.normal.forms import NormalForms
from owl_lite_reasoner.pools import IntLists, Ints

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]


class RestrictionIndex:
    def __init__(self, forms: NormalForms, roles: Container[int]) -> None:
        """Index the restrictions on the given roles, each filler's in the order of their roles."""
        flat: Ints = Ints(forms.restrictions)
        by_role: IntLists = IntLists(forms.role_count)
        at: cython.int
        role: cython.int
        for at in range(0, flat.size, 3):
            by_role.append(flat.data[at], at)
        self._by_filler, self._supers = IntLists(forms.atom_count), IntLists(forms.role_count)
        self._leaders = Ints()  # equivalent roles share the list of the first
        firsts: dict[frozenset[int], int] = {}
        for role in range(forms.role_count):
            self._leaders.push(firsts.setdefault(supers := forms.roles.supers(role), role))
            for sup in sorted(supers) if self._leaders.data[role] == role else ():
                self._supers.append(role, sup)
            for at in by_role.items(role) if role in roles else ():
                self._by_filler.append(flat.data[at + 1], role)
                self._by_filler.append(flat.data[at + 1], flat.data[at + 2])

    def has(self, filler: cython.int) -> cython.bint:
        return 2 * filler < self._by_filler.heads.size and self._by_filler.heads.data[2 * filler + 1] != 0

    def collect(self, filler: cython.int, role: cython.int, conclusions: Ints) -> cython.int:
        """Push each B with ∃s.filler ⊑ B for some s ⊒ role. Both lists are sorted, so this is a merge with leaps."""
        start: cython.int = self._by_filler.heads.data[2 * filler]
        count: cython.int = self._by_filler.heads.data[2 * filler + 1] >> 1
        low: cython.int = 0
        high: cython.int
        middle: cython.int
        at: cython.int
        sup: cython.int
        role = self._leaders.data[role]
        for at in range(self._supers.length(role)):
            sup, high = self._supers.at(role, at), count
            while low < high:
                middle = (low + high) >> 1
                if self._by_filler.cells.data[start + 2 * middle] < sup:
                    low = middle + 1
                else:
                    high = middle
            while low < count and self._by_filler.cells.data[start + 2 * low] == sup:
                conclusions.push(self._by_filler.cells.data[start + 2 * low + 1])
                low += 1
            if low == count:
                break
        return 0

    def includes(self, sup: cython.int, role: cython.int) -> cython.bint:
        at: cython.int
        role = self._leaders.data[role]
        for at in range(self._supers.length(role)):  # noqa: SIM110 (a generator would not compile to a C loop)
            if self._supers.at(role, at) == sup:
                return True
        return False
