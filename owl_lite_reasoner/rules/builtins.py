"""The built-ins of the SWRL submission. One that is given the wrong types, or has no result, does not hold."""

import math
import operator
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple
from urllib.parse import urljoin, urlsplit, urlunsplit

from owl_lite_reasoner.model.datatypes.values import DURATIONS, number_of
from owl_lite_reasoner.rules import calendar
from owl_lite_reasoner.rules.data import Datum, Number, boolean, duration, from_number, from_text, number, text

MAX_SIZE = 100_000  # of a computed value, in characters or digits


class TooLarge(Exception):
    pass


class BuiltIn(NamedTuple):
    """A test of all its arguments; or a function of the others that gives the first, and perhaps its inverse."""

    test: Callable[..., bool] | None = None
    results: Callable[..., Iterable[Datum]] | None = None
    parts: Callable[[Datum], Sequence[Datum]] | None = None

    def can_run(self, bound: Sequence[bool]) -> bool:
        return all(bound) or (bool(self.results) and all(bound[1:])) or (bool(self.parts) and bound[0])

    def solutions(self, arguments: Sequence[Any]) -> list[Sequence[Datum]]:
        """The ways to fill in the arguments that are None."""
        try:
            if self.test:
                return [arguments] * self.test(*arguments)
            found: list[Sequence[Datum]]
            if self.results and None not in arguments[1:]:
                found = [(result, *arguments[1:]) for result in self.results(*arguments[1:])]
            else:
                assert self.parts is not None
                found = [(arguments[0], *self.parts(arguments[0]))[: len(arguments)]]
            if any(len(each[0].literal[0]) > MAX_SIZE for each in found):
                raise TooLarge
            return [
                [given or value for given, value in zip(arguments, each, strict=True)]
                for each in found
                if all(given is None or _equal(given, value) for given, value in zip(arguments, each, strict=True))
            ]
        except (TypeError, ValueError, IndexError, ArithmeticError, re.error):
            return []


def _keys(a: Datum, b: Datum) -> tuple[Any, Any]:
    """Two things that compare as the values do."""
    if number_of(a) is not None:
        return _promoted([a, b])[0], _promoted([a, b])[1]
    if a[0] in DURATIONS:
        (months, seconds), (other_months, other_seconds) = duration(a), duration(b)
        if (months or other_months) and (seconds or other_seconds):
            raise TypeError(a, b)
        return months + seconds, other_months + other_seconds
    if a[0] == "boolean":
        return boolean(a), boolean(b)
    return (text(a), text(b)) if isinstance(a[1], str) else (calendar.compare_moments(a, b), 0)


def _equal(a: Datum, b: Datum) -> bool:
    try:
        return a == b if "langString" in (a[0], b[0]) else bool(operator.eq(*_keys(a, b)))
    except TypeError:
        return a == b


def _unequal(a: Datum, b: Datum) -> bool:
    """Two spellings of an unknown datatype may be one value."""
    return not _equal(a, b) and "opaque" not in (a[0], b[0])


def _promoted(operands: Sequence[Datum]) -> list[Number]:
    """As in XPath, a decimal beside a float is rounded to one."""
    numbers = list(map(number, operands))
    if any(isinstance(each, float) for each in numbers):
        return [number(from_number(float(each), tuple(operands))) for each in numbers]
    return numbers


def _function(compute: Callable[..., Datum], parts: Callable[[Datum], Sequence[Datum]] | None = None) -> BuiltIn:
    return BuiltIn(results=lambda *operands: [compute(*operands)], parts=parts)


def _arithmetic(compute: Callable[..., Number]) -> BuiltIn:
    return _function(lambda *operands: from_number(compute(*_promoted(operands)), operands))


def _textual(compute: Callable[..., str]) -> BuiltIn:
    return _function(lambda *operands: from_text(compute(*map(text, operands))))


def _text_test(test: Callable[..., object]) -> BuiltIn:
    return BuiltIn(lambda *operands: bool(test(*map(text, operands))))


def _divide(a: Number, b: Number) -> Number:
    return a / b if isinstance(a, float) else Fraction(a) / Fraction(b)


def _power(base: Number, exponent: Number) -> Number:
    if isinstance(base, float) or exponent != int(exponent):
        return math.pow(base, exponent)
    if abs(int(exponent)) * (max(abs(base.numerator), base.denominator).bit_length() - 1) > 4 * MAX_SIZE:
        raise TooLarge
    result = Fraction(base) ** int(exponent)
    return int(result) if isinstance(base, int) and exponent >= 0 else result


def _keeping_type(rounded: Callable[..., Number]) -> Callable[..., Number]:
    return lambda value, *rest: type(value)(rounded(value, *rest))


def _substring(whole: Datum, start: Datum, length: Datum | None = None) -> Datum:
    first = math.floor(number(start) + Fraction(1, 2)) - 1
    end = None if length is None else max(0, first + math.floor(number(length) + Fraction(1, 2)))
    return from_text(text(whole)[max(0, first) : end])


def _translate(whole: str, old: str, new: str) -> str:
    return "".join(new[at : at + 1] if (at := old.find(char)) >= 0 else char for char in whole)


def _regex(pattern: str, flags: str = "") -> re.Pattern[str]:
    return re.compile(f"(?{flags}){pattern}" if flags else pattern)


def _replace(whole: str, pattern: str, replacement: str, flags: str = "") -> str:
    def expand(match: re.Match[str]) -> str:
        return re.sub(r"\\(.)|\$(\d)", lambda part: part[1] or match[int(part[2])] or "", replacement)

    return _regex(pattern, flags).sub(expand, whole)


def _compose_uri(*parts: Datum) -> Datum:
    scheme, host, port, path, query, fragment = (each.literal[0] for each in parts)
    return _uri(urlunsplit((scheme, host if port in ("", "-1") else f"{host}:{port}", path, query, fragment)), parts)


def _uri(reference: str, operands: Sequence[Datum]) -> Datum:
    """The submission names no datatype for the result, so strings give a string."""
    return Datum.of(("anyURI" if any(each[0] == "anyURI" for each in operands) else "string", reference))


def _split_uri(uri: Datum) -> list[Datum]:
    parts = urlsplit(text(uri))
    rest = map(from_text, [parts.path, parts.query, parts.fragment])
    return [from_text(parts.scheme), from_text(parts.hostname or ""), from_number(parts.port or -1), *rest]


def _negation(value: Datum) -> Datum:
    return Datum.of(("boolean", int(not boolean(value))))


BUILT_INS: dict[str, BuiltIn] = {
    "equal": _function(lambda value: value, lambda value: [value]),
    "notEqual": BuiltIn(_unequal),
    "lessThan": BuiltIn(lambda a, b: operator.lt(*_keys(a, b))),
    "lessThanOrEqual": BuiltIn(lambda a, b: operator.le(*_keys(a, b))),
    "greaterThan": BuiltIn(lambda a, b: operator.gt(*_keys(a, b))),
    "greaterThanOrEqual": BuiltIn(lambda a, b: operator.ge(*_keys(a, b))),
    "add": _arithmetic(lambda *numbers: reduce(operator.add, numbers)),
    "subtract": _arithmetic(operator.sub),
    "multiply": _arithmetic(lambda *numbers: reduce(operator.mul, numbers)),
    "divide": _arithmetic(_divide),
    "integerDivide": _arithmetic(lambda a, b: math.trunc(_divide(a, b))),
    "mod": _arithmetic(lambda a, b: a - b * math.trunc(_divide(a, b))),
    "pow": _arithmetic(_power),
    "unaryPlus": _arithmetic(operator.pos),
    "unaryMinus": _arithmetic(operator.neg),
    "abs": _arithmetic(abs),
    "ceiling": _arithmetic(_keeping_type(math.ceil)),
    "floor": _arithmetic(_keeping_type(math.floor)),
    "round": _arithmetic(_keeping_type(lambda value: math.floor(Fraction(value) + Fraction(1, 2)))),
    "roundHalfToEven": _arithmetic(_keeping_type(lambda value, digits=0: round(value, int(digits)))),
    **{name: _arithmetic(getattr(math, name)) for name in ("sin", "cos", "tan")},
    "booleanNot": _function(_negation, lambda value: [_negation(value)]),
    "stringEqualIgnoreCase": _text_test(lambda a, b: a.casefold() == b.casefold()),
    "stringConcat": _function(lambda *parts: from_text("".join(part.literal[0] for part in parts))),
    "substring": _function(_substring),
    "stringLength": _function(lambda value: from_number(len(text(value)))),
    "normalizeSpace": _textual(lambda value: re.sub("[ \t\n\r]+", " ", value).strip(" ")),
    "upperCase": _textual(str.upper),
    "lowerCase": _textual(str.lower),
    "translate": _textual(_translate),
    "contains": _text_test(operator.contains),
    "containsIgnoreCase": _text_test(lambda a, b: b.casefold() in a.casefold()),
    "startsWith": _text_test(lambda a, b: a.startswith(b)),
    "endsWith": _text_test(lambda a, b: a.endswith(b)),
    "substringBefore": _textual(lambda a, b: a[: max(0, a.find(b))]),
    "substringAfter": _textual(lambda a, b: a[a.find(b) + len(b) :] if b in a else ""),
    "matches": _text_test(lambda whole, *pattern: _regex(*pattern).search(whole)),
    "replace": _textual(_replace),
    "tokenize": BuiltIn(
        results=lambda whole, *rest: map(
            from_text, (regex := _regex(*map(text, rest))).split(text(whole))[:: regex.groups + 1]
        )
    ),
    "resolveURI": _function(lambda relative, base: _uri(urljoin(text(base), text(relative)), [relative, base])),
    "anyURI": _function(_compose_uri, _split_uri),
    **{
        kind: _function(partial(calendar.compose_moment, kind), partial(calendar.split_moment, kind))
        for kind in ("dateTime", "date", "time")
    },
    **{
        kind: _function(partial(calendar.compose_duration, kind), partial(calendar.split_duration, kind))
        for kind in DURATIONS[1:]
    },
    **{name: _function(compute) for name, compute in calendar.FUNCTIONS.items()},
}
