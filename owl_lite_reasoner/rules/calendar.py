"""The built-ins for dates, times and durations."""

import math
from calendar import monthrange
from collections.abc import Callable, Sequence
from fractions import Fraction

from owl_lite_reasoner.model.datatypes.temporal import DAY, MAX_OFFSET, Moment, moment_at, read_moment, write_moment
from owl_lite_reasoner.model.datatypes.values import duration_value
from owl_lite_reasoner.rules.data import (
    Datum,
    duration,
    from_moment,
    from_number,
    from_text,
    integer,
    moment,
    number,
    text,
)

_FIELDS = {
    "dateTime": ("year", "month", "day", "hour", "minute", "second"),
    "date": ("year", "month", "day"),
    "time": ("hour", "minute", "second"),
}


def from_duration(months: int, seconds: Fraction | int) -> Datum:
    return Datum.of(duration_value(months, Fraction(seconds)))


def compose_moment(kind: str, *parts: Datum) -> Datum:
    names = _FIELDS[kind]
    fields = {
        name: Fraction(number(part)) if name == "second" else integer(part)
        for name, part in zip(names, parts[: len(names)], strict=True)
    }
    (zone,) = [text(part) for part in parts[len(names) :]] or [""]
    return from_moment(kind, read_moment(kind, write_moment(kind, Moment()._replace(**fields)) + zone))  # type: ignore[arg-type]


def split_moment(kind: str, whole: Datum) -> list[Datum]:
    _, value = moment(whole, kind)
    zone = write_moment("time", Moment(offset=value.offset))[len("00:00:00") :]
    return [*(_exact(getattr(value, name)) for name in _FIELDS[kind]), from_text(zone)]


def compose_duration(kind: str, *parts: Datum) -> Datum:
    if kind == "yearMonthDuration":
        years, months = map(integer, parts)
        return from_duration(12 * years + months, 0)
    days, hours, minutes, seconds = (Fraction(number(part)) for part in parts)
    return from_duration(0, days * DAY + hours * 3600 + minutes * 60 + seconds)


def split_duration(kind: str, whole: Datum) -> list[Datum]:
    months, seconds = duration(whole)
    sign, size = -1 if months < 0 or seconds < 0 else 1, abs(seconds)
    parts: Sequence[Fraction | int] = size // DAY, size // 3600 % 24, size // 60 % 60, size % 60
    if seconds if kind == "yearMonthDuration" else months:
        raise TypeError(whole)
    return [_exact(sign * part) for part in (divmod(abs(months), 12) if kind == "yearMonthDuration" else parts)]


def compare_moments(a: Datum, b: Datum) -> Fraction | int:
    """Positive if the first is later. Against one with a time zone, one without has to differ in every zone."""
    kind, first = moment(a)
    _, second = moment(b, kind)
    difference = first.place(kind) - second.place(kind)
    if (first.offset is None) != (second.offset is None) and -60 * MAX_OFFSET <= difference <= 60 * MAX_OFFSET:
        raise TypeError(a, b)
    return difference


def _exact(value: Fraction | int) -> Datum:
    return from_number(int(value) if value == int(value) else value)


def _shifted(sign: int) -> Callable[[Datum, Datum], Datum]:
    def shift(start: Datum, length: Datum) -> Datum:
        (kind, value), (months, seconds) = moment(start, *_FIELDS), duration(length)
        year, month = divmod(12 * value.year + value.month - 1 + sign * months, 12)
        value = value._replace(
            year=year, month=month + 1, day=min(value.day, monthrange(2000 + year % 400, month + 1)[1])
        )
        value = moment_at("dateTime", value.place("dateTime") + sign * seconds, value.offset)
        return from_moment(kind, value._replace(hour=0, minute=0, second=0) if kind == "date" else value)

    return shift


def _difference(a: Datum, b: Datum) -> Datum:
    kind, first = moment(a, *_FIELDS)
    return from_duration(0, first.place(kind) - moment(b, kind)[1].place(kind))


def _whole_months(a: Datum, b: Datum) -> Datum:
    (_, later), (_, earlier) = moment(a, "dateTime", "date"), moment(b, "dateTime", "date")
    months = 12 * (later.year - earlier.year) + later.month - earlier.month
    return from_duration(
        months - (months > 0 and later[2:6] < earlier[2:6]) + (months < 0 and later[2:6] > earlier[2:6]), 0
    )


def _sum(*lengths: Datum) -> Datum:
    parts = list(map(duration, lengths))
    return from_duration(sum(months for months, _ in parts), sum(seconds for _, seconds in parts))


def _scaled(length: Datum, factor: Fraction) -> Datum:
    months, seconds = duration(length)
    return from_duration(math.floor(months * factor + Fraction(1, 2)), round(seconds * factor, 9))


FUNCTIONS: dict[str, Callable[..., Datum]] = {
    "subtractDates": _difference,
    "subtractTimes": _difference,
    "subtractDateTimesYieldingDayTimeDuration": _difference,
    "subtractDateTimesYieldingYearMonthDuration": _whole_months,
}
for _kind in ("YearMonthDuration", "DayTimeDuration"):
    for _plural in ("", "s"):  # the submission is not consistent about it
        FUNCTIONS |= {
            f"add{_kind}{_plural}": _sum,
            f"subtract{_kind}{_plural}": lambda a, b: _sum(a, _scaled(b, Fraction(-1))),
            f"multiply{_kind}{_plural}": lambda a, b: _scaled(a, Fraction(number(b))),
            f"divide{_kind}{_plural}": lambda a, b: _scaled(a, 1 / Fraction(number(b))),
        }
    for _target in ("DateTime", "Date", "Time"):
        FUNCTIONS |= {f"add{_kind}To{_target}": _shifted(1), f"subtract{_kind}From{_target}": _shifted(-1)}
