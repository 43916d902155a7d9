"""The built-ins of the SWRL submission. One that is given the wrong types, or has no result, does not hold."""

import math
import operator
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple
from urllib.parse import urljoin, urlsplit, urlunsplit

from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.datatypes import matching
from owl_lite_reasoner.model.datatypes.patterns import PatternError
from owl_lite_reasoner.model.datatypes.values import DURATIONS
from owl_lite_reasoner.rules import calendar
from owl_lite_reasoner.rules.comparison import equal, keys, promoted, unequal
from owl_lite_reasoner.rules.data import Datum, Number, boolean, from_number, from_text, number, text

MAX_SIZE = 100_000  # of a computed value, in characters or digits


class TooLarge(Exception):
    pass


class BuiltIn(NamedTuple):
    """A test of all its arguments; or a function of the others that gives the first, and perhaps its inverse."""

    test: Callable[..., bool] | None = None
    results: Callable[..., Iterable[Datum]] | None = None
    parts: Callable[[Datum], Sequence[Datum]] | None = None
    is_composite: bool = False  # a whole and its parts, which also hold of values other than those computed
    report: Callable[[str], None] | None = None  # takes the reason for an unusable pattern, which is raised otherwise

    def can_run(self, arguments: Sequence[Any]) -> bool:
        """Given the arguments, of which the unknown ones are None."""
        if arguments[0] is None:
            return self.results is not None and None not in arguments[1:]
        return self.parts is not None or None not in arguments

    def solutions(self, arguments: Sequence[Any]) -> list[Sequence[Datum]]:
        """The ways to fill in the arguments that are None. It also holds of values that are `equal` to those."""
        try:
            if self.test:
                return [arguments] * self.test(*arguments)
            if self.parts and arguments[0]:
                return self._split(arguments[0], arguments[1:])
            return self._computed(arguments[0], arguments[1:])
        except PatternError as error:
            if not self.report:
                raise
            self.report(Cause.UNUSABLE_PATTERN.reason(error))
            return []
        except (TypeError, ValueError, IndexError, ArithmeticError):
            return []

    def _computed(self, given: Datum | None, operands: Sequence[Datum]) -> list[Sequence[Datum]]:
        assert self.results is not None
        results = list(self.results(*operands))
        if any(len(each.literal[0]) > MAX_SIZE for each in results):
            raise TooLarge
        if given:
            return [(given, *operands)] if any(equal(given, each) for each in results) else []
        return [(each, *operands) for each in results]

    def _split(self, whole: Datum, given: Sequence[Datum | None]) -> list[Sequence[Datum]]:
        """Parts that are not the whole's own may still add up to it, as 36 hours do to a day and a half."""
        assert self.parts is not None
        pairs = list(zip(given, self.parts(whole)[: len(given)], strict=True))
        parts = [part or own for part, own in pairs]
        if all(part is None or equal(part, own) for part, own in pairs):
            return [(whole, *parts)]
        return self._computed(whole, parts)


def _function(compute: Callable[..., Datum], parts: Callable[[Datum], Sequence[Datum]] | None = None) -> BuiltIn:
    return BuiltIn(results=lambda *operands: [compute(*operands)], parts=parts)


def _composite(compose: Callable[..., Datum], split: Callable[[Datum], Sequence[Datum]]) -> BuiltIn:
    return _function(compose, split)._replace(is_composite=True)


def _arithmetic(compute: Callable[..., Number]) -> BuiltIn:
    return _function(lambda *operands: from_number(compute(*promoted(operands)), operands))


def _textual(compute: Callable[..., str]) -> BuiltIn:
    return _function(lambda *operands: from_text(compute(*map(text, operands))))


def _text_test(test: Callable[..., object]) -> BuiltIn:
    return BuiltIn(lambda *operands: bool(test(*map(text, operands))))


def _divide(a: Number, b: Number) -> Number:
    if not isinstance(a, float):
        return Fraction(a) / Fraction(b)
    return a / b if b else a * math.copysign(math.inf, b)


def _mod(a: Number, b: Number) -> Number:
    if not isinstance(a, float):
        return a - b * math.trunc(_divide(a, b))
    return math.fmod(a, b) if b and math.isfinite(a) else math.nan


def _power(base: Number, exponent: Number) -> Number:
    if isinstance(base, float) or exponent != int(exponent):
        return math.pow(base, exponent)
    if abs(int(exponent)) * (max(abs(base.numerator), base.denominator).bit_length() - 1) > 4 * MAX_SIZE:
        raise TooLarge
    result = Fraction(base) ** int(exponent)
    return int(result) if isinstance(base, int) and exponent >= 0 else result


def _keeping_type(rounded: Callable[..., Number]) -> Callable[..., Number]:
    def compute(value: Number, *rest: Number) -> Number:
        if isinstance(value, float) and not math.isfinite(value):
            return value
        return type(value)(rounded(value, *rest))

    return compute


def _substring(whole: Datum, start: Datum, length: Datum | None = None) -> Datum:
    first = math.floor(number(start) + Fraction(1, 2)) - 1
    end = None if length is None else max(0, first + math.floor(number(length) + Fraction(1, 2)))
    return from_text(text(whole)[max(0, first) : end])


def _translate(whole: str, old: str, new: str) -> str:
    return "".join(new[at : at + 1] if (at := old.find(char)) >= 0 else char for char in whole)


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
    "notEqual": BuiltIn(unequal),
    "lessThan": BuiltIn(lambda a, b: operator.lt(*keys(a, b))),
    "lessThanOrEqual": BuiltIn(lambda a, b: operator.le(*keys(a, b))),
    "greaterThan": BuiltIn(lambda a, b: operator.gt(*keys(a, b))),
    "greaterThanOrEqual": BuiltIn(lambda a, b: operator.ge(*keys(a, b))),
    "add": _arithmetic(lambda *numbers: reduce(operator.add, numbers)),
    "subtract": _arithmetic(operator.sub),
    "multiply": _arithmetic(lambda *numbers: reduce(operator.mul, numbers)),
    "divide": _arithmetic(_divide),
    "integerDivide": _arithmetic(lambda a, b: math.trunc(_divide(a, b))),
    "mod": _arithmetic(_mod),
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
    "matches": _text_test(matching.matches),
    "replace": _textual(matching.replace),
    "tokenize": BuiltIn(results=lambda *operands: map(from_text, matching.tokenize(*map(text, operands)))),
    "resolveURI": _function(lambda relative, base: _uri(urljoin(text(base), text(relative)), [relative, base])),
    "anyURI": _composite(_compose_uri, _split_uri),
    **{
        kind: _composite(partial(calendar.compose_moment, kind), partial(calendar.split_moment, kind))
        for kind in ("dateTime", "date", "time")
    },
    **{
        kind: _composite(partial(calendar.compose_duration, kind), partial(calendar.split_duration, kind))
        for kind in DURATIONS[1:]
    },
    **{name: _function(compute) for name, compute in calendar.FUNCTIONS.items()},
}
