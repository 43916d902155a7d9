"""What is known of a term before any row is read: its template or its datatype."""

import re
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, unquote

from owl_lite_reasoner.adapters.sql.quadstore.terms import FAMILIES

# No value puts one of these into an IRI, as it would be percent-encoded. They cut a template into segments.
_SEPARATOR = re.compile(r"([^\w.~%\0\x80-\U0010ffff-])")
_FAMILY = {iri: family for family, iris in FAMILIES.items() for iri in iris}


class Shape(NamedTuple):
    """An IRI's columns stand between its `pieces`. With one piece, one column has the whole IRI, which starts so."""

    kind: str  # as a Term's
    pieces: tuple[str, ...] = ("",)
    constants: frozenset[str] = frozenset()  # if any, the IRI is one of them
    datatype: str = ""
    language: str = ""

    @property
    def is_template(self) -> bool:
        return len(self.pieces) > 1

    @property
    def family(self) -> str:
        """Terms of different families are never the same."""
        return "@" + self.language if self.language else _FAMILY.get(self.datatype, self.datatype or self.kind)

    def values(self, iri: str) -> list[str] | None:
        """What the columns must hold to make the IRI, if they can."""
        if not self.is_template:
            return [iri] if (iri in self.constants if self.constants else iri.startswith(self.pieces[0])) else None
        match = re.fullmatch(r"([\w.~%\x80-\U0010ffff-]*)".join(map(re.escape, self.pieces)), iri)
        found = list(match.groups()) if match else []
        values = list(map(unquote, found))
        encoded = [re.sub(r"[\0-\x7f]+", lambda run: quote(run[0], safe=""), value) for value in values]
        return values if match and encoded == found and "\0" not in "".join(values) else None


def is_injective(pieces: tuple[str, ...]) -> bool:
    """Whether an IRI tells the values of its columns."""
    return all(map(_SEPARATOR.search, pieces[1:-1]))


@lru_cache(maxsize=1 << 14)
def overlap(a: Shape, b: Shape) -> bool:
    """False if no term has both shapes."""
    if a.family != b.family or a.kind != "IRI":
        return a.family == b.family
    if a.constants or b.constants:
        return any(other.values(iri) is not None for each, other in [(a, b), (b, a)] for iri in each.constants)
    if not (a.is_template and b.is_template):
        return _agree(a.pieces[0], b.pieces[0])
    first, second = (_SEPARATOR.split("\0".join(each.pieces)) for each in (a, b))
    return len(first) == len(second) and all(map(_segments_overlap, first, second))


def _segments_overlap(a: str, b: str) -> bool:
    if "\0" not in a + b:
        return a == b
    x, y = a.split("\0"), b.split("\0")
    return _agree(x[0], y[0]) and _agree(x[-1][::-1], y[-1][::-1])


def _agree(a: str, b: str) -> bool:
    return a.startswith(b) or b.startswith(a)
