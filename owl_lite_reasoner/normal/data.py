"""What the data restrictions on one individual imply. Data values have no successors, so this is a local question.

An asserted value implies the atom of its region, and that does all the work unless values have to be counted. So the
work follows the number of regions, and not the number of values. Where many assertions bring restrictions of their own,
these personal ones do not split the regions, and are held against the individual's very values.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cache
from typing import NamedTuple

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.datatypes.values import Value
from owl_lite_reasoner.model.datatypes.valuesets import EVERYTHING, Known, Opaque, ValueSet, union
from owl_lite_reasoner.model.graphs import leaders
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.grounding import OutOfAtoms
from owl_lite_reasoner.normal.regions import Regions, Signature, few_values
from owl_lite_reasoner.normal.shapes import Shapes
from owl_lite_reasoner.normal.witnesses import PLENTY, Picker, Restriction, Witnesses

MOST_RANGES = 200  # with more in one family, finding a value's region costs more than it saves
MOST_ASSERTED = 64  # with more in one family, the restrictions that only assertions have are personal


class Clause(NamedTuple):
    """Whatever has all atoms of the body has one of the head."""

    body: tuple[int, ...]
    head: tuple[int, ...]


class _Part(NamedTuple):
    """Minimums and maximums that do not bear on the individual's others."""

    atoms: frozenset[int]
    always: list[Restriction]
    tests: list[int]  # those that its values have to fail, unless they hold


class DataTheory:
    """Atoms stand for minimums, maximums and tests. A test must be derived wherever its property has such a value."""

    def __init__(self, core: Core, budget: Budget) -> None:
        self._supers, self._poll = core.data_supers, budget.poll
        self._disjoint = [members for members, _ in core.disjoint_data.groups]
        self._picker = Picker(self._supers, core.disjoint_data, budget.poll)
        self.minimums: dict[int, Restriction] = {}
        self.given: dict[int, Restriction] = {}  # the minimums that are one asserted or computed value
        self.maximums: dict[int, Restriction] = {}
        self.tests: dict[int, Restriction] = {}
        self.global_maximums: list[Restriction] = []
        self.personal: set[int] = set()  # among the minimums and maximums
        self._in_schema: set[int] = set()

        self._family: dict[int, int] = {}  # of each property; the values of different families are independent
        self._capped: set[int] = set()  # the families in which it matters whether two values are one
        self._globals: defaultdict[int, list[Restriction]] = defaultdict(list)
        self._range_tests: defaultdict[int, list[int]] = defaultdict(list)
        self._value_tests: defaultdict[int, defaultdict[Value, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._doubtful: set[int] = set()
        self._pinning: set[int] = set()

        self._regions: dict[int, Regions] = {}  # by family
        self._region_atoms: dict[tuple[int, Signature | Value], int] = {}  # by property and region
        self._is_region: set[int] = set()
        self._region_of: dict[int, int] = {}  # each given atom
        self._family_of: dict[int, int] = {}  # likewise, and each personal one
        self._computed: list[int] = []  # the properties that rules write
        self._spare: list[int] = []

        self._shapes = Shapes()
        self._breakable_parts, self._has_open_part = cache(self._find_breakable_parts), cache(self._find_open_part)
        self._solved: dict[frozenset[int], Clause | None] = {}

    def end_schema(self) -> None:
        """The minimums and maximums after this come from assertions."""
        self._in_schema = {*self.minimums, *self.maximums}

    def set_aside(self, properties: list[int], atoms: list[int]) -> None:
        """For the values that rules will give these properties."""
        self._computed, self._spare = properties, atoms[::-1]

    def close(self, new_atom: Callable[[], int]) -> tuple[list[tuple[int, int]], list[int]]:
        """Index the atoms. Return the subsumptions between them, and those that need `violations`."""
        self._find_families(*self._computed)
        for restriction in self.global_maximums:
            self._globals[self._family[restriction.property]].append(restriction)
        for atom, (_, property_, values) in self.tests.items():
            by_value = self._value_tests[property_][values.single] if values.single else None
            (self._range_tests[property_] if by_value is None else by_value).append(atom)
        self._doubtful, self._pinning = self._find_doubtful(), self._find_pinning()
        self._find_personal()
        self._add_regions(new_atom)
        exact = self._capped | {self._family_of[atom] for atom in self.personal}  # a region is not enough for these
        constrained = self._doubtful | exact | {self._family[each.property] for each in self.maximums.values()}
        implied, watched = list(self._region_of.items()), [*self.maximums, *self._spare]
        for atom, minimum in self.minimums.items():
            self._poll()
            implied += [(atom, test) for test in self._tests_on(atom) if minimum.values <= self.tests[test].values]
            family = self._family[minimum.property]
            is_plain = self._is_definite(atom) and family not in constrained and not self._pinning
            if not (is_plain and self._pick([atom], self._globals[family]) is not None):
                watched.append(atom)
        watched += [atom for atom in self.given if self._pinning or self._family_of[atom] in exact]
        return implied, watched

    def add_computed(self, property_: int, values: ValueSet) -> list[int]:
        """New atoms for a value that a rule gives a property. The first names the value."""
        if not self._spare:
            raise OutOfAtoms
        atom = self._spare.pop()
        if not values.single:
            self.minimums[atom] = Restriction(1, property_, values)
            return [atom]
        self.given[atom] = Restriction(1, property_, values)
        self._family_of[atom] = self._family[property_]
        self._region_of[atom] = self._region_atoms[self._region_key(property_, values.single)]
        return [atom, self._region_of[atom]]

    def violations(self, atoms: Collection[int], holds: Callable[[int], bool]) -> list[Clause]:
        """The true clauses that an individual breaks, given its minimums and maximums and which tests it has."""
        given = self.given.keys() & atoms
        personal = self.personal.intersection(atoms)
        general = frozenset(atoms).difference(given, personal)
        counted = self._counted(given, personal, general) if self._pinning or personal or len(given) > 1 else []
        originals = self._by_stand_in(counted) if counted else {}
        clauses = []
        for members, always, tests in self._breakable_parts(general.union(originals) if originals else general):
            key = members.union([test for test in tests if not holds(test)])
            if (clause := self._broken_clause(key, always)) and originals:
                clauses.append(Clause(tuple([originals.get(atom, atom) for atom in clause.body]), clause.head))
            elif clause:
                clauses.append(clause)
        return clauses

    def open_witnesses(self, atoms: Collection[int], holds: Callable[[int], bool]) -> list[Witnesses]:
        """The values of an individual without violations, in one model, in the families where some have no name."""
        if not self._has_open_part(frozenset([atom for atom in atoms if atom not in self.given])):
            return []
        found = []
        for part in filter(self._is_open, self._independent_parts(frozenset(atoms))):
            found += self._pick([*part.atoms, *(test for test in part.tests if not holds(test))], part.always) or []
        return found

    def sources_of_values(self) -> list[tuple[int, Restriction]]:
        """The atoms for the sake of which a model gives an individual a value. A region only describes one."""
        return [each for each in (self.minimums | self.given).items() if each[0] not in self._is_region]

    def family(self, atom: int) -> int:
        return self._family[(self._minimum(atom) or self.maximums[atom]).property]

    def meets_computed(self, property_: int) -> bool:
        """Whether the values that rules compute can bear on those of the property."""
        return self._family[property_] in {self._family[each] for each in self._computed}

    def plenty(self, property_: int, individuals: int) -> int:
        """A number of values with which each individual can have its own."""
        if property_ not in self._family:
            self._find_families(property_)
        related = self._related(property_, [*self.minimums.values(), *self.given.values()])
        return 1 + sum(1 if each.values.single else individuals * each.number for each in related)

    def scarce_values(self, property_: int, plenty: int) -> list[Value]:
        """Those that a minimum can be forced to take for the property: the rest come in regions of `plenty`."""
        if property_ not in self._family:
            self._find_families(property_)
        needs = [
            each.values.possible()
            for each in self.minimums.values()
            if not each.values.single and property_ in self._supers(each.property)
        ]
        if not needs:
            return []
        whole, regions = union(needs).possible(), self._regions_of(property_)
        scarce = set(regions.listed)
        for _, region in regions.within(whole):
            if not region.has_at_least(plenty):
                scarce.update(region.possible())
        if self._family[property_] in self._capped:  # it may have to be the value of another property
            others = self._related(property_, self.given.values())
            scarce.update(v for _, p, values in others if property_ not in self._supers(p) for v in values.possible())
        return sorted((value for value in scarce if value in whole), key=repr)

    def _restrictions(self) -> list[Restriction]:
        return [*self.minimums.values(), *self.maximums.values(), *self.tests.values(), *self.global_maximums]

    def _related(self, property_: int, restrictions: Iterable[Restriction]) -> list[Restriction]:
        family = self._family[property_]
        return [each for each in restrictions if self._family[each.property] == family]

    def _find_families(self, *others: int) -> None:
        properties = {*others, *(each.property for each in (*self._restrictions(), *self.given.values()))}
        groups = [*{*map(self._supers, properties)}, *self._disjoint]
        self._family = {each: each for each in properties} | leaders(groups)
        caps = [each for each in (*self.maximums.values(), *self.global_maximums) if each.number]
        self._capped = {self._family[each] for each in (*(cap.property for cap in caps), *map(min, self._disjoint))}

    def _find_doubtful(self) -> set[int]:
        """The families in which a maximum or a test can force a given value into a datatype that is opaque."""
        restrictions = [*self.maximums.values(), *self.global_maximums, *self.tests.values()]
        return {
            self._family[property_]
            for number, property_, values in restrictions
            if isinstance(values, Opaque) and (number or values.if_all_fail())
        }

    def _find_pinning(self) -> set[int]:
        """The minimums that may force a particular value into an opaque datatype, which all families then see."""
        narrowed = self._capped | {self._family[each.property] for each in self.maximums.values()}
        pinning = set()
        for atom, (_, property_, values) in self.minimums.items():
            if isinstance(values, Opaque):
                limits = self._globals[self._family[property_]]
                barred = union(each.values for each in limits if each.property in self._supers(property_))
                if self._family[property_] in narrowed or not (values - barred).has_at_least(PLENTY):
                    pinning.add(atom)
        return pinning

    def _find_personal(self) -> None:
        asserted = defaultdict[int, list[int]](list)
        for atom, (_, property_, values) in (self.minimums | self.maximums).items():
            if atom not in self._in_schema and isinstance(values, Known):
                asserted[self._family[property_]].append(atom)
        for family, atoms in asserted.items():
            if len(atoms) > MOST_ASSERTED:
                self.personal.update(atoms)
                self._family_of |= dict.fromkeys(atoms, family)

    # Regions

    def _regions_of(self, property_: int) -> Regions:
        return Regions(each.values for each in self._related(property_, self._restrictions()))

    def _add_regions(self, new_atom: Callable[[], int]) -> None:
        def add(property_: int, region: Signature | Value, values: ValueSet) -> None:
            atom = self._region_atoms[property_, region] = new_atom()
            self.minimums[atom] = Restriction(1, property_, values)
            self._is_region.add(atom)

        ranges = defaultdict[int, list[ValueSet]](list)
        shared = [each for atom, each in (self.minimums | self.maximums).items() if atom not in self.personal]
        for restriction in (*shared, *self.tests.values(), *self.global_maximums):
            ranges[self._family[restriction.property]].append(restriction.values)
        with_values = {self._family[each] for each in (*self._computed, *(g.property for g in self.given.values()))}
        for family in with_values.union(self._family_of.values()):
            self._regions[family] = Regions(ranges[family])
        for property_ in self._computed:
            regions = self._regions[self._family[property_]]
            for signature, values in regions.within(EVERYTHING):
                add(property_, signature, values)
            for value in regions.listed:
                add(property_, value, Known.of([value]))
        is_computed = {self._family[each] for each in self._computed}
        for atom, (_, property_, values) in self.given.items():
            assert values.single is not None
            self._poll()
            regions = self._regions[self._family[property_]]
            if len(regions.sets) > MOST_RANGES and self._family[property_] not in is_computed:
                regions.listed.add(values.single)
            key = self._region_key(property_, values.single)
            if key not in self._region_atoms:
                add(*key, regions.region(values.single))
            self._region_of[atom], self._family_of[atom] = self._region_atoms[key], self._family[property_]

    def _region_key(self, property_: int, value: Value) -> tuple[int, Signature | Value]:
        regions = self._regions[self._family[property_]]
        return property_, value if value in regions.listed else regions.signature(value)

    def _counted(self, given: set[int], personal: set[int], general: frozenset[int]) -> list[int]:
        """The personal atoms, and the given values for which their regions cannot stand."""
        if not self._pinning.isdisjoint(general):
            return sorted(given | personal)
        families = list(map(self._family_of.__getitem__, given))
        exact = set(map(self._family_of.__getitem__, personal))
        if len(set(families)) < len(families):
            exact.update(family for family, count in Counter(families).items() if count > 1 and family in self._capped)
        if not exact:
            return []
        return sorted(personal.union(atom for atom, family in zip(given, families, strict=True) if family in exact))

    def _by_stand_in(self, atoms: list[int]) -> dict[int, int]:
        """With a range among them that lists no values, they stand for themselves."""
        for atom in atoms:
            if atom not in self._shapes:
                number, property_, values = self._minimum(atom) or self.maximums[atom]
                if not (listing := few_values(values.possible())):
                    return dict(zip(atoms, atoms, strict=True))
                statement = atom in self.maximums, number, property_, listing[0]
                self._shapes.add(atom, statement, [(self._region_key(property_, each), each) for each in listing[1]])
        return self._shapes.by_stand_in(atoms)

    # Solving

    def _minimum(self, atom: int) -> Restriction | None:
        return self.given.get(atom) or self.minimums.get(atom)

    def _is_definite(self, atom: int) -> bool:
        """Whether the atom is a minimum that leaves no choice which a data range could see."""
        minimum = self._minimum(atom)
        return minimum is not None and (minimum.values.single is not None or atom in self._is_region)

    def _is_open(self, part: _Part) -> bool:
        return any(atom in self.minimums and not self._is_definite(atom) for atom in part.atoms)

    def _find_open_part(self, atoms: frozenset[int]) -> bool:
        return any(map(self._is_open, self._independent_parts(atoms)))

    def _find_breakable_parts(self, atoms: frozenset[int]) -> list[_Part]:
        parts = self._independent_parts(atoms)
        return [part for part in parts if part.tests or self._broken_clause(part.atoms, part.always)]

    def _broken_clause(self, atoms: frozenset[int], always: list[Restriction]) -> Clause | None:
        if atoms not in self._solved:
            self._solved[atoms] = self._violation(sorted(atoms), always)
        return self._solved[atoms]

    def _independent_parts(self, atoms: frozenset[int]) -> list[_Part]:
        """The atoms by family, with its global maximums. A value is in a datatype or not for all families alike."""
        families: defaultdict[int, list[int]] = defaultdict(list)
        offers: defaultdict[int, list[tuple[int, ValueSet]]] = defaultdict(list)  # the minimums, by each property
        for atom in atoms:
            if offer := self._minimum(atom):
                for property_ in self._supers(offer.property):
                    offers[property_].append((atom, offer.values))
        for atom in sorted(each for each in atoms if not self._is_met(each, offers)):
            if atom in self._pinning:
                needed = [each for each in atoms if not (each in self._is_region and self._is_met(each, offers))]
                return [self._part(needed, self.global_maximums)]
            families[self.family(atom)].append(atom)
        return [self._part(members, self._globals[family]) for family, members in families.items()]

    def _part(self, atoms: list[int], always: list[Restriction]) -> _Part:
        """A definite value has passed all the tests that it ever can, unless in doubt."""
        needs = [atom for atom in atoms if self._minimum(atom)]
        if self._pinning.isdisjoint(atoms) and self._doubtful.isdisjoint(map(self.family, needs)):
            needs = [atom for atom in needs if not self._is_definite(atom)]
        return _Part(frozenset(atoms), always, list({test for atom in needs for test in self._tests_on(atom)}))

    def _is_met(self, atom: int, offers: dict[int, list[tuple[int, ValueSet]]]) -> bool:
        """Whether the atom asks for one value, and a more definite atom has one that will do."""
        need = self.minimums.get(atom)
        if need is None or need.number > 1 or need.values.single:
            return False
        return any(
            (values.single or (other in self._is_region and atom not in self._is_region)) and values <= need.values
            for other, values in offers[need.property]
        )

    def _tests_on(self, atom: int) -> list[int]:
        """The tests that the values of a minimum could pass."""
        minimum = self._minimum(atom)
        assert minimum is not None
        tests: list[int] = []
        for property_ in self._supers(minimum.property):
            by_value = self._value_tests[property_]
            tests += self._range_tests[property_]
            if minimum.values.single:
                tests += by_value.get(minimum.values.single, ())
            elif atom not in self._is_region:
                tests += [test for each in by_value.values() for test in each]
        return tests

    def _violation(self, atoms: list[int], always: list[Restriction]) -> Clause | None:
        if self._pick(atoms, always) is not None:
            return None
        # Shrink to a minimal conflict. Tests go first, so that the clause is Horn if it can be.
        atoms.sort(key=lambda atom: atom not in self.tests)
        at, width = 0, len(atoms)
        while at < len(atoms):
            tests = sum(atom in self.tests for atom in atoms[at:])
            width = min(width, tests or len(atoms))
            if self._pick(rest := atoms[:at] + atoms[at + width :], always) is None:
                atoms = rest
            elif width > 1:
                width //= 2
            else:
                at += 1
        return Clause(tuple(a for a in atoms if a not in self.tests), tuple(a for a in atoms if a in self.tests))

    def _pick(self, atoms: list[int], always: list[Restriction]) -> list[Witnesses] | None:
        """Values that meet the minimums and maximums among the atoms and fail the tests, if there are any."""
        minimums = [minimum for atom in atoms if (minimum := self._minimum(atom))]
        maximums = [self.maximums.get(atom) or self.tests[atom] for atom in atoms if not self._minimum(atom)]
        return self._picker.pick(minimums, always + maximums)
