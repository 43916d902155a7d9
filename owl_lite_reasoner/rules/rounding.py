"""The decimals that rules compute, where they meet a store that holds decimals as binary doubles.

A World stores such a value rounded. Once that is saved and read as a fact, the rule must arrive at the same value again,
or a functional property would have two. So a head takes the rounded value in a World, and wherever that one is stated.
"""

import sys
from collections.abc import Collection
from fractions import Fraction

from owl_lite_reasoner.model.datatypes.values import Value
from owl_lite_reasoner.model.vocabulary import XSD
from owl_lite_reasoner.rules.data import Datum, from_number


def as_stored(stated: Collection[Value], always: bool, computed: Datum) -> list[Datum]:
    """The one value that a property gets, given those that it is `stated` to have."""
    if not (always or stated) or len(computed.literal[0]) <= sys.float_info.dig:  # so few digits survive a double
        return [computed]
    if computed.literal[1] != XSD + "decimal" or computed in stated or abs(computed[1]) > sys.float_info.max:
        return [computed]
    rounded = from_number(Fraction(repr(float(computed[1]))))
    return [rounded if always or rounded in stated else computed]
