"""What the data restrictions on one individual imply. Data values have no successors, so this is a local question."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from itertools import combinations
from typing import NamedTuple

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.datatypes.values import Value
from owl_lite_reasoner.model.datatypes.valuesets import Known, Opaque, ValueSet, union
from owl_lite_reasoner.model.inequalities import Bound, solve
from owl_lite_reasoner.normal.core import Core

_PLENTY = 1000


class Restriction(NamedTuple):
    """At least, or at most, `number` values of the property are in `values`."""

    number: int
    property: int
    values: ValueSet


class Clause(NamedTuple):
    """Whatever has all atoms of the body has one of the head."""

    body: tuple[int, ...]
    head: tuple[int, ...]


class Witnesses(NamedTuple):
    """`number` values, picked from `values`, that an individual has for each of the properties."""

    number: int
    properties: frozenset[int]
    values: ValueSet


class DataTheory:
    """Atoms stand for minimums, maximums and tests. A test must be derived wherever its property has such a value."""

    def __init__(self, core: Core, budget: Budget) -> None:
        self._supers, self._poll = core.data_supers, budget.poll
        self._disjoint = [frozenset(pair[:2]) for pair in core.disjoint_data]
        self.minimums: dict[int, Restriction] = {}
        self.maximums: dict[int, Restriction] = {}
        self.tests: dict[int, Restriction] = {}
        self.global_maximums: list[Restriction] = []
        self._family: dict[int, int] = {}  # of each property; the values of different families are independent
        self._globals: defaultdict[int, list[Restriction]] = defaultdict(list)
        self._range_tests: defaultdict[int, list[int]] = defaultdict(list)
        self._value_tests: defaultdict[int, defaultdict[Value, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._doubtful: set[int] = set()
        self._pinning: set[int] = set()
        self._solved: dict[frozenset[int], Clause | None] = {}

    def close(self) -> tuple[list[tuple[int, int]], list[int]]:
        """Index the atoms. Return the tests that each minimum passes by itself, and the atoms that need `violations`."""
        self._find_families()
        for restriction in self.global_maximums:
            self._globals[self._family[restriction.property]].append(restriction)
        for atom, (_, property_, values) in self.tests.items():
            by_value = self._value_tests[property_][values.single] if values.single else None
            (self._range_tests[property_] if by_value is None else by_value).append(atom)
        self._doubtful, pinned = self._find_doubtful(), self._find_pinned()
        constrained = self._doubtful | {self._family[each.property] for each in self.maximums.values()}
        constrained.update(self._family[each.property] for each in self.global_maximums if each.number)
        constrained.update(self._family[min(pair)] for pair in self._disjoint)
        passed, watched = [], list(self.maximums)
        for atom, minimum in self.minimums.items():
            self._poll()
            passed += [(atom, test) for test in self._tests_on(minimum) if minimum.values <= self.tests[test].values]
            family = self._family[minimum.property]
            is_plain = minimum.values.single and family not in constrained and minimum.values.single not in pinned
            if not (is_plain and self._choose([atom], self._globals[family]) is not None):
                watched.append(atom)
        return passed, watched

    def violations(self, atoms: Collection[int], holds: Callable[[int], bool]) -> list[Clause]:
        """The true clauses that an individual breaks, given its minimums and maximums and which tests it has."""
        clauses = []
        for members, always in self._independent_parts(atoms):
            key = frozenset(members).union(self._open_tests(members, holds))
            if key not in self._solved:
                self._solved[key] = self._violation(sorted(key), always)
            if clause := self._solved[key]:
                clauses.append(clause)
        return clauses

    def witnesses(self, atoms: Collection[int], holds: Callable[[int], bool]) -> list[Witnesses]:
        """The values of an individual without violations, in one model."""
        found = []
        for members, always in self._independent_parts(atoms):
            found += self._choose([*members, *self._open_tests(members, holds)], always) or []
        return found

    def family(self, atom: int) -> int:
        return self._family[(self.minimums.get(atom) or self.maximums[atom]).property]

    def scarce_values(self, property_: int, individuals: int) -> list[ValueSet]:
        """The values that individuals may be unable to avoid sharing, each as a set of its own."""
        self._find_families(property_)
        restrictions = [*self.minimums.values(), *self.maximums.values(), *self.tests.values(), *self.global_maximums]
        related = [each for each in restrictions if self._family[each.property] == self._family[property_]]
        singles = {each.values.single for each in related if each.values.single}
        plenty = len(singles) + individuals * sum(each.number for each in related if not each.values.single) + 1
        ranges = list({id(each.values): each.values.possible() for each in related if not each.values.single}.values())
        for region in _regions(union(ranges), ranges):
            if not region.has_at_least(plenty):
                singles.update(region.possible())
        return [Known.of([value]) for value in singles]

    def _find_doubtful(self) -> set[int]:
        """The families in which a maximum or a test can force a given value into a datatype that is opaque."""
        restrictions = [*self.maximums.values(), *self.global_maximums, *self.tests.values()]
        return {
            self._family[property_]
            for number, property_, values in restrictions
            if isinstance(values, Opaque) and (number or values.if_all_fail())
        }

    def _find_pinned(self) -> set[Value]:
        """Note the minimums that can force one of a few values into an opaque datatype, and return those values."""
        pinned: set[Value] = set()
        for atom, (_, property_, values) in self.minimums.items():
            for limit in [*self.maximums.values(), *self.global_maximums] if isinstance(values, Opaque) else ():
                applies = not limit.number and limit.property in self._supers(property_)
                if applies and not (left := values - limit.values).has_at_least(_PLENTY):
                    self._pinning.add(atom)
                    pinned.update(left.possible())
        return pinned

    def _find_families(self, *others: int) -> None:
        restrictions = [*self.minimums.values(), *self.maximums.values(), *self.tests.values(), *self.global_maximums]
        groups = [*map(self._supers, {*others, *(each.property for each in restrictions)}), *self._disjoint]
        families: dict[int, frozenset[int]] = {}
        for group in groups:
            merged = group.union(*(families.get(property_, ()) for property_ in group))
            families.update(dict.fromkeys(merged, merged))
        self._family = {property_: min(family) for property_, family in families.items()}

    def _independent_parts(self, atoms: Collection[int]) -> list[tuple[list[int], list[Restriction]]]:
        """The atoms by family, with its global maximums. A value is in a datatype or not for all families alike."""
        families: defaultdict[int, list[int]] = defaultdict(list)
        for atom in (each for each in atoms if not self._is_met(each, atoms)):
            if atom in self._pinning:
                return [(list(atoms), self.global_maximums)]
            families[self.family(atom)].append(atom)
        return [(members, self._globals[family]) for family, members in families.items()]

    def _is_met(self, atom: int, atoms: Collection[int]) -> bool:
        """Whether the atom asks for one value, and another atom names one that will do."""
        need = self.minimums.get(atom)
        if need is None or need.number > 1 or need.values.single:
            return False
        named = (each for other in atoms if (each := self.minimums.get(other)) and each.values.single)
        return any(need.property in self._supers(each.property) and each.values <= need.values for each in named)

    def _open_tests(self, atoms: list[int], holds: Callable[[int], bool]) -> set[int]:
        """The tests that the values have to fail. One given value has passed all that it ever can, unless in doubt."""
        minimums = [self.minimums[atom] for atom in atoms if atom in self.minimums]
        if self._pinning.intersection(atoms) or self._doubtful & {self._family[each.property] for each in minimums}:
            return {test for each in minimums for test in self._tests_on(each) if not holds(test)}
        return {test for each in minimums if not each.values.single for test in self._tests_on(each) if not holds(test)}

    def _tests_on(self, minimum: Restriction) -> list[int]:
        """The tests that the values of a minimum could pass."""
        tests, single = [], minimum.values.single
        for property_ in self._supers(minimum.property):
            by_value = self._value_tests[property_]
            tests += self._range_tests[property_]
            tests += by_value.get(single, ()) if single else [test for each in by_value.values() for test in each]
        return tests

    def _violation(self, atoms: list[int], always: list[Restriction]) -> Clause | None:
        if self._choose(atoms, always) is not None:
            return None
        # Shrink to a minimal conflict. Tests go first, so that the clause is Horn if it can be.
        atoms.sort(key=lambda atom: atom not in self.tests)
        at, width = 0, len(atoms)
        while at < len(atoms):
            tests = sum(atom in self.tests for atom in atoms[at:])
            width = min(width, tests or len(atoms))
            if self._choose(rest := atoms[:at] + atoms[at + width :], always) is None:
                atoms = rest
            elif width > 1:
                width //= 2
            else:
                at += 1
        return Clause(tuple(a for a in atoms if a not in self.tests), tuple(a for a in atoms if a in self.tests))

    def _choose(self, atoms: list[int], always: list[Restriction]) -> list[Witnesses] | None:
        """Values that meet the minimums and maximums among the atoms and fail the tests, if there are any."""
        self._poll()
        minimums = [self.minimums[atom] for atom in atoms if atom in self.minimums]
        maximums = always + [self.maximums.get(atom) or self.tests[atom] for atom in atoms if atom not in self.minimums]
        caps = [each for each in maximums if each.number]
        needs = []
        for number, property_, values in minimums:
            properties = self._supers(property_)
            barred = [each.values for each in maximums if not each.number and each.property in properties]
            for each in barred if values.single else [union(barred)]:
                values -= each
            if not values.has_at_least(number) or not self._compatible(properties):
                return None
            needs.append(Witnesses(number, properties, values))
        # Most often the named values meet every need, or the needs cannot get in each other's way.
        named: dict[Value, Witnesses] = {}
        for need in needs:
            if value := need.values.single:
                named[value] = need._replace(properties=need.properties | named.get(value, need).properties)
        chosen = list(named.values())
        chosen += [need for need in needs if not need.values.single and _count(need, named.values()) < need.number]
        total = sum(need.number for need in needs)
        if any(isinstance(need.values, Opaque) and not need.values.has_at_least(total) for need in needs):
            return self._apportion(needs, caps)  # one value cannot be both inside and outside a datatype
        if self._compatible(frozenset().union(*(each.properties for each in chosen))) and all(
            sum(each.number for each in chosen if property_ in each.properties and each.values & values) <= number
            for number, property_, values in caps
        ):
            return chosen
        return self._apportion(needs, caps)

    def _apportion(self, needs: list[Witnesses], caps: list[Restriction]) -> list[Witnesses] | None:
        """Count how many values to take from each region, for each combination of properties."""
        sets = [need.values for need in needs] + [cap.values for cap in caps]
        total = sum(need.number for need in needs)
        columns: list[Witnesses] = []
        shares: dict[object, tuple[int, list[int]]] = {}  # opaque regions can compete for the same values
        for region in _regions(union(need.values for need in needs), [*sets, *(each.possible() for each in sets)]):
            self._poll()
            options = {need.properties for need in needs if region <= need.values}
            subsets = (subset for size in range(len(options)) for subset in combinations(options, size + 1))
            joint = set(filter(self._compatible, (frozenset().union(*subset) for subset in subsets)))
            size = region.possible().size(total)
            key = frozenset(region.possible()) if size < min(total, _PLENTY) else id(region)
            shares.setdefault(key, (size, []))[1].extend(range(len(columns), len(columns) + len(joint)))
            columns += [Witnesses(0, properties, region) for properties in joint]

        def within(properties: frozenset[int], values: ValueSet) -> frozenset[int]:
            return frozenset(at for at, c in enumerate(columns) if properties <= c.properties and c.values <= values)

        bounds = [Bound(within(properties, values), True, number) for number, properties, values in needs]
        bounds += [Bound(within(frozenset([property_]), values), False, number) for number, property_, values in caps]
        bounds += [Bound(frozenset(variables), False, size) for size, variables in shares.values()]
        solution = solve(bounds, self._poll)
        return None if solution is None else [columns[at]._replace(number=number) for at, number in solution.items()]

    def _compatible(self, properties: frozenset[int]) -> bool:
        return not any(pair <= properties for pair in self._disjoint)


def _count(need: Witnesses, named: Iterable[Witnesses]) -> int:
    return sum(need.properties <= each.properties and each.values <= need.values for each in named)


def _regions(whole: ValueSet, sets: Iterable[ValueSet]) -> list[ValueSet]:
    """Split a set into the parts that none of the sets tells apart."""
    regions = [whole] if whole else []
    for each in sets:
        regions = [part for region in regions for part in (region & each, region - each) if part]
    return regions
