"""The values of each datatype, and the values that each facet admits."""

import math
import re
from fractions import Fraction
from functools import cache
from operator import and_
from typing import Any

from owl_lite_reasoner.model.datatypes import regular, temporal
from owl_lite_reasoner.model.datatypes.patterns import pattern
from owl_lite_reasoner.model.datatypes.spaces import ABOVE, BELOW, CHARACTER, SPACES, STRING, TAG, Words
from owl_lite_reasoner.model.datatypes.temporal import MAX_OFFSET
from owl_lite_reasoner.model.datatypes.values import (
    DATATYPES,
    DURATIONS,
    INTEGER_BOUNDS,
    LANGUAGE_MARK,
    STRING_PATTERNS,
    Value,
    number_of,
    ordinal,
)
from owl_lite_reasoner.model.datatypes.valuesets import EMPTY, EVERYTHING, Known, ValueSet

_UNIONS = {
    "real": ["integer", "decimal", "rational", "real"],
    "rational": ["integer", "decimal", "rational"],
    "decimal": ["integer", "decimal"],
    "PlainLiteral": ["string", "langString"],
    "dateTimeStamp": ["zoned dateTime"],
    "duration": list(DURATIONS),
    **{kind: [kind, "zoned " + kind] for kind in temporal.FORMS},
}
_BOUNDS = {"minInclusive": BELOW, "minExclusive": ABOVE, "maxInclusive": ABOVE, "maxExclusive": BELOW}


@cache
def value_space(name: str) -> Known:
    if name == "Literal":
        return EVERYTHING
    if name in INTEGER_BOUNDS:
        low, high = INTEGER_BOUNDS[name]
        return Known({"integer": ((low, BELOW), (high, ABOVE))})
    if name in STRING_PATTERNS:
        return Known({"string": Words.of(pattern(STRING_PATTERNS[name]))})
    parts = {space: SPACES[space].full for space in _UNIONS.get(name, [name])}
    if name == "yearMonthDuration":
        parts["dayTimeDuration"] = SPACES["dayTimeDuration"].only([0])
    return Known(parts)


@cache
def loose_spellings(name: str) -> Known:
    """The strings of which it is left open whether they are in the datatype.

    OWL 2 gives the parts of a date no meaning, and published ontologies write them as plain strings. Such a string
    is taken neither as a value of the type nor as a contradiction.
    """
    if name not in temporal.FORMS or not name.startswith("g"):
        return EMPTY
    return Known(
        {"string": Words.of(pattern(re.sub(r"\?P<\w+>|\?:", "", temporal.FORMS[name]).replace(r"\d", "[0-9]")))}
    )


def restrict(values: Known, facet: str, bound: Value) -> Known:
    """The values that the facet, given by its local name, admits. Raises ValueError if it does not apply to them."""
    admitted = _interval if facet in _BOUNDS else _words
    if values.rest:
        raise ValueError("rdfs:Literal takes no facets")
    return Known({s: SPACES[s].combine(and_, part, admitted(s, facet, bound)) for s, part in values.parts.items()})


def _interval(space: str, facet: str, bound: Value) -> Any:
    lower, side = facet.startswith("min"), _BOUNDS[facet]
    kind, number = space.removeprefix("zoned "), number_of(bound)
    start, end = SPACES[space].full[0], SPACES[space].full[-1]
    key: Any
    if number is not None and number != number:
        return ()
    if number is not None and space in _UNIONS["real"]:
        key = number if number in (math.inf, -math.inf) else Fraction(number)
    elif number is not None and space in ("float", "double"):
        # The two zeros compare equal, and NaN with nothing.
        key = ordinal(space, number if number else -0.0 if side == BELOW else 0.0)
        end = ordinal(space, math.inf), ABOVE
    elif kind in temporal.FORMS and kind == bound[0].removeprefix("zoned "):
        key = bound[1] if kind == bound[0] else bound[1][0]
        if space != bound[0]:
            # A time without a zone is ordered against one with a zone only if they differ in every zone.
            key, side = (key + 60 * MAX_OFFSET, ABOVE) if lower else (key - 60 * MAX_OFFSET, BELOW)
        if space != kind:
            key = key, MAX_OFFSET if side == ABOVE else -MAX_OFFSET
    elif space in DURATIONS[1:] and space == bound[0]:
        key = bound[1]
    elif space in DURATIONS[1:] and bound[0] in DURATIONS[1:] and (bound[1] == 0 or space == "dayTimeDuration"):
        # The only day-time duration among the year-month ones is zero, for which the sign of the bound decides.
        key = bound[1]
    else:
        raise ValueError(f"{facet} cannot compare these values")
    start, end = (max(start, (key, side)), end) if lower else (start, min(end, (key, side)))
    return (start, end) if start < end else ()


def _words(space: str, facet: str, bound: Value) -> Words:
    binary, tag = space.endswith("Binary"), TAG
    if not binary and space not in ("string", "langString", "anyURI"):
        raise ValueError(f"the facet {facet} is not supported on this datatype")
    match facet, bound:
        case "length" | "minLength" | "maxLength", ("integer", length) if length >= 0:
            least, most = 0 if facet == "maxLength" else length, None if facet == "minLength" else length
            if space != "langString":  # whose keys hold the tag too
                beyond = () if most is None else ((most + 1, regular.NONE),)
                return Words(((0, regular.NONE),) * bool(least) + ((least, regular.ALL),) + beyond)
            text = regular.repeat(CHARACTER, least, most)
        case "pattern", ("string", expression) if not binary:
            text = pattern(expression)
        case "langRange", ("string", wanted) if re.fullmatch(r"\*|[A-Za-z0-9-]+", wanted):
            text = STRING if space == "langString" else regular.NONE
            tag = TAG if wanted == "*" else pattern(wanted.lower() + "(-.+)?")
        case _:
            raise ValueError(f"the facet {facet} is not supported with this value")
    try:
        regular.count(text, 1)
    except MemoryError as error:
        raise ValueError(str(error)) from None
    return Words.of(regular.sequence(text, regular.word(LANGUAGE_MARK), tag) if space == "langString" else text)


def datatypes_within(values: ValueSet) -> list[str]:
    """The IRIs of the datatypes whose every literal is in the set."""
    return [iri for iri, name in DATATYPES.items() if value_space(name) <= values]
