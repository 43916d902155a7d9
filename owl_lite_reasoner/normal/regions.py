"""The regions of data values: two values in one region are alike to every data range in the schema."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from owl_lite_reasoner.model.datatypes.spaces import BELOW, SPACES, Cut, Line
from owl_lite_reasoner.model.datatypes.values import Value
from owl_lite_reasoner.model.datatypes.valuesets import EVERYTHING, Known, Opaque, ValueSet

_FEW = 16

Signature = tuple[bool, ...]


class Regions:
    """A value that a range singles out, by holding few others or by lacking few others, is a region of its own."""

    def __init__(self, ranges: Iterable[ValueSet]) -> None:
        self.listed: set[Value] = set()
        self.sets: list[Known] = []  # the other ranges
        for each in {id(leaf): leaf for values in ranges for leaf in _leaves(values)}.values():
            if listing := few_values(each):
                self.listed.update(listing[1])
            else:
                self.sets.append(each)
        self._unlisted = EVERYTHING - Known.of(self.listed)
        self._cuts: dict[str, list[Cut] | None] = {}
        self._signatures: dict[tuple[str, int], Signature] = {}  # by space, and place among its cuts

    def signature(self, value: Value) -> Signature:
        """Of a value that is not listed. In an ordered space, all values between two neighbouring cuts share one."""
        space, key = value
        if space not in self._cuts:
            self._cuts[space] = self._all_cuts(space)
        if (cuts := self._cuts[space]) is None:
            return tuple([value in each for each in self.sets])
        place = space, bisect_right(cuts, (key, BELOW))
        if place not in self._signatures:
            self._signatures[place] = tuple([value in each for each in self.sets])
        return self._signatures[place]

    def region(self, value: Value) -> ValueSet:
        if value in self.listed:
            return Known.of([value])
        region = self._unlisted
        for each in self.sets:
            region = region & each if value in each else region - each
        return region

    def within(self, whole: ValueSet) -> list[tuple[Signature, ValueSet]]:
        """Those that meet a set, but for the listed values, each cut down to that set."""
        regions: list[tuple[Signature, ValueSet]] = [((), whole & self._unlisted)]
        for each in self.sets:
            parts = [((*s, is_in), r & each if is_in else r - each) for s, r in regions for is_in in (True, False)]
            regions = [(signature, region) for signature, region in parts if region]
        return regions

    def _all_cuts(self, space: str) -> list[Cut] | None:
        if not isinstance(SPACES[space], Line):
            return None
        cuts = {cut for each in self.sets for cut in each.part(space)}
        return sorted(cuts.difference(SPACES[space].full))


def few_values(values: Known) -> tuple[bool, list[Value]] | None:
    """True and the values of a small set, or False and those that a set lacks if they are few."""
    if values.single:
        return True, [values.single]
    few = EVERYTHING - values if values.rest else values
    return None if few.has_at_least(_FEW) else (not values.rest, list(few.possible()))


def _leaves(values: ValueSet) -> Iterator[Known]:
    stack = [values]
    while stack:
        if isinstance(node := stack.pop(), Opaque):
            stack += [node.inside, node.outside]
        else:
            yield node.possible()
