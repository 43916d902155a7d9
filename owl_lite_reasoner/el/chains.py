"""The composition table for the chains that no automaton replaces."""

from owl_lite_reasoner.normal.forms import NormalForms


class Compositions(dict[tuple[int, int], list[int]]):
    """For the roles of two consecutive links, the roles of the links that they imply together."""

    def __init__(self, forms: NormalForms) -> None:
        self._supers = forms.roles.supers
        self._binary: dict[int, list[tuple[int, int]]] = {}
        for (first, *middle, last), implied in forms.chains:
            for role in middle:
                self._binary.setdefault(first, []).append((role, forms.role_count))
                first = forms.role_count
                forms.role_count += 2
            self._binary.setdefault(first, []).append((last, implied))

    def __missing__(self, roles: tuple[int, int]) -> list[int]:
        firsts, seconds = map(self._supers, roles)
        implied = {role for first in firsts for second, role in self._binary.get(first, ()) if second in seconds}
        self[roles] = sorted(implied)
        return self[roles]
