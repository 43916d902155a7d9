"""Picks data values for one individual that meet some minimums and maximums."""

from collections.abc import Callable, Iterable
from functools import reduce
from operator import and_
from typing import NamedTuple

from owl_lite_reasoner.model.datatypes.values import Value
from owl_lite_reasoner.model.datatypes.valuesets import Known, Opaque, ValueSet, union
from owl_lite_reasoner.model.inequalities import Bound, solve
from owl_lite_reasoner.normal.disjointness import Disjointness

PLENTY = 1000


class Restriction(NamedTuple):
    """At least, or at most, `number` values of the property are in `values`."""

    number: int
    property: int
    values: ValueSet


class Witnesses(NamedTuple):
    """`number` values, picked from `values`, that an individual has for each of the properties."""

    number: int
    properties: frozenset[int]
    values: ValueSet


class Picker:
    def __init__(
        self, supers: Callable[[int], frozenset[int]], disjoint: Disjointness, poll: Callable[[], None]
    ) -> None:
        self._supers, self._are_compatible, self._poll = supers, disjoint.allows, poll

    def pick(self, minimums: list[Restriction], maximums: list[Restriction]) -> list[Witnesses] | None:
        self._poll()
        caps = [each for each in maximums if each.number]
        needs = []
        for number, property_, values in minimums:
            properties = self._supers(property_)
            barred = [each.values for each in maximums if not each.number and each.property in properties]
            for each in barred if values.single else [union(barred)]:
                values -= each
            if not values.has_at_least(number) or not self._are_compatible(properties):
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
        if self._can_be_apart(chosen, total) and all(
            sum(each.number for each in chosen if property_ in each.properties and each.values & values) <= number
            for number, property_, values in caps
        ):
            return chosen
        if total == len(needs) and all(isinstance(need.values, Known) for need in needs):
            # Next most often, a functional property has to meet them all with one value.
            properties = frozenset().union(*(need.properties for need in needs))
            common = reduce(and_, (need.values for need in needs))
            if common and self._are_compatible(properties):
                return [Witnesses(1, properties, common)]
            if any(cap.number == 1 and all(_is_within(need, cap) for need in needs) for cap in caps):
                return None
        return self._apportion(needs, caps)

    def _apportion(self, needs: list[Witnesses], caps: list[Restriction]) -> list[Witnesses] | None:
        """Count how many values to take from each region, for each combination of properties."""
        sets = [need.values for need in needs] + [cap.values for cap in caps]
        total = sum(need.number for need in needs)
        columns: list[Witnesses] = []
        shares: dict[object, tuple[int, list[int]]] = {}  # opaque regions can compete for the same values
        for region in _split(union(need.values for need in needs), [*sets, *(each.possible() for each in sets)]):
            self._poll()
            joint: set[frozenset[int]] = set()
            for option in {need.properties for need in needs if region <= need.values}:
                self._poll()
                joint.update(filter(self._are_compatible, [option, *(option | each for each in joint)]))
            size = region.possible().size(total)
            key = frozenset(region.possible()) if size < min(total, PLENTY) else id(region)
            shares.setdefault(key, (size, []))[1].extend(range(len(columns), len(columns) + len(joint)))
            columns += [Witnesses(0, properties, region) for properties in joint]

        def within(properties: frozenset[int], values: ValueSet) -> frozenset[int]:
            return frozenset(at for at, c in enumerate(columns) if properties <= c.properties and c.values <= values)

        bounds = [Bound(within(properties, values), True, number) for number, properties, values in needs]
        bounds += [Bound(within(frozenset([property_]), values), False, number) for number, property_, values in caps]
        bounds += [Bound(frozenset(variables), False, size) for size, variables in shares.values()]
        solution = solve(bounds, self._poll)
        return None if solution is None else [columns[at]._replace(number=number) for at, number in solution.items()]

    def _can_be_apart(self, chosen: list[Witnesses], total: int) -> bool:
        """Whether no value has to serve two disjoint properties, with a choice left after `total` are taken."""
        return self._are_compatible(frozenset().union(*(each.properties for each in chosen))) or all(
            self._are_compatible(properties) if values.single else values.has_at_least(total + 1)
            for _, properties, values in chosen
        )


def _count(need: Witnesses, named: Iterable[Witnesses]) -> int:
    return sum(need.properties <= each.properties and each.values <= need.values for each in named)


def _is_within(need: Witnesses, cap: Restriction) -> bool:
    return cap.property in need.properties and need.values <= cap.values


def _split(whole: ValueSet, sets: Iterable[ValueSet]) -> list[ValueSet]:
    """Split a set into the parts that none of the sets tells apart."""
    regions = [whole] if whole else []
    for each in sets:
        regions = [part for region in regions for part in (region & each, region - each) if part]
    return regions
