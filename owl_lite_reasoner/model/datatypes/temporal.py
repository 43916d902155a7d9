"""The lexical forms of dates, times and durations, and their places on a timeline."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Context
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

DAY = 86400
MAX_OFFSET = 840  # minutes

Seconds = Fraction | int  # nearly always whole, and an int is many times faster

_LEAP_YEAR = 1972
_YEAR = r"(?P<year>-?(?:[1-9]\d{4,}|\d{4}))"
_MONTH, _DAY = r"(?P<month>\d\d)", r"(?P<day>\d\d)"
_TIME = r"(?P<hour>\d\d):(?P<minute>[0-5]\d):(?P<second>[0-5]\d(?:\.\d+)?)"
_ZONE = r"(?P<zone>Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?"
FORMS = {
    "dateTime": f"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}",
    "date": f"{_YEAR}-{_MONTH}-{_DAY}",
    "time": _TIME,
    "gYearMonth": f"{_YEAR}-{_MONTH}",
    "gYear": _YEAR,
    "gMonthDay": f"--{_MONTH}-{_DAY}",
    "gMonth": f"--{_MONTH}",
    "gDay": f"---{_DAY}",
}
_PATTERNS = cache(lambda kind: re.compile(FORMS[kind] + _ZONE, re.ASCII))
# Years and months are placed as if all had the greatest length, which keeps their order and makes the steps even.
YEAR, MONTH = 366 * DAY, 31 * DAY
_DURATION = r"(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?"


class Moment(NamedTuple):
    """The seven-property model of XML Schema. Absent parts are those of midnight on 1 January 1972, a leap year."""

    year: int = _LEAP_YEAR
    month: int = 1
    day: int = 1
    hour: int = 0
    minute: int = 0
    second: Seconds = 0
    offset: int | None = None

    def days(self) -> int:
        cycles, year = divmod(self.year - 1, 400)  # the calendar repeats, and `date` has only the years 1 to 9999
        return cycles * 146097 + date(year + 1, self.month, self.day).toordinal()

    def place(self, kind: str) -> Seconds:
        """Seconds on the kind's timeline, in UTC if there is a time zone."""
        clock = self.hour * 3600 + self.minute * 60 + self.second
        days = self.days()
        match kind:
            case "time":
                local = clock % DAY
            case "gYear":
                local = self.year * YEAR
            case "gYearMonth" | "gMonth":
                local = (self.year * 12 + self.month) * MONTH
            case _:
                local = days * DAY + clock
        return local - 60 * (self.offset or 0)


def read_moment(kind: str, text: str) -> Moment:
    if not (match := _PATTERNS(kind).fullmatch(text)):
        raise ValueError(text)
    part = match.groupdict().get
    zone, seconds = part("zone"), part("second", "0")
    offset = None if not zone else 0 if zone == "Z" else int(zone[:3]) * 60 + int(zone[0] + zone[4:])
    clock = int(part("hour", 0)), int(part("minute", 0)), Fraction(seconds) if "." in seconds else int(seconds)
    if clock > (24, 0, 0):
        raise ValueError(text)
    return Moment(int(part("year", _LEAP_YEAR)), int(part("month", 1)), int(part("day", 1)), *clock, offset)


def read_duration(text: str) -> tuple[int, Fraction]:
    """Months and seconds."""
    if not (match := re.fullmatch(_DURATION, text, re.ASCII)):
        raise ValueError(text)
    sign = -1 if match[1] else 1
    years, months, days, hours, minutes, seconds = (Fraction(part or 0) for part in match.groups()[1:])
    return sign * int(years * 12 + months), sign * (days * DAY + hours * 3600 + minutes * 60 + seconds)


def moment_at(kind: str, place: Seconds, offset: int | None) -> Moment:
    """The inverse of `Moment.place`."""
    local = place + 60 * (offset or 0)
    if kind in ("gYear", "gYearMonth", "gMonth"):
        year, month = (local // YEAR, 0) if kind == "gYear" else divmod(local // MONTH - 1, 12)
        return Moment(year, month + 1, offset=offset)
    days, clock = divmod(local, DAY)
    cycles, ordinal = divmod(days - 1, 146097)
    day = date.fromordinal(ordinal + 1)
    return Moment(day.year + 400 * cycles, day.month, day.day, clock // 3600, clock // 60 % 60, clock % 60, offset)


def write_moment(kind: str, moment: Moment) -> str:
    fields = {name: f"{getattr(moment, name):02}" for name in ("month", "day", "hour", "minute")}
    fields["year"] = f"{moment.year:0{4 + (moment.year < 0)}}"
    fields["second"] = "0" * (moment.second < 10) + decimal_text(moment.second)
    text = re.sub(r"\(\?P<(\w+)>(?:[^()]|\([^()]*\))*\)", lambda match: fields[match[1]], FORMS[kind])
    if not moment.offset:
        return text if moment.offset is None else text + "Z"
    return text + "{}{:02}:{:02}".format("+-"[moment.offset < 0], *divmod(abs(moment.offset), 60))


def write_duration(months: int, seconds: Fraction) -> str:
    def parts(numbers: Iterable[Fraction | int], units: str) -> str:
        return "".join(decimal_text(number) + unit for number, unit in zip(numbers, units, strict=True) if number)

    days, clock = divmod(abs(seconds), DAY)
    calendar = parts([*divmod(abs(months), 12), days], "YMD")
    time = parts([clock // 3600, clock // 60 % 60, clock % 60], "HMS") or ("" if calendar else "0S")
    return "-" * (months < 0 or seconds < 0) + "P" + calendar + "T" * bool(time) + time


def decimal_text(number: Fraction | int) -> str:
    """A number with finitely many digits, in full."""
    numerator, denominator = number.as_integer_ratio()
    exact = _context(numerator.bit_length() + denominator.bit_length() + 1)
    return f"{exact.divide(numerator, denominator):f}"


@lru_cache(256)
def _context(digits: int) -> Context:
    return Context(prec=digits)
