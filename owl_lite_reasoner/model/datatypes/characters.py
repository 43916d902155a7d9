"""The sets of characters that regular expressions can name."""

import re
import sys
from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from owl_lite_reasoner.model.datatypes.cuts import Cuts, but_not, combine
from owl_lite_reasoner.model.datatypes.regular import CODE_POINTS

XML_CHARACTERS: Cuts = (1, 0xD800, 0xE000, 0xFFFE, 0x10000, CODE_POINTS)
_CATEGORY = "L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?"
_CASED_PLANES = 2


def one(char: str) -> Cuts:
    return ord(char), ord(char) + 1


def any_of(sets: Iterable[Cuts]) -> Cuts:
    cuts: list[int] = []
    for start, end in sorted(span for each in sets for span in zip(each[::2], each[1::2], strict=True)):
        if cuts and start <= cuts[-1]:
            cuts[-1] = max(cuts[-1], end)
        else:
            cuts += start, end
    return tuple(cuts)


def all_but(members: Cuts) -> Cuts:
    return combine(but_not, XML_CHARACTERS, members)


@cache
def with_property(name: str) -> Cuts | None:
    """A general category such as Lu, or a block such as IsGreek. None if Unicode has no such thing."""
    import regex

    if re.fullmatch(_CATEGORY, name):
        members = rf"\p{{General_Category={name}}}"
    elif name == "IsPrivateUse":  # XML Schema's name for three blocks
        members = r"\p{General_Category=Co}"
    elif re.fullmatch("Is[A-Za-z0-9-]+", name):
        members = rf"\p{{Block={name[2:].replace('-', '')}}}"
    else:
        return None
    try:
        return tuple(cut for run in regex.finditer(members + "+", _every_character()) for cut in run.span())
    except regex.error:
        return None


def in_any_case(members: Cuts) -> Cuts:
    """With XPath's case variants: the characters that have the same lower case or the same upper case as a member."""
    variants = _case_variants()
    if len(members) == 2 and members[1] - members[0] == 1:
        return variants.get(members[0], members)
    return any_of([members, *(others for point, others in variants.items() if bisect_right(members, point) % 2)])


@cache
def _every_character() -> str:
    return array("I", range(CODE_POINTS)).tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")


@cache
def _case_variants() -> dict[int, Cuts]:
    cased = [char for char in map(chr, range(_CASED_PLANES << 16)) if char.lower() != char.upper()]
    by_lower: defaultdict[str, list[Cuts]] = defaultdict(list)
    by_upper: defaultdict[str, list[Cuts]] = defaultdict(list)
    for char in cased:
        by_lower[char.lower()].append(one(char))
        by_upper[char.upper()].append(one(char))
    return {ord(char): any_of(by_lower[char.lower()] + by_upper[char.upper()]) for char in cased}
