"""Individuals whose data differ only in the choice of values within regions pose one problem, which is solved once."""

from collections.abc import Hashable, Iterable

from owl_lite_reasoner.model.datatypes.values import Value

Placed = tuple[int, Value]  # the number of a region, and a value in it


class Shapes:
    """Knows the atoms that say something of a few listed values. Swapping two values of a region changes no answer."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._kinds: dict[int, int] = {}
        self._values: dict[int, list[Placed]] = {}
        self._stand_ins: dict[tuple[object, ...], list[int]] = {}

    def __contains__(self, atom: int) -> bool:
        return atom in self._kinds

    def add(self, atom: int, statement: Hashable, values: Iterable[tuple[Hashable, Value]]) -> None:
        """The statement is all that the atom says, but for its values, each of which comes with its region."""
        placed = self._values[atom] = [(self._number(region), value) for region, value in values]
        self._kinds[atom] = self._number((statement, *sorted(region for region, _ in placed)))

    def by_stand_in(self, atoms: list[int]) -> dict[int, int]:
        """The first atoms to say the same of the same regions, with equal values in the same places, stand in for all."""
        atoms = sorted(atoms, key=self._kinds.__getitem__)
        places: dict[Value, int] = {}
        shape: list[object] = []
        for atom in atoms:
            placed = [(region, places.setdefault(value, len(places))) for region, value in self._values[atom]]
            shape += self._kinds[atom], frozenset(placed)
        return dict(zip(self._stand_ins.setdefault(tuple(shape), atoms), atoms, strict=True))

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))
