"""Things by their data value, so that a range finds its own without testing each."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator

from owl_lite_reasoner.model.datatypes.spaces import BELOW, SPACES, Line
from owl_lite_reasoner.model.datatypes.values import Value
from owl_lite_reasoner.model.datatypes.valuesets import Known


class ByValue:
    def __init__(self, entries: Iterable[tuple[Value, int]]) -> None:
        spaces = defaultdict(list)
        for (space, key), thing in entries:
            spaces[space].append(((key, BELOW), thing))
        self._columns = {
            space: tuple(zip(*(sorted(rows) if isinstance(SPACES[space], Line) else rows), strict=True))
            for space, rows in spaces.items()
        }

    def within(self, values: Known) -> Iterator[Iterable[int]]:
        """In runs."""
        for space, (places, things) in self._columns.items():
            if isinstance(SPACES[space], Line):
                ends = [bisect_left(places, cut) for cut in values.part(space)]
                yield from (things[start:end] for start, end in zip(ends[::2], ends[1::2], strict=True))
            else:
                yield [thing for (key, _), thing in zip(places, things, strict=True) if (space, key) in values]
